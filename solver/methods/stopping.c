/* When a stage ends, and when the solve has converged. docs/method.md derives the estimate: the
 * Newton step is the distance to the minimiser, provided that PCG has solved for all of it, and
 * that B is no stiffer than f is on the way there. */
#include "core/vector.h"
#include "methods/solver.h"

#include <float.h>
#include <math.h>

enum {
    MOST_STAGE_STEPS = 10,
    FEW_UNKNOWNS = 1000,
    IDLE_STEPS_BEFORE_STALL = 12
};
static const double SHORT_STAGE_STEP = 0.05;

/* The promise is twice the tolerance: one for the step, a half for what PCG has left of it, a
 * tenth for rounding, and the rest for the bounds. */
static const double LEFT_BY_PCG = 0.5;
static const double LEFT_BY_ROUNDING = 0.1;
static const double LEFT_BY_BOUNDS = 0.4;
/* A step releases a group if it cuts its curvature by more than this. A Newton step on the
 * penalty's tail makes |y| half as large again, which cuts it by 1.5³; that much is foreseen. */
static const double RELEASE = 4;
/* Groups too soft to hold this share of B's least eigenvalue between them cannot matter. */
static const double NEGLIGIBLE = 0.5;
/* Steps shrink about threefold near the end, so a test is prepared this far ahead of passing. This
 * affects the cost, and not the verdict. */
static const double AHEAD = 3;

/* The bounds' σ starts at this many times the gain, where it hardly slows Newton's method, and
 * grows with each whole step until it is as stiff as anything in B. */
static const double FIRST_SIGMA = 10;
static const double SIGMA_GROWTH = 2;

static double stiffest(const PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    double most = fmax(solver->scale.gain, solver->mean_gain);
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        most += p->map->norm2 * p->c / p->mu;
    return most;
}

/* The curvature of an edge as high as the range, which alone may hold an unseen direction. */
static double softest(const PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    double least = INFINITY;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        least = fmin(least, p->c * p->mu * p->mu / pow(hypot(solver->scale.range, p->mu), 3));
    return least;
}

void stopping_begin_stage(PdncgSolver *solver, size_t stage)
{
    const PdncgStage *now = &solver->stages[stage];
    solver->progress = (Progress){.stage = stage, .best_step = INFINITY};
    terms_set_stage(&solver->terms, now->c, now->mu);
    solver->system.stiffness = now->c / now->mu;
    solver->terms.bounds.sigma = FIRST_SIGMA * solver->scale.gain;
}

static double tolerance(const PdncgSolver *solver)
{
    return solver->settings.tol * solver->x_norm;
}

double stopping_reach(const PdncgSolver *solver)
{
    return solver->progress.kind == STEP_PLAIN ? 0 : tolerance(solver);
}

/* Single numbers, about as many as the unknowns, make f nearly polyhedral. At a vertex each of them
 * alone holds a direction. A pair keeps its curvature across y, and a frame has others to spare.
 * Even they leave a few such directions, and in a small problem those are much of x. */
static bool each_holds_a_direction(const Penalty *penalty)
{
    return penalty->map->inputs < FEW_UNKNOWNS ||
           (penalty->parts == 1 && penalty->map->outputs <= 2 * penalty->map->inputs);
}

bool stopping_hangs_on_one_group(const PdncgSolver *solver)
{
    bool hangs = false;
    for (size_t t = 0; t < solver->terms.count; t++)
        hangs |= each_holds_a_direction(&solver->terms.penalties[t]);
    return hangs;
}

/* With λ the least eigenvalue of N⁻¹B and ν that of N, PCG's error e has eᵀBe ≤ φ·rᵀN⁻¹r/λ and
 * ‖e‖² ≤ eᵀBe/λν. Where one release matters, e must be too small to hide it: moving a group of size
 * y ≫ μ by y/3 takes c·μ²/9y of eᵀBe, and one beyond the reach shows in the step's length. */
static bool pcg_has_finished(const PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    const double least = solver->progress.least_ritz;
    const double left = LEFT_BY_PCG * tolerance(solver);
    double allowed = left * left * least * system_floor(&solver->system);
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        if (each_holds_a_direction(p))
            allowed =
                fmin(allowed, p->c * p->mu * p->mu / (9 * tolerance(solver) * sqrt(p->map->norm2)));
    return solver->pcg->rz <= 0 || solver->pcg->error_share * solver->pcg->rz <= allowed * least;
}

bool stopping_is_decided(PdncgSolver *solver)
{
    Progress *progress = &solver->progress;
    if (pcg_has_finished(solver))
        progress->least_ritz = fmin(progress->least_ritz, pcg_least_ritz(solver->pcg));
    return pcg_has_finished(solver) || sqrt(solver->pcg->xx) > tolerance(solver);
}

/* The penalties' forces are rounded, and the probe has shown how far noise in them moves x. At zero
 * there are none. */
static bool is_above_rounding(const PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    double force = 0;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        force += p->c * sqrt(p->map->norm2 / (double)solver->n) *
                 vector_norm(solver->team, p->map->outputs, p->g);
    return force == 0 ||
           DBL_EPSILON * force * solver->progress.response <= LEFT_BY_ROUNDING * tolerance(solver);
}

/* While σ is softer than the penalty, a step shows only a part of the way to the bounds. Pixels
 * that miss them can each take a flat region along, and at worst the whole picture. */
static bool meets_bounds(const PdncgSolver *solver)
{
    return !solver->terms.is_bounded ||
           bounds_miss(&solver->terms.bounds, solver->x, solver->dx) * sqrt((double)solver->n) <=
               LEFT_BY_BOUNDS * tolerance(solver);
}

/* One release can be enough to free a few pixels that A does not see, however large the picture. */
static bool releases_any(const PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    const double least = solver->progress.least_ritz * system_floor(&solver->system);
    const double weakest = LEFT_BY_ROUNDING * fmin(least, softest(solver)) * tolerance(solver);
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        if (penalty_count_released(p, tolerance(solver) * sqrt(p->map->norm2), RELEASE,
                                   NEGLIGIBLE * least / p->map->norm2) > 0)
            return true;
    return terms->is_bounded &&
           bounds_count_released(&terms->bounds, solver->x, solver->dx, weakest) > 0;
}

bool stopping_check(PdncgSolver *solver)
{
    Progress *progress = &solver->progress;
    const double length = sqrt(solver->pcg->xx);
    if (!solver_in_last_stage(solver))
        return false;
    if (progress->kind == STEP_PLAIN || length > tolerance(solver)) {
        progress->kind = length <= AHEAD * tolerance(solver) ? STEP_SOFTENED : STEP_PLAIN;
        progress->is_probed = false;
        return false;
    }
    const bool is_checking = progress->kind == STEP_CHECKING;
    if (!is_checking && !progress->is_probed)
        progress->least_ritz = pcg_least_ritz(solver->pcg);
    const bool releases = releases_any(solver);
    progress->kind = releases ? STEP_SOFTENED : STEP_CHECKING;
    progress->is_probed = (progress->is_probed || is_checking) && !releases;
    return is_checking && !releases && pcg_has_finished(solver) && is_above_rounding(solver) &&
           meets_bounds(solver);
}

/* Whether f still falls once the pixel has moved by the tolerance towards its two neighbours. */
static bool can_slide(PdncgSolver *solver, size_t pixel, size_t beside, size_t other)
{
    Terms *terms = &solver->terms;
    double square = 0;
    for (const double *x = solver->x; x < solver->x + solver->n; x += terms->space.pixels)
        square += pow((x[beside] + x[other]) / 2 - x[pixel], 2);
    const double alpha = tolerance(solver) / sqrt(square);
    if (!(alpha < 1))
        return false;
    vector_zero(solver->team, solver->n, solver->dx);
    for (size_t first = 0; first < solver->n; first += terms->space.pixels) {
        const double *x = solver->x + first;
        solver->dx[first + pixel] = (x[beside] + x[other]) / 2 - x[pixel];
    }
    terms_analyse_step(terms, solver->dx);
    map_forward(terms->data.map, solver->dx, solver->a_dx);
    return line_slope_at(solver, alpha) < 0;
}

/* A corner has only two differences, so where A does not see it, it can slide between its
 * neighbours. Trying that is far cheaper than carrying PCG on until it could hide no release. */
bool stopping_corners_rest(PdncgSolver *solver)
{
    const size_t height = solver->terms.space.height, width = solver->terms.space.width;
    for (int corner = 0; corner < 4 && solver->system.stencil && height > 1 && width > 1;
         corner++) {
        const bool is_right = corner % 2, is_bottom = corner / 2;
        const size_t pixel = (is_bottom ? (height - 1) * width : 0) + (is_right ? width - 1 : 0);
        if (can_slide(solver, pixel, is_right ? pixel - 1 : pixel + 1,
                      is_bottom ? pixel - width : pixel + width))
            return false;
    }
    return true;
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

PdncgStatus stopping_advance(PdncgSolver *solver, Step step)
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
    Bounds *bounds = &solver->terms.bounds;
    if (step.alpha > 0.5)
        bounds->sigma = fmin(stiffest(solver), SIGMA_GROWTH * bounds->sigma);
    return has_stalled(solver, length, step) ? PDNCG_STALLED : PDNCG_RUNNING;
}
