/* Joseph's projector (IEEE Trans. Med. Imaging 1, 1982): a ray is followed from one line of pixels
 * to the next, and reads each line by linear interpolation. The lines are rows for a steep ray, and
 * columns for a level one. */
#pragma once

#include "core/base.h"

enum {
    /* Zeros after a line and on both sides of a bundle's arrays, for loads of whole vectors. */
    RADON_MARGIN = 24,
};

/* The picture's rows or columns. Pixel j of a line is at place j + 1, after a zero. */
typedef struct {
    double *values;
    size_t count, length, stride;
} Lines;

/* a + b·line + c·place */
typedef struct {
    double constant, per_line, per_place;
} Affine;

/* Neighbouring rays of one view that cross the same lines, in the order in which they cross. */
typedef struct {
    size_t count;
    double *start, *slope; /* a ray crosses line r at the place start + r·slope */
    double *values;        /* one for each ray: sums along it, or what to spread along it */
    size_t first_reading;
    bool is_reversed, is_level;

    /* The ray through a point has the index t = above/below, and ray d crosses the same line
     * (d − t)·below·spacings[d] places further on. */
    Affine above, below;
    double *spacings;
    bool is_parallel;
} Bundle;

/* Both add to their output, and touch only the lines from `begin` to before `end`. */
typedef struct {
    void (*project)(const Bundle *bundle, const Lines *lines, size_t begin, size_t end);
    void (*spread)(const Bundle *bundle, const Lines *lines, size_t begin, size_t end);
} RadonKernels;

SPECIALISED double clamped(double place, double last)
{
    const double from_zero = place > 0 ? place : 0;
    return from_zero < last ? from_zero : last;
}

/* Ray by ray, which suits any geometry. */
void radon_spread(const Bundle *bundle, const Lines *lines, size_t begin, size_t end);
extern const RadonKernels radon_kernels_avx2, radon_kernels_avx512;
/* The quickest that this processor runs. */
RadonKernels radon_kernels(void);
