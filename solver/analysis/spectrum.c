/* Eigenvalues of B and of the pencil (B, N): Ritz values from CG, or all of them from LAPACK. */
#include "core/eigenvalues.h"
#include "core/vector.h"
#include "methods/solver.h"

enum {
    PENCIL_INNER_ITERATIONS = 300
};

static bool fail_cancelled(PdncgError *error)
{
    return fail(error, PDNCG_ERROR_CANCELLED, "cancelled");
}

static size_t ritz_values(const PdncgSolver *solver, bool preconditioned, double *values,
                          size_t capacity)
{
    const size_t count = pcg_ritz(solver->pcg, values, capacity);
    /* With no preconditioner, CG ran on B/ρ. */
    for (size_t i = 0; !preconditioned && i < count; i++)
        values[i] *= solver->system.rho;
    return count;
}

size_t pdncg_solver_step_ritz(PdncgSolver *solver, double *values, size_t capacity)
{
    const bool is_rough =
        solver->state.preconditioned
            ? !preconditioner_is_exact(solver->settings.preconditioner, &solver->system)
            : solver->terms.is_bounded;
    if (is_rough || !solver->method->has_schedule || solver->state.status == PDNCG_CANCELLED)
        return 0;
    return ritz_values(solver, solver->state.preconditioned, values,
                       smaller(capacity, (size_t)solver->state.pcg_iterations));
}

static bool form_system(PdncgSolver *solver, PdncgError *error)
{
    if (solver->state.status == PDNCG_FAILED)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the solver has not been started");
    if (solver->is_stale)
        solver_refresh(solver);
    newton_linearise(solver, 0);
    return !terms_have_failed(&solver->terms) || terms_explain_failure(&solver->terms, error);
}

/* Where no preconditioner is N⁻¹ itself, the nearest one speeds up an inner CG that is. */
static PdncgPreconditioner inverse_of_n(Preconditioner *preconditioner)
{
    const System *system = preconditioner->system;
    if (preconditioner_is_exact(PDNCG_PRECONDITIONER_EXACT, system))
        return PDNCG_PRECONDITIONER_EXACT;
    preconditioner->inner_kind = preconditioner_suits(PDNCG_PRECONDITIONER_EXACT, system)
                                     ? PDNCG_PRECONDITIONER_EXACT
                                     : PDNCG_PRECONDITIONER_NONE;
    return PDNCG_PRECONDITIONER_INNER_CG;
}

/* Even the preconditioner "none" scales the unknowns that bounds hold, which would hide them. */
static void divide_by_rho(void *context, const double *in, double *out)
{
    const PdncgSolver *solver = context;
    vector_scale(solver->team, solver->n, out, 1 / solver->system.rho, in);
}

/* A right side whose covariance is N has an equal part along each eigenvector of the pencil. Plain
 * signs favour the directions in which N is soft, and so find the outliers sooner. */
static bool run_lanczos(PdncgSolver *solver, bool preconditioned, bool is_even, double *values,
                        size_t *count, PdncgError *error)
{
    Pcg *pcg = solver->pcg;
    const PdncgPreconditioner kind =
        preconditioned ? inverse_of_n(&solver->preconditioner) : PDNCG_PRECONDITIONER_NONE;
    preconditioner_reserve(&solver->preconditioner, &solver->arena, kind);
    if (solver->arena.failed)
        return fail_memory(error);
    if (!form_system(solver, error))
        return false;
    solver->preconditioner.inner_iterations = PENCIL_INNER_ITERATIONS;
    /* An inner CG with no preconditioner of its own is too slow to take further. */
    const double inner_residual =
        solver->preconditioner.inner_kind == PDNCG_PRECONDITIONER_NONE ? 1e-4 : 1e-8;
    solver->preconditioner.inner_residual = inner_residual;
    if (!preconditioner_attach(&solver->preconditioner, kind, pcg))
        return fail_cancelled(error);
    if (!preconditioned)
        pcg->preconditioner = (KrylovMatrix){divide_by_rho, solver};
    if (preconditioned && is_even)
        system_draw_from_n(&solver->system, solver->gradient);
    else
        vector_random_signs(solver->n, solver->gradient, 0);
    system_drop_unseen(&solver->system, solver->gradient);
    pcg_start(pcg, 1, solver->gradient, solver->dx);
    const double exhausted =
        pcg->rz * (pcg->flexible ? 10 * inner_residual * inner_residual : 1e-26);
    while ((size_t)pcg->iterations < smaller(*count, solver->n) && pcg->rz > exhausted &&
           !is_cancelled(&solver->cancel))
        if (!pcg_iterate(pcg))
            break;
    if (is_cancelled(&solver->cancel))
        return fail_cancelled(error);
    *count = ritz_values(solver, preconditioned, values, *count);
    return true;
}

bool pdncg_solver_ritz(PdncgSolver *solver, bool preconditioned, double *values, size_t *count,
                       PdncgError *error)
{
    return run_lanczos(solver, preconditioned, false, values, count, error);
}

/* The shares are the weights of Gauss quadrature: stochastic Lanczos quadrature, with one probe. */
bool pdncg_solver_density(PdncgSolver *solver, bool preconditioned, double *values, double *shares,
                          size_t *count, PdncgError *error)
{
    if (!run_lanczos(solver, preconditioned, true, values, count, error))
        return false;
    Arena arena = {0};
    double *vectors = ARENA_NEW(&arena, double, *count **count + 1);
    if (!vectors)
        return fail_memory(error);
    if (*count > 0 && !pcg_ritz_vectors(solver->pcg, *count, vectors))
        *count = 0;
    for (size_t i = 0; i < *count; i++)
        shares[i] = vectors[i * *count] * vectors[i * *count];
    arena_clear(&arena);
    return true;
}

static bool fill_dense(PdncgSolver *solver, void (*apply)(void *, const double *, double *),
                       double *matrix)
{
    vector_zero(solver->team, solver->n, solver->dx);
    for (size_t j = 0; j < solver->n; j++) {
        if (is_cancelled(&solver->cancel))
            return false;
        solver->dx[j] = 1;
        apply(&solver->system, solver->dx, matrix + j * solver->n);
        solver->dx[j] = 0;
    }
    return true;
}

static bool solve_dense(PdncgSolver *solver, Arena *arena, bool preconditioned, double *values,
                        PdncgError *error)
{
    double *b = ARENA_NEW(arena, double, solver->n * solver->n);
    double *pencil = preconditioned ? ARENA_NEW(arena, double, solver->n * solver->n) : NULL;
    if (arena->failed)
        return fail_memory(error);
    if (!fill_dense(solver, system_apply_b, b) ||
        (pencil && !fill_dense(solver, system_apply_n, pencil)))
        return fail_cancelled(error);
    return eigenvalues_find(solver->n, b, pencil, false, values, error);
}

bool pdncg_solver_spectrum(PdncgSolver *solver, bool preconditioned, double *values,
                           PdncgError *error)
{
    if (solver->n > PDNCG_MAX_COMPLETE_SPECTRUM)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the complete spectrum needs at most %d unknowns, and this problem has %zu",
                    PDNCG_MAX_COMPLETE_SPECTRUM, solver->n);
    Arena arena = {0};
    const bool solved =
        form_system(solver, error) && solve_dense(solver, &arena, preconditioned, values, error);
    arena_clear(&arena);
    return solved;
}
