/* Eigenvalues of B and of the pencil (B, N): Ritz values from CG, or all of them from LAPACK. */
#include "core/vector.h"
#include "methods/solver.h"

#include <lapacke.h>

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
    const bool is_rough = solver->state.preconditioned &&
                          solver->settings.preconditioner != PDNCG_PRECONDITIONER_EXACT;
    if (is_rough || solver->settings.method == PDNCG_METHOD_PDHG ||
        solver->state.status == PDNCG_CANCELLED)
        return 0;
    return ritz_values(solver, solver->state.preconditioned, values,
                       smaller(capacity, (size_t)solver->state.pcg_iterations));
}

static bool form_system(PdncgSolver *solver, PdncgError *error)
{
    if (solver->state.status == PDNCG_FAILED)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the solver has not been started");
    newton_linearise(solver);
    return true;
}

bool pdncg_solver_ritz(PdncgSolver *solver, bool preconditioned, double *values, size_t *count,
                       PdncgError *error)
{
    Pcg *pcg = solver->pcg;
    const PdncgPreconditioner kind =
        !preconditioned ? PDNCG_PRECONDITIONER_NONE
        : preconditioner_suits(PDNCG_PRECONDITIONER_EXACT, &solver->system)
            ? PDNCG_PRECONDITIONER_EXACT
            : PDNCG_PRECONDITIONER_INNER_CG;
    preconditioner_reserve(&solver->preconditioner, &solver->arena, kind);
    if (solver->arena.failed)
        return fail_memory(error);
    if (!form_system(solver, error))
        return false;
    solver->preconditioner.inner_iterations = PENCIL_INNER_ITERATIONS;
    solver->preconditioner.inner_residual = 1e-4;
    if (!preconditioner_attach(&solver->preconditioner, kind, pcg))
        return fail_cancelled(error);
    vector_random_signs(solver->n, solver->gradient, 0);
    if (solver->system.zero_mean)
        vector_remove_mean(solver->n, solver->gradient);
    pcg_start(pcg, 1, solver->gradient, solver->dx);
    const double exhausted = pcg->rz * (pcg->flexible ? 1e-7 : 1e-26);
    while ((size_t)pcg->iterations < smaller(*count, solver->n) && pcg->rz > exhausted &&
           !is_cancelled(&solver->cancel))
        if (!pcg_iterate(pcg))
            break;
    if (is_cancelled(&solver->cancel))
        return fail_cancelled(error);
    *count = ritz_values(solver, preconditioned, values, *count);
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
    const lapack_int n = (lapack_int)solver->n;
    const lapack_int work_size = 66 * n;
    double *b = ARENA_NEW(arena, double, solver->n * solver->n);
    double *pencil = preconditioned ? ARENA_NEW(arena, double, solver->n * solver->n) : NULL;
    double *work = ARENA_NEW(arena, double, (size_t)work_size);
    if (arena->failed)
        return fail_memory(error);
    if (!fill_dense(solver, system_apply_b, b) ||
        (pencil && !fill_dense(solver, system_apply_n, pencil)))
        return fail_cancelled(error);
    blas_use_one_thread();
    const lapack_int info =
        pencil ? LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'N', 'L', n, b, n, pencil, n, values, work,
                                    work_size)
               : LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', n, b, n, values, work, work_size);
    return info == 0 || fail(error, PDNCG_ERROR_NUMERIC,
                             "LAPACK could not find the eigenvalues (code %d)", (int)info);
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
