/* Where the numbers are in a text table, among titles, headers, comments and footers. */
#pragma once

#include "app/formats/readers.h"
#include "app/text/cells.h"

typedef struct {
    const Input *input;
    char *text;
    GPtrArray *lines; /* all of them; a comment is empty */
    Dialect dialect;
    GArray *cells; /* of the present line */
    char *pattern; /* the CellKind of each column in a line of data */
    size_t first, end, rows;
    const char *header; /* or NULL */
} Table;

bool table_find(Table *table, const Input *input, GError **error);
void table_clear(Table *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

/* Makes a line the present one, and says whether it is a row of data. */
bool table_read_line(const Table *table, size_t line);
const Cell *cell_at(const Table *table, size_t column);
