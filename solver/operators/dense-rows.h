/* Products with rows of a dense matrix. They are our own because OpenBLAS's serial build is not
 * safe to call from two threads, and its OpenMP build starts a pool in each. */
#pragma once

#include "core/base.h"

/* readings = rows·x, for `count` rows of `n` entries */
void dense_rows_read(const double *rows, size_t count, size_t n, const double *x, double *readings);
/* x += rowsᵀ·readings */
void dense_rows_spread(const double *rows, size_t count, size_t n, const double *readings,
                       double *x);
