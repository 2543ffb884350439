/* The matrices of a Newton step: B = c·W M W* + AᵀA and N = c·W M W* + ρI. Both sum over the
 * penalties, and have the bounds' curvature on their diagonal. */
#pragma once

#include "terms/terms.h"

typedef struct {
    Terms *terms;
    double stiffness; /* c/μ, the most that c·M can be */
    double rho;       /* absolute */
    double share;     /* of the diagonal of AᵀA that N has besides ρ; 0 in the paper */
    /* Orthonormal mixtures of the planes' constants that neither A nor W* sees. The solve keeps
     * to vectors with none of them. */
    double *unseen;
    size_t unseen_count;
    /* The sum of c·W M W* over the total variations, as the planes of a stencil; or NULL. For
     * one plane it is exact. Otherwise it is for system_average. */
    double *stencil, *spare_stencil;
} System;

void system_init(System *system, Arena *arena, Terms *terms);
/* Call after changing M. */
void system_update(System *system);
/* Fills each penalty's `m`, and `stencil`, from the planes' blocks of M times these weights. */
void system_average(System *system, const double *weights);
/* At most the least eigenvalue of N. */
static inline double system_floor(const System *system)
{
    return system->rho + system->share * system->terms->data.least_diagonal;
}
void system_drop_unseen(const System *system, double *v);
/* For a KrylovMatrix. */
void system_apply_b(void *context, const double *in, double *out);
void system_apply_n(void *context, const double *in, double *out);
/* A random vector whose covariance is N. */
void system_draw_from_n(System *system, double *out);
