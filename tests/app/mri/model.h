/* A small scan made by direct sums, in MRI's convention: zero frequency and the picture's origin
 * both lie at the middle index, length / 2. */
#pragma once

#include "tests/app/support/entries.h"
#include "tests/app/support/helpers.h"

#include <complex.h>

typedef struct {
    size_t slices, coils, height, width;
    double complex *pictures; /* slices × coils × height × width */
    double complex *kspace;   /* likewise */
    double complex *maps;     /* coils × height × width, not normalised */
} Scanned;

/* Two blocks that brighten from slice to slice. One coil with no phase sees them as they are. */
Scanned *scanned_new(size_t slices, size_t coils, size_t height, size_t width, bool has_phase);
void scanned_free(Scanned *scanned);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scanned, scanned_free)

/* The centred unitary DFT along one axis of an array of outer × length × inner. */
void transform_axis(double complex *values, size_t outer, size_t length, size_t inner);
/* Keeps every `step`th row, and the `centre` rows in the middle. */
void scanned_skip_rows(Scanned *scanned, size_t step, size_t centre);
/* Saves `values` with the axes in that order, of s, c, h and w. */
void scanned_put(const Scanned *scanned, const double complex *values, const char *path,
                 const char *order);

/* The relative distance of |x| from a slice's root sum of squares, cropped to the problem. */
double distance_from_rss(const Scanned *scanned, size_t slice, const Problem *problem,
                         const double *x);
/* The same for the zero-filled picture, and for a solve. */
double zero_filled_error(const Scanned *scanned, size_t slice, const Problem *problem);
double solved_error(const Scanned *scanned, size_t slice, Problem *problem, const char *settings);

/* Runs a command line and asserts success; false, with the test skipped, if it is not installed. */
bool run_tool(const char *command);
