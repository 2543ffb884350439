#include "app/text/cells.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_NUMBER = 400
};

static bool parse_word(Cell *cell)
{
    static const struct {
        const char *word;
        double value;
    } words[] = {{"true", 1},         {"false", 0},           {"nan", NAN},
                 {"-nan", NAN},       {"inf", INFINITY},      {"+inf", INFINITY},
                 {"-inf", -INFINITY}, {"infinity", INFINITY}, {"-infinity", -INFINITY}};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (strlen(words[i].word) == cell->length &&
            g_ascii_strncasecmp(cell->text, words[i].word, cell->length) == 0) {
            cell->value = words[i].value;
            cell->merit = 1;
            return true;
        }
    return false;
}

static size_t digits_at(const char *at, const char *end)
{
    const char *start = at;
    while (at < end && g_ascii_isdigit(*at))
        at++;
    return (size_t)(at - start);
}

static char other_mark(char decimal)
{
    return decimal == '.' ? ',' : '.';
}

static bool is_group_mark(char mark, Dialect dialect)
{
    return mark == '\'' || mark == other_mark(dialect.decimal) ||
           (mark == ' ' && dialect.separator != ',');
}

static bool parse_number(Cell *cell, Dialect dialect)
{
    const char *at = cell->text, *end = at + cell->length;
    char plain[LONGEST_NUMBER + 1] = {0}, *out = plain;
    if (cell->length > LONGEST_NUMBER)
        return false;
    if (*at == '-' || *at == '+')
        *out++ = *at++;
    const size_t leading = digits_at(at, end);
    const bool may_group = leading >= 1 && leading <= 3 && *at != '0';
    out = mempcpy(out, at, leading);
    at += leading;
    size_t groups = 0;
    for (; may_group && at < end && is_group_mark(*at, dialect) && digits_at(at + 1, end) == 3;
         at += 4, groups++)
        out = mempcpy(out, at + 1, 3);
    for (; at < end; at++) {
        const bool is_exponent = strchr("eEdD", *at) != NULL;
        if (!g_ascii_isdigit(*at) && *at != dialect.decimal && !is_exponent && *at != '-' &&
            *at != '+')
            return false;
        *out++ = (char)(is_exponent ? 'e' : *at == dialect.decimal ? '.' : *at);
    }
    char *stop = NULL;
    cell->value = g_ascii_strtod(plain, &stop);
    for (const char *letter = plain; letter < out; letter++)
        cell->merit += g_ascii_isdigit(*letter) ? 2 : 0;
    cell->merit -= groups;
    return stop == out;
}

/* Before an exponent, a lone mark can only be the decimal one. Spreadsheets mix the two so. */
static bool has_foreign_mantissa(const Cell *cell, Dialect dialect)
{
    const char *mark = memchr(cell->text, other_mark(dialect.decimal), cell->length);
    const char *end = cell->text + cell->length,
               *after = mark ? mark + 1 + digits_at(mark + 1, end) : end;
    return after < end && strchr("eEdD", *after) &&
           !memchr(cell->text, dialect.decimal, cell->length);
}

bool has_other_decimal_mark(const Cell *cell, Dialect dialect)
{
    Cell trial = *cell;
    return cell->kind == CELL_STAMP &&
           parse_number(&trial, (Dialect){dialect.separator, other_mark(dialect.decimal)});
}

static Cell make_cell(const char *start, const char *end, Dialect dialect)
{
    while (start < end && strchr(" \t[=", *start))
        start++;
    while (start < end && strchr(" \t]", end[-1]))
        end--;
    if (end - start >= 2 && (*start == '"' || *start == '\'') && end[-1] == *start)
        return make_cell(start + 1, end - 1, dialect);
    /* A spreadsheet's mark for a number kept as text. */
    if (end - start >= 2 && *start == '\'')
        start++;
    Cell cell = {CELL_EMPTY, start, (size_t)(end - start)};
    if (cell.length == 0)
        return cell;
    cell.kind = CELL_NUMBER;
    if (has_foreign_mantissa(&cell, dialect))
        dialect.decimal = other_mark(dialect.decimal);
    if (!parse_number(&cell, dialect) && !parse_word(&cell)) {
        cell.kind =
            digits_at(start + (*start == '-' || *start == '+'), end) ? CELL_STAMP : CELL_TEXT;
        cell.merit = 0;
    }
    return cell;
}

static const char *cell_end(const char *start, Dialect dialect)
{
    const char *at = start + (dialect.separator == ' ' ? 0 : strspn(start, " "));
    if (*at == '"' && strchr(at + 1, '"')) {
        do
            at = strchr(at + 1, '"') + 1;
        while (*at == '"' && strchr(at + 1, '"'));
    }
    return dialect.separator == ' ' ? at + strcspn(at, " \t") : strchrnul(at, dialect.separator);
}

void split_line(const char *line, Dialect dialect, GArray *cells)
{
    guint kept = 0;
    g_array_set_size(cells, 0);
    for (const char *start = line, *end = line; *end; start = end + 1) {
        if (dialect.separator == ' ')
            start += strspn(start, " \t[");
        end = cell_end(start, dialect);
        const Cell cell = make_cell(start, MIN(end, start + LONGEST_NUMBER * 2L), dialect);
        g_array_append_val(cells, cell);
        if (cell.kind != CELL_EMPTY)
            kept = cells->len;
    }
    g_array_set_size(cells, kept);
}

bool units_differ(const Cell *a, const Cell *b)
{
    if (a->kind != CELL_TEXT || b->kind != CELL_TEXT ||
        (a->length == b->length && memcmp(a->text, b->text, a->length) == 0))
        return false;
    g_autofree char *both =
        g_strdup_printf("%.*s %.*s", (int)a->length, a->text, (int)b->length, b->text);
    return g_utf8_validate(both, -1, NULL) &&
           g_regex_match_simple("^[fpnuµμmkMG]?(V|A|W|J|Hz|cps|lx) [fpnuµμmkMG]?\\1$", both, 0, 0);
}

bool is_missing_mark(const Cell *cell)
{
    g_autofree char *text = g_utf8_make_valid(cell->text, (gssize)cell->length);
    return g_regex_match_simple("^(#?n/?a|null|none|[-?]+|#.*[!?])$", text, G_REGEX_CASELESS, 0);
}

static size_t merit_of(const GPtrArray *lines, Dialect dialect, GArray *cells)
{
    size_t merit = 0;
    for (guint i = 0; i < lines->len; i++) {
        if (!strchr(", ", dialect.separator) && !strchr(lines->pdata[i], dialect.separator))
            continue;
        split_line(lines->pdata[i], dialect, cells);
        for (guint k = 0; k < cells->len; k++)
            merit += g_array_index(cells, Cell, k).merit;
    }
    return merit;
}

/* "1,48" is one number, unless a header names two columns or the first of them counts upwards. */
static bool comma_separates(const GPtrArray *lines, GArray *cells)
{
    double previous = -INFINITY;
    bool rising = true, named = false, started = false;
    for (guint i = 0; i < lines->len; i++) {
        split_line(lines->pdata[i], (Dialect){',', '.'}, cells);
        const Cell *cell = (const Cell *)cells->data;
        if (cells->len == 0 || cell[0].kind != CELL_NUMBER) {
            if (!started)
                named = cells->len == 2 && cell[1].kind == CELL_TEXT && cell[1].text[-1] != ' ';
            continue;
        }
        if (cells->len != 2 || (cell[1].length > 1 && *cell[1].text == '0'))
            return false;
        started = true;
        rising = rising && cell[0].value > previous;
        previous = cell[0].value;
    }
    return named || rising;
}

Dialect detect_dialect(const GPtrArray *lines)
{
    /* Of equal merits the first wins. */
    static const Dialect dialects[] = {{'\t', '.'}, {'\t', ','}, {';', '.'}, {';', ','},
                                       {'|', '.'},  {'|', ','},  {',', '.'}, {' ', '.'},
                                       {' ', ','},  {',', ','}};
    const Dialect decimal_commas = {' ', ','};
    g_autoptr(GArray) cells = g_array_new(false, false, sizeof(Cell));
    Dialect best = dialects[0];
    size_t most = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(dialects); i++) {
        const size_t merit = merit_of(lines, dialects[i], cells);
        if (merit > most) {
            most = merit;
            best = dialects[i];
        }
    }
    bool has_comma = false;
    /* A lone "4.5" among lines such as "1,48" is a mixed mark, and no proof of two columns. */
    size_t lone_points = 0;
    for (guint i = 0; i < lines->len; i++) {
        const char *comma = strchr(lines->pdata[i], ',');
        has_comma |= comma && g_ascii_isdigit(comma[1]);
        if (comma || !strchr(lines->pdata[i], '.'))
            continue;
        split_line(lines->pdata[i], best, cells);
        lone_points += cells->len == 1 ? g_array_index(cells, Cell, 0).merit : 0;
    }
    return has_comma && best.separator == ',' && best.decimal == '.' && 2 * lone_points < most &&
                   merit_of(lines, decimal_commas, cells) + lone_points >= most &&
                   !comma_separates(lines, cells)
               ? decimal_commas
               : best;
}
