/* Between a problem's planes and the arrays of files, which go pixel by pixel: h × w, or
 * h × w × channels, with the two parts of a complex number side by side. */
#pragma once

#include "app/formats/npz.h"
#include "app/problem/problem.h"

/* One plane to look at: x itself, the luminance of three channels, the mean of any other number,
 * or the magnitude of a complex picture. */
double *problem_to_grey(const Problem *problem, const double *x);
/* What a PSNR is measured against: 1 for a truth in [0, 1], otherwise its range. */
double truth_peak(size_t n, const double *truth);

/* The type and shape of the problem's picture, over `values` that are in file order. */
NpyView problem_view(const Problem *problem, const double *values);
/* Adds x in file order, unless it is NULL. It may be borrowed until npz_write. */
void problem_add_picture(NpzWriter *writer, const char *prefix, const char *name,
                         const Problem *problem, const double *x);
/* The planes of an array that has the problem's shape, or lists its pixels. */
double *array_in_shape(const Array *array, const Problem *problem, bool by_columns, GError **error);
/* An array's elements as a list of `size` numbers each, 1 or 2. By columns, the first axis runs
 * fastest, as in MATLAB's x(:). */
double *array_to_list(const Array *array, size_t size, bool by_columns, GError **error);
