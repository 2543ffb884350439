/* Estimates of m − tr(A·dx/db), the degrees of freedom that a fit leaves in its residual. Each
 * probes the trace with fixed vectors z of ±1. */
#pragma once

#include "methods/solver.h"

typedef struct {
    PdncgSolver *solver;
    size_t probes;
    double readings; /* how many are independent */
    double *signs;
    double *solutions; /* dx/db·z for each probe, kept as the next estimate's start */
    /* A second first-order solve, of the readings b + εz: its x, Aᵀ(Ax − b), g and each y. */
    double *twin;
    double epsilon;
} Freedom;

/* With `has_twin`, for freedom_by_twin, from the solver's present iterate. A failure marks the
 * arena. */
void freedom_init(Freedom *self, Arena *arena, PdncgSolver *solver, bool has_twin);
/* Whether one probe is enough, and a few first-order steps can follow a change of c. */
bool freedom_twin_suits(PdncgSolver *solver);
/* At a minimiser, dx/db = B⁻¹Aᵀ. NAN if cancelled. */
double freedom_by_newton(Freedom *self);
/* Takes `steps` first-order steps with both solves, and compares them. NAN if that failed or was
 * cancelled. */
double freedom_by_twin(Freedom *self, int steps);
