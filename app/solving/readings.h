/* Statistics along the readings. A vector here has the real part of each reading, times the square
 * root of its weight, so that all have one scale. */
#pragma once

#include "app/problem/problem.h"

/* How one vector goes with another. */
typedef struct {
    double correlation;
    double score; /* in standard errors, and never negative */
} Evidence;

/* The length of a vector. */
size_t readings_count(const Problem *problem);
/* The vector for `values`, which is laid out as b; NULL stands for all ones. Free with g_free. */
double *readings_weighted(const Problem *problem, const double *values);
double readings_norm(const Problem *problem, const double *vector);
/* Takes the part along `direction` out of each series. */
void readings_project_out(const Problem *problem, double *vector, const double *direction);
/* The score is a self-normalised sum. If each value of `vector` is as likely to have either sign,
 * it passes t with a chance below 2·exp(−t²/2), however uneven their sizes are. */
Evidence readings_evidence(size_t count, const double *vector, const double *pattern);
/* The same for each value against the next. */
Evidence readings_serial_evidence(const Problem *problem, const double *vector);
