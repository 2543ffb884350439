/* The cells of one line of a text table. */
#pragma once

#include "app/base/error.h"

typedef struct {
    char separator; /* a space stands for any run of blanks */
    char decimal;
} Dialect;

typedef enum {
    CELL_EMPTY = 'e',
    CELL_NUMBER = 'n',
    CELL_STAMP = 's', /* begins as a number does but is none: a date, a time, "3 V" */
    CELL_TEXT = 't',
} CellKind;

typedef struct {
    CellKind kind;
    const char *text; /* within the line */
    size_t length;
    double value;
    size_t merit; /* how much of a number's text speaks for this dialect */
} Cell;

/* Replaces the content of `cells`. Empty cells at the end are dropped. */
void split_line(const char *line, Dialect dialect, GArray *cells);
/* Whether a cell that is no number would be one with the other decimal mark. */
bool has_other_decimal_mark(const Cell *cell, Dialect dialect);
/* Whether two cells name one unit with different prefixes. */
bool units_differ(const Cell *a, const Cell *b);
/* Whether a cell says that its value is missing, as "n/a" and "#DIV/0!" do. */
bool is_missing_mark(const Cell *cell);
/* The dialect that makes numbers of most of these lines. */
Dialect detect_dialect(const GPtrArray *lines);
