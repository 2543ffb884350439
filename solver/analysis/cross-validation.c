/* Generalised cross-validation: the c that minimises m·‖Ax − b‖² / (m − tr(A·dx/db))². The search
 * walks downhill in c until the score rises or levels off. */
#include "analysis/freedom.h"
#include "analysis/search.h"
#include "core/vector.h"

#include <math.h>

enum {
    FIRST_STEPS = 24, /* first-order steps for the first c */
    LATER_STEPS = 16,
    MOST_STEPS = 46, /* after 48, PDHG may take long steps again */
    REFINEMENTS = 2,
    TRIAL_BUDGET =
        600 /* PCG iterations grow as c falls, and a trial that takes more ends a descent */
};
static const double STRIDE = 3;
/* About where a search starts, in units of range × gain. */
static const double FIRST_C = 0.02;
/* A relative change in the residual that is too small to move the choice. */
static const double SETTLED_RESIDUAL = 0.02;
/* The score estimates a squared error, so scores within this share differ by under 0.05 dB. Of such
 * values of c the largest is taken: it looks the same, and is far quicker to solve for. */
static const double INDIFFERENCE = 0.01;
/* Where both neighbours score within this share of the best, the parabola is near enough. While
 * freedom is left, most of the score is noise that no c removes, and the share is smaller. */
static const double FLAT = 0.15, FLAT_IN_NOISE = 0.05;
/* Once the fit has used all but this share of the readings' freedom, a smaller c changes the
 * picture by under 0.05 dB, unless the score is falling steeply for the freedom that is left, as it
 * does when recovery is nearly exact. */
static const double SPENT = 0.1, STEEP = 0.5, STEEP_FOR_FREEDOM = 2.5;
/* First-order trials go on settling from one c to the next, which can pass for a slope this steep.
 */
static const double SETTLING_SLOPE = 0.15;
/* In units of range × gain. Noiseless readings would take c down for ever. */
static const double LEAST_C = 1e-8;
static const double MOST_C = 10;

typedef struct {
    Freedom freedom;
    int refinements;      /* left */
    double least_freedom; /* as a share of the readings */
    double false_slope;   /* what the trials' own error can add to the score's */
} Validation;

static double score_of(Validation *self, double misfit, double freedom)
{
    self->least_freedom = fmin(self->least_freedom, freedom / self->freedom.readings);
    return isnan(freedom) ? NAN : self->freedom.readings * misfit / pow(fmax(freedom, 1e-9), 2);
}

static double score_by_newton(PdncgSearch *search)
{
    PdncgSolver *solver = search->solver;
    Freedom *freedom = &((Validation *)search->data)->freedom;
    if (!search_solve(search, SETTLED_RESIDUAL))
        return NAN;
    const double misfit = vector_dot(solver->team, solver->m, solver->residual, solver->residual);
    return score_of(search->data, misfit, freedom_by_newton(freedom));
}

/* A larger c levels wider regions, and across gaps in the readings that takes more steps. */
static int twin_steps(const PdncgSearch *search)
{
    const PdncgScale *scale = &search->solver->scale;
    const double least = search->count ? LATER_STEPS : FIRST_STEPS;
    const double c = scale->fill < 1 ? search->settings.c / (scale->range * scale->gain) : 0;
    return (int)fmin(MOST_STEPS, fmax(least, FIRST_STEPS * c / FIRST_C));
}

static double score_by_twin(PdncgSearch *search)
{
    PdncgSolver *solver = search->solver;
    Freedom *freedom = &((Validation *)search->data)->freedom;
    search->settings.method = PDNCG_METHOD_PDHG;
    if (!pdncg_solver_start(solver, &search->settings, true, &solver->error))
        return NAN;
    const double left = freedom_by_twin(freedom, twin_steps(search));
    solver_publish(solver, 0);
    return score_of(search->data, solver->pdhg.misfit, left);
}

/* The lowest point of the parabola through three trials, in log c and log score. */
static double vertex(const PdncgTrial *middle)
{
    const double left = log(middle[-1].c / middle->c);
    const double right = log(middle[1].c / middle->c);
    const double left_slope = log(middle[-1].score / middle->score) / left;
    const double right_slope = log(middle[1].score / middle->score) / right;
    const double shift = (left - left_slope * (right - left) / (right_slope - left_slope)) / 2;
    return middle->c * exp(isfinite(shift) ? shift : 0);
}

/* Going up from the best trial, where the score passes it by more than the indifference. */
static double largest_as_good(const PdncgSearch *search, const PdncgTrial *low)
{
    const double limit = (1 + INDIFFERENCE) * low->score;
    const PdncgTrial *last = search->trials + search->count - 1;
    while (low < last && low[1].score <= limit)
        low++;
    if (low == last)
        return low->c;
    return low->c *
           pow(low[1].c / low->c, log(limit / low->score) / log(low[1].score / low->score));
}

static double descend(PdncgSearch *search, double unit)
{
    const PdncgTrial *trials = search->trials;
    search->best = largest_as_good(search, trials);
    if (trials[0].c < LEAST_C * unit || search->solver->state.total_pcg_iterations > TRIAL_BUDGET)
        return 0;
    if (search->count < 2)
        return trials[0].c / STRIDE;
    const double slope = log(trials[1].score / trials[0].score) / log(trials[1].c / trials[0].c);
    if (slope > STEEP)
        return trials[0].c / (search->count > 2 ? STRIDE * STRIDE : STRIDE);
    const Validation *self = search->data;
    const bool is_spent = self->least_freedom < SPENT &&
                          slope < fmax(self->false_slope, STEEP_FOR_FREEDOM * self->least_freedom);
    return is_spent || (search->count > 2 && slope < 2 * INDIFFERENCE) ? 0 : trials[0].c / STRIDE;
}

static double plan(PdncgSearch *search)
{
    Validation *self = search->data;
    const PdncgTrial *trials = search->trials;
    const PdncgScale *scale = &search->solver->scale;
    const double unit = scale->range * scale->gain;
    const PdncgTrial *low = trials;
    for (const PdncgTrial *trial = trials; trial < trials + search->count; trial++)
        low = trial->score < low->score ? trial : low;
    search->best = low->c;
    if (!(low->score > 0) || search->count == MOST_TRIALS)
        return 0;
    if (low == trials)
        return descend(search, unit);
    if (low + 1 == trials + search->count)
        return low->c > MOST_C * unit ? 0 : low->c * STRIDE;
    search->best = vertex(low);
    if (self->least_freedom < SPENT && low[-1].score < (1 + 2 * INDIFFERENCE) * low->score) {
        search->best = fmax(search->best, largest_as_good(search, low));
        return 0;
    }
    const double flat = self->least_freedom < SPENT ? FLAT : FLAT_IN_NOISE;
    if (self->refinements-- == 0 || fmax(low[-1].score, low[1].score) < (1 + flat) * low->score)
        return 0;
    return sqrt(low->c * (search->best < low->c ? low[-1].c : low[1].c));
}

PdncgSearch *pdncg_search_new(PdncgSolver *solver, const PdncgSettings *settings, PdncgError *error)
{
    PdncgSearch *search = search_new(solver, settings, error);
    if (!search)
        return NULL;
    const bool has_twin = solver->warm_up.is_running && freedom_twin_suits(solver);
    Validation *self = search->data = ARENA_NEW(&search->arena, Validation, 1);
    if (self)
        freedom_init(&self->freedom, &search->arena, solver, has_twin);
    if (!self || search->arena.failed) {
        pdncg_search_free(search);
        fail_memory(error);
        return NULL;
    }
    self->refinements = REFINEMENTS;
    self->least_freedom = 1;
    self->false_slope = has_twin ? SETTLING_SLOPE : 0;
    search->score = has_twin ? score_by_twin : score_by_newton;
    search->plan = plan;
    if (!has_twin)
        search->settings.mu = fmax(search->settings.mu, 1e-3 * solver->scale.range);
    return search;
}
