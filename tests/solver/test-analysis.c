#include "support.h"

#include <math.h>

/* At x = 0, denoising a signal has B = I + (c/μ)·L, with L's eigenvalues 4·sin²(πk/2n). */
static void test_spectrum_closed_form(void)
{
    enum {
        N = 40
    };
    g_autoptr(Trial) trial = trial_new((Recipe){"pixels", "itv", 1, N, .ratio = 1});
    const PdncgSettings settings = {sizeof settings, 0.3, 0.1, 0.25,
                                    .continuation = PDNCG_CONTINUATION_OFF};
    double b[N];
    double pencil[N];
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    g_assert_true(pdncg_solver_spectrum(trial->solver, false, b, NULL));
    g_assert_true(pdncg_solver_spectrum(trial->solver, true, pencil, NULL));
    for (int k = 0; k < N; k++) {
        const double penalty = 3 * 4 * pow(sin(G_PI * k / (2 * N)), 2);
        g_assert_cmpfloat_with_epsilon(b[k], 1 + penalty, 1e-12);
        g_assert_cmpfloat_with_epsilon(pencil[N - 1 - k], (1 + penalty) / (0.25 + penalty), 1e-12);
    }
}

static void test_ritz_values_reach_the_ends(const void *model)
{
    enum {
        N = 12 * 9
    };
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", model, 12, 9, .noise = 0.1, .scramble = true});
    trial_solve(trial, (PdncgSettings){.c = 0.03, .mu = 1e-2}, false);
    for (int preconditioned = 0; preconditioned < 2; preconditioned++) {
        double all[N];
        double ritz[N];
        size_t count = N;
        g_assert_true(pdncg_solver_spectrum(trial->solver, preconditioned, all, NULL));
        g_assert_true(pdncg_solver_ritz(trial->solver, preconditioned, ritz, &count, NULL));
        g_assert_cmpfloat_with_epsilon(ritz[0], all[0], 0.05 * all[0]);
        g_assert_cmpfloat_with_epsilon(ritz[count - 1], all[N - 1], 0.01 * all[N - 1]);
    }
}

static double truth_error(Trial *trial, double c)
{
    return distance(trial->n, trial_solve(trial, (PdncgSettings){.c = c}, false)->x, trial->truth);
}

static void test_search_finds_a_good_c(const void *operator_name)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){operator_name, "itv", 64, 64, .ratio = 0.4, .scale = 1e3, .noise = 0.15,
                           .scramble = true, .seed = 5});
    g_autoptr(PdncgSearch) search =
        pdncg_search_new(trial->solver, &(PdncgSettings){.size = sizeof(PdncgSettings)}, NULL);
    PdncgStatus status = PDNCG_RUNNING;
    while (status == PDNCG_RUNNING)
        status = pdncg_search_step(search);
    g_assert_cmpint(status, ==, PDNCG_CONVERGED);
    const double chosen = pdncg_search_best(search);
    const double error = truth_error(trial, chosen);
    for (int step = -3; step <= 3; step++)
        g_assert_cmpfloat(20 * log10(error / truth_error(trial, chosen * pow(2, step))), <, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/spectrum/closed-form", test_spectrum_closed_form);
    add_named_test("/spectrum/ritz", "itv", test_ritz_values_reach_the_ends);
    add_named_test("/spectrum/ritz", "haar-frame", test_ritz_values_reach_the_ends);
    add_named_test("/search", "dct", test_search_finds_a_good_c);
    add_named_test("/search", "fourier", test_search_finds_a_good_c);
    add_named_test("/search", "walsh01", test_search_finds_a_good_c);
    return g_test_run();
}
