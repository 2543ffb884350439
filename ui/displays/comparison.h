/* Tiles that set two to four runs against each other. */
#pragma once

#include "app/document/run-list.h"
#include "ui/draw/tile.h"

typedef enum {
    MINUS_NOTHING,
    MINUS_TRUTH,
    MINUS_FIRST
} Subtrahend;

/* Borrows the runs: use it at once. */
typedef struct {
    Run *runs[MAX_COMPARED];
    guint count;
    Subtrahend minus;
} Comparison;

Comparison comparison_of(const RunList *list, Subtrahend minus);
/* All the pictures share one range of colours. */
Tile *comparison_picture(const Comparison *comparison, guint index);
/* The first two in one tile: pictures meet at the wipe, and signals overlie each other. */
Tile *comparison_wipe(const Comparison *comparison);
Tile *comparison_profile(const Comparison *comparison, const Viewport *viewport);
Tile *comparison_convergence(const Comparison *comparison, int by, bool to_truth);
Tile *comparison_table(const Comparison *comparison);
