/* The reference cases against their minimisers, which another implementation found.
 * `-m thorough` adds the large ones and the tighter tolerances. */
#include "cases.h"

#include "app/solving/metrics.h"

#include <string.h>

static char *folder;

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

static void test_case(const void *name)
{
    g_autoptr(Case) problem = case_load(folder, name);
    g_autoptr(Run) run = check_solve(problem, "tol=1e-3");
    g_assert_cmpfloat_with_epsilon(run->objective, problem->objective, 1e-4 * problem->objective);
    g_assert_cmpuint(run->warnings->len, ==, strstr(name, "no-mean") != NULL);
    if (!problem->problem->is_signal)
        g_assert_cmpfloat_with_epsilon(run->metrics.psnr, problem->psnr, 0.01);
    if (g_test_thorough())
        run_unref(check_solve(problem, "tol=1e-5"));
    if (g_test_thorough() || problem_unknowns(problem->problem) <= 4096) {
        run_unref(check_solve(problem, "tol=1e-6"));
        case_rescale(problem, 4096);
        run_unref(check_solve(problem, "tol=1e-3"));
        run_unref(check_solve(problem, "tol=1e-6"));
    }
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
    static const char *const SLOW[] = {
        "phantom256-plain", "phantom256-fourier", "photo128-frame", "photo-blur", "radar", NULL};
    g_test_init(&argc, &argv, NULL);
    folder = g_test_build_filename(G_TEST_DIST, "..", "shared", "cases", NULL);
    g_auto(GStrv) names = case_names(folder);
    for (size_t i = 0; names[i]; i++) {
        g_autofree char *path = g_strconcat("/cases/minimiser/", names[i], NULL);
        if (g_test_thorough() || !g_strv_contains(SLOW, names[i]))
            g_test_add_data_func(path, names[i], test_case);
    }
    g_test_add_func("/cases/papers-profile", test_papers_profile);
    g_test_add_func("/cases/ssim", test_ssim);
    g_test_add_func("/cases/eigenvalues", test_eigenvalues);
    const int status = g_test_run();
    g_free(folder);
    return status;
}
