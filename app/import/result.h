/* Arrays in a problem's shape, to and from files. */
#pragma once

#include "app/formats/write-file.h"
#include "app/problem/problem.h"

/* The shape of a result and how it is stored, with no values. */
Raster result_shape(const Problem *problem);
/* x as it is written. Any values that had to be made are left in `*storage`, for g_free. It has no
 * values on failure. */
Raster result_raster(const Problem *problem, const double *x, double **storage, GError **error);
/* Cheap: checks the ending (APP_ERROR_USAGE), the folder and, unless `problem` is NULL, that the
 * format suits it. */
bool result_check_path(const char *path, const Problem *problem, GError **error);
/* The ending picks the format. PNG and WAV are rescaled if `x` is not in their range; that adds a
 * sentence to `notices`, which may be NULL. */
bool result_write(const char *path, const Problem *problem, const double *x, GPtrArray *notices,
                  GError **error);
/* The planes of the picture that FILE[:VARIABLE] holds in the problem's shape. Free with g_free. */
double *result_read(const char *reference, const Problem *problem, GError **error);
