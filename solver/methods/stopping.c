/* When a stage ends, and when the solve has converged. docs/method.md derives the estimate. */
#include "methods/solver.h"

#include <float.h>
#include <math.h>

enum {
    MOST_STAGE_STEPS = 10,
    IDLE_STEPS_BEFORE_STALL = 12
};
static const double SHORT_STAGE_STEP = 0.05;
static const double FIRST_SIGMA = 10;
static const double SIGMA_GROWTH = 2;
static const double LAST_SIGMA = 1;
static const double REACH = 1;
static const double ALLOWED = 1;
static const double TRIGGER = 1;

static double stiffest(const PdncgSolver *solver)
{
    double most = solver->scale.gain;
    for (const Penalty *p = solver->terms.penalties;
         p < solver->terms.penalties + solver->terms.count; p++)
        most += p->map->norm2 * p->c / p->mu;
    return most;
}

void stopping_begin_stage(PdncgSolver *solver, size_t stage)
{
    const PdncgStage *now = &solver->stages[stage];
    solver->progress = (Progress){
        .stage = stage, .softness.moved = INFINITY, .last_step = INFINITY, .best_step = INFINITY};
    terms_set_stage(&solver->terms, now->c, now->mu);
    solver->system.stiffness = now->c / now->mu;
    solver->terms.bounds.sigma = FIRST_SIGMA * solver->scale.gain;
}

double stopping_reach(const PdncgSolver *solver)
{
    return solver->progress.is_checking ? REACH * solver->settings.tol * solver->x_norm : 0;
}

static double left_by_pcg(const PdncgSolver *solver)
{
    const Softness *softness = &solver->progress.softness;
    const double per_least =
        fmin(softness->response, 1 / (softness->least_ritz * solver->system.rho));
    return sqrt(fmax(solver->pcg->rz, 0) / softness->least_ritz * per_least);
}

static double allowed(const PdncgSolver *solver)
{
    return ALLOWED * solver->settings.tol * solver->x_norm;
}

bool stopping_is_within(const PdncgSolver *solver)
{
    return sqrt(solver->pcg->xx) + left_by_pcg(solver) <= allowed(solver);
}

bool stopping_is_decided(PdncgSolver *solver)
{
    Softness *softness = &solver->progress.softness;
    if (stopping_is_within(solver))
        softness->least_ritz = fmin(softness->least_ritz, pcg_least_ritz(solver->pcg));
    return stopping_is_within(solver) || sqrt(solver->pcg->xx) > 0.9 * allowed(solver);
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
    if (progress->is_checking && stopping_is_within(solver))
        return PDNCG_CONVERGED;
    progress->softness.moved += step.alpha * length;
    progress->is_checking = !progress->is_checking && length <= TRIGGER * solver->settings.tol;
    progress->last_step = length;
    Bounds *bounds = &solver->terms.bounds;
    if (step.alpha > 0.5)
        bounds->sigma = fmin(LAST_SIGMA * stiffest(solver), SIGMA_GROWTH * bounds->sigma);
    return has_stalled(solver, length, step) ? PDNCG_STALLED : PDNCG_RUNNING;
}
