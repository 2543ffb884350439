#include "app/text/text-table.h"

#include "app/base/memory.h"
#include "app/text/encoding.h"

#include <string.h>

enum {
    SAMPLE_BYTES = 1 << 17,
    LONGEST_PREAMBLE = 40,
};

void text_table_clear(TextTable *table)
{
    g_ptr_array_unref(table->lines);
    g_array_unref(table->cells);
    g_free(table->pattern);
    g_free(table->text);
}

/* "#N/A" and "#DIV/0!" are a spreadsheet's failed values. */
static bool is_comment(const char *line)
{
    if (*line == '#')
        return !g_str_has_prefix(line, "#N/A") &&
               line[1 + strspn(line + 1, "ADEFILMNRUV/0")] != '!';
    return *line == '%' || g_str_has_prefix(line, "//");
}

static bool split_into_lines(char *text, GPtrArray *lines, GError **error)
{
    size_t count = 0, longest = 0;
    for (const char *line = text, *end = text; *end; line = end + 1, count++) {
        end = strchrnul(line, '\n');
        longest = MAX(longest, (size_t)(end - line));
    }
    if (!app_check_memory(2 * (double)(count * sizeof(char *) + longest * sizeof(Cell)),
                          _("this table"), error))
        return false;
    for (char *line; (line = strsep(&text, "\n"));) {
        char *start = line + strspn(line, " \t"), *remark = strstr(line, " # ");
        if (is_comment(start))
            *line = 0;
        else if (remark)
            *remark = 0;
        g_ptr_array_add(lines, line);
    }
    return true;
}

static GPtrArray *sample_lines(const TextTable *table)
{
    GPtrArray *sample = g_ptr_array_new();
    const size_t step = (table->size / SAMPLE_BYTES) | 1;
    for (size_t i = 0, seen = 0; i < table->lines->len; i++) {
        char *line = table->lines->pdata[i];
        if (*line && (seen++ % step == 0 || seen <= 3))
            g_ptr_array_add(sample, line);
    }
    return sample;
}

const Cell *cell_at(const TextTable *table, size_t column)
{
    return &g_array_index(table->cells, Cell, column);
}

static size_t count_cells(const TextTable *table, CellKind kind)
{
    size_t count = 0;
    for (size_t column = 0; column < table->cells->len; column++)
        count += cell_at(table, column)->kind == kind;
    return count;
}

/* The pattern of most lines that hold a number; of equals, the later. */
static char *commonest_pattern(const TextTable *table, const GPtrArray *sample)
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
static long mismatch(const TextTable *table)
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

static bool fail_at_line(const TextTable *table, size_t line, GError **error)
{
    split_line(table->lines->pdata[line], table->dialect, table->cells);
    const size_t column = (size_t)mismatch(table), width = strlen(table->pattern);
    if (column >= table->cells->len || column >= width)
        return app_fail(error, APP_ERROR_INPUT,
                        ngettext("line %zu has %u value, but other lines have %zu",
                                 "line %zu has %u values, but other lines have %zu",
                                 table->cells->len),
                        line + 1, table->cells->len, width);
    const Cell *cell = cell_at(table, column);
    if (cell->kind == CELL_EMPTY)
        return app_fail(error, APP_ERROR_INPUT, _("line %zu, column %zu is empty"), line + 1,
                        column + 1);
    g_autofree char *text = g_utf8_make_valid(cell->text, (gssize)MIN(cell->length, 40));
    if (table->pattern[column] == CELL_NUMBER && has_other_decimal_mark(cell, table->dialect))
        return app_fail(error, APP_ERROR_INPUT,
                        _("the decimal marks are mixed: line %zu, column %zu has “%s”, and other "
                          "lines use “%c”"),
                        line + 1, column + 1, text, table->dialect.decimal);
    return app_fail(error, APP_ERROR_INPUT,
                    table->pattern[column] == CELL_NUMBER
                        ? _("line %zu, column %zu has “%s” where other lines have a number")
                        : _("line %zu, column %zu has “%s” where other lines have something else"),
                    line + 1, column + 1, text);
}

/* 0, 1, 2… or 1, 2, 3… across the present line, as a spreadsheet or pandas heads its columns. */
static bool counts_columns(const TextTable *table)
{
    const size_t first = cell_at(table, 0)->kind != CELL_NUMBER;
    for (size_t column = first; column < table->cells->len; column++)
        if (cell_at(table, column)->kind != CELL_NUMBER ||
            cell_at(table, column)->value !=
                cell_at(table, first)->value + (double)(column - first))
            return false;
    return table->cells->len > (first ? 1 : 3) &&
           (cell_at(table, first)->value == 0 || cell_at(table, first)->value == 1);
}

/* Whether the present line, which does not fit, was meant as data. */
static bool is_broken_row(const TextTable *table)
{
    if (*table->pattern == CELL_NUMBER && has_other_decimal_mark(cell_at(table, 0), table->dialect))
        return true;
    return cell_at(table, 0)->kind == (CellKind)*table->pattern && *table->pattern != CELL_TEXT &&
           *table->pattern != CELL_EMPTY;
}

static bool is_header(const TextTable *table)
{
    return table->cells->len > 1 && count_cells(table, CELL_TEXT) == strlen(table->pattern);
}

/* Before the data, a line with numbers may as well be a title, such as "Samples, 120". */
static bool is_broken_first_row(const TextTable *table, bool under_header)
{
    const size_t width = strlen(table->pattern), numbers = count_cells(table, CELL_NUMBER);
    if (numbers == 0 || counts_columns(table))
        return width == 1 && table->cells->len == 1 && is_broken_row(table);
    if (table->cells->len != width)
        return table->header && is_broken_row(table);
    return is_broken_row(table) || under_header || numbers > 1;
}

/* With no other row to compare, only words before the numbers can be a label. */
static bool check_lone_row(const TextTable *table, GError **error)
{
    const size_t start = strcspn(table->pattern, "n");
    size_t gap = start + strspn(table->pattern + start, "n");
    text_table_read_line(table, table->first);
    if (start > 0 && is_missing_mark(cell_at(table, start - 1)))
        gap = start - 1;
    if (strchr(table->pattern + gap, CELL_NUMBER))
        return app_fail(error, APP_ERROR_INPUT, _("line %zu, column %zu holds no number"),
                        table->first + 1, gap + 1);
    return true;
}

/* Sets first, end, rows and header. Odd lines may stand before and after the data, not among them.
 */
static bool find_rows(TextTable *table, GError **error)
{
    size_t odd = 0; /* the number of a line that is a fault if data follow it */
    bool under_header = false;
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
            odd = is_broken_first_row(table, under_header) ? i + 1 : 0;
            under_header = is_header(table);
            table->header = line;
        } else if (is_broken_row(table)) {
            return fail_at_line(table, i, error);
        } else if (table->rows < LONGEST_PREAMBLE && i < table->lines->len / 2 &&
                   is_header(table)) {
            /* A header: what came before was an instrument's settings. */
            odd = table->rows = 0;
            table->header = line;
        } else if (!odd) {
            odd = i + 1;
        }
    }
    if (table->rows == 1)
        return check_lone_row(table, error);
    return table->rows > 0 ||
           app_fail(error, APP_ERROR_INPUT, _("there are no numbers in this text"));
}

bool text_table_read_line(const TextTable *table, size_t line)
{
    split_line(table->lines->pdata[line], table->dialect, table->cells);
    return mismatch(table) < 0;
}

size_t text_table_stray_lines(const TextTable *table, size_t *first)
{
    size_t count = 0;
    for (size_t i = 0; i < table->lines->len; i++) {
        const char *line = table->lines->pdata[i];
        if ((i >= table->first && i < table->end) || line == table->header)
            continue;
        split_line(line, table->dialect, table->cells);
        const bool begins_as_data =
            table->cells->len > 0 &&
            (cell_at(table, 0)->kind == CELL_NUMBER || cell_at(table, 0)->kind == CELL_STAMP);
        if ((begins_as_data || (i >= table->end && count_cells(table, CELL_NUMBER))) &&
            count++ == 0)
            *first = i;
    }
    return count;
}

bool text_table_find(TextTable *table, const uint8_t *bytes, size_t size, GError **error)
{
    *table = (TextTable){size, decode_text(bytes, size, error), g_ptr_array_new(),
                         .cells = g_array_new(false, false, sizeof(Cell))};
    if (!table->text || !split_into_lines(table->text, table->lines, error))
        return false;
    g_autoptr(GPtrArray) sample = sample_lines(table);
    table->dialect = detect_dialect(sample);
    table->pattern = commonest_pattern(table, sample);
    return table->pattern
               ? find_rows(table, error)
               : app_fail(error, APP_ERROR_INPUT, _("there are no numbers in this text"));
}
