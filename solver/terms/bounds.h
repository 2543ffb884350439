/* min ≤ x ≤ max, by an augmented Lagrangian: with z = x + λ/σ, the term is
 * (σ/2)·dist(z, bounds)² − λ²/2σ. The multiplier λ is a dual variable like a penalty's g. */
#pragma once

#include "core/team.h"

typedef struct {
    PdncgTeam *team;
    size_t n;
    double min, max;
    double c, sigma;
    double *g;         /* λ/c, which changes little with c */
    double *curvature; /* σ where the bound presses, and otherwise 0 */
} Bounds;

void bounds_project(const Bounds *bounds, const double *x, double *out);
/* Sets `curvature` and adds the term's gradient. Returns its value. */
double bounds_linearise(const Bounds *bounds, const double *x, double *gradient);
/* The change in the term from x to x + α·Δx, and its slope there. */
Sums bounds_along(const Bounds *bounds, const double *x, const double *dx, double alpha);
/* Moves λ by α of its Newton step. Call it before x moves. */
void bounds_advance(const Bounds *bounds, const double *x, const double *dx, double alpha);
/* PDHG's dual step of size σ from x + `ahead`·Δx, taken `relaxation` times as far. */
void bounds_ascend(const Bounds *bounds, const double *x, const double *dx, double ahead,
                   double relaxation);
/* How far x + Δx is from the bounds that it passes or that hold it, as a root mean square. */
double bounds_miss(const Bounds *bounds, const double *x, const double *dx);
/* How many unknowns a bound holds in B, and pulls back with more than `least_force` after the
 * whole step. A real bound only pushes. */
double bounds_count_released(const Bounds *bounds, const double *x, const double *dx,
                             double least_force);
