/* When a stage ends, and when the solve has converged. */
#include "methods/solver.h"

#include <float.h>
#include <math.h>

enum {
    MOST_STAGE_STEPS = 10,
    IDLE_STEPS_BEFORE_STALL = 12
};
static const double SHORT_STAGE_STEP = 0.05;
/* As shares of the tolerance: the last step, and the sum of those to come. */
static const double SHORT_STEP = 0.2;
static const double SHORT_REST = 0.4;
static const double MOST_SOFTENED = 4e-3;

/* A direction that A does not see has only the penalty's curvature, c·μ²/|y|³, which stands in
 * for the least eigenvalue until PCG finds a smaller one. The floor keeps PCG's task within
 * rounding. It is higher for a redundant frame with room for its atoms, since there any direction
 * but the constant moves small coefficients too. */
static void bound_least_ritz(PdncgSolver *solver)
{
    const PdncgStage *stage = solver_stage(solver);
    const PdncgDictionaryInfo *info = &solver->system.dictionary->kind->info;
    const double level = info->is_variation ? 0 : solver->x_norm / sqrt((double)solver->n);
    const double size = fmax(fmax(solver->scale.range, level), stage->mu);
    const bool is_overdetermined =
        info->redundancy > 2 && solver->n >= 64 && solver->scale.mean_is_measured;
    const double floor = is_overdetermined ? 1e-3 : 1e-8;
    const double softest = stage->c / size * fmax(floor, pow(stage->mu / size, 2));
    solver->progress.least_ritz = fmin(solver->progress.least_ritz, softest / solver->system.rho);
}

void stopping_begin_stage(PdncgSolver *solver, size_t stage)
{
    const PdncgStage *now = &solver->stages[stage];
    solver->progress = (Progress){
        .stage = stage,
        .last_steps = {INFINITY, INFINITY},
        .least_ritz = fmin(1, 1 / solver->settings.rho),
        .best_step = INFINITY,
    };
    solver->penalty.c = now->c;
    solver->penalty.mu = now->mu;
    bound_least_ritz(solver);
}

static double step_length(const PdncgSolver *solver)
{
    return relative(sqrt(solver->pcg->xx), solver->x_norm);
}

/* The full Newton step estimates the distance to the minimiser. It falls short while the set of
 * large coefficients is still changing, so the steps must also be seen to shrink. */
bool stopping_is_near(const PdncgSolver *solver)
{
    const double tol = solver->settings.tol;
    const double length = step_length(solver);
    const double *before = solver->progress.last_steps;
    if (solver->settings.method == PDNCG_METHOD_PDHG)
        return length <= SHORT_STEP / 2 * tol;
    if (!solver_in_last_stage(solver) || !isfinite(before[0]) || length > SHORT_STEP * tol)
        return false;
    if (length <= 1e-3 * tol && before[0] <= tol)
        return true;
    const double rate =
        fmax(length / before[0], isfinite(before[1]) ? sqrt(length / before[1]) : 0);
    return rate < 1 && fmax(length, before[0] / 4) / (1 - rate) <= SHORT_REST * tol;
}

/* A step is also short when B is stiffer than f turns out to be beyond it. */
static bool has_converged(const PdncgSolver *solver, double alpha)
{
    const double tol = solver->settings.tol;
    return stopping_is_near(solver) && (alpha >= 0.5 || step_length(solver) <= 1e-3 * tol) &&
           direction_error(solver) <= tol * solver->x_norm &&
           penalty_softened_share(&solver->penalty, &solver->system.m) <= MOST_SOFTENED;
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
    const double length = step_length(solver);
    progress->stage_steps++;
    bound_least_ritz(solver);
    if (!solver_in_last_stage(solver)) {
        if (steps ? progress->stage_steps >= steps
                  : length <= SHORT_STAGE_STEP || progress->stage_steps >= MOST_STAGE_STEPS)
            stopping_begin_stage(solver, progress->stage + 1);
        return PDNCG_RUNNING;
    }
    if (has_converged(solver, step.alpha))
        return PDNCG_CONVERGED;
    progress->last_steps[1] = progress->last_steps[0];
    progress->last_steps[0] = length;
    return has_stalled(solver, length, step) ? PDNCG_STALLED : PDNCG_RUNNING;
}
