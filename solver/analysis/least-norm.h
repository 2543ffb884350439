#pragma once

#include "operators/operator.h"

typedef struct {
    double *residual, *a_p; /* m each */
    double *gradient, *p;   /* n each */
} LeastNormWork;

void least_norm(PdncgOperator *op, const double *b, int iterations, const LeastNormWork *work,
                double *x);
