/* When a stage ends, and when the solve has converged. */
#include "methods/solver.h"

#include <float.h>
#include <math.h>

enum {
    MOST_STAGE_STEPS = 10,
    IDLE_STEPS_BEFORE_STALL = 12
};
static const double SHORT_STAGE_STEP = 0.05;

void stopping_begin_stage(PdncgSolver *solver, size_t stage)
{
    const PdncgStage *now = &solver->stages[stage];
    /* Directions that A does not see have only the penalty's curvature, about c over the size of a
     * coefficient. That stands in for the least eigenvalue until PCG finds a smaller one. */
    const double softest =
        fmax(solver->system.dictionary->kind->info.redundancy > 2 ? knob("FF", 1e-3)
                                                                  : knob("FL", 1e-8),
             pow(fmin(1, now->mu / solver->scale.range), 2)) *
        now->c / fmax(solver->scale.range, now->mu) / solver->system.rho;
    solver->progress = (Progress){
        .stage = stage,
        .last_steps = {INFINITY, INFINITY},
        .least_ritz = fmin(softest, fmin(1, 1 / solver->settings.rho)),
        .best_step = INFINITY,
    };
    solver->penalty.c = now->c;
    solver->penalty.mu = now->mu;
}

/* The full Newton step estimates the distance to the minimiser. It falls short while the set of
 * large coefficients is still changing, so the steps must also be seen to shrink. */
static bool has_converged(const PdncgSolver *solver, double length, double alpha)
{
    const double tol = solver->settings.tol;
    const double *before = solver->progress.last_steps;
    if (length > knob("SHORT", 0.1) * tol ||
        direction_error(solver) > knob("HID", 1) * tol * solver->x_norm)
        return false;
    if (length <= 1e-3 * tol && before[0] <= tol)
        return true;
    const double rate =
        fmax(length / before[0], isfinite(before[1]) ? sqrt(length / before[1]) : 0);
    return isfinite(before[0]) && alpha >= knob("AMIN", 0.5) && rate < 1 &&
           fmax(length, before[0] * knob("PREV", 0.25)) / (1 - rate) <= knob("EST", 0.2) * tol;
}

static bool has_stalled(PdncgSolver *solver, double length, Step step)
{
    Progress *progress = &solver->progress;
    const bool gained = length < 0.9 * progress->best_step ||
                        -step.change > 16 * DBL_EPSILON * solver->state.objective;
    progress->best_step = fmin(progress->best_step, length);
    progress->idle_steps = gained ? 0 : progress->idle_steps + 1;
    return progress->idle_steps >= IDLE_STEPS_BEFORE_STALL;
}

PdncgStatus stopping_judge(PdncgSolver *solver, Step step)
{
    Progress *progress = &solver->progress;
    const int steps = solver_stage(solver)->steps;
    const double length = relative(sqrt(solver->pcg->xx), solver->x_norm);
    progress->stage_steps++;
    if (!solver_in_last_stage(solver)) {
        if (steps ? progress->stage_steps >= steps
                  : length <= SHORT_STAGE_STEP || progress->stage_steps >= MOST_STAGE_STEPS)
            stopping_begin_stage(solver, progress->stage + 1);
        return PDNCG_RUNNING;
    }
    if (has_converged(solver, length, step.alpha) &&
        penalty_softened_share(&solver->penalty, &solver->system.m) <= 4e-3)
        return PDNCG_CONVERGED;
    progress->last_steps[1] = progress->last_steps[0];
    progress->last_steps[0] = length;
    return has_stalled(solver, length, step) ? PDNCG_STALLED : PDNCG_RUNNING;
}
