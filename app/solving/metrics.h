/* How near a result is to the truth. */
#pragma once

#include "app/solving/run.h"

/* ‖x − reference‖ / ‖reference‖; the plain distance if the reference is zero. */
double relative_distance(size_t n, const double *x, const double *reference);
/* 1 for a truth in [0, 1], otherwise its range. */
double metrics_peak(size_t n, const double *truth);
double metrics_psnr(size_t n, const double *x, const double *truth, double peak);
Metrics metrics_of(const Problem *problem, const double *x);
