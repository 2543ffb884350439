/* Overlapping tiles of a large picture, and the unknown that is put together from them. A tile is
 * solved with a margin and gives its core. Where it disagrees with its neighbours just outside that
 * core, the margin was too narrow, and it is solved again with a wider one. */
#pragma once

#include "app/restore/picture-problem.h"

typedef struct TileGrid TileGrid;

/* The side of a core, or 0 if the problem is to be solved whole: it is no picture, it is small, or
 * its model, PSF or settings tie distant pixels together. */
size_t tile_side(const Problem *problem, const Settings *settings);

/* The problem is borrowed. */
TileGrid *tile_grid_new(const Problem *problem, size_t side, GError **error);
void tile_grid_free(TileGrid *grid);
size_t tile_grid_count(const TileGrid *grid);
/* It begins as the picture itself. */
const double *tile_grid_x(const TileGrid *grid);
double *tile_grid_steal_x(TileGrid *grid);

/* A tile's own problem, and its core within that problem's unknown. Any thread may ask, for a tile
 * that no other is working on. */
Problem *tile_grid_problem(TileGrid *grid, size_t index, Region *core, GError **error);
/* Takes in the solution of that problem. */
void tile_grid_paste(TileGrid *grid, size_t index, PixelPlanes solution);
/* The root mean square of a tile's disagreement with its neighbours. */
double tile_grid_seam(const TileGrid *grid, size_t index);
void tile_grid_widen(TileGrid *grid, size_t index);
