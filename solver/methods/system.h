/* The matrices of a Newton step: B = c·W M W* + AᵀA and N = c·W M W* + ρI. */
#pragma once

#include "dictionaries/dictionary.h"
#include "operators/operator.h"

typedef struct {
    PdncgOperator *op;
    PdncgDictionary *dictionary;
    Curvature m;      /* c·M */
    double stiffness; /* c/μ, the most that m can be */
    double rho;       /* absolute */
    /* Neither A nor W* sees a constant, so the solve keeps to vectors of zero mean. */
    bool zero_mean;
    double *planes;       /* c·W M W* as a stencil, for total variation */
    double *coefficients; /* scratch */
    double *pixels;       /* scratch */
    long transforms;
} System;

void system_init(System *system, Arena *arena, PdncgOperator *op, PdncgDictionary *dictionary,
                 double *coefficients);
/* Call after changing m. */
void system_update(System *system);
/* W* and W, counted. */
void system_analyse(System *system, const double *x, double *y);
void system_synthesise(System *system, const double *y, double *x);
/* For LinearMap. */
void system_apply_b(void *context, const double *in, double *out);
void system_apply_n(void *context, const double *in, double *out);
