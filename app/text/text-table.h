/* Where the numbers are in a text table, among titles, headers, comments and footers. */
#pragma once

#include "app/text/cells.h"

typedef struct {
    size_t size; /* of the file */
    char *text;
    GPtrArray *lines; /* all of them; a comment is empty */
    Dialect dialect;
    GArray *cells; /* of the present line */
    char *pattern; /* the CellKind of each column in a line of data */
    size_t first, end, rows;
    const char *header; /* or NULL */
} TextTable;

bool text_table_find(TextTable *table, const uint8_t *bytes, size_t size, GError **error);
void text_table_clear(TextTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TextTable, text_table_clear)

/* Makes a line the present one, and says whether it is a row of data. */
bool text_table_read_line(const TextTable *table, size_t line);
const Cell *cell_at(const TextTable *table, size_t column);
/* Counts the lines around the data that might be taken for data, and finds the first. */
size_t text_table_stray_lines(const TextTable *table, size_t *first);
