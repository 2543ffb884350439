/* Text tables: finding the numbers among titles, headers, comments and footers. */
#include "app/formats/cells.h"
#include "app/formats/encoding.h"
#include "app/formats/filler.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"
#include "app/solving/settings.h"

#include <string.h>

enum {
    SAMPLE_BYTES = 1 << 17,
    MOST_NAMED_COLUMNS = 16,
    LONGEST_PREAMBLE = 40,
};

typedef struct {
    const Input *input;
    GPtrArray *lines; /* all of them; a comment is empty */
    Dialect dialect;
    GArray *cells;
    char *pattern; /* the CellKind of each column in a line of data */
    size_t first, end, rows;
    const char *header; /* or NULL */
} Table;

static void table_clear(Table *table)
{
    g_ptr_array_unref(table->lines);
    g_array_unref(table->cells);
    g_free(table->pattern);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

static bool split_into_lines(char *text, GPtrArray *lines, GError **error)
{
    double count = 0, longest = 0;
    for (const char *line = text, *end = text; *end; line = end + 1, count++) {
        end = strchrnul(line, '\n');
        longest = MAX(longest, (double)(end - line));
    }
    if (!app_check_memory(2 * (count * sizeof(char *) + longest * sizeof(Cell)), "this table",
                          error))
        return false;
    for (char *line; (line = strsep(&text, "\n"));) {
        char *start = line + strspn(line, " \t"), *remark = strstr(line, " # ");
        if (*start == '#' || *start == '%' || g_str_has_prefix(start, "//"))
            *line = 0;
        else if (remark)
            *remark = 0;
        g_ptr_array_add(lines, line);
    }
    return true;
}

static GPtrArray *sample_lines(const Table *table)
{
    GPtrArray *sample = g_ptr_array_new();
    const size_t step = (table->input->size / SAMPLE_BYTES) | 1;
    for (size_t i = 0, seen = 0; i < table->lines->len; i++) {
        char *line = table->lines->pdata[i];
        if (*line && (seen++ % step == 0 || seen <= 3))
            g_ptr_array_add(sample, line);
    }
    return sample;
}

static const Cell *cell_at(const Table *table, size_t column)
{
    return &g_array_index(table->cells, Cell, column);
}

static size_t count_cells(const Table *table, CellKind kind)
{
    size_t count = 0;
    for (size_t column = 0; column < table->cells->len; column++)
        count += cell_at(table, column)->kind == kind;
    return count;
}

/* The pattern of most lines that hold a number; of equals, the later. */
static char *commonest_pattern(const Table *table, const GPtrArray *sample)
{
    g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    char *best = NULL;
    size_t most = 0;
    for (guint i = 0; i < sample->len; i++) {
        split_line(sample->pdata[i], table->dialect, table->cells);
        char *pattern = g_malloc0(table->cells->len + 1);
        for (size_t column = 0; column < table->cells->len; column++)
            pattern[column] = (char)cell_at(table, column)->kind;
        /* Long lines weigh more, so that one row of readings outweighs a few titles. */
        const size_t count = GPOINTER_TO_SIZE(g_hash_table_lookup(counts, pattern)) +
                             count_cells(table, CELL_NUMBER) + count_cells(table, CELL_STAMP);
        if (count >= most && strchr(pattern, CELL_NUMBER)) {
            most = count;
            g_free(best);
            best = g_strdup(pattern);
        }
        g_hash_table_insert(counts, pattern, GSIZE_TO_POINTER(count));
    }
    return best;
}

/* The first column in which the present line departs from the pattern, or -1. A column of remarks
 * may hold anything. */
static long mismatch(const Table *table)
{
    const size_t width = strlen(table->pattern);
    for (size_t column = 0; column < MAX(width, table->cells->len); column++) {
        const CellKind wanted = column < width ? (CellKind)table->pattern[column] : CELL_EMPTY;
        const CellKind found =
            column < table->cells->len ? cell_at(table, column)->kind : CELL_EMPTY;
        if (wanted == CELL_NUMBER || wanted == CELL_STAMP
                ? found != wanted
                : wanted == CELL_EMPTY && found == CELL_NUMBER)
            return (long)column;
    }
    return -1;
}

static bool fail_at_line(const Table *table, size_t line, GError **error)
{
    split_line(table->lines->pdata[line], table->dialect, table->cells);
    const size_t column = (size_t)mismatch(table), width = strlen(table->pattern);
    if (column >= table->cells->len || column >= width)
        return app_fail(error, APP_ERROR_INPUT, "line %zu has %u values, but other lines have %zu",
                        line + 1, table->cells->len, width);
    const Cell *cell = cell_at(table, column);
    g_autofree char *text = g_utf8_make_valid(cell->text, (gssize)MIN(cell->length, 40));
    return app_fail(error, APP_ERROR_INPUT,
                    "line %zu, column %zu has “%s” where other lines have %s", line + 1, column + 1,
                    text, table->pattern[column] == CELL_NUMBER ? "a number" : "something else");
}

/* 0, 1, 2… or 1, 2, 3… across the present line, as a spreadsheet or pandas heads its columns. */
static bool counts_columns(const Table *table)
{
    for (size_t column = 0; column < table->cells->len; column++)
        if (cell_at(table, column)->kind != CELL_NUMBER ||
            cell_at(table, column)->value != cell_at(table, 0)->value + (double)column)
            return false;
    return table->cells->len > 3 &&
           (cell_at(table, 0)->value == 0 || cell_at(table, 0)->value == 1);
}

/* Whether the present line, which does not fit, was meant as data. */
static bool is_broken_row(const Table *table)
{
    return cell_at(table, 0)->kind == (CellKind)*table->pattern && *table->pattern != CELL_TEXT &&
           *table->pattern != CELL_EMPTY;
}

/* Sets first, end, rows and header. Odd lines may stand before and after the data, not among them.
 */
static bool find_rows(Table *table, GError **error)
{
    size_t odd = 0; /* the number of a line that is a fault if data follow it */
    for (size_t i = 0; i < table->lines->len; i++) {
        const char *line = table->lines->pdata[i];
        split_line(line, table->dialect, table->cells);
        if (table->cells->len == 0 ||
            (table->rows && table->header && g_str_equal(line, table->header)))
            continue;
        if (mismatch(table) < 0 && (table->rows || table->header || !counts_columns(table) ||
                                    table->lines->len <= i + 2)) {
            if (odd)
                return fail_at_line(table, odd - 1, error);
            table->first = table->rows++ ? table->first : i;
            table->end = i + 1;
        } else if (table->rows == 0) {
            const bool like_data = is_broken_row(table) && !counts_columns(table) &&
                                   (table->header || table->cells->len == strlen(table->pattern));
            odd = like_data ? i + 1 : 0;
            table->header = line;
        } else if (is_broken_row(table)) {
            return fail_at_line(table, i, error);
        } else if (table->rows < LONGEST_PREAMBLE && i < table->lines->len / 2 &&
                   table->cells->len > 1 &&
                   count_cells(table, CELL_TEXT) == strlen(table->pattern)) {
            /* A header: what came before was an instrument's settings. */
            odd = table->rows = 0;
            table->header = line;
        } else if (!odd) {
            odd = i + 1;
        }
    }
    return table->rows > 0 || app_fail(error, APP_ERROR_INPUT, "there are no numbers in this text");
}

/* Fails if a number's unit is not that of the first row, as in "1.2 V" and "900 mV". */
static bool check_units(const Table *table, const GArray *first, size_t line, GError **error)
{
    for (guint column = 1; column < MIN(first->len, table->cells->len); column++)
        if (cell_at(table, column - 1)->kind == CELL_NUMBER &&
            units_differ(cell_at(table, column), &g_array_index(first, Cell, column)))
            return app_fail(error, APP_ERROR_INPUT,
                            "the unit changes in line %zu; give all the numbers in one unit",
                            line + 1);
    return true;
}

static Array *read_numbers(const Table *table, GError **error)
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
        if (g_cancellable_set_error_if_cancelled(table->input->cancellable, error))
            return NULL;
        split_line(table->lines->pdata[i], table->dialect, table->cells);
        if (mismatch(table) >= 0)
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

static char *column_name(const Table *table, size_t number)
{
    size_t column = 0;
    for (size_t seen = 0; table->pattern[column] != CELL_NUMBER || seen++ < number;)
        column++;
    split_line(table->header ? table->header : "", table->dialect, table->cells);
    if (table->cells->len == strlen(table->pattern) && cell_at(table, column)->kind == CELL_TEXT) {
        g_autofree char *name =
            g_utf8_make_valid(cell_at(table, column)->text, (gssize)cell_at(table, column)->length);
        if (!data_file_find(table->input->file, g_strdelimit(name, ":", ' ')))
            return g_steal_pointer(&name);
    }
    return g_strdup_printf("column%zu", column + 1);
}

/* The table without its index or time columns and, if it is narrow, each column by name. */
static bool add_arrays(const Table *table, const Array *numbers, GError **error)
{
    DataFile *file = table->input->file;
    const size_t width = numbers->dims[1];
    const bool narrow = width <= MOST_NAMED_COLUMNS && numbers->dims[0] > 2 * width;
    size_t first = 0;
    while (first + 1 < width && (narrow || (first == 0 && table->header)) &&
           column_rises(numbers, first, !narrow || (first > 0 && !table->header)))
        first++;
    if (first)
        notice(file->notices,
               "The first %s of %s rise%s steadily and %s taken as an index or time.",
               first > 1 ? "columns" : "column", file->name, first > 1 ? "" : "s",
               first > 1 ? "were" : "was");
    if (width == 1 && strlen(table->pattern) > 1 && *table->pattern == CELL_NUMBER &&
        column_rises(numbers, 0, true))
        return app_fail(error, APP_ERROR_INPUT,
                        "only the index column holds plain numbers; remove units and other text "
                        "from line %zu on",
                        table->first + 1);
    const bool named = narrow && width - first > 1;
    Array *whole = take_columns(numbers, named ? "table" : "", first, width - first, error);
    if (!whole)
        return false;
    g_ptr_array_add(file->arrays, whole);
    for (size_t number = first; named && number < width; number++) {
        g_autofree char *name = column_name(table, number);
        Array *column = take_columns(numbers, name, number, 1, error);
        if (!column)
            return false;
        g_ptr_array_add(file->arrays, column);
    }
    return true;
}

bool read_text(const Input *input, GError **error)
{
    g_autofree char *text = decode_text(input->bytes, input->size, error);
    g_auto(Table) table = {input, g_ptr_array_new(),
                           .cells = g_array_new(false, false, sizeof(Cell))};
    if (!text || !split_into_lines(text, table.lines, error))
        return false;
    g_autoptr(GPtrArray) sample = sample_lines(&table);
    table.dialect = detect_dialect(sample);
    table.pattern = commonest_pattern(&table, sample);
    if (!table.pattern)
        return app_fail(error, APP_ERROR_INPUT, "there are no numbers in this text");
    g_autoptr(Array) numbers = find_rows(&table, error) ? read_numbers(&table, error) : NULL;
    if (!numbers)
        return false;
    if (table.dialect.decimal == ',')
        notice(input->file->notices, "Commas in %s were read as decimal marks.", input->file->name);
    return add_arrays(&table, numbers, error);
}

bool write_csv(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    FILE *stream = fopen(temporary, "we");
    if (!stream)
        return output_fail_errno(error);
    for (size_t i = 0; i < raster->height * raster->width; i++)
        (void)fprintf(stream, "%s%c", number_text(raster->values[i], 17).text,
                      raster->is_signal || (i + 1) % raster->width == 0 ? '\n' : ',');
    return output_close(stream, error);
}
