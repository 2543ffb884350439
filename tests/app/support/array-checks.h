/* What the tests of readers and writers share. */
#pragma once

#include "tests/app/support/helpers.h"

/* The variable, after asserting that array_describe says `description` of it. */
const Array *must_find(const DataFile *file, const char *name, const char *description);
/* That element i is first + step · i. */
void assert_counts(const Array *array, double first, double step);
/* `count` values first + step · i. Free with g_free. */
double *counting(size_t count, double first, double step);
void assert_unreadable(const char *path, AppError code, const char *words);
void must_write(const char *path, const Raster *raster, GPtrArray *notices);
/* That each slice read from the file, along each axis, is that part of the whole variable. */
void assert_slices_match(const char *path, const char *name);
