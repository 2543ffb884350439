#pragma once

#include "maps/map.h"

typedef struct {
    double *residual, *a_p; /* m each */
    double *gradient, *p;   /* n each */
} LeastNormWork;

void least_norm(Map *map, const double *b, int iterations, const LeastNormWork *work, double *x);
