/* A run's quality, cost and progress, in words. */
#pragma once

#include "app/solving/run.h"

/* NAN without a truth. */
double psnr_to_truth(const Problem *problem, const double *x);
/* "28.74 dB" and "SSIM 0.865", or the misfit and the penalty where there is no truth. */
char *run_describe_quality(const Run *run, const char *separator);
/* "12 steps, 0.11 s", or on two lines a warm-up's steps and Newton's, "40 + 2 steps", and the time.
 */
char *run_describe_cost(const Run *run);
/* "converged", "stopped" and so on. */
const char *run_describe_ending(const Run *run);
/* "stage 3 of 5 · Newton 9 · PCG 24 · 28.6 dB · 0.18 s", at that iterate. */
char *run_describe_progress(const Run *run, const Iterate *iterate);
