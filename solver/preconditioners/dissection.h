/* The plan of a multifrontal Cholesky factorisation on a pixel grid: a rectangle is cut by a
 * single row or column, and so on down. Each cut is a front: a dense matrix over its own pixels
 * (the pivots) and the pixels around its rectangle (the border). */
#pragma once

#include "terms/stencil.h"

typedef struct {
    int top, left, bottom, right; /* the last two are just outside */
} Rect;

typedef struct {
    uint32_t place;  /* in the front */
    uint32_t source; /* in the planes */
} Entry;

/* Neighbouring border rows that stay neighbours in the parent, within one strip of each. */
typedef struct {
    uint32_t row, parent_row, count;
} Piece;

typedef struct {
    Rect rect;
    size_t depth, side;
    size_t first;    /* fronts are in postorder; this one's subtree starts here */
    int children[2]; /* or -1 */
    bool is_tile;    /* an uncut rectangle, left to another plan */
    size_t pivots;   /* padded to whole strips */
    size_t border;
    size_t rows;        /* pivots + border, padded to whole strips */
    int32_t *pixels;    /* of each row; -1 for padding */
    int32_t *in_parent; /* the parent's row for each border row, ascending */
    Entry *entries;
    size_t entry_count;
    Piece *pieces;
    size_t piece_count;
    size_t work, factor, vector; /* offsets into the caller's arrays */
} Front;

typedef struct {
    int height, width;
    Rect rect; /* the pixels to eliminate */
    /* Cuts fall only on the last line of every `pitch`, leaving tiles between them. With 0 they
     * fall anywhere, down to a few pixels. */
    int pitch;
    size_t strip;
    bool slants; /* whether there is a PLANE_SLANT */
    Front *fronts;
    size_t count;
} Dissection;

/* Fills `fronts` and `count`. A failure marks the arena. */
void dissect(Dissection *plan, Arena *arena);

/* A front's lower triangle is stored in strips of `strip` rows, each column by column, which is
 * the packed form that a matrix-product kernel wants. */
static inline size_t strip_start(size_t index, size_t strip)
{
    return strip * strip * (index * (index + 1) / 2);
}

static inline size_t front_place(size_t row, size_t column, size_t strip)
{
    return strip_start(row / strip, strip) + column * strip + row % strip;
}

/* The entries of L that a front leaves, in whole blocks. */
static inline size_t front_factor_size(const Front *front, size_t strip)
{
    return strip_start(front->pivots / strip, strip) +
           front->pivots * (front->rows - front->pivots);
}
