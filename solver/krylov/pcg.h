/* Preconditioned conjugate gradients, one iteration at a time. */
#pragma once

#include "core/team.h"

enum {
    PCG_MAX_ITERATIONS = 2000
};

/* Symmetric and positive. */
typedef struct {
    void (*apply)(void *context, const double *in, double *out);
    void *context;
} KrylovMatrix;

typedef struct {
    PdncgTeam *team;
    size_t n;
    KrylovMatrix matrix, preconditioner;
    bool flexible; /* for a preconditioner that is not a fixed linear map */
    double *x;
    double *r, *z, *p, *q;
    double rz, rr, xx; /* rᵀN⁻¹r, ‖r‖², ‖x‖² */
    /* The squared B-norm of the error is at most this share of rᵀN⁻¹r/λ, for the least eigenvalue λ
     * of N⁻¹B (Meurant and Tichý's form of the Gauss-Radau bound). */
    double error_share;
    int iterations;
    double alphas[PCG_MAX_ITERATIONS], betas[PCG_MAX_ITERATIONS];
} Pcg;

/* Lives in the arena, which a failure marks. */
Pcg *pcg_new(Arena *arena, PdncgTeam *team, size_t n);
/* Starts from x = 0 for the right side `sign`·b, with the maps already set. */
void pcg_start(Pcg *pcg, double sign, const double *b, double *x);
/* False, with x unchanged, once it is solved to rounding or out of iterations. */
bool pcg_iterate(Pcg *pcg);
/* The eigenvalues of the Lanczos matrix of the first `capacity` iterations, ascending. */
size_t pcg_ritz(const Pcg *pcg, double *values, size_t capacity);
/* The eigenvectors of the same matrix, as the `count` rows of `vectors`. False on failure. */
bool pcg_ritz_vectors(const Pcg *pcg, size_t count, double *vectors);
double pcg_least_ritz(const Pcg *pcg);
