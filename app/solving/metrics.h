/* How near a result is to the truth. */
#pragma once

#include "app/problem/problem.h"

typedef struct {
    double psnr, ssim, relative_error; /* NAN without a truth */
    double peak;                       /* of PSNR and SSIM: 1, or the truth's range */
} Metrics;

/* ‖x − reference‖ / ‖reference‖; the plain distance if the reference is zero. */
double relative_distance(size_t n, const double *x, const double *reference);
/* PSNR and SSIM take the magnitude of a complex picture, and SSIM is the mean over the channels. */
Metrics metrics_of(const Problem *problem, const double *x);
/* Cheaper, where that is all that is wanted. */
double metrics_psnr(const Problem *problem, const double *x);
