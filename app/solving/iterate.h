#pragma once

#include "app/base/error.h"
#include "app/solving/history.h"

/* The state after one step. Immutable, so any thread may hold it. */
typedef struct {
    HistoryRow row;
    double *x;
    void *lender; /* keeps x alive, if it is another's; otherwise NULL */
    GDestroyNotify release_lender;
    float *g;              /* or NULL */
    size_t dual_count;     /* the length of g, which ends with the multipliers of any bounds */
    double *pcg_residuals; /* row.pcg_iterations + 1 values, or NULL */
    double *ritz; /* from the step's own PCG: of N⁻¹B if row.preconditioned, else of B */
    size_t ritz_count;
    bool is_rounded; /* x came from a project, which kept it only well enough to look at */
    size_t bytes;
} Iterate;

Iterate *iterate_new(void);
Iterate *iterate_ref(Iterate *iterate);
void iterate_unref(Iterate *iterate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Iterate, iterate_unref)

/* A copy of the solver's x, of `unknowns` values, and if asked its g. Its row has only c and μ. */
Iterate *iterate_from_solver(const PdncgSolver *solver, size_t unknowns, bool with_dual);
/* For one that is not shared yet: g keeps its first `kept` values, and then has zeros to `count`.
 */
void iterate_resize_dual(Iterate *iterate, size_t kept, size_t count);
/* A g of another length than the solver's is left out. */
void iterate_give_to_solver(const Iterate *iterate, PdncgSolver *solver);
