/* How far PCG goes on a Newton system. */
#include "methods/solver.h"

#include <math.h>

/* ‖e‖ ≤ √(rᵀN⁻¹r / ρ) / λ, where λ is the least eigenvalue of N⁻¹B. */
double direction_error(const PdncgSolver *solver)
{
    return sqrt(fmax(solver->pcg->rz, 0) / solver->system.rho) / solver->progress.least_ritz;
}

/* A short step may be short only because PCG has not yet met the soft directions. Before one can
 * count towards convergence, PCG goes on until what it has left out is small too. */
static bool is_trustworthy(PdncgSolver *solver)
{
    if (!stopping_is_near(solver))
        return true;
    const double allowed = fmax(solver->settings.tol, 1e-14) * solver->x_norm;
    if (direction_error(solver) > allowed)
        return false;
    Progress *progress = &solver->progress;
    progress->least_ritz = fmin(progress->least_ritz, pcg_least_ritz(solver->pcg));
    return direction_error(solver) <= allowed;
}

/* Stiff components dominate the plain residual that the paper tests. √(rᵀN⁻¹r) mutes them. */
static double squared_residual(const PdncgSolver *solver)
{
    return solver->settings.profile == PDNCG_PROFILE_PAPER ? solver->pcg->rr
                                                           : fmax(solver->pcg->rz, 0);
}

bool direction_find(PdncgSolver *solver)
{
    const PdncgSettings *settings = &solver->settings;
    Pcg *pcg = solver->pcg;
    if (is_cancelled(&solver->cancel))
        return false;
    solver->preconditioner.inner_iterations = settings->inner_iterations;
    solver->preconditioner.inner_residual = 1e-12;
    const PdncgPreconditioner kind =
        solver_stage(solver)->precondition ? settings->preconditioner : PDNCG_PRECONDITIONER_NONE;
    if (!preconditioner_attach(&solver->preconditioner, kind, pcg))
        return false;
    pcg_start(pcg, -1, solver->gradient, solver->dx);
    const double gradient_norm = sqrt(pcg->rr);
    const double first = squared_residual(solver);
    double *residuals = solver->pcg_residuals;
    residuals[0] = 1;
    while (!is_cancelled(&solver->cancel) && pcg_iterate(pcg)) {
        residuals[pcg->iterations] = sqrt(squared_residual(solver) / first);
        if (residuals[pcg->iterations] <= settings->eta && is_trustworthy(solver))
            break;
    }
    if (is_cancelled(&solver->cancel))
        return false;
    solver->state.gradient_norm = gradient_norm;
    solver->state.pcg_iterations = pcg->iterations;
    solver->state.total_pcg_iterations += pcg->iterations;
    return true;
}
