/* The warnings that say a model does not fit: that they come when they should, and only then. */
#include "cases.h"

#include "app/base/portable-math.h"
#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"
#include "app/simulate/scenes.h"
#include "app/solving/metrics.h"
#include "tests/app/support/helpers.h"

#include <math.h>
#include <string.h>

enum {
    SIDE = 32,
    PIXELS = SIDE * SIDE,
    READINGS = 400
};

/* A simulation is spared the tests of recording. */
static Problem *as_recorded(Problem *problem)
{
    problem->is_simulated = false;
    return problem;
}

static Problem *sampled_harbour(const char *sampling)
{
    g_autoptr(Source) source = source_from_original("", scene_harbour(SIDE), SIDE, SIDE, false);
    return as_recorded(must_sample(source, sampling));
}

static void add_noise(Problem *problem, double deviation)
{
    Random random = random_start(3, STREAM_NOISE);
    for (size_t i = 0; i < problem->m; i++)
        problem->b[i] += deviation * random_gaussian(&random);
}

/* A single-pixel camera with random patterns of `dark` and 1. */
static Problem *camera(int8_t dark)
{
    Problem *problem = problem_new("matrix", SIDE, SIDE, false);
    Random random = random_start(2, STREAM_PATTERN);
    int8_t *patterns = g_new(int8_t, (size_t)READINGS * PIXELS);
    for (size_t i = 0; i < (size_t)READINGS * PIXELS; i++)
        patterns[i] = (int8_t)(random_sign(&random) > 0 ? 1 : dark);
    problem->spec.small_entries = patterns;
    problem->spec.entry_rows = READINGS;
    problem->spec.entry_columns = PIXELS;
    problem->truth = scene_harbour(SIDE);
    problem->b = problem_measure(problem, problem->truth, &problem->m, NULL);
    add_noise(problem, 0.05);
    return problem;
}

/* The run's only warning, which must have these words. */
static const Warning *only_warning(const Run *run, const char *words)
{
    g_assert_cmpuint(run->warnings->len, ==, 1);
    const Warning *warning = run->warnings->pdata[0];
    if (!strstr(warning->text, words))
        g_error("“%s” should say “%s”", warning->text, words);
    return warning;
}

static void assert_no_warning(const Run *run, const char *what)
{
    if (run->warnings->len)
        g_error("%s: %s", what, ((const Warning *)run->warnings->pdata[0])->text);
}

static void check_offset(Problem *problem, double offset, const char *model)
{
    Settings settings = settings_from(model);
    g_test_message("%s, offset %g", model, offset);
    g_autoptr(Run) clean = solve_afresh(problem, settings, NULL, 0);
    assert_no_warning(clean, model);
    for (size_t i = 0; i < problem->m; i++)
        problem->b[i] += offset;
    g_autoptr(Run) spoilt = solve_afresh(problem, settings, NULL, 0);
    g_assert_true(settings_apply(&settings, only_warning(spoilt, "--offset")->assignments, NULL));
    g_autoptr(Run) mended = solve_afresh(problem, settings, NULL, 0);
    assert_no_warning(mended, model);
    g_assert_cmpfloat(mended->metrics.psnr, >, spoilt->metrics.psnr + 3);
    g_assert_cmpfloat_with_epsilon(mended->offset, offset, 0.15 * fabs(offset));
    problem_unref(problem);
}

static void test_offset(void)
{
    check_offset(camera(0), 100, "c=0.5");   /* most of it goes into the picture's mean */
    check_offset(camera(0), -250, "c=auto"); /* AC coupling */
    check_offset(camera(-1), 5, "c=1");
    /* All of it goes into one pixel. */
    check_offset(sampled_harbour("operator=walsh ratio=0.5 noise-psnr=40"), 3, "c=1");
}

static void test_drift_and_flicker(void)
{
    for (int flickers = 0; flickers < 2; flickers++) {
        g_autoptr(Problem) problem = camera(0);
        for (size_t i = 0; i < READINGS; i++)
            problem->b[i] += flickers ? 3 * sin((double)i / 3) : 8 * ((double)i / READINGS - 0.5);
        g_autoptr(Run) run = solve_afresh(problem, settings_from("c=3"), NULL, 0);
        only_warning(run, flickers ? "flickers" : "drift");
    }
}

/* The readings are the middle of a larger scene that was blurred. */
static void test_borders(void)
{
    const size_t margin = 8, side = SIDE + 2 * margin;
    g_autoptr(Source) scene = source_from_original("", scene_harbour(side), side, side, false);
    g_autoptr(Problem) whole = as_recorded(must_sample(scene, "operator=blur ratio=1"));
    g_autoptr(Problem) problem = sampled_harbour("operator=blur ratio=1");
    for (size_t i = 0; i < PIXELS; i++)
        problem->b[i] = whole->b[(i / SIDE + margin) * side + i % SIDE + margin];
    add_noise(problem, 0.005);
    const char *const weights[] = {"c=1e-4", "c=0.1"};
    for (size_t i = 0; i < G_N_ELEMENTS(weights); i++) {
        g_autoptr(Run) run = solve_afresh(problem, settings_from(weights[i]), NULL, 0);
        only_warning(run, "“convolution”");
    }
}

static void test_range(void)
{
    g_autoptr(Problem) problem = sampled_harbour("operator=blur ratio=1");
    add_noise(problem, 0.02);
    Settings settings = settings_from("c=1e-6 mu=1e-2");
    g_autoptr(Run) wild = solve_afresh(problem, settings, NULL, 0);
    g_assert_cmpfloat(wild->metrics.relative_error, >, 1);
    g_assert_true(settings_apply(&settings, only_warning(wild, "far outside")->assignments, NULL));
    g_autoptr(Run) mended = solve_afresh(problem, settings, NULL, 0);
    assert_no_warning(mended, "an automatic c");
}

static double *scene_points(size_t side)
{
    Random random = random_start(5, STREAM_PATTERN);
    double *sky = g_new(double, side *side);
    for (size_t i = 0; i < side * side; i++)
        sky[i] = random_uniform(&random) < 0.03 ? random_uniform(&random) : 0;
    return sky;
}

/* Sound readings, whatever the scene, the operator and c. */
static void test_no_false_alarm(void)
{
    double *(*const scenes[])(size_t) = {scene_harbour, scene_phantom, scene_points};
    const char *const transforms[] = {"dct", "fourier", "walsh", "walsh01", "pixels"};
    const char *const patterns[] = {"uniform", "variable", "lowest", "radial", "cartesian"};
    const char *const others[] = {"blur", "matrix pattern=signs", "matrix", "blocks"};
    GRand *dice = g_rand_new_with_seed(11);
    for (int round = 0; round < (g_test_thorough() ? 3000 : 150); round++) {
        const size_t side = round % 5 ? 16 : SIDE;
        g_autoptr(Source) source =
            source_from_original("", scenes[round % 3](side), side, side, false);
        g_autofree char *transform =
            g_strdup_printf("%s pattern=%s", transforms[g_rand_int_range(dice, 0, 5)],
                            patterns[g_rand_int_range(dice, 0, 5)]);
        const char *measured = round % 4 ? transform : others[g_rand_int_range(dice, 0, 4)];
        const double ratio = g_rand_double_range(dice, 0.15, 0.9);
        const double c = pow(10, g_rand_double_range(dice, -4, 3));
        g_autofree char *text =
            g_strdup_printf("operator=%s ratio=%s c=%s seed=%d scramble=%s noise-psnr=%d mu=1e-3",
                            measured, number_text(ratio, 2).text, number_text(c, 2).text, round,
                            g_rand_boolean(dice) ? "true" : "false", 20 + round % 7 * 5);
        g_autoptr(Problem) problem = as_recorded(must_sample(source, text));
        g_autoptr(Run) run = solve_afresh(problem, settings_from(text), NULL, 0);
        if (run->scale.mean_is_measured)
            assert_no_warning(run, text);
    }
    g_rand_free(dice);
}

static void test_examples(void)
{
    for (size_t i = 0; example_at(i); i++) {
        g_autoptr(Source) source = example_source(example_at(i), NULL);
        Settings settings = example_settings(example_at(i));
        if (source->measured && !g_test_thorough())
            continue; /* it cannot be made smaller */
        if (!g_test_thorough())
            g_assert_true(settings_apply(&settings, "size=32 tol=0.05", NULL));
        g_autoptr(Problem) problem = as_recorded(source_problem(source, &settings, NULL));
        g_autoptr(Run) run = solve_afresh(problem, settings, NULL, 0);
        if (settings.drop_mean)
            only_warning(run, "mean brightness");
        else
            assert_no_warning(run, example_at(i)->name);
    }
}

static void test_simulated_spike(void)
{
    double *signal = g_new0(double, PIXELS);
    signal[0] = 100;
    g_autoptr(Source) source = source_from_original("", signal, 1, PIXELS, true);
    g_autoptr(Problem) problem = must_sample(source, "operator=walsh");
    g_autoptr(Run) run = solve_afresh(problem, settings_from("model=identity c=1"), NULL, 0);
    assert_no_warning(run, "a spike where an offset would gather");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fit-check/offset", test_offset);
    g_test_add_func("/fit-check/drift-and-flicker", test_drift_and_flicker);
    g_test_add_func("/fit-check/borders", test_borders);
    g_test_add_func("/fit-check/range", test_range);
    g_test_add_func("/fit-check/no-false-alarm", test_no_false_alarm);
    g_test_add_func("/fit-check/examples", test_examples);
    g_test_add_func("/fit-check/simulated-spike", test_simulated_spike);
    return g_test_run();
}
