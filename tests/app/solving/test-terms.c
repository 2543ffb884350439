/* Sums of penalties, bounds, a residual and an offset, on each kind of problem. */
#include "cases.h"

#include "app/base/portable-math.h"
#include "app/project/project.h"
#include "app/solving/replay.h"
#include "tests/app/support/helpers.h"

#include <math.h>

enum {
    HEIGHT = 11,
    WIDTH = 14,
    PIXELS = HEIGHT * WIDTH,
    ROWS = 100,
    COILS = 2
};

typedef enum {
    GREY,
    COLOUR,
    COMPLEX,
    WITH_COILS,
    WEIGHTED,
    KINDS
} Kind;

static double *random_values(Random *random, size_t count)
{
    double *values = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = random_uniform(random);
    return values;
}

static Problem *problem_of_kind(Kind kind)
{
    Random random = random_start(1 + (int)kind, STREAM_PATTERN);
    const bool is_complex = kind == COMPLEX || kind == WITH_COILS;
    Problem *problem = problem_new(is_complex ? "fourier" : "dct", HEIGHT, WIDTH, false);
    PdncgOperatorSpec *spec = &problem->spec;
    int32_t *rows = g_new(int32_t, ROWS);
    for (int i = 0; i < ROWS; i++)
        rows[i] = i * 3 / 2;
    spec->rows = rows;
    spec->row_count = ROWS;
    spec->permutation = is_complex ? NULL : random_permutation(&random, PIXELS);
    spec->channels = kind == COLOUR ? 3 : 0;
    spec->is_complex = is_complex;
    if (kind == WITH_COILS) {
        spec->coils = COILS;
        spec->sensitivities = random_values(&random, (size_t)2 * COILS * PIXELS);
    }
    if (kind == WEIGHTED) {
        problem->weight_count = ROWS;
        problem->weights = random_values(&random, ROWS);
    }
    problem->truth = g_new(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        problem->truth[i] = 0.1 + 0.5 * (i % WIDTH > 4 + i / PIXELS) + 0.3 * (i % PIXELS > 80);
    problem->b = problem_measure(problem, problem->truth, &problem->m, NULL);
    for (size_t i = 0; i < problem->m; i++)
        problem->b[i] += 0.03 * random_gaussian(&random);
    return problem;
}

static double distance(const Run *a, const Run *b)
{
    return relative_distance(problem_unknowns(a->problem), a->x, b->x);
}

static void assert_within_bounds(const Run *run)
{
    for (size_t i = 0; i < problem_unknowns(run->problem); i++)
        g_assert_true(run->x[i] >= run->asked.min && run->x[i] <= run->asked.max);
}

static void assert_replays_from_a_file(Run *run)
{
    g_autoptr(Source) source = source_from_problem("set", run->problem);
    g_autoptr(Project) project = project_new(source, &run->asked);
    project_add_run(project, run);
    g_autoptr(GError) error = NULL;
    g_autoptr(Project) loaded = project_save(project, "run.pdncg", true, &error)
                                    ? project_load("run.pdncg", NULL, &error)
                                    : NULL;
    g_assert_no_error(error);
    const Run *saved = project_selected_run(loaded, NULL);
    g_assert_true(settings_equal_in(&saved->asked, &run->asked, SETTING_MODEL));
    g_assert_cmpfloat(saved->offset, ==, run->offset);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) again = replay_run(engine, saved, NULL);
    g_assert_cmpint(again->status, ==, PDNCG_CONVERGED);
    g_assert_cmpfloat(distance(again, run), <=, run->used.tol);
}

/* Each change moves the minimiser, so a solver that was kept when it should not be is found out. */
static void test_warm_across_changes(const void *kind)
{
    const char *const changes[] = {"model=itv",
                                   "model=itv+haar-frame:0.3",
                                   "model=itv+haar-frame",
                                   "chroma=0.5",
                                   "min=0.35",
                                   "max=0.6",
                                   "c=0.015",
                                   "min=none max=none",
                                   "model=itv:3",
                                   "offset=true"};
    g_autoptr(Problem) problem = problem_of_kind(GPOINTER_TO_INT(kind));
    g_autoptr(Engine) engine = engine_new();
    Settings settings = settings_from("c=0.02 mu=1e-3 tol=1e-6");
    g_autoptr(Run) last = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        if ((problem_is_complex(problem) && g_regex_match_simple("min|max", changes[i], 0, 0)) ||
            (problem_channels(problem) != 3 && g_str_has_prefix(changes[i], "chroma")))
            continue;
        g_test_message("%s", changes[i]);
        g_assert_true(settings_apply(&settings, changes[i], NULL));
        g_autoptr(Run) cold = solve_afresh(problem, settings, NULL, 0);
        Run *warm = engine_solve(engine, problem, &settings, true, NULL);
        g_assert_true(warm->warm == (last != NULL) && warm->status == PDNCG_CONVERGED);
        g_assert_cmpfloat(distance(warm, cold), <=, 4 * settings.tol);
        g_assert_true(!last || distance(warm, last) > 10 * settings.tol);
        assert_within_bounds(warm);
        assert_replays_from_a_file(warm);
        g_clear_pointer(&last, run_unref);
        last = warm;
    }
}

static double residual_norm_of(const Run *run)
{
    const Problem *problem = run->problem;
    size_t m = 0;
    g_autofree double *readings = problem_measure(problem, run->x, &m, NULL);
    double squares = 0;
    for (size_t i = 0; i < m; i++)
        squares += problem_weight(problem, i / problem_reading_size(problem)) *
                   pow(readings[i] - problem->b[i], 2);
    return sqrt(squares);
}

static void test_residual(const void *kind)
{
    g_autoptr(Problem) problem = problem_of_kind(GPOINTER_TO_INT(kind));
    g_autoptr(Run) run =
        solve_afresh(problem, settings_from("residual=0.3 model=itv+haar:0.2"), NULL, 0);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    g_assert_cmpfloat_with_epsilon(residual_norm_of(run), 0.3, 0.003);
    g_autoptr(Run) typed = solve_afresh(problem, run_exact_settings(run), NULL, 0);
    g_assert_cmpuint(typed->trials->len, ==, 0);
    g_assert_cmpfloat(distance(typed, run), <=, 1e-9);
    assert_replays_from_a_file(run);
}

static void test_another_kind_starts_cold(void)
{
    g_autoptr(Engine) engine = engine_new();
    const Settings settings = settings_from("c=0.02");
    for (Kind kind = GREY; kind <= COMPLEX; kind++) {
        g_autoptr(Problem) problem = problem_of_kind(kind);
        g_autoptr(Run) run = engine_solve(engine, problem, &settings, true, NULL);
        g_assert_true(!run->warm && run->status == PDNCG_CONVERGED);
    }
}

static void test_bounds_on_a_complex_picture(void)
{
    g_autoptr(Problem) problem = problem_of_kind(COMPLEX);
    g_autoptr(Engine) engine = engine_new();
    Settings settings = settings_from("c=0.02 min=0");
    GError *error = NULL;
    g_assert_null(engine_solve(engine, problem, &settings, true, &error));
    assert_error(&error, APP_ERROR_INPUT, "complex");
    settings.min = -INFINITY;
    g_autoptr(Run) run = engine_solve(engine, problem, &settings, true, NULL);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
}

static void test_metrics(void)
{
    g_autoptr(Problem) colour = problem_of_kind(COLOUR), phased = problem_of_kind(COMPLEX);
    double x[3 * PIXELS];
    for (size_t i = 0; i < G_N_ELEMENTS(x); i++)
        x[i] = colour->truth[i] + (i < PIXELS ? 0.1 * sqrt(3) : 0);
    g_autoptr(Problem) red = problem_of_kind(GREY);
    g_assert_cmpfloat_with_epsilon(metrics_of(colour, x).psnr, 20, 1e-9);
    g_assert_cmpfloat_with_epsilon(metrics_of(colour, x).ssim, (metrics_of(red, x).ssim + 2) / 3,
                                   1e-12);
    /* A quarter turn of phase leaves the magnitude as it is. */
    for (size_t i = 0; i < PIXELS; i++) {
        x[i] = -phased->truth[PIXELS + i];
        x[PIXELS + i] = phased->truth[i];
    }
    g_assert_cmpfloat(metrics_psnr(phased, x), >, 250);
    g_assert_cmpfloat_with_epsilon(metrics_of(phased, x).ssim, 1, 1e-12);
    g_assert_cmpfloat_with_epsilon(metrics_of(phased, x).relative_error, sqrt(2), 1e-12);
}

int main(int argc, char **argv)
{
    const char *const names[KINDS] = {"grey", "colour", "complex", "coils", "weighted"};
    g_test_init(&argc, &argv, NULL);
    for (int kind = 0; kind < KINDS; kind++) {
        g_autofree char *warm = g_strconcat("/terms/warm-across-changes/", names[kind], NULL);
        g_autofree char *residual = g_strconcat("/terms/residual/", names[kind], NULL);
        g_test_add_data_func(warm, GINT_TO_POINTER(kind), test_warm_across_changes);
        g_test_add_data_func(residual, GINT_TO_POINTER(kind), test_residual);
    }
    g_test_add_func("/terms/another-kind-starts-cold", test_another_kind_starts_cold);
    g_test_add_func("/terms/bounds-on-a-complex-picture", test_bounds_on_a_complex_picture);
    g_test_add_func("/terms/metrics", test_metrics);
    return run_in_scratch_folder();
}
