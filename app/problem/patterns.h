/* Choosing which outputs of a transform to read. A pattern ranks them all, and the best are kept,
 * which makes the count exact. */
#pragma once

#include "app/base/error.h"

/* A rank for each output, the lowest to be read first. `pattern` is uniform, variable, lowest,
 * radial, cartesian or regular; `count` is how many will be kept. */
double *pattern_ranks(const char *pattern, PdncgDomain domain, size_t height, size_t width,
                      size_t count, int seed);
/* The places of the `count` lowest ranks, ascending. Of equal ranks the first are taken. */
int32_t *lowest_ranks(const double *ranks, size_t n, size_t count);
