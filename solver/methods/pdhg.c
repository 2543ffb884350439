/* The primal-dual hybrid gradient method of Chambolle and Pock, relaxed, on the same objective. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

enum {
    FIRST_CHECK = 16,
    PROX_ITERATIONS = 50,
    FIRST_ROUND = 48, /* steps in the first descent of τ */
    WARM_SKIP = 16    /* of those, which a warm start leaves out */
};
/* Larger values are quicker, but the dual step is not exact, and at 1.9 a tight frame can cycle. */
static const double RELAXATION = 1.8;
/* Of the dual steps' budget, τ·Σσ‖W‖² ≤ 1. */
static const double BOUNDS_SHARE = 0.15;

/* The automatic step, as τ·c over the range, which is how far a step can move a pixel. It descends
 * from large, which carries x across gaps in the readings, to small, which settles g. It follows a
 * `power` of the detail, since x has less far to go in a smooth picture. */
typedef struct {
    double large, small, steepness, power;
} Descent;
/* These were fitted to photos. With as many readings as unknowns there are no gaps to cross, and a
 * blur leaves detail that x must go on restoring. */
static const Descent USUAL_DESCENT = {0.18, 0.007, 9, 0.8},
                     GAPLESS_DESCENT = {0.025, 0.006, 9, 0.3}, BLURRED_DESCENT = {0.1, 0.015, 9, 0},
                     LATER_DESCENT = {0.1, 0.015, 0.6, 0};
/* A usual photo's mean |y|, over the range; and how far from that the step follows. */
static const double USUAL_VARIATION = 0.03, LEAST_DETAIL = 0.1, MOST_DETAIL = 3;
/* If x then still moves this much beside g, a descent three times as long follows. */
static const double LAGGING = 0.65;
/* It would spoil an x whose relative step is under this, so that gets one more round first. */
static const double NEARLY_STILL = 2.8e-4;

typedef struct {
    const PdncgSolver *solver;
    double relaxation;
} Move;

static void take_data_gradient(PdncgSolver *solver)
{
    PdhgProgress *progress = &solver->pdhg;
    map_adjoint(solver->terms.data.map, solver->residual, progress->data_gradient);
    progress->misfit = vector_dot(solver->team, solver->m, solver->residual, solver->residual);
}

bool pdhg_is_slow(const PdncgSolver *solver)
{
    return solver->pdhg.round_start > 0;
}

/* The penalties stretch hue by the chroma, which would cut the dual step by its square for
 * brightness too. Where the data step can be solved channel by channel, hue takes a shorter primal
 * step instead: this many times shorter. */
static double hue_stiffness(const Terms *terms)
{
    return terms->chroma > 1 && terms->data.channel && data_term_can_solve(&terms->data)
               ? terms->chroma * terms->chroma
               : 1;
}

static Descent descent_of(const PdncgSolver *solver)
{
    if (pdhg_is_slow(solver))
        return LATER_DESCENT;
    if (solver->terms.data.map->is_filter)
        return BLURRED_DESCENT;
    return solver->scale.fill > 0.999 ? GAPLESS_DESCENT : USUAL_DESCENT;
}

static void set_step(PdncgSolver *solver)
{
    PdhgProgress *self = &solver->pdhg;
    const double age = (double)(self->steps - self->round_start) / self->round_length;
    const Descent descent = descent_of(solver);
    const double step = pow(self->detail, descent.power) *
                        (descent.small + descent.large * pow(1 + descent.steepness * age, -3));
    const double for_hue = sqrt(sqrt(hue_stiffness(&solver->terms)));
    const double given = solver->settings.pdhg_step;
    self->tau = given > 0 ? given : for_hue * step * solver->scale.range / solver->settings.c;
}

void pdhg_begin(PdncgSolver *solver)
{
    PdhgProgress *progress = &solver->pdhg;
    if (!progress->checkpoint) {
        progress->checkpoint = ARENA_NEW(&solver->arena, double, solver->n);
        progress->data_gradient = ARENA_NEW(&solver->arena, double, solver->n);
    }
    if (solver->arena.failed)
        return;
    progress->next_check = FIRST_CHECK;
    progress->last_distance = 0;
    progress->steps = 0;
    progress->detail = 1;
    progress->round_start = solver->x_norm > 0 ? -WARM_SKIP : 0;
    progress->round_length = FIRST_ROUND;
    set_step(solver);
    vector_copy(solver->team, solver->n, progress->checkpoint, solver->x);
    take_data_gradient(solver);
}

static void apply_prox_matrix(void *context, const double *in, double *out)
{
    const PdncgSolver *solver = context;
    data_term_normal(&solver->terms.data, in, out);
    vector_combine(solver->team, solver->n, out, solver->pdhg.tau, out, 1, in);
}

static void apply_identity(void *context, const double *in, double *out)
{
    const PdncgSolver *solver = context;
    vector_copy(solver->team, solver->n, out, in);
}

/* Shortens the hue of dx, and takes what that leaves unsolved out of the gradient. */
VECTORISED static Sums shorten_hue(const void *context, Span span)
{
    const PdncgSolver *solver = context;
    const size_t pixels = solver->terms.space.pixels;
    const double cut = 1 - 1 / hue_stiffness(&solver->terms);
    double *dx = solver->dx, *gradient = solver->gradient;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double mean = (dx[i] + dx[pixels + i] + dx[2 * pixels + i]) * (1.0 / 3);
#pragma GCC unroll 3
        for (size_t plane = 0; plane < 3; plane++) {
            const double excess = cut * (dx[plane * pixels + i] - mean);
            dx[plane * pixels + i] -= excess;
            gradient[plane * pixels + i] -= excess;
        }
    }
    return (Sums){0};
}

static void solve_prox_in_colour(PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    const size_t pixels = terms->space.pixels;
    double *turned = terms->pixels, *solved = solver->pcg->r;
    map_forward(terms->to_luma_chroma, solver->gradient, turned);
    for (size_t plane = 0; plane < 3; plane++)
        data_term_solve(&terms->data, terms->data.channel,
                        (plane ? hue_stiffness(terms) : 1) / solver->pdhg.tau,
                        turned + plane * pixels, solved + plane * pixels);
    map_adjoint(terms->to_luma_chroma, solved, solver->dx);
    team_split(solver->team, team_parts(solver->team, solver->n), pixels, shorten_hue, solver);
}

/* Solves (I + τAᵀA)·dx = gradient. Where that takes CG, its error vanishes as the steps do, and
 * `gradient` loses what CG leaves, so that the equation holds. */
static void solve_prox(PdncgSolver *solver)
{
    const DataTerm *data = &solver->terms.data;
    Pcg *pcg = solver->pcg;
    if (hue_stiffness(&solver->terms) > 1) {
        solve_prox_in_colour(solver);
        return;
    }
    if (data_term_can_solve(data)) {
        data_term_solve(data, data->map, 1 / solver->pdhg.tau, solver->gradient, solver->dx);
        return;
    }
    pcg->matrix = (KrylovMatrix){apply_prox_matrix, solver};
    pcg->preconditioner = (KrylovMatrix){apply_identity, solver};
    pcg->flexible = false;
    pcg_start(pcg, 1, solver->gradient, solver->dx);
    while (pcg->iterations < PROX_ITERATIONS && pcg_iterate(pcg))
        if (pcg->rr <= 0.01 * pcg->xx)
            break;
    vector_combine(solver->team, solver->n, solver->gradient, 1, solver->gradient, -1, pcg->r);
}

/* Δx = −τ·dx, and AᵀAΔx follows from the equation above. Returns ‖x‖² and the change in misfit. */
VECTORISED static Sums move_primal(const void *context, Span span)
{
    const PdncgSolver *solver = ((const Move *)context)->solver;
    const double tau = solver->pdhg.tau;
    const double relaxation = ((const Move *)context)->relaxation;
    const double *pull = solver->gradient;
    double *x = solver->x;
    double *dx = solver->dx;
    double *q = solver->pdhg.data_gradient;
    double square = 0;
    double change = 0;
#pragma omp simd reduction(+ : square, change)
    for (size_t i = span.begin; i < span.end; i++) {
        const double next = q[i] + relaxation * (dx[i] - pull[i]);
        dx[i] *= -tau;
        x[i] += relaxation * dx[i];
        square += x[i] * x[i];
        change += dx[i] * (q[i] + next);
        q[i] = next;
    }
    return (Sums){square, relaxation * change};
}

/* Each penalty's part of the budget follows its strength. Returns their value, and the square of
 * the duals' move in the method's own norm, in which that of x is ‖Δx‖²/τ. */
static Sums move_duals(PdncgSolver *solver, double relaxation)
{
    Terms *terms = &solver->terms;
    const double tau = solver->pdhg.tau;
    double strength = 0;
    Sums total = {0};
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++)
        strength += p->kappa * sqrt(p->map->norm2);
    if (terms->is_bounded) {
        Bounds bounds = terms->bounds;
        bounds.sigma = BOUNDS_SHARE / tau;
        bounds_ascend(&bounds, solver->x, solver->dx, 2 - relaxation, relaxation);
        strength /= 1 - BOUNDS_SHARE;
    }
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        const double sigma =
            hue_stiffness(terms) * p->kappa / (strength * sqrt(p->map->norm2) * tau);
        const Sums sums = penalty_ascend(p, sigma, relaxation);
        const double usual = USUAL_VARIATION * solver->scale.range * (double)terms->space.pixels;
        if (p->dictionary->kind->info.is_variation)
            solver->pdhg.detail = fmin(MOST_DETAIL, fmax(LEAST_DETAIL, sums.first / usual));
        total.first += p->c * sums.first;
        total.second += p->c * p->c * sums.second / sigma;
    }
    return total;
}

/* `primal` and `dual` are the squares of the last step's two parts, in the method's own norm. */
static void adapt_step(PdncgSolver *solver, double primal, double dual)
{
    PdhgProgress *self = &solver->pdhg;
    if (self->steps - self->round_start >= self->round_length &&
        self->steps % self->round_length == 0 && primal > LAGGING * LAGGING * dual &&
        (self->steps > FIRST_ROUND || solver->state.relative_step > NEARLY_STILL)) {
        self->round_start = self->steps;
        self->round_length *= 3;
    }
    set_step(solver);
}

bool pdhg_iterate(PdncgSolver *solver, bool lands)
{
    PdncgState *state = &solver->state;
    PdhgProgress *progress = &solver->pdhg;
    const double relaxation = progress->steps++ == 0 || lands ? 1 : RELAXATION;
    terms_pull(&solver->terms, progress->data_gradient, solver->gradient);
    solve_prox(solver);
    const double moved = progress->tau * vector_norm(solver->team, solver->n, solver->dx);
    if (!isfinite(moved) || terms_have_failed(&solver->terms))
        return false;
    const Sums primal = team_for(solver->team, solver->n, move_primal, &(Move){solver, relaxation});
    solver->x_norm = sqrt(primal.first);
    solver->is_stale = true;
    progress->misfit = fmax(0, progress->misfit + primal.second);
    terms_analyse_step(&solver->terms, solver->dx);
    const Sums dual = move_duals(solver, relaxation);
    adapt_step(solver, moved * moved / progress->tau, dual.second);
    state->objective = dual.first + progress->misfit / 2;
    state->alpha = 1;
    state->relative_step = relative(relaxation * moved, solver->x_norm);
    state->pcg_iterations = state->test_iterations = 0;
    return !terms_have_failed(&solver->terms);
}

double pdhg_mark(PdncgSolver *solver)
{
    double *mark = solver->pdhg.checkpoint;
    const double square = vector_combine(solver->team, solver->n, mark, 1, solver->x, -1, mark);
    vector_copy(solver->team, solver->n, mark, solver->x);
    return sqrt(square);
}

/* Short steps prove nothing for a first-order method. x must have moved little over the last third
 * of the iterations, and less than before, and then pass the check that ends Newton's method. */
static bool has_converged(PdncgSolver *solver)
{
    PdhgProgress *progress = &solver->pdhg;
    const double tolerance = solver->settings.tol * solver->x_norm;
    const double distance = pdhg_mark(solver);
    const bool settled = distance <= 1e-3 * tolerance ||
                         (distance < progress->last_distance &&
                          distance / (1 - distance / progress->last_distance) <= 1.5 * tolerance);
    progress->last_distance = distance;
    progress->next_check += progress->next_check / 2;
    solver_refresh(solver);
    take_data_gradient(solver);
    if (!settled)
        return false;
    stopping_begin_stage(solver, 0);
    solver->progress.kind = STEP_CHECKING;
    newton_linearise(solver, stopping_reach(solver));
    if (!direction_find(solver))
        return false;
    solver->state.test_iterations = solver->state.pcg_iterations;
    terms_analyse_step(&solver->terms, solver->dx);
    return stopping_check(solver) && stopping_corners_rest(solver);
}

static PdncgStatus step(PdncgSolver *solver)
{
    if (is_cancelled(&solver->cancel))
        return PDNCG_CANCELLED;
    if (!pdhg_iterate(solver, false))
        return PDNCG_FAILED;
    return solver->state.iteration + 1 == solver->pdhg.next_check && has_converged(solver)
               ? PDNCG_CONVERGED
               : PDNCG_RUNNING;
}

const Method pdhg_method = {pdhg_begin, step, .has_dual = true, .max_iterations = 50000};
