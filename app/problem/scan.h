/* Problems whose operator is `radon`, and their sinograms. */
#pragma once

#include "app/ct/sinogram.h"
#include "app/problem/problem.h"

bool problem_is_scan(const Problem *problem);
/* A square picture with a pixel for each detector. Gaps stay: see problem_without_gaps. */
Problem *problem_from_sinogram(const Sinogram *sinogram, GError **error);
/* One series of `readings`, which are laid out as b is. What has no weight is a gap. */
Sinogram *problem_sinogram(const Problem *problem, const double *readings, size_t series);
/* Gives a new problem parallel views over half a turn, each of the whole picture, with about
 * `ratio` readings for each pixel. */
void problem_plan_scan(Problem *problem, double ratio);
/* A copy whose axis is `shift` detectors further on. */
Problem *problem_with_axis_shift(const Problem *scan, double shift, GError **error);
/* The deviation of a real scan's noise, and the weight for total variation that suits it. Both are
 * 0 for any other problem, and where the noise cannot be measured. */
double scan_noise(const Problem *problem);
double scan_choose_c(const Problem *problem);
/* Whether the next function can be used. */
bool problem_is_plain_scan(const Problem *problem);
double *problem_filtered_back_projection(const Problem *problem, GError **error);
