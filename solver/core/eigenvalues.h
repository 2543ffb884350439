/* Dense symmetric eigenproblems by LAPACK, safe and quick with each build of OpenBLAS. */
#pragma once

#include "core/base.h"

/* The eigenvalues of the n × n `matrix`, or of the pencil with `metric` unless that is NULL, in
 * ascending order. Both are overwritten; with `vectors`, row i of `matrix` is then vector i. */
bool eigenvalues_find(size_t n, double *matrix, double *metric, bool vectors, double *values,
                      PdncgError *error);
