/* The PCG solves of a Newton step, and how far each goes. */
#include "core/vector.h"
#include "methods/solver.h"

#include <float.h>
#include <math.h>

/* The probe's residual falls by this factor, so it overlooks only a part of ξ that is smaller. */
static const double PROBE_REDUCTION = 3e-4;
/* Where one group can hold a direction, such directions are common, and it tries for this. */
static const double CAREFUL_REDUCTION = 3e-6;
/* If it runs out of iterations first, its least Ritz value is still falling. */
static const double UNFINISHED_PROBE = 1e-2;

/* Stiff components dominate the plain residual that the paper tests. √(rᵀN⁻¹r) mutes them. */
static double squared_residual(const PdncgSolver *solver)
{
    return solver->settings.profile == PDNCG_PROFILE_PAPER ? solver->pcg->rr
                                                           : fmax(solver->pcg->rz, 0);
}

/* One more iteration, recorded. `first` is the squared residual that its solve began with. */
static bool iterate(PdncgSolver *solver, double first)
{
    if (is_cancelled(&solver->cancel) || !pcg_iterate(solver->pcg))
        return false;
    solver->pcg_residuals[++solver->pcg_count] = sqrt(squared_residual(solver) / first);
    return true;
}

/* The gradient is tiny along a soft direction, however far x is from the minimiser along it, so
 * the Newton system can hide one. A random right side has its share of every direction. */
static void probe_softness(PdncgSolver *solver)
{
    Pcg *pcg = solver->pcg;
    vector_random_reals(solver->n, solver->terms.pixels, (uint64_t)solver->state.iteration);
    system_drop_unseen(&solver->system, solver->terms.pixels);
    pcg_start(pcg, 1, solver->terms.pixels, solver->dx);
    const double first = squared_residual(solver);
    /* Along a soft direction, N has little but what stands in for AᵀA. */
    const double stand_in = solver->system.rho + solver->system.share * solver->scale.gain;
    const double enough = PROBE_REDUCTION * PROBE_REDUCTION * pcg->rr / stand_in;
    const double goal = stopping_hangs_on_one_group(solver)
                            ? CAREFUL_REDUCTION * CAREFUL_REDUCTION * pcg->rr / stand_in
                            : enough;
    double least = pcg->rz;
    while (least > goal && iterate(solver, first))
        least = fmin(least, pcg->rz);
    /* Otherwise it ends early only on a direction whose curvature is lost in rounding. */
    const double trust = least <= enough                         ? 1
                         : pcg->iterations == PCG_MAX_ITERATIONS ? UNFINISHED_PROBE
                                                                 : DBL_EPSILON;
    solver->progress.least_ritz = trust * pcg_least_ritz(pcg);
    solver->progress.response = sqrt(pcg->xx) / trust;
    /* Flexible PCG can crawl for ever, with Ritz values far above λ, so no margin covers it. */
    if (pcg->flexible && least > enough) {
        solver->has_given_up_inner_cg = true;
        solver->progress.kind = STEP_SOFTENED;
    }
}

static PdncgPreconditioner preconditioner_of_step(const PdncgSolver *solver)
{
    if (!solver_stage(solver)->precondition)
        return PDNCG_PRECONDITIONER_NONE;
    if (!solver->has_given_up_inner_cg)
        return solver->settings.preconditioner;
    /* A basis needs no factor, so nothing more has to be reserved. */
    return !solver->system.stencil &&
                   preconditioner_suits(PDNCG_PRECONDITIONER_EXACT, &solver->system)
               ? PDNCG_PRECONDITIONER_EXACT
               : PDNCG_PRECONDITIONER_NONE;
}

bool direction_find(PdncgSolver *solver)
{
    const PdncgSettings *settings = &solver->settings;
    Pcg *pcg = solver->pcg;
    solver->preconditioner.inner_kind = PDNCG_PRECONDITIONER_NONE;
    solver->preconditioner.inner_iterations = settings->inner_iterations;
    solver->preconditioner.inner_residual = 1e-12;
    const PdncgPreconditioner kind = preconditioner_of_step(solver);
    if (is_cancelled(&solver->cancel) || !preconditioner_attach(&solver->preconditioner, kind, pcg))
        return false;
    solver->pcg_residuals[0] = 1;
    solver->pcg_count = 0;
    if (solver->progress.kind == STEP_CHECKING && !solver->progress.is_probed)
        probe_softness(solver);
    const bool is_checking = solver->progress.kind == STEP_CHECKING;
    pcg_start(pcg, -1, solver->gradient, solver->dx);
    const double gradient_norm = sqrt(pcg->rr);
    const double first = squared_residual(solver);
    bool has_direction = false;
    int own_iterations = 0;
    while (iterate(solver, first)) {
        const bool is_small = solver->pcg_residuals[solver->pcg_count] <= settings->eta;
        own_iterations += !has_direction;
        has_direction |= is_small;
        if (is_small && (!is_checking || stopping_is_decided(solver)))
            break;
    }
    if (is_cancelled(&solver->cancel))
        return false;
    solver->state.gradient_norm = gradient_norm;
    solver->state.pcg_iterations = solver->pcg_count;
    solver->state.test_iterations = solver->pcg_count - own_iterations;
    solver->state.total_pcg_iterations += solver->pcg_count;
    return true;
}
