/* Planes, maps, weights, bounds and penalties mixed at random, against a dense solve.
 * `-m thorough` runs many more. */
#include "dense-minimiser.h"
#include "promise.h"

#include <math.h>
#include <string.h>

static const HardSeed HARD[] = {
    {NULL, 57},        /* a flat picture that hangs on a bound while σ is still soft */
    {"fourier", 53},   /* more than twice the tolerance is left if the step may be three times it */
    {"fourier", 5638}, /* an offset makes AᵀA differ from its diagonal in just two entries */
    {"walsh01", 3588}, /* the last step frees a pixel from a bound */
    {"blocks", 3363},  /* it turns a group of several planes, which can then slide */
    {"radon", 3689},   /* the same, by a very small angle */
    {0},
};

static bool one_in(GRand *rand, int count)
{
    return g_rand_int_range(rand, 0, count) == 0;
}

static const char *random_model(GRand *rand)
{
    static const char *const MODELS[] = {"itv",     "itv",  "itv", "atv",     "haar-frame",
                                         "wavelet", "haar", "dct", "identity"};
    return MODELS[g_rand_int_range(rand, 0, G_N_ELEMENTS(MODELS))];
}

static Recipe random_recipe(GRand *rand, const char *name, guint32 round)
{
    Recipe recipe = {name, random_model(rand), .seed = round};
    recipe.channels = (const size_t[]){1, 1, 3, 3, 2, 5}[g_rand_int_range(rand, 0, 6)];
    recipe.is_complex = recipe.channels <= 2 && one_in(rand, 3);
    const bool takes_coils = pdncg_operator_find(name)->domain == PDNCG_DOMAIN_FOURIER;
    recipe.coils = recipe.is_complex && takes_coils ? (size_t)g_rand_int_range(rand, 0, 4) : 0;
    const size_t pixels = 75 / recipe.channels / (recipe.is_complex ? 2 : 1);
    recipe.height = 2 * (size_t)g_rand_int_range(rand, 0, 3) + 1;
    recipe.width = MAX(5, MIN(15, pixels / recipe.height) | 1);
    recipe.ratio = fmin(1, log_uniform(rand, 0.4, 1.5));
    recipe.scale = log_uniform(rand, 1e-4, 1e4);
    recipe.noise = log_uniform(rand, 1e-2, 0.3);
    recipe.scramble = one_in(rand, 3);
    recipe.is_weighted = one_in(rand, 3);
    recipe.fits_offset = one_in(rand, 5);
    recipe.is_bounded = !recipe.is_complex && one_in(rand, 2);
    recipe.second_model = one_in(rand, 3) ? random_model(rand) : NULL;
    recipe.kappa = log_uniform(rand, 0.03, 3);
    recipe.chroma = one_in(rand, 4) ? 1 : log_uniform(rand, 0.5, 4);
    return recipe;
}

static void check_objective(Trial *trial, PdncgSettings settings)
{
    const double *x = pdncg_solver_state(trial->solver)->x;
    const double f = trial_objective(trial, x, settings.c, settings.mu, NULL);
    /* Where a flat picture fits the readings, f is nothing but the rounding of √(μ² + |y|²) − μ. */
    const double rounding = 1e-14 * settings.c * settings.mu * (double)trial->n;
    g_assert_cmpfloat_with_epsilon(pdncg_solver_objective(trial->solver, NULL, NULL), f,
                                   1e-9 * f + rounding);
}

static void test_mixtures(Survey *survey, const void *name)
{
    const guint32 rounds = g_test_thorough() ? 1000 : 8;
    for (guint32 round = 0; survey_next(survey, rounds, HARD, &round);) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(round + g_str_hash(name));
        g_autoptr(Trial) trial = trial_new(random_recipe(rand, name, round));
        const PdncgScale *scale = pdncg_solver_scale(trial->solver);
        const double c = log_uniform(rand, 1e-3, 0.1) * trial->recipe.scale * scale->gain;
        const double mu = log_uniform(rand, 1e-4, 1e-2) * trial->recipe.scale;
        /* With the mean unmeasured there may be many minimisers. */
        g_autofree double *minimiser =
            scale->mean_is_measured ? dense_minimiser(trial, c, mu, 1e-7, NULL) : NULL;
        if (!minimiser)
            continue;
        survey->checked++;
        PdncgSettings settings = {.c = c, .mu = mu, .tol = log_uniform(rand, 1e-5, 1e-2)};
        should_converge(survey, trial, settings, false, minimiser);
        check_objective(trial, settings);
        settings.warm_up = round % 2 ? PDNCG_WARM_UP_ON : PDNCG_WARM_UP_OFF;
        trial_solve(trial, (PdncgSettings){.c = c * log_uniform(rand, 0.3, 3), .mu = mu}, false);
        should_converge(survey, trial, settings, true, minimiser);
        check_objective(trial, settings);
        settings.tol = 1e-3;
        settings.warm_up = PDNCG_WARM_UP_AUTO;
        settings.profile = round % 3 == 0 ? PDNCG_PROFILE_PAPER : PDNCG_PROFILE_DEFAULT;
        settings.method = round % 3;
        settings.max_iterations = settings.method == PDNCG_METHOD_PDHG ? 3000 : 100;
        g_assert_cmpint(keeps_promise(survey, trial, settings, false, minimiser), !=, PDNCG_FAILED);
        check_objective(trial, settings);
    }
    g_assert_cmpuint((size_t)2 * survey->checked, >=, survey->drawn);
    g_assert_cmpuint(survey->unfinished, ==, 0);
}

static void test_every_method_takes_everything(void)
{
    g_autoptr(Trial) trial = trial_new(
        (Recipe){"dct", "itv", 5, 5, .ratio = 0.8, .noise = 0.1, .channels = 3, .is_weighted = true,
                 .is_bounded = true, .second_model = "haar", .kappa = 0.3, .chroma = 2});
    g_autofree double *minimiser = dense_minimiser(trial, 0.01, 1e-2, 1e-7, NULL);
    g_assert_nonnull(minimiser);
    for (PdncgMethod method = 0; method <= PDNCG_METHOD_PDHG; method++) {
        const PdncgSettings settings = {.c = 0.01, .mu = 1e-2, .tol = 1e-5, .method = method};
        g_assert_cmpint(keeps_promise(&(Survey){0}, trial, settings, false, minimiser), ==,
                        PDNCG_CONVERGED);
        check_objective(trial, settings);
    }
}

/* 0/1 patterns hold the mean far more stiffly than anything else, and the bounds must outgrow that.
 */
static void test_bounds_against_the_mean(void)
{
    /* Of these scenes, 11 and 16 break the promise if they do not. */
    for (guint32 seed = 11; seed <= 16; seed++) {
        g_autoptr(Trial) trial = trial_new((Recipe){
            "walsh01", "itv", 8, 16, .ratio = 1, .noise = 0.05, .seed = seed, .is_bounded = true});
        const PdncgSettings settings = {
            .c = 1e-3 * pdncg_solver_scale(trial->solver)->gain, .mu = 1e-2, .tol = 1e-3};
        g_autofree double *minimiser = dense_minimiser(trial, settings.c, settings.mu, 1e-7, NULL);
        g_assert_nonnull(minimiser);
        g_assert_cmpint(keeps_promise(&(Survey){0}, trial, settings, false, minimiser), ==,
                        PDNCG_CONVERGED);
    }
}

static void test_offset_is_found(void)
{
    g_autoptr(Trial) trial = trial_new(
        (Recipe){"matrix", "itv", 9, 11, .ratio = 0.7, .is_weighted = true, .fits_offset = true});
    const PdncgState *state = trial_solve(trial, (PdncgSettings){.c = 1e-4, .mu = 1e-5}, false);
    g_assert_cmpfloat_with_epsilon(state->offset, 3, 0.02);
}

/* A constant added to every pixel of every channel cannot be told from an offset. */
static void test_offset_hides_one_mean(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"pixels", "itv", 7, 9, .ratio = 1, .channels = 3, .fits_offset = true});
    const PdncgState *state = trial_solve(trial, (PdncgSettings){.c = 1e-6, .tol = 1e-7}, false);
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
    g_assert_false(pdncg_solver_scale(trial->solver)->mean_is_measured);
    double sum = 0;
    for (size_t i = 0; i < trial->n; i++) {
        sum += state->x[i];
        g_assert_cmpfloat_with_epsilon(state->x[i] + state->offset, trial->b[i], 1e-4);
    }
    g_assert_cmpfloat(fabs(sum), <, 1e-10);
}

static void test_bad_problems(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"pixels", "itv", 1, 2, .ratio = 1, .is_complex = true});
    g_autoptr(PdncgProblem) problem = pdncg_problem_new(trial->op, trial->b, NULL);
    PdncgError error;
    g_assert_null(pdncg_solver_for(problem, &error));
    g_assert_nonnull(strstr(error.message, "no penalty"));
    g_assert_false(pdncg_problem_set_bounds(problem, 2, 1, &error));
    g_assert_nonnull(strstr(error.message, "above the maximum"));
    g_assert_false(pdncg_problem_set_bounds(problem, 0, INFINITY, &error));
    g_assert_nonnull(strstr(error.message, "complex"));
    g_assert_false(pdncg_problem_set_weights(problem, (const double[]){1, -1}, 2, &error));
    g_assert_nonnull(strstr(error.message, "negative"));
    g_assert_false(pdncg_problem_set_weights(problem, (const double[]){1, 1, 1}, 3, &error));
    g_assert_nonnull(strstr(error.message, "3 weights for 2"));
    g_assert_false(pdncg_problem_add_penalty(problem, trial->dictionaries[0], 0, NULL));
}

enum {
    TRIPLES = 4,
    SAMPLES = 3 * TRIPLES
};

/* Copies, until the count of calls that `data` points to runs out. */
static bool copy_while_allowed(void *data, const double *in, double *out)
{
    int *allowed = data;
    memcpy(out, in, SAMPLES * sizeof *in);
    return (*allowed)-- > 0;
}

/* With A = W = I, each group of three shrinks by c along itself. Any one call may fail. */
static void test_callers_maps(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(7);
    g_autofree double *b = random_vector(rand, SAMPLES);
    int allowed = 0;
    const PdncgCallbacks callbacks = {
        sizeof callbacks,  1, SAMPLES, SAMPLES, .data = &allowed, copy_while_allowed,
        copy_while_allowed};
    const PdncgAnalysis analysis = {
        sizeof analysis, 1, SAMPLES, TRIPLES, 3, copy_while_allowed, copy_while_allowed, &allowed};
    const PdncgSettings settings = {sizeof settings, 0.8, 1e-9, .tol = 1e-7};
    g_autoptr(PdncgOperator) op = pdncg_operator_from_callbacks(&callbacks, NULL, NULL);
    g_autoptr(PdncgDictionary) dictionary = pdncg_dictionary_from_callbacks(&analysis, NULL, NULL);
    for (int limit = 0;; limit += 1 + limit / 40) {
        PdncgError error = {0};
        allowed = limit;
        g_autoptr(PdncgSolver) solver = pdncg_solver_new(op, dictionary, b, &error);
        if (!solver || !pdncg_solver_start(solver, &settings, false, &error)) {
            g_assert_cmpint(error.code, ==, PDNCG_ERROR_CALLBACK);
            continue;
        }
        while (pdncg_solver_step(solver) == PDNCG_RUNNING)
            continue;
        const PdncgState *state = pdncg_solver_state(solver);
        g_assert_true(isfinite(dot(SAMPLES, state->x, state->x)));
        g_assert_cmpint(state->status, ==, allowed < 0 ? PDNCG_FAILED : PDNCG_CONVERGED);
        if (allowed < 0) {
            g_assert_cmpint(pdncg_solver_error(solver)->code, ==, PDNCG_ERROR_CALLBACK);
            continue;
        }
        for (size_t i = 0; i < SAMPLES; i++) {
            const double *group = b + i % TRIPLES;
            const double size = hypot(group[0], hypot(group[TRIPLES], group[SAMPLES - TRIPLES]));
            g_assert_cmpfloat_with_epsilon(state->x[i], b[i] * fmax(0, 1 - 0.8 / size), 1e-6);
        }
        return;
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_operator_info(i); i++)
        add_surveys("/general/mixtures", pdncg_operator_info(i)->name, test_mixtures);
    g_test_add_func("/general/every-method", test_every_method_takes_everything);
    g_test_add_func("/general/bounds-against-the-mean", test_bounds_against_the_mean);
    g_test_add_func("/general/offset", test_offset_is_found);
    g_test_add_func("/general/offset-hides-one-mean", test_offset_hides_one_mean);
    g_test_add_func("/general/bad-problems", test_bad_problems);
    g_test_add_func("/general/callers-maps", test_callers_maps);
    return g_test_run();
}
