#include "support.h"

#include "analysis/freedom.h"

#include <math.h>
#include <string.h>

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

/* One probe gives a share with a deviation of at most √(1/2n), and the quadrature knows it to
 * within the weight of one value. */
static void check_density(Recipe recipe)
{
    enum {
        VALUES = 32
    };
    g_autoptr(Trial) trial = trial_new(recipe);
    g_autofree double *all = g_new(double, trial->n);
    trial_solve(trial, (PdncgSettings){.c = 0.03, .mu = 1e-3}, false);
    const double slack = 4 / sqrt(2 * (double)trial->n);
    for (int preconditioned = 0; preconditioned < 2; preconditioned++) {
        double values[VALUES], shares[VALUES], before = 0;
        size_t count = VALUES, below = 0;
        g_assert_true(pdncg_solver_spectrum(trial->solver, preconditioned, all, NULL));
        g_assert_true(
            pdncg_solver_density(trial->solver, preconditioned, values, shares, &count, NULL));
        for (size_t k = 0; k < count; k++) {
            while (below < trial->n && all[below] < values[k])
                below++;
            g_assert_cmpfloat((double)below / (double)trial->n, >=, before - slack);
            g_assert_cmpfloat((double)below / (double)trial->n, <=, before + shares[k] + slack);
            before += shares[k];
        }
        g_assert_cmpfloat_with_epsilon(before, 1, 1e-9);
    }
}

static void test_density(void)
{
    check_density((Recipe){"dct", "itv", 28, 24, .noise = 0.1, .scramble = true});
    check_density((Recipe){"dct", "haar", 32, 16, .noise = 0.1, .scramble = true});
    check_density((Recipe){"pixels", "itv", 16, 14, .noise = 0.1, .channels = 3, .chroma = 2,
                           .is_bounded = true});
}

/* Until the residual first meets η, an iteration is the step's own. */
static void test_stopping_iterations(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", "itv", 20, 18, .noise = 0.1, .scramble = true});
    const PdncgSettings settings = {sizeof settings, .c = 0.03, .mu = 1e-3};
    const PdncgState *state = pdncg_solver_state(trial->solver);
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    while (pdncg_solver_step(trial->solver) == PDNCG_RUNNING) {
        int own = 0;
        while (state->pcg_residuals[own] > 0.1)
            own++;
        if (state->relative_step > 3e-3)
            g_assert_cmpint(state->test_iterations, ==, 0);
        if (state->test_iterations == 0)
            g_assert_cmpint(state->pcg_iterations, ==, own);
    }
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
    g_assert_cmpint(state->test_iterations, >, 0);
    g_assert_cmpint(state->test_iterations, <, state->pcg_iterations);
}

static double truth_error(Trial *trial, double c)
{
    return distance(trial->n, trial_solve(trial, (PdncgSettings){.c = c}, false)->x, trial->truth);
}

static PdncgStatus finish(PdncgSearch *search)
{
    PdncgStatus status = PDNCG_RUNNING;
    while (status == PDNCG_RUNNING)
        status = pdncg_search_step(search);
    return status;
}

static void check_choice(Recipe recipe, PdncgWarmUp warm_up)
{
    g_autoptr(Trial) trial = trial_new(recipe);
    const PdncgSettings settings = {sizeof settings, .warm_up = warm_up};
    g_autoptr(PdncgSearch) search = pdncg_search_new(trial->solver, &settings, NULL);
    g_assert_cmpint(finish(search), ==, PDNCG_CONVERGED);
    const double chosen = pdncg_search_best(search);
    const double error = truth_error(trial, chosen);
    for (int step = -3; step <= 3; step++)
        g_assert_cmpfloat(20 * log10(error / truth_error(trial, chosen * pow(2, step))), <, 1);
}

static void test_search_finds_a_good_c(const void *operator_name)
{
    check_choice((Recipe){operator_name, "itv", 64, 64, .ratio = 0.4, .scale = 1e3, .noise = 0.15,
                          .scramble = true, .seed = 5},
                 PDNCG_WARM_UP_OFF);
}

static void test_first_order_search(const void *operator_name)
{
    check_choice((Recipe){operator_name, "itv", 64, 64, .ratio = 0.6, .scale = 1e3, .noise = 0.15,
                          .scramble = true, .seed = 5, .channels = 3, .chroma = 1},
                 PDNCG_WARM_UP_AUTO);
}

/* With A = W = I and a large μ, x is nearly b/(1 + c/μ), so both estimates have a closed form. */
static void test_freedom_closed_form(void)
{
    for (int has_twin = 0; has_twin < 2; has_twin++) {
        g_autoptr(Trial) trial = trial_new((Recipe){"pixels", "identity", 80, 80, .ratio = 1});
        const PdncgSettings settings = {sizeof settings, 3e3, 1e3, .pdhg_step = 0.5,
                                        .method =
                                            has_twin ? PDNCG_METHOD_PDHG : PDNCG_METHOD_PDNCG};
        Arena arena = {0};
        Freedom freedom;
        g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
        freedom_init(&freedom, &arena, trial->solver, has_twin);
        const double left = has_twin ? freedom_by_twin(&freedom, 100) : freedom_by_newton(&freedom);
        g_assert_cmpfloat_with_epsilon(left / (double)trial->m, 0.75, 1e-4);
        arena_clear(&arena);
    }
}

static double residual_at(Trial *trial, double c)
{
    const double *x = trial_solve(trial, (PdncgSettings){.c = c, .tol = 1e-7}, false)->x;
    g_autofree double *residual = trial_residual(trial, x, trial->b);
    return sqrt(dot(trial->m, residual, residual));
}

static void test_residual_is_met(void)
{
    for (guint32 i = 0; i < 8; i++) {
        g_autoptr(Trial) trial = trial_new(
            (Recipe){i & 1 ? "matrix" : "dct", i & 2 ? "haar-frame" : "itv", 13, 17, .noise = 0.1,
                     .seed = i, .is_weighted = i == 3, .is_bounded = i == 4});
        const double unit = pdncg_solver_scale(trial->solver)->gain;
        const double wanted = residual_at(trial, unit * 1e-4 * pow(3, i));
        const PdncgSettings settings = {sizeof settings, .warm_up = PDNCG_WARM_UP_AUTO};
        g_autoptr(PdncgSearch) search =
            pdncg_search_for_residual(trial->solver, &settings, wanted, NULL);
        g_assert_cmpint(finish(search), ==, PDNCG_CONVERGED);
        g_assert_cmpfloat_with_epsilon(residual_at(trial, pdncg_search_best(search)) / wanted, 1,
                                       0.01);
    }
}

/* A flat picture leaves the most, and the bounds leave some whatever c is. */
static void test_residual_out_of_reach(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"pixels", "itv", 9, 11, .ratio = 1, .noise = 0.3, .is_bounded = true});
    double mean = 0;
    double least = 0;
    double most = 0;
    for (size_t j = 0; j < trial->m; j++)
        mean += trial->b[j] / (double)trial->m;
    for (size_t j = 0; j < trial->m; j++) {
        least += pow(trial->b[j] - CLAMP(trial->b[j], trial->min, trial->max), 2);
        most += pow(trial->b[j] - CLAMP(mean, trial->min, trial->max), 2);
    }
    for (int above = 0; above < 2; above++) {
        g_autoptr(PdncgSearch) search = pdncg_search_for_residual(
            trial->solver, &(PdncgSettings){.size = sizeof(PdncgSettings)},
            above ? 2 * sqrt(most) : sqrt(least) / 2, NULL);
        g_assert_cmpint(finish(search), ==, PDNCG_FAILED);
        const char *message = pdncg_solver_error(trial->solver)->message;
        g_assert_cmpfloat_with_epsilon(
            g_ascii_strtod(strstr(message, "from ") + 5, NULL) / sqrt(least), 1, 0.01);
        g_assert_cmpfloat_with_epsilon(
            g_ascii_strtod(strstr(message, " to ") + 4, NULL) / sqrt(most), 1, 0.01);
    }
}

/* Three planes have no exact preconditioner, so their Ritz values come through an inner CG. */
static void test_spectrum_of_planes(void)
{
    enum {
        N = 3 * 5 * 7
    };
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", "itv", 5, 7, .noise = 0.1, .channels = 3, .is_bounded = true,
                           .second_model = "haar", .chroma = 2});
    trial_solve(trial, (PdncgSettings){.c = 0.01, .mu = 1e-2}, false);
    double all[N];
    double ritz[N];
    size_t count = N;
    g_assert_true(pdncg_solver_spectrum(trial->solver, true, all, NULL));
    g_assert_true(pdncg_solver_ritz(trial->solver, true, ritz, &count, NULL));
    g_assert_cmpfloat_with_epsilon(ritz[0], all[0], 0.05 * all[0]);
    g_assert_cmpfloat_with_epsilon(ritz[count - 1], all[N - 1], 0.01 * all[N - 1]);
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
    add_named_test("/search/first-order", "dct", test_first_order_search);
    add_named_test("/search/first-order", "fourier", test_first_order_search);
    g_test_add_func("/search/freedom", test_freedom_closed_form);
    g_test_add_func("/search/residual", test_residual_is_met);
    g_test_add_func("/search/residual-out-of-reach", test_residual_out_of_reach);
    g_test_add_func("/spectrum/planes", test_spectrum_of_planes);
    g_test_add_func("/analysis/density", test_density);
    g_test_add_func("/analysis/stopping-iterations", test_stopping_iterations);
    return g_test_run();
}
