/* Rows of text: a table of figures, or the steps of an algorithm with their numbers. */
#pragma once

#include "ui/draw/pen.h"

typedef struct {
    /* A table's first row is its heading. A listing has two cells a row: a formula in Pango
     * markup, and a remark. */
    bool is_listing;
    GPtrArray *rows; /* GStrv */
} Table;

Table *table_new(bool is_listing);
void table_free(Table *table);
/* Copies the cells, up to a NULL. */
void table_add_row(Table *table, const char *const *cells);
void table_draw(const Table *table, const Pen *pen, Box box);
