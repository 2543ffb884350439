/* How a run is presented: its pictures and its figures in words. */
#pragma once

#include "app/solving/run.h"
#include "app/workbench/field.h"

/* `x` in the problem's shape, over the grey range of the truth if there is one. */
Field *portrait_field(const Problem *problem, const double *x);
/* At most `side` pixels each way; of a signal, its outline. */
Field *portrait_thumbnail(const Run *run, size_t side);
/* NAN without a truth. */
double portrait_psnr(const Problem *problem, const double *x);
/* "28.74 dB" and "SSIM 0.865", or the misfit and the penalty where there is no truth. */
char *portrait_quality(const Run *run, const char *separator);
/* "12 steps, 0.11 s" */
char *portrait_cost(const Run *run);
/* "converged", "stopped" and so on. */
const char *portrait_ending(const Run *run);
/* "stage 3 of 5 · Newton 9 · PCG 24 · 28.6 dB · 0.18 s", at that iterate. */
char *portrait_progress(const Run *run, const Iterate *iterate);
bool run_is_first_order(const Run *run);
