/* A run that solves a large picture tile by tile, with one c and μ, and a tile for each thread. Its
 * history has a row for each tile. */
#pragma once

#include "app/solving/run.h"

typedef struct TiledSolve TiledSolve;

/* Fills in the scale and settings of `run`, which is borrowed and has its c. */
TiledSolve *tiled_solve_new(Run *run, size_t side, GError **error);
void tiled_solve_free(TiledSolve *self);
/* Finishes one more tile. `cancelled` may be NULL, and is polled on this thread alone. */
PdncgStatus tiled_solve_step(TiledSolve *self, bool (*cancelled)(void *data), void *data);
const double *tiled_solve_x(const TiledSolve *self);
/* Gives the run its result, objective and warnings. */
void tiled_solve_finish(TiledSolve *self);
