/* Text tables as arrays. */
#include "app/arrays/filler.h"
#include "app/base/number-text.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"
#include "app/text/text-table.h"

#include <string.h>

enum {
    MOST_NAMED_COLUMNS = 16,
    SHORTEST_INDEX = 16
};

/* Fails if a number's unit is not that of the first row, as in "1.2 V" and "900 mV". */
static bool check_units(const TextTable *table, const GArray *first, size_t line, GError **error)
{
    for (guint column = 1; column < MIN(first->len, table->cells->len); column++)
        if (cell_at(table, column - 1)->kind == CELL_NUMBER &&
            units_differ(cell_at(table, column), &g_array_index(first, Cell, column)))
            return app_fail(error, APP_ERROR_INPUT,
                            _("the unit changes in line %zu; give all the numbers in one unit"),
                            line + 1);
    return true;
}

static Array *read_numbers(const TextTable *table, GCancellable *cancellable, GError **error)
{
    size_t dims[] = {table->rows, 0};
    for (const char *kind = table->pattern; *kind; kind++)
        dims[1] += *kind == CELL_NUMBER;
    g_autoptr(Array) array = array_new("", ARRAY_SMALL, 2, dims, error);
    if (!array)
        return NULL;
    Filler filler = filler_start(array, false);
    g_autoptr(GArray) first = g_array_new(false, false, sizeof(Cell));
    split_line(table->lines->pdata[table->first], table->dialect, first);
    for (size_t i = table->first; i < table->end && filler.place < array_count(array); i++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return NULL;
        if (!text_table_read_line(table, i))
            continue;
        if (!check_units(table, first, i, error))
            return NULL;
        for (size_t column = 0; table->pattern[column]; column++)
            if (table->pattern[column] == CELL_NUMBER &&
                !filler_put(&filler, cell_at(table, column)->value, 0, error))
                return NULL;
    }
    return g_steal_pointer(&array);
}

static Array *take_columns(const Array *numbers, const char *name, size_t first, size_t count,
                           GError **error)
{
    g_autoptr(Array) array =
        array_new(name, ARRAY_SMALL, count > 1 ? 2 : 1, (size_t[]){numbers->dims[0], count}, error);
    if (!array)
        return NULL;
    Filler filler = filler_start(array, false);
    for (size_t i = 0; i < numbers->dims[0] * count; i++)
        if (!filler_put(&filler,
                        array_get(numbers, i / count * numbers->dims[1] + first + i % count), 0,
                        error))
            return NULL;
    return g_steal_pointer(&array);
}

/* Whether a column rises all the way down: by ones, if `by_ones`. */
static bool column_rises(const Array *numbers, size_t column, bool by_ones)
{
    const size_t width = numbers->dims[1];
    for (size_t i = width + column; i < array_count(numbers); i += width) {
        const double step = array_get(numbers, i) - array_get(numbers, i - width);
        if (by_ones ? step != 1 : !(step > 0))
            return false;
    }
    return numbers->dims[0] >= 3;
}

static char *column_name(const DataFile *file, const TextTable *table, size_t number)
{
    size_t column = 0;
    for (size_t seen = 0; table->pattern[column] != CELL_NUMBER || seen++ < number;)
        column++;
    split_line(table->header ? table->header : "", table->dialect, table->cells);
    if (table->cells->len == strlen(table->pattern) && cell_at(table, column)->kind == CELL_TEXT) {
        g_autofree char *name =
            g_utf8_make_valid(cell_at(table, column)->text, (gssize)cell_at(table, column)->length);
        if (!data_file_find(file, g_strdelimit(name, ":", ' ')))
            return g_steal_pointer(&name);
    }
    return g_strdup_printf("column%zu", column + 1);
}

/* Narrows the columns from `*first` to `*end` to those that are not an index or a time. */
static void drop_counters(DataFile *file, const TextTable *table, const Array *numbers, bool narrow,
                          size_t *first, size_t *end)
{
    while (*first + 1 < *end && (narrow || (*first == 0 && table->header)) &&
           column_rises(numbers, *first, !narrow || (*first > 0 && !table->header)))
        ++*first;
    if (narrow && *first == 0 && *end == 2 && column_rises(numbers, 1, false))
        --*end;
    if (*end - *first < numbers->dims[1])
        notice(file->notices, _("Columns of %s that only rise were left out as an index or time."),
               file->name);
}

/* Whether the one column of numbers counts the rows, and the readings were meant to be beside it.
 */
static bool is_only_index(const TextTable *table, const Array *numbers)
{
    split_line(table->header ? table->header : "", table->dialect, table->cells);
    if (numbers->dims[1] != 1 || *table->pattern != CELL_NUMBER)
        return false;
    if (table->pattern[1] || table->cells->len == 2)
        return column_rises(numbers, 0, false);
    return table->header && table->rows >= SHORTEST_INDEX && column_rises(numbers, 0, true) &&
           (array_get(numbers, 0) == 0 || array_get(numbers, 0) == 1);
}

/* The table and, if it is narrow, each column by name. */
static bool add_arrays(DataFile *file, const TextTable *table, const Array *numbers, GError **error)
{
    if (is_only_index(table, numbers))
        return app_fail(error, APP_ERROR_INPUT,
                        _("only an index column holds plain numbers; fill in the values, with no "
                          "units, from line %zu on"),
                        table->first + 1);
    size_t first = 0, end = numbers->dims[1];
    const bool narrow = end <= MOST_NAMED_COLUMNS && numbers->dims[0] > 2 * end;
    drop_counters(file, table, numbers, narrow, &first, &end);
    const bool named = narrow && end - first > 1;
    Array *whole = take_columns(numbers, named ? "table" : "", first, end - first, error);
    if (!whole)
        return false;
    g_ptr_array_add(file->arrays, whole);
    /* An index or a time is never taken unasked, but angles only rise too. */
    for (size_t number = 0;
         narrow && (numbers->dims[1] > 1 || table->header) && number < numbers->dims[1]; number++) {
        g_autofree char *name = column_name(file, table, number);
        Array *column = take_columns(numbers, name, number, 1, error);
        if (!column)
            return false;
        column->is_member = !named || number < first || number >= end;
        g_ptr_array_add(file->arrays, column);
    }
    return true;
}

bool read_text(const Input *input, GError **error)
{
    g_auto(TextTable) table = {0};
    g_autoptr(Array) numbers = text_table_find(&table, input->bytes, input->size, error)
                                   ? read_numbers(&table, input->cancellable, error)
                                   : NULL;
    if (!numbers &&
        g_strstr_len((const char *)input->bytes, (gssize)MIN(input->size, 20), "Created by Octave"))
        g_prefix_error(error, "%s: ", _("Octave's own text format needs saving again with -v7"));
    if (!numbers)
        return false;
    if (table.dialect.decimal == ',')
        notice(input->file->notices, _("Commas in %s were read as decimal marks."),
               input->file->name);
    if (table.rows == 1 && *table.pattern != CELL_NUMBER)
        notice(input->file->notices, _("The numbers in %s begin in column %zu."), input->file->name,
               strcspn(table.pattern, "n") + 1);
    size_t line = 0;
    const size_t stray = text_table_stray_lines(&table, &line);
    if (stray)
        notice(input->file->notices,
               ngettext("%zu line of %s has numbers outside the table, and was left out: line %zu.",
                        "%zu lines of %s have numbers outside the table, and were left out, from "
                        "line %zu on.",
                        stray),
               stray, input->file->name, line + 1);
    return add_arrays(input->file, &table, numbers, error);
}

bool write_csv(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    FILE *stream = fopen(temporary, "we");
    if (!stream)
        return output_fail_errno(error);
    for (size_t i = 0; i < raster->height * raster->width; i++)
        (void)fprintf(stream, "%s%c", number_text(raster_level(raster, i, 0), 17).text,
                      raster->is_signal || (i + 1) % raster->width == 0 ? '\n' : ',');
    return output_close(stream, error);
}
