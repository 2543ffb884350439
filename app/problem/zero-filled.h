/* The picture of k-space with zeros for what was not measured: MRI's baseline and, where nothing is
 * missing, the truth for a thinned copy. */
#pragma once

#include "app/problem/problem.h"

bool problem_is_complex_kspace(const Problem *problem);
/* Aᴴb, divided by the coil maps' sum of squares. For a Fourier problem; free with g_free. */
double *kspace_zero_filled(const Problem *problem, GError **error);
/* Whether it is k-space without gaps. A margin or corners may be missing, as they often are. */
bool kspace_is_complete(const Problem *problem);
/* Makes the picture of a complete scan the truth of `part`, which has only some of its readings.
 * Does nothing for any other problem, or if there is a truth. */
void kspace_lend_truth(const Problem *whole, Problem *part);
