/* The ways to apply N⁻¹, or something like it. */
#pragma once

#include "methods/pcg.h"
#include "methods/system.h"
#include "preconditioners/cholesky.h"

typedef struct {
    System *system;
    const Cancel *cancel;
    Cholesky *cholesky;
    double *finest_level; /* as planes */
    Pcg *inner;
    int inner_iterations;
    double inner_residual; /* relative; inner CG stops there */
} Preconditioner;

bool preconditioner_suits(PdncgPreconditioner kind, const System *system);
/* `stiffness` is c/μ over the gain of A. */
PdncgPreconditioner preconditioner_fastest(const System *system, double stiffness);
PdncgPreconditioner preconditioner_of_paper(const System *system);
/* Allocates what `kind` needs, once. A failure marks the arena. */
void preconditioner_reserve(Preconditioner *self, Arena *arena, PdncgPreconditioner kind);
/* Makes `pcg` solve with the system's present B, preconditioned by `kind`. With none the map is
 * I/ρ, so that rᵀz has the same scale whatever the kind. False if cancelled. */
bool preconditioner_attach(Preconditioner *self, PdncgPreconditioner kind, Pcg *pcg);
