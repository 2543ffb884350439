/* The pseudo-Huber penalty φ(yᵢ) = √(μ² + |yᵢ|²) − μ, group by group. Dᵢ = 1/√(μ² + |yᵢ|²). */
#pragma once

#include "dictionaries/dictionary.h"

typedef struct {
    const PdncgDictionary *dictionary;
    double c, mu;
    double *y;  /* W*x */
    double *dy; /* W*Δx; scratch until Δx is known */
    double *g;  /* the dual variable */
} Penalty;

/* Σ φ(yᵢ) */
double penalty_value(const Penalty *penalty);
/* Shrinks `g` by its rounding error, so that |gᵢ| ≤ 1 still holds. */
void penalty_set_dual(const Penalty *penalty, const float *g);
/* g = D·y */
void penalty_reset_dual(const Penalty *penalty);
/* Sets m to c·Mᵢ = c·Dᵢ (I − Dᵢ (gᵢyᵢᵀ + yᵢgᵢᵀ)/2) and dy to c·D·y. Returns Σ φ(yᵢ). */
double penalty_linearise(const Penalty *penalty, const Curvature *m);
/* The change in c·Σφ from y to y + α·Δy, and its slope there. */
Sums penalty_along(const Penalty *penalty, double alpha);
/* gᵢ ← Dᵢ (yᵢ + Δyᵢ − Dᵢ gᵢ (yᵢ·Δyᵢ)), projected on |gᵢ| ≤ 1; then y ← y + α·Δy. */
void penalty_advance(const Penalty *penalty, double alpha);
/* The share of groups whose curvature is now under half of what m holds. */
double penalty_softened_share(const Penalty *penalty, const Curvature *m);
/* PDHG's dual step of size σ, with dy holding the last y. Returns Σ φ(yᵢ). */
double penalty_ascend(const Penalty *penalty, double sigma);
/* coefficients ← m·coefficients */
void penalty_weigh(const PdncgDictionary *dictionary, const Curvature *m, double *coefficients);
