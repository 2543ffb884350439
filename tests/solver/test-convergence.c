/* The promise behind `converged`, on random problems. `-m thorough` runs many more. */
#include "dense-minimiser.h"
#include "promise.h"

#include <math.h>

/* Fixed, so that a new operator does not redraw these problems. test-general.c takes them all. */
enum {
    DRAWN_OPERATORS = 8
};

static const HardSeed HARD[] = {
    {NULL, 89},         /* a frame of so few unknowns that one coefficient holds a direction */
    {"itv", 1711},      /* a corner that A does not see */
    {"itv", 2363},      /* a soft direction of which the probe's vector has very little */
    {"haar", 179},      /* a release that cuts the curvature less than fortyfold */
    {"identity", 3315}, /* a probe through the inner CG that runs out of iterations */
    {0},
};

static Recipe random_recipe(GRand *rand, const char *model, guint32 round, double longest)
{
    Recipe recipe = {pdncg_operator_info(round % DRAWN_OPERATORS)->name, model, .seed = round};
    recipe.height = (size_t)log_uniform(rand, 1, longest);
    recipe.width = (size_t)log_uniform(rand, 1, longest);
    recipe.ratio = fmin(1, log_uniform(rand, 0.1, 1.5));
    recipe.noise = log_uniform(rand, 1e-3, 0.3);
    recipe.scramble = g_rand_boolean(rand);
    recipe.drop_mean = g_rand_int_range(rand, 0, 6) == 0;
    return recipe;
}

static void test_promise(Survey *survey, const void *model)
{
    const bool quick_model = pdncg_dictionary_find(model)->redundancy <= 2;
    const guint32 rounds = g_test_thorough() ? (quick_model ? 1000 : 200) : 16;
    guint32 compared = 0;
    for (guint32 round = 0; survey_next(survey, rounds, HARD, &round);) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(round + g_str_hash(model));
        Recipe recipe = random_recipe(rand, model, round, quick_model ? 12 : 4);
        recipe.height += recipe.height > 1 ? 2 * recipe.height : 0;
        recipe.width = 3 * recipe.width + 4;
        recipe.scale = log_uniform(rand, 1e-6, 1e6);
        g_autoptr(Trial) trial = trial_new(recipe);
        const PdncgScale *scale = pdncg_solver_scale(trial->solver);
        const double c = log_uniform(rand, 3e-4, 0.3) * scale->range * scale->gain;
        const double mu = log_uniform(rand, 1e-6, 1e-2) * scale->range;
        /* Rounding moves the gradient by ε·c, and the curvature can be as low as c·μ²/range³. So
         * the minimiser is pinned only to about ε·(range/μ)², which is up to 1e-4 here. A problem
         * is asked for no more than a hundred times the error of its reference. */
        double error = 0;
        g_autofree double *minimiser = dense_minimiser(trial, c, mu, 1e-5, &error);
        if (!minimiser)
            continue;
        survey->checked++;
        PdncgSettings settings = {
            .c = c, .mu = mu, .tol = fmax(100 * error, log_uniform(rand, 1e-6, 1e-2))};
        should_converge(survey, trial, settings, false, minimiser);
        settings.tol = 1e-3;
        should_converge(survey, trial, settings, false, minimiser);
        trial_solve(trial,
                    (PdncgSettings){.c = c * log_uniform(rand, 0.3, 3),
                                    .mu = mu * log_uniform(rand, 0.3, 3)},
                    false);
        should_converge(survey, trial, settings, true, minimiser);
        settings.warm_up = PDNCG_WARM_UP_ON;
        should_converge(survey, trial, settings, false, minimiser);
        settings.warm_up = PDNCG_WARM_UP_OFF;
        settings.profile = round % 3 == 0 ? PDNCG_PROFILE_PAPER : PDNCG_PROFILE_DEFAULT;
        settings.method = round % 3;
        settings.max_iterations = settings.method == PDNCG_METHOD_PDHG ? 3000 : 100;
        const PdncgStatus status = keeps_promise(survey, trial, settings, false, minimiser);
        /* The slower methods may run out of steps, but must not break down. */
        g_assert_cmpint(status, !=, PDNCG_FAILED);
        compared += status == PDNCG_CONVERGED;
    }
    g_assert_cmpuint((size_t)10 * survey->checked, >=, (size_t)9 * survey->drawn);
    /* Where only μ picks the minimiser out of a flat face, PCG may run out of iterations. */
    g_assert_cmpuint(survey->unfinished, <=, survey->checked / 50);
    g_assert_cmpuint(compared, >, 0);
}

/* From 1000 unknowns PCG and the probe end sooner, as they do on every real picture. */
static void test_large(Survey *survey, const void *model)
{
    /* Two unseen pixels that begin to slide, by short steps that release only a few groups. */
    static const HardSeed SLIDING[] = {{NULL, 5141}, {0}};
    for (guint32 round = 0; survey_next(survey, g_test_thorough() ? 500 : 0, SLIDING, &round);) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(round);
        Recipe recipe = random_recipe(rand, model, round, 2);
        const bool is_walsh = g_str_has_prefix(recipe.operator_name, "walsh");
        recipe.channels = round % 5 == 4 ? 3 : 1;
        recipe.is_bounded = round % 3 == 2;
        recipe.height = recipe.channels == 3 ? 16 : 32;
        recipe.width =
            is_walsh ? 32 : (size_t)log_uniform(rand, 1100, 1600) / recipe.channels / recipe.height;
        g_autoptr(Trial) trial = trial_new(recipe);
        const PdncgScale *scale = pdncg_solver_scale(trial->solver);
        const double c = log_uniform(rand, 1e-3, 0.1) * scale->range * scale->gain;
        const double mu = log_uniform(rand, 1e-5, 1e-2) * scale->range;
        /* With the mean unmeasured, bounds or colour leave many minimisers. */
        const bool is_unique =
            scale->mean_is_measured || (recipe.channels == 1 && !recipe.is_bounded);
        g_autofree double *minimiser = is_unique ? dense_minimiser(trial, c, mu, 1e-7, NULL) : NULL;
        survey->checked += minimiser != NULL;
        /* The reference costs far more than the solves, so it serves many. */
        for (int i = 0; minimiser && i < 12; i++) {
            const bool warm = i % 3 == 2;
            if (warm)
                trial_solve(trial, (PdncgSettings){.c = c * log_uniform(rand, 0.3, 3), .mu = mu},
                            false);
            const PdncgSettings settings = {.c = c,
                                            .mu = mu,
                                            .tol = log_uniform(rand, 1e-5, 1e-2),
                                            .warm_up =
                                                i % 2 ? PDNCG_WARM_UP_AUTO : PDNCG_WARM_UP_OFF};
            should_converge(survey, trial, settings, warm, minimiser);
        }
    }
    g_assert_cmpuint((size_t)4 * survey->checked, >=, (size_t)3 * survey->drawn);
    g_assert_cmpuint(survey->unfinished, ==, 0);
}

/* `blocks` leaves the last pixels unread. The corner then belongs halfway between its neighbours,
 * but next to one of them its force is tiny and its curvature high. */
static void test_unseen_corner(void)
{
    const size_t width = 41;
    g_autoptr(Trial) trial =
        trial_new((Recipe){"blocks", "itv", 41, width, .ratio = 1, .noise = 0.3});
    const size_t corner = trial->n - 1;
    PdncgSettings settings = {.c = 0.01, .mu = 1e-6, .tol = 1e-4};
    trial_solve(trial, settings, false);
    g_autofree double *start = trial_copy_x(trial);
    const double reach = settings.tol * sqrt(dot(trial->n, start, start));
    const double gap = start[corner - width] - start[corner - 1];
    g_assert_cmpfloat(fabs(gap), >, 10 * reach);
    start[corner] = start[corner - 1] + copysign(100 * settings.mu, gap);
    pdncg_solver_set_iterate(trial->solver, start, NULL, settings.c, settings.mu);
    settings.c *= 1.01; /* so that the other pixels have a force that hides it */
    const PdncgState *state = trial_solve(trial, settings, true);
    const double *x = state->x;
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
    /* This is the distance to the plane of all pictures whose corner is halfway. */
    g_assert_cmpfloat(fabs(x[corner] - (x[corner - 1] + x[corner - width]) / 2) / sqrt(1.5), <=,
                      2 * reach);
}

/* Any shape and any numbers give a finite result with a true status, or an error. */
static void test_extremes(Survey *survey, const void *model)
{
    for (guint32 round = 0; survey_next(survey, g_test_thorough() ? 400 : 32, NULL, &round);) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(round + g_str_hash(model));
        Recipe recipe =
            random_recipe(rand, model, round, survey->drawn <= DRAWN_OPERATORS ? 1.5 : 7);
        recipe.scale = log_uniform(rand, 1e-18, 1e18);
        g_autoptr(Trial) trial = trial_new(recipe);
        const PdncgSettings settings = {sizeof settings,
                                        recipe.scale * log_uniform(rand, 1e-12, 1e8),
                                        recipe.scale * log_uniform(rand, 1e-15, 1e6),
                                        log_uniform(rand, 1e-8, 1e8),
                                        1e-3,
                                        .profile = round / 8 % 2,
                                        .method = round % 3,
                                        .max_iterations = 60};
        PdncgError error = {0};
        if (!pdncg_solver_start(trial->solver, &settings, false, &error)) {
            g_assert_cmpint(error.code, ==, PDNCG_ERROR_ARGUMENT);
            continue;
        }
        const PdncgState *state = trial_solve(trial, settings, false);
        g_assert_true(state->status != PDNCG_FAILED &&
                      isfinite(state->objective + dot(trial->n, state->x, state->x)));
        g_autofree double *minimiser =
            state->status == PDNCG_CONVERGED
                ? dense_minimiser(trial, settings.c, settings.mu, settings.tol / 100, NULL)
                : NULL;
        survey->checked += minimiser != NULL;
        if (minimiser)
            keeps_promise(survey, trial, settings, false, minimiser);
    }
    g_assert_cmpuint((size_t)3 * survey->checked, >=, survey->drawn);
}

static void test_zero_readings(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", "itv", 6, 9});
    for (PdncgMethod method = 0; method <= PDNCG_METHOD_PDHG; method++) {
        g_autofree double *zeros = g_new0(double, trial->m);
        pdncg_solver_free(trial->solver);
        trial->solver = pdncg_solver_new(trial->op, trial->dictionaries[0], zeros, NULL);
        const PdncgState *state = trial_solve(trial, (PdncgSettings){.method = method}, false);
        g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
        g_assert_cmpfloat(dot(trial->n, state->x, state->x), ==, 0);
    }
}

static void test_unmeasured_mean(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", "itv", 12, 15, .drop_mean = true, .scramble = true});
    const PdncgState *state = trial_solve(trial, (PdncgSettings){.tol = 1e-8}, false);
    double sum = 0;
    for (size_t i = 0; i < trial->n; i++)
        sum += state->x[i];
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
    g_assert_false(pdncg_solver_scale(trial->solver)->mean_is_measured);
    g_assert_cmpfloat(fabs(sum), <, 1e-11);
}

static void test_scale_changes_nothing(void)
{
    g_autoptr(Trial) small = trial_new((Recipe){"walsh01", "itv", 16, 32, .noise = 0.05});
    g_autoptr(Trial) large =
        trial_new((Recipe){"walsh01", "itv", 16, 32, .noise = 0.05, .scale = 4096});
    const PdncgState *a = trial_solve(small, (PdncgSettings){.c = 2, .mu = 1e-4}, false);
    const PdncgState *b = trial_solve(large, (PdncgSettings){.c = 2 * 4096, .mu = 4096e-4}, false);
    g_assert_cmpint(a->iteration, ==, b->iteration);
    for (size_t i = 0; i < small->n; i++)
        g_assert_cmpfloat_with_epsilon(4096 * a->x[i], b->x[i], 1);
}

static int steps_to_reach(Trial *trial, PdncgSettings settings, bool warm, const double *goal)
{
    const PdncgState *state = trial_start(trial, settings, warm);
    while (distance(trial->n, state->x, goal) > 1e-3) {
        g_assert_cmpint(state->status, ==, PDNCG_RUNNING);
        pdncg_solver_step(trial->solver);
    }
    return state->iteration;
}

/* It shortens the way to the minimiser. The steps of the stopping test come after that. */
static void test_warm_start_pays(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", "itv", 48, 40, .noise = 0.1, .scramble = true});
    const PdncgSettings settings = {.c = 0.05, .mu = 1e-5, .tol = 1e-6};
    trial_solve(trial, settings, false);
    g_autofree double *goal = trial_copy_x(trial);
    const int cold = steps_to_reach(trial, settings, false, goal);
    trial_solve(trial, (PdncgSettings){.c = 0.055, .mu = 1e-5}, false);
    g_assert_cmpint(steps_to_reach(trial, settings, true, goal), <=, cold / 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_dictionary_info(i); i++) {
        add_surveys("/convergence/promise", pdncg_dictionary_info(i)->name, test_promise);
        add_surveys("/convergence/extremes", pdncg_dictionary_info(i)->name, test_extremes);
    }
    add_surveys("/convergence/large", "itv", test_large);
    g_test_add_func("/convergence/unseen-corner", test_unseen_corner);
    g_test_add_func("/convergence/zero-readings", test_zero_readings);
    g_test_add_func("/convergence/unmeasured-mean", test_unmeasured_mean);
    g_test_add_func("/convergence/scale", test_scale_changes_nothing);
    g_test_add_func("/convergence/warm-start", test_warm_start_pays);
    return g_test_run();
}
