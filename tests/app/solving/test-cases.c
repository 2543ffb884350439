/* The reference cases against their minimisers, which another implementation found.
 * `-m thorough` gives the large ones the tighter tolerances too, and an automatic c. */
#include "cases.h"

#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"
#include "app/solving/metrics.h"

#include <math.h>
#include <string.h>

static char *folder, *general_folder;

static bool has_cases(void)
{
    const bool found = g_file_test(folder, G_FILE_TEST_IS_DIR);
    if (!found)
        g_test_skip("../shared is absent");
    return found;
}

static Run *check_solve(const Case *problem, const char *changes)
{
    const Settings settings = case_settings(problem, changes);
    Run *run = solve_afresh(problem->problem, settings, NULL, 0);
    const double error =
        relative_distance(problem_unknowns(problem->problem), run->x, problem->minimiser);
    g_test_message("%s, %s: error %.1e", problem->name, changes, error);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    g_assert_cmpfloat(error, <=, 2 * run->used.tol);
    return run;
}

static void check_warnings(const Case *problem, const Run *run)
{
    for (guint i = 0; i < run->warnings->len; i++)
        g_test_message("%s", ((const Warning *)run->warnings->pdata[i])->text);
    g_assert_cmpuint(run->warnings->len, ==, strstr(problem->name, "no-mean") != NULL);
}

static void check_case(const char *in_folder, const char *name)
{
    g_autoptr(Case) problem = case_load(in_folder, name);
    g_autoptr(Run) run = check_solve(problem, "tol=1e-3");
    g_assert_cmpfloat_with_epsilon(run->objective, problem->objective, 1e-4 * problem->objective);
    check_warnings(problem, run);
    const Metrics metrics = metrics_of(problem->problem, problem->minimiser);
    g_assert_cmpfloat_with_epsilon(metrics.relative_error, problem->relative_error,
                                   1e-3 * problem->relative_error);
    if (!problem->problem->is_signal && !isnan(problem->psnr))
        g_assert_cmpfloat_with_epsilon(run->metrics.psnr, problem->psnr, 0.01);
    const bool is_small = problem_unknowns(problem->problem) <= 4096;
    if (g_test_thorough() || is_small || in_folder == general_folder)
        run_unref(check_solve(problem, "tol=1e-6"));
    if (!g_test_thorough() && !is_small)
        return;
    g_autoptr(Run) automatic =
        solve_afresh(problem->problem, case_settings(problem, "c=auto mu=auto"), NULL, 0);
    check_warnings(problem, automatic);
    case_rescale(problem, 4096);
    run_unref(check_solve(problem, "tol=1e-3"));
    run_unref(check_solve(problem, "tol=1e-6"));
}

static void test_case(const void *name)
{
    check_case(folder, name);
}

static void test_general_case(const void *name)
{
    check_case(general_folder, name);
}

static void add_cases(const char *prefix, char *const *names, GTestDataFunc test)
{
    for (; *names; names++) {
        g_autofree char *path = g_strconcat(prefix, *names, NULL);
        g_test_add_data_func(path, *names, test);
    }
}

/* Wide flat regions mislead a search on rough solves, and nearly exact recovery one that stops
 * early. */
static void test_automatic_c(const void *name_and_changes)
{
    g_auto(GStrv) words = g_strsplit(name_and_changes, " ", 2);
    const Example *example = example_find(words[0], NULL);
    Settings settings = example_settings(example);
    g_assert_true(settings_apply(&settings, words[1], NULL));
    g_assert_true(settings_apply(&settings, "c=auto mu=auto warm-up=auto", NULL));
    g_autoptr(Source) source = example_source(example, NULL);
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    g_autoptr(Run) chosen = solve_afresh(problem, settings, NULL, 0);
    for (int way = -1; way <= 1; way += 2) {
        settings.c = chosen->used.c * pow(1.5, way);
        g_autoptr(Run) other = solve_afresh(problem, settings, NULL, 0);
        g_assert_cmpfloat(other->metrics.psnr, <, chosen->metrics.psnr + 0.5);
    }
}

/* The coarsest patterns of a busy picture give one result for every small c, and the smallest are
 * slow. */
static void test_automatic_c_stays_large(void)
{
    const size_t side = 256;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double *picture = g_new0(double, side *side);
    for (int box = 0; box < 6000; box++) {
        const size_t corner = g_rand_int_range(random, 0, (int)(side * side));
        const size_t width = (size_t)(2.5 / g_rand_double_range(random, 0.03, 1));
        const size_t height = (size_t)(2.5 / g_rand_double_range(random, 0.03, 1));
        const double grey = g_rand_double(random);
        for (size_t i = 0; i < width * height; i++)
            picture[(corner + i / width * side + i % width) % (side * side)] = grey;
    }
    Settings settings = settings_defaults();
    g_assert_true(settings_apply(
        &settings, "operator=walsh scramble=false pattern=lowest ratio=0.1 noise-psnr=40", NULL));
    g_autoptr(Source) source = source_from_original("", picture, side, side, false);
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    g_autoptr(Run) chosen = solve_afresh(problem, settings, NULL, 0);
    settings.c = 30 * chosen->used.c;
    g_autoptr(Run) larger = solve_afresh(problem, settings, NULL, 0);
    g_assert_cmpfloat(larger->metrics.psnr, <, chosen->metrics.psnr - 0.05);
}

static void test_papers_profile(void)
{
    if (!has_cases())
        return;
    g_autoptr(Case) problem = case_load(folder, g_test_thorough() ? "phantom256" : "phantom32");
    run_unref(check_solve(problem, "profile=paper"));
}

/* The figure is scikit-image's. */
static void test_ssim(void)
{
    if (!has_cases())
        return;
    g_autoptr(Case) problem = case_load(folder, "photo-inpaint");
    g_assert_cmpfloat_with_epsilon(metrics_of(problem->problem, problem->minimiser).ssim, 0.8438,
                                   5e-5);
}

/* The figures are NumPy's: the ends of the spectra of B and of N⁻¹B, with ρ = 0.5. */
static void test_eigenvalues(void)
{
    static const struct {
        const char *changes;
        double ends[2][2];
    } EXPECTED[] = {{"rho=0.5 tol=1e-9", {{0.02625, 11564}, {0.05081, 2}}},
                    {"rho=0.5 tol=1e-9 mu=1e-3", {{0.02689, 118.35}, {0.05199, 2}}}};
    if (!has_cases())
        return;
    g_autoptr(Case) problem = case_load(folder, "phantom32");
    g_autoptr(Engine) engine = engine_new();
    double values[32 * 32];
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED); i++) {
        const Settings settings = case_settings(problem, EXPECTED[i].changes);
        run_unref(engine_solve(engine, problem->problem, &settings, false, NULL));
        for (int pencil = 0; pencil < 2; pencil++) {
            const double *ends = EXPECTED[i].ends[pencil];
            g_assert_true(pdncg_solver_spectrum(engine_solver(engine), pencil, values, NULL));
            g_assert_cmpfloat_with_epsilon(values[0], ends[0], 3e-4 * ends[0]);
            g_assert_cmpfloat_with_epsilon(values[G_N_ELEMENTS(values) - 1], ends[1],
                                           3e-4 * ends[1]);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/automatic-c/scrambled", "phantom ", test_automatic_c);
    g_test_add_data_func("/automatic-c/nearly-exact", "radar ", test_automatic_c);
    g_test_add_data_func("/automatic-c/wide-gaps", "phantom scramble=false pattern=uniform",
                         test_automatic_c);
    g_test_add_func("/automatic-c/stays-large", test_automatic_c_stays_large);
    folder = g_test_build_filename(G_TEST_DIST, "..", "shared", "cases", NULL);
    general_folder = g_test_build_filename(G_TEST_DIST, "..", "shared", "general", NULL);
    g_auto(GStrv) names = case_names(folder), general_names = case_names(general_folder);
    add_cases("/cases/minimiser/", names, test_case);
    add_cases("/cases/general/", general_names, test_general_case);
    g_test_add_func("/cases/papers-profile", test_papers_profile);
    g_test_add_func("/cases/ssim", test_ssim);
    g_test_add_func("/cases/eigenvalues", test_eigenvalues);
    const int status = g_test_run();
    g_free(folder);
    g_free(general_folder);
    return status;
}
