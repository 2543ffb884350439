/* The measurement set: a problem as a NumPy .npz. */
#pragma once

#include "app/formats/data-file.h"
#include "app/formats/npz.h"
#include "app/problem/problem.h"

bool set_write(const char *path, const Problem *problem, GError **error);

/* These two keep a set among other entries, with `prefix` before each name. */
void set_add_entries(NpzWriter *writer, const char *prefix, const Problem *problem);
Problem *set_from_entries(const DataFile *file, const char *prefix, GError **error);
bool file_is_set(const DataFile *file);

/* Between arrays and problems. */

NpyView problem_view(const Problem *problem, const double *x);
/* Moves the numbers of a matrix or of blocks into the problem's operator. */
void problem_take_entries(Problem *problem, Array *array);
/* A copy of an array that has the problem's shape, or lists its pixels. */
double *array_in_shape(const Array *array, const Problem *problem, bool by_columns, GError **error);
