/* Stands in for N with one grid Cholesky factor for each kind of plane. For one plane of total
 * variation that is N itself. Otherwise the factors leave out how M couples the planes, and any
 * other penalty is on their diagonal. */
#pragma once

#include "preconditioners/cholesky.h"
#include "terms/system.h"

enum {
    MOST_FACTORS = 4
};

typedef struct {
    Cholesky *cholesky[MOST_FACTORS];
    size_t count;
    bool is_luma_chroma; /* the planes are those, with a factor for luma and one for the rest */
    double *diagonal;    /* of one plane */
    double *turned[2];   /* vectors in the luma and chroma basis */
} Factors;

/* Allocates once. A failure marks the arena. */
void factors_reserve(Factors *self, Arena *arena, const System *system);
/* False if cancelled. */
bool factors_form(Factors *self, System *system, const Cancel *cancel);
void factors_solve(const Factors *self, const System *system, const double *r, double *z);
/* A number to stand for the penalties that are not in the stencil, after system_average. */
double typical_curvature(const System *system);
