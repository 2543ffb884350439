#include "promise.h"

#include <math.h>

static void begin_fitted(Survey *survey, const void *name)
{
    *survey = (Survey){name};
}

static void begin_held_out(Survey *survey, const void *name)
{
    *survey = (Survey){name, .is_held_out = true};
}

static void report(Survey *survey, const void *name)
{
    g_test_message("%s, %s: %u of %u problems checked; %u solves unfinished; worst ratio %.2f",
                   (const char *)name, survey->is_held_out ? "held out" : "fitted", survey->checked,
                   survey->drawn, survey->unfinished, survey->worst_ratio);
}

void add_surveys(const char *prefix, const char *name, void (*test)(Survey *, const void *))
{
    g_autofree char *fitted = g_strconcat(prefix, "/fitted/", name, NULL);
    g_autofree char *held_out = g_strconcat(prefix, "/held-out/", name, NULL);
    g_test_add(fitted, Survey, name, begin_fitted, test, report);
    if (g_test_thorough())
        g_test_add(held_out, Survey, name, begin_held_out, test, report);
}

bool survey_next(Survey *survey, guint32 count, const HardSeed *hard, guint32 *seed)
{
    bool is_found = survey->drawn < count;
    *seed = (survey->is_held_out ? FIRST_HELD_OUT : 0) + survey->drawn;
    for (guint32 place = count; !is_found && !survey->is_held_out && hard && hard->seed; hard++) {
        const bool is_own = !hard->name || g_str_equal(hard->name, survey->name);
        is_found = is_own && hard->seed >= count && place++ == survey->drawn;
        *seed = hard->seed;
    }
    g_assert_true(survey->is_held_out == (*seed >= FIRST_HELD_OUT));
    survey->drawn += is_found;
    return is_found;
}

static double ratio_of(const Trial *trial, const double *minimiser)
{
    return distance(trial->n, pdncg_solver_state(trial->solver)->x, minimiser) /
           pdncg_solver_settings(trial->solver)->tol;
}

static void describe(const Trial *trial, double ratio)
{
    g_test_message("seed %u: %s, %.2f tolerances from the minimiser", trial->recipe.seed,
                   pdncg_status_name(pdncg_solver_state(trial->solver)->status), ratio);
}

PdncgStatus keeps_promise(Survey *survey, Trial *trial, PdncgSettings settings, bool warm,
                          const double *minimiser)
{
    const PdncgState *state = trial_solve(trial, settings, warm);
    const double ratio = ratio_of(trial, minimiser);
    g_assert_true(isfinite(ratio));
    for (size_t i = 0; i < trial->n; i++)
        g_assert_true(state->x[i] >= trial->min && state->x[i] <= trial->max);
    if (state->status != PDNCG_CONVERGED)
        return state->status;
    survey->worst_ratio = fmax(survey->worst_ratio, ratio);
    /* The survey goes on, so that one run names every seed that fails. */
    if (ratio > 2) {
        describe(trial, ratio);
        g_test_fail();
    }
    return PDNCG_CONVERGED;
}

void should_converge(Survey *survey, Trial *trial, PdncgSettings settings, bool warm,
                     const double *minimiser)
{
    if (keeps_promise(survey, trial, settings, warm, minimiser) == PDNCG_CONVERGED)
        return;
    describe(trial, ratio_of(trial, minimiser));
    survey->unfinished++;
}
