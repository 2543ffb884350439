/* The ways to apply N⁻¹, or something like it. */
#pragma once

#include "krylov/pcg.h"
#include "preconditioners/factors.h"

typedef struct {
    System *system;
    const Cancel *cancel;
    Factors factors;
    double *scales;       /* of each unknown, for those that cannot take a diagonal into N */
    double *work;         /* a vector of unknowns */
    double *finest_level; /* as planes */
    Cholesky *finest_factor;
    Pcg *inner;
    PdncgPreconditioner inner_kind; /* preconditions the inner CG in turn */
    int inner_iterations;
    double inner_residual; /* relative; inner CG stops there */
} Preconditioner;

/* False too for a `kind` that does not exist. */
bool preconditioner_suits(PdncgPreconditioner kind, const System *system);
/* Whether it applies exactly N⁻¹. */
bool preconditioner_is_exact(PdncgPreconditioner kind, const System *system);
/* `stiffness` is c/μ over the gain of A. With `keeps_rho`, N is the paper's. */
PdncgPreconditioner preconditioner_fastest(const System *system, double stiffness, bool keeps_rho);
PdncgPreconditioner preconditioner_of_paper(const System *system);
/* The `share` of the system's N for this kind. */
double preconditioner_share(PdncgPreconditioner kind, const System *system);
/* Allocates what `kind` needs, once. A failure marks the arena. */
void preconditioner_reserve(Preconditioner *self, Arena *arena, PdncgPreconditioner kind);
/* Makes `pcg` solve with the system's present B, preconditioned by `kind`. With none the map is
 * I/ρ, so that rᵀz has the same scale whatever the kind. False if cancelled. */
bool preconditioner_attach(Preconditioner *self, PdncgPreconditioner kind, Pcg *pcg);
