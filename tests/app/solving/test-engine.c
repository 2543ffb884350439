/* Settings, runs and sweeps, on problems that the program draws. */
#include "cases.h"

#include "app/base/json-text.h"
#include "app/simulate/sampling.h"
#include "app/simulate/scenes.h"
#include "app/solving/replay.h"
#include "app/solving/sweep.h"
#include "tests/app/support/helpers.h"

#include <math.h>
#include <string.h>

enum {
    SIDE = 24,
    PIXELS = SIDE * SIDE
};

static Settings settings_with(const char *changes)
{
    Settings settings = settings_defaults();
    g_assert_true(settings_apply(&settings, "ratio=0.5 scramble=true noise-psnr=25 c=0.02", NULL));
    g_assert_true(settings_apply(&settings, changes, NULL));
    return settings;
}

static Problem *sampled_phantom(size_t side, const Settings *settings)
{
    g_autoptr(Source) source = source_from_original("", scene_phantom(side), side, side, false);
    return source_problem(source, settings, NULL);
}

static void test_json_of_round_numbers(void)
{
    g_autoptr(JsonObject) object = json_object_new();
    json_object_set_double_member(object, "a", 1e-8);
    json_object_set_string_member(object, "b", "1e-08.0\n");
    json_object_set_double_member(object, "c", 1e22);
    g_autofree char *text = json_text(object);
    g_assert_cmpstr(text, ==,
                    "{\n  \"a\" : 1e-08,\n  \"b\" : \"1e-08.0\\n\",\n  \"c\" : 1e+22\n}\n");
}

static void test_metrics_closed_form(void)
{
    const Settings settings = settings_with("");
    g_autoptr(Problem) problem = sampled_phantom(SIDE, &settings);
    double x[PIXELS];
    for (size_t i = 0; i < PIXELS; i++)
        x[i] = problem->truth[i] + (i % 2 ? 0.1 : -0.1);
    g_assert_cmpfloat_with_epsilon(metrics_of(problem, x).psnr, 20, 1e-9);
    g_assert_cmpfloat_with_epsilon(metrics_of(problem, problem->truth).ssim, 1, 1e-12);
}

static void test_replay_of_a_warm_run(void)
{
    Settings settings = settings_with("");
    g_autoptr(Problem) problem = sampled_phantom(SIDE, &settings);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Engine) other = engine_new();
    run_unref(engine_solve(engine, problem, &settings, false, NULL));
    settings.c /= 2;
    g_autoptr(Run) run = engine_solve(engine, problem, &settings, true, NULL);
    g_autoptr(Run) again = replay_run(other, run, NULL);
    g_assert_true(run->warm);
    g_assert_cmpfloat(relative_distance(PIXELS, again->x, run->x), <, 1e-12);
}

/* As if an older solver had needed fewer steps, or more. */
static void test_replay_by_another_path(void)
{
    const Settings settings = settings_with("tol=1e-5");
    g_autoptr(Problem) problem = sampled_phantom(SIDE, &settings);
    g_autoptr(Run) exact = solve_afresh(problem, settings_with("tol=1e-9"), NULL, 0);
    g_autoptr(Engine) engine = engine_new();
    for (int variant = 0; variant < 4; variant++) {
        const bool stops_at_an_error = variant / 2;
        g_autoptr(Run) saved =
            solve_afresh(problem, settings, exact->x, stops_at_an_error ? 1e-5 : 0);
        if (variant % 2) {
            g_array_remove_range(saved->history, 0, saved->history->len - 2);
            saved->used.max_iterations = 2;
        } else {
            saved->used.stages.count = 0;
        }
        g_autoptr(Run) again = replay_run(engine, saved, NULL);
        g_assert_cmpstr(run_status_name(again), ==, run_status_name(saved));
        g_assert_cmpfloat(relative_distance(PIXELS, again->x, saved->x), <=, 2 * settings.tol);
    }
}

static size_t threads_at_start;

/* Whichever build of OpenBLAS is loaded, none of its threads is left to spin. */
static void test_no_blas_threads(void)
{
#ifdef __SANITIZE_THREAD__
    g_test_skip("ThreadSanitizer has a thread of its own");
#else
    g_assert_cmpuint(threads_at_start, ==, 1);
#endif
}

static void test_automatic_c_ignores_the_truth(void)
{
    const Settings settings = settings_with("c=auto");
    g_autoptr(Problem) problem = sampled_phantom(SIDE, &settings);
    g_autoptr(Problem) blind = sampled_phantom(SIDE, &settings);
    g_clear_pointer(&blind->truth, g_free);
    g_autoptr(Run) seeing = solve_afresh(problem, settings, NULL, 0);
    g_autoptr(Run) run = solve_afresh(blind, settings, NULL, 0);
    g_assert_cmpuint(run->trials->len, >=, 3);
    g_assert_cmpfloat(run->used.c, ==, seeing->used.c);
}

/* Large enough that the loops are shared out. */
static void test_threads_repeat(void)
{
    const size_t side = 320;
    Settings settings = settings_with("threads=3 max-iterations=3");
    g_autoptr(Problem) problem = sampled_phantom(side, &settings);
    g_autoptr(Run) first = solve_afresh(problem, settings, NULL, 0);
    g_autoptr(Run) second = solve_afresh(problem, settings, NULL, 0);
    settings.threads = 1;
    g_autoptr(Run) alone = solve_afresh(problem, settings, NULL, 0);
    g_assert_cmpint(first->used.threads, ==, 3);
    g_assert_cmpfloat(relative_distance(side * side, first->x, second->x), ==, 0);
    g_assert_cmpfloat(relative_distance(side * side, first->x, alone->x), <, 1e-5);
}

static void test_sweep_walks_to_neighbours(void)
{
    Sweep sweep = {settings_defaults()};
    g_assert_true(sweep_add_axis(&sweep, "mu=1e-2:1e-4:3", NULL));
    g_assert_true(sweep_add_axis(&sweep, "c=1e-3:1:4", NULL));
    static const size_t ORDER[] = {3, 2, 1, 0, 4, 5, 6, 7, 11, 10, 9, 8};
    for (size_t turn = 0; turn < G_N_ELEMENTS(ORDER); turn++)
        g_assert_cmpuint(sweep_point_at_turn(&sweep, turn), ==, ORDER[turn]);
    g_assert_cmpfloat_with_epsilon(sweep_settings(&sweep, 6).c, 0.1, 1e-12);
    g_assert_cmpfloat_with_epsilon(sweep_settings(&sweep, 6).mu, 1e-3, 1e-12);
}

int main(int argc, char **argv)
{
    /* A thread stays listed for a moment after it is joined. */
    for (int i = 0; i < 100 && (threads_at_start = count_files("/proc/self/task")) > 1; i++)
        g_usleep(10000);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/round-numbers", test_json_of_round_numbers);
    g_test_add_func("/metrics/closed-form", test_metrics_closed_form);
    g_test_add_func("/engine/replay-of-a-warm-run", test_replay_of_a_warm_run);
    g_test_add_func("/engine/replay-by-another-path", test_replay_by_another_path);
    g_test_add_func("/engine/no-blas-threads", test_no_blas_threads);
    g_test_add_func("/engine/automatic-c-ignores-the-truth", test_automatic_c_ignores_the_truth);
    g_test_add_func("/engine/threads-repeat", test_threads_repeat);
    g_test_add_func("/sweep/walks-to-neighbours", test_sweep_walks_to_neighbours);
    return g_test_run();
}
