/* The c whose minimiser has a given ‖Ax − b‖. That norm rises with c, so the search brackets it and
 * then interpolates in logarithms. */
#include "analysis/search.h"

#include <math.h>

/* Half of the promised 1%, which leaves the rest to the solves' own error. */
static const double NEAR_ENOUGH = 0.004;
/* In units of range × gain: below, a solve is lost in rounding; above, x is flat or zero. */
static const double LEAST_C = 1e-9;
static const double MOST_C = 1e5;
static const double LONGEST_STRIDE = 30;

static double score(PdncgSearch *search)
{
    double norm = NAN;
    if (search_solve(search, NEAR_ENOUGH / 4))
        pdncg_solver_objective(search->solver, NULL, &norm);
    return norm;
}

static double slope_between(const PdncgTrial *low)
{
    return log(low[1].score / low[0].score) / log(low[1].c / low[0].c);
}

/* Whether the norm has stopped changing at this end of the trials. */
static bool has_levelled(const PdncgSearch *search, bool at_top)
{
    const PdncgScale *scale = &search->solver->scale;
    const PdncgTrial *end = search->trials + (at_top ? search->count - 1 : 0);
    const double c = end->c / (scale->range * scale->gain);
    if (c >= MOST_C || c <= LEAST_C || end->score == 0)
        return (c >= MOST_C) == at_top || search->trials[search->count - 1].score == 0;
    return search->count > 1 && slope_between(at_top ? end - 1 : end) < 1e-4 &&
           (c > 1e-2) == at_top;
}

/* The target is beyond one end of the range. The other end is found too, for the message. */
static double explain_range(PdncgSearch *search)
{
    const PdncgTrial *first = search->trials;
    const PdncgTrial *last = first + search->count - 1;
    if (search->count < MOST_TRIALS && !has_levelled(search, true))
        return last->c * LONGEST_STRIDE;
    /* A norm that still falls in step with c is on its way to zero. */
    const bool vanishes = search->target > last->score && first->score < 1e-3 * last->score &&
                          slope_between(first) > 0.9;
    if (search->count < MOST_TRIALS && !vanishes && !has_levelled(search, false))
        return first->c / LONGEST_STRIDE;
    search->status = PDNCG_FAILED;
    fail(&search->solver->error, PDNCG_ERROR_ARGUMENT,
         "no c gives a residual of %g; those from %.3g to %.3g can be reached", search->target,
         vanishes ? 0 : first->score, last->score);
    return 0;
}

static double plan(PdncgSearch *search)
{
    const PdncgTrial *trials = search->trials;
    size_t above = 0;
    const PdncgTrial *best = trials;
    for (const PdncgTrial *trial = trials; trial < trials + search->count; trial++) {
        above += trial->score < search->target;
        best =
            fabs(trial->score - search->target) < fabs(best->score - search->target) ? trial : best;
    }
    search->best = best->c;
    if (fabs(best->score / search->target - 1) <= NEAR_ENOUGH)
        return 0;
    if (above > 0 && above < search->count) {
        const PdncgTrial *low = &trials[above - 1];
        const double share = log(search->target / low->score) / log(low[1].score / low->score);
        return search->count == MOST_TRIALS
                   ? 0
                   : low->c * pow(low[1].c / low->c, fmin(0.95, fmax(0.05, share)));
    }
    if (search->count == MOST_TRIALS || has_levelled(search, above > 0))
        return explain_range(search);
    const PdncgTrial *end = above ? &trials[above - 1] : trials;
    const double slope = search->count > 1 ? fmax(1e-2, slope_between(above ? end - 1 : end)) : 0.7;
    const double stride = pow(search->target / end->score, 1 / slope);
    return end->c * fmin(LONGEST_STRIDE, fmax(1 / LONGEST_STRIDE, stride));
}

PdncgSearch *pdncg_search_for_residual(PdncgSolver *solver, const PdncgSettings *settings,
                                       double residual_norm, PdncgError *error)
{
    if (!(residual_norm > 0 && isfinite(residual_norm))) {
        fail(error, PDNCG_ERROR_ARGUMENT, "the residual must be a positive number");
        return NULL;
    }
    PdncgSearch *search = search_new(solver, settings, error);
    if (search) {
        search->score = score;
        search->plan = plan;
        search->target = residual_norm;
        search->settings.warm_up = solver->settings.warm_up;
    }
    return search;
}
