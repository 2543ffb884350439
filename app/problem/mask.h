/* Which outputs of a transform are read, as a picture in the problem's shape: 1 read, 0 not.
 * Fourier has zero frequency in the centre; cosines and Walsh functions (by sequency) have it at
 * the top left. */
#pragma once

#include "app/problem/problem.h"

/* Whether the outputs lie on the picture's own grid. Only then is there a mask or a layout. */
bool problem_has_mask(const Problem *problem);
/* NULL if there is none. Free with g_free. */
uint8_t *problem_mask(const Problem *problem);
/* Whether readings that `problem` lacks can be made: it has an original or a truth. */
bool problem_can_measure(const Problem *problem);
/* `base` with just the readings of `mask`. Those it lacks are measured from its noisy original, or
 * else its truth, or else left out. Pass the unpainted problem each time, so that an erased reading
 * can come back. Fails if no reading is left. */
Problem *problem_with_mask(const Problem *base, const uint8_t *mask, GError **error);

/* The output of the transform that a reading belongs to. */
size_t problem_row(const Problem *problem, size_t reading);
/* For each pixel, the output of the transform that is shown there, or −1 in a border that has none.
 * Scrambled pixels are shown where they lie in the picture. */
int32_t *problem_layout(const Problem *problem);
/* The same for a plain grid of outputs. */
int32_t *mask_layout(PdncgDomain domain, size_t height, size_t width);
/* The row of Sylvester's matrix of order `n` that changes sign `sequency` times. */
size_t walsh_row(size_t sequency, size_t n);
