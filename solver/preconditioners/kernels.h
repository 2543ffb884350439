/* The numerical kernels of the grid Cholesky. kernel-table.c is compiled once for each instruction
 * set. The matrix is scaled so that it is at least I; every pivot is then at least 1, and holding
 * to that both guards against rounding and gives padding rows their unit diagonal. */
#pragma once

#include "preconditioners/dissection.h"

typedef struct {
    size_t lanes;

    /* One front, in strips of `lanes` rows. */
    void (*add_child)(const Front *child, const double *child_work, double *work);
    void (*factor)(const Front *front, double *work, float *factor);
    void (*forward)(const Front *front, const float *factor, double *vector);
    void (*backward)(const Front *front, const float *factor, double *vector);

    /* `lanes` tiles of one plan at once: every number in these arrays is a vector over the tiles.
     */
    void (*factor_tiles)(const Dissection *plan, const double *planes, double *work, float *factor);
    void (*forward_tiles)(const Dissection *plan, const float *factor, double *grid);
    void (*backward_tiles)(const Dissection *plan, const float *factor, double *grid);
} CholeskyKernels;

enum {
    TILE_SIDE = 15
};

extern const CholeskyKernels kernels_baseline, kernels_avx2, kernels_avx512;
