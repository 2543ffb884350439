/* The picture that a field makes without compressed sensing, to be shown beside the result. It
 * goes by the problem, so a stored set or a simulation has the baseline of a scanner's file. */
#pragma once

#include "app/problem/problem.h"

typedef struct {
    const char *title; /* pass it through _() */
    bool (*applies)(const Problem *problem);
    /* The planes of x, from g_malloc. On any thread. */
    double *(*estimate)(const Problem *problem, GError **error);
} Baseline;

/* Every problem has one. */
const Baseline *problem_baseline(const Problem *problem);
