/* The pseudo-Huber penalty φ(yᵢ) = √(μ² + |yᵢ|²) − μ, group by group. Dᵢ = 1/√(μ² + |yᵢ|²). */
#pragma once

#include "terms/problem.h"

typedef struct {
    PdncgDictionary *dictionary;
    Map *map;             /* W*, of all planes */
    size_t groups, parts; /* part p of group i is at p·groups + i */
    double kappa;
    double c, mu; /* c includes κ */
    double *y;    /* W*x */
    double *dy;   /* W*Δx; scratch until Δx is known */
    double *g;    /* the dual variable */
    /* c·Mᵢ is stored in `m` for one plane of numbers or pairs. Otherwise it is applied from D, y
     * and g, and `m` is for penalty_average. */
    bool stores_m;
    Curvature m;
    double *d;
    double *boost; /* of g in M: 1, except where penalty_soften raised it */
    bool is_softened;
} Penalty;

/* `map` is the dictionary's on all planes. A failure marks the arena. */
void penalty_init(Penalty *penalty, Arena *arena, PenaltySpec spec, Map *map, double *g);
/* Σ φ(yᵢ), for any y and μ */
double penalty_value(const Penalty *penalty, const double *y, double mu);
/* Projects g on |gᵢ| ≤ 1. */
void penalty_limit_dual(const Penalty *penalty);
/* g = D·y */
void penalty_reset_dual(const Penalty *penalty);
/* Where g is that of a larger coefficient than y, gives the next M the curvature of that larger
 * one, but of none more than `reach` away. A reach of 0 restores M. */
void penalty_soften(Penalty *penalty, double reach);
/* How many groups with a curvature above `least` Δy would take to a coefficient `growth` times
 * as large as the one that their M was formed for, or would turn so far that they could then
 * slide by `reach`. */
double penalty_count_released(const Penalty *penalty, double reach, double growth, double least);
/* Forms Mᵢ = Dᵢ (I − Dᵢ (gᵢyᵢᵀ + yᵢgᵢᵀ)/2), and sets dy to c·D·y. Returns Σ φ(yᵢ). */
double penalty_linearise(const Penalty *penalty);
/* Sets `m` to Σₚ weights[p] × the block of c·Mᵢ on plane p, unless it is stored. Of a block
 * larger than a pair's, it takes the mean of the diagonal. */
void penalty_average(const Penalty *penalty, const double *weights);
/* dy ← c·M·dy */
void penalty_weigh(const Penalty *penalty);
/* dy ← √(c·M)·dy */
void penalty_weigh_by_root(const Penalty *penalty);
/* The change in c·Σφ from y to y + α·Δy, and its slope there. */
Sums penalty_along(const Penalty *penalty, double alpha);
/* gᵢ ← Dᵢ (yᵢ + Δyᵢ − Dᵢ gᵢ (yᵢ·Δyᵢ)), projected on |gᵢ| ≤ 1; then y ← y + α·Δy. */
void penalty_advance(const Penalty *penalty, double alpha);
/* PDHG's dual step of size σ from y + 2Δy. g and y then go `relaxation` times as far as that.
 * Returns Σ φ(yᵢ), and ‖Δg‖² before the relaxation. */
Sums penalty_ascend(const Penalty *penalty, double sigma, double relaxation);
