/* The Newton step's parts, against finite differences and closed forms. */
#include "support.h"

#include "methods/solver.h"

#include <math.h>

static const double C = 0.05;
static const double MU = 0.03;

static double *shifted(size_t n, const double *x, double h, const double *v)
{
    double *out = g_new(double, n);
    for (size_t i = 0; i < n; i++)
        out[i] = x[i] + h * v[i];
    return out;
}

static double stand_at(Trial *trial, const double *x)
{
    pdncg_solver_set_iterate(trial->solver, x, NULL, C, MU);
    const PdncgSettings settings = {sizeof settings, C, MU, .continuation = PDNCG_CONTINUATION_OFF};
    g_assert_true(pdncg_solver_start(trial->solver, &settings, true, NULL));
    return newton_linearise(trial->solver, 0);
}

static void test_derivatives(const void *model)
{
    const double h = 1e-6;
    for (size_t planes = 0; planes <= 5; planes++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(3);
        g_autoptr(Trial) trial = trial_new(
            (Recipe){"matrix", model, planes ? 7 : 1, 10, .channels = planes,
                     .is_weighted = planes > 1, .fits_offset = planes > 2,
                     .second_model = planes > 3 ? "atv" : NULL, .kappa = 0.3, .chroma = 2});
        const size_t n = trial->n;
        g_autofree double *x = random_vector(rand, n);
        g_autofree double *v = random_vector(rand, n);
        g_autofree double *ahead = shifted(n, x, h, v);
        g_autofree double *behind = shifted(n, x, -h, v);
        g_autofree double *gradients = g_new(double, 2 * n);
        g_autofree double *bv = g_new(double, n);
        const double rise = trial_objective(trial, ahead, C, MU, gradients) -
                            trial_objective(trial, behind, C, MU, gradients + n);
        g_assert_cmpfloat_with_epsilon(stand_at(trial, x), trial_objective(trial, x, C, MU, NULL),
                                       1e-10);
        g_assert_cmpfloat_with_epsilon(dot(n, trial->solver->gradient, v), rise / (2 * h), 1e-6);
        system_apply_b(&trial->solver->system, v, bv);
        for (size_t i = 0; i < n; i++)
            gradients[i] = (gradients[i] - gradients[n + i]) / (2 * h);
        g_assert_cmpfloat(distance(n, bv, gradients), <, 1e-7);
    }
}

/* The frame's factor leaves out the coarser levels and the cells that wrap. */
static void test_exact_preconditioners(const void *model)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(4);
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", model, 19, 22});
    PdncgSolver *solver = trial->solver;
    g_autofree double *x = random_vector(rand, trial->n);
    g_autofree double *nx = g_new(double, trial->n);
    g_autofree double *back = g_new(double, trial->n);
    stand_at(trial, x);
    const bool frame = preconditioner_suits(PDNCG_PRECONDITIONER_FINEST_LEVEL, &solver->system);
    const PdncgPreconditioner kind =
        frame ? PDNCG_PRECONDITIONER_FINEST_LEVEL : PDNCG_PRECONDITIONER_EXACT;
    preconditioner_reserve(&solver->preconditioner, &solver->arena, kind);
    for (size_t i = 0; frame && i < solver->terms.dual_count; i++)
        if (i >= 3 * trial->n || i % 22 == 21 || i / 22 % 19 == 18)
            solver->terms.penalties[0].m.xx[i] = 0;
    preconditioner_attach(&solver->preconditioner, kind, solver->pcg);
    system_apply_n(&solver->system, x, nx);
    solver->pcg->preconditioner.apply(solver->pcg->preconditioner.context, nx, back);
    g_assert_cmpfloat(distance(trial->n, back, x), <, 1e-6);
}

static void test_monotone_descent(void)
{
    for (guint32 i = 0; i < 8; i++) {
        g_autoptr(Trial) trial = trial_new((Recipe){"dct", i & 4 ? "haar-frame" : "itv", 12, 17,
                                                    .noise = 0.1, .scramble = true, .seed = i});
        const PdncgSettings settings = {sizeof settings,
                                        0.02,
                                        1e-5,
                                        .profile = i & 1,
                                        .method = i / 2 & 1,
                                        .continuation = PDNCG_CONTINUATION_OFF,
                                        .max_iterations = 25};
        g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
        const PdncgState *state = pdncg_solver_state(trial->solver);
        for (double last = dot(trial->m, trial->b, trial->b) / 2; state->status == PDNCG_RUNNING;) {
            pdncg_solver_step(trial->solver);
            const double f = trial_objective(trial, state->x, 0.02, 1e-5, NULL);
            g_assert_cmpfloat(f, <=, last * (1 + 1e-14));
            g_assert_cmpfloat_with_epsilon(state->objective, f, 1e-11 * f);
            last = f;
        }
    }
}

/* The least factor by which one step cuts the error, before rounding takes over. */
static double best_contraction(Trial *trial, const double *minimiser, double eta)
{
    const PdncgSettings settings = {sizeof settings, C, 1e-2, .tol = 1e-14, .eta = eta};
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    double best = 1;
    for (double last = 1; last > 1e-9 && pdncg_solver_step(trial->solver) == PDNCG_RUNNING;) {
        const double error = distance(trial->n, pdncg_solver_state(trial->solver)->x, minimiser);
        best = fmin(best, error / last);
        last = error;
    }
    return best;
}

static void test_fast_local_convergence(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"dct", "itv", 20, 20, .noise = 0.1, .scramble = true});
    trial_solve(trial, (PdncgSettings){.c = C, .mu = 1e-2, .tol = 1e-13}, false);
    g_autofree double *minimiser = trial_copy_x(trial);
    g_assert_cmpfloat(best_contraction(trial, minimiser, 0.5), >, 2e-2);
    g_assert_cmpfloat(best_contraction(trial, minimiser, 1e-10), <, 1e-3);
}

/* With A = W = I and small μ the minimiser is b, soft-thresholded by c. */
static void test_soft_threshold(void)
{
    for (PdncgMethod method = 0; method <= PDNCG_METHOD_PDHG; method++) {
        g_autoptr(Trial) trial =
            trial_new((Recipe){"pixels", "identity", 9, 9, .ratio = 1, .noise = 1});
        const PdncgState *state = trial_solve(
            trial, (PdncgSettings){.c = 0.3, .mu = 1e-9, .tol = 1e-6, .method = method}, false);
        g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
        for (size_t i = 0; i < trial->n; i++)
            g_assert_cmpfloat_with_epsilon(
                state->x[i], copysign(fmax(0, fabs(trial->b[i]) - 0.3), trial->b[i]), 1e-5);
    }
}

static void test_papers_schedule(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"pixels", "itv", 16, 16, .ratio = 1, .noise = 0.3});
    const PdncgSettings settings = {sizeof settings, 1e-2, 1e-5, .profile = PDNCG_PROFILE_PAPER};
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    const PdncgSettings *used = pdncg_solver_settings(trial->solver);
    g_assert_true(used->rho == 0.5 && used->eta == 0.1 && used->tau1 == 0.9 && used->tau2 == 1e-3 &&
                  used->inner_iterations == 15);
    g_assert_cmpuint(used->stage_count, ==, 6);
    for (int j = 0; j < 6; j++) {
        g_assert_cmpfloat_with_epsilon(log10(used->stages[j].c), -1 - 0.2 * j, 1e-12);
        g_assert_cmpfloat_with_epsilon(log10(used->stages[j].mu), -1 - 0.8 * j, 1e-12);
        g_assert_cmpint(used->stages[j].precondition, ==, j >= 4);
    }
}

static void test_custom_schedule(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", "itv", 16, 16});
    const PdncgStage stages[] = {{0.5, 0.1, 2, false}, {0.1, 0.01, 1, true}};
    const PdncgSettings settings = {sizeof settings,
                                    C,
                                    1e-3,
                                    .stages = stages,
                                    .stage_count = 2,
                                    .continuation = PDNCG_CONTINUATION_CUSTOM};
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    const PdncgState *state = pdncg_solver_state(trial->solver);
    for (int step = 0; step < 5; step++) {
        pdncg_solver_step(trial->solver);
        g_assert_cmpfloat(state->c, ==, ((const double[]){0.5, 0.5, 0.1, C, C})[step]);
        g_assert_cmpint(state->preconditioned, ==, step >= 2);
    }
}

/* It is off unless asked for, and `auto` leaves the caller's own choices pure. */
static void test_warm_up_is_a_stage(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", "itv", 24, 24, .noise = 0.1});
    const PdncgSettings pure[] = {
        {0},
        {.warm_up = PDNCG_WARM_UP_AUTO, .max_iterations = 30},
        {.warm_up = PDNCG_WARM_UP_AUTO, .profile = PDNCG_PROFILE_PAPER},
        {.warm_up = PDNCG_WARM_UP_AUTO, .continuation = PDNCG_CONTINUATION_OFF},
        {.warm_up = PDNCG_WARM_UP_AUTO, .method = PDNCG_METHOD_NEWTON},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pure); i++)
        g_assert_cmpint(trial_solve(trial, pure[i], false)->warm_up_steps, ==, 0);
    const PdncgSettings settings = {sizeof settings, .warm_up = PDNCG_WARM_UP_AUTO};
    const PdncgState *state = pdncg_solver_state(trial->solver);
    g_assert_true(pdncg_solver_start(trial->solver, &settings, false, NULL));
    while (pdncg_solver_step(trial->solver) == PDNCG_RUNNING && state->is_warm_up) {
        const double f = trial_objective(trial, state->x, state->c, state->mu, NULL);
        g_assert_cmpfloat_with_epsilon(state->objective, f, 1e-9 * f);
        g_assert_cmpint(state->transforms, ==, 2 * state->warm_up_steps);
    }
    g_assert_cmpint(state->warm_up_steps, >, 0);
    for (; state->status == PDNCG_RUNNING; pdncg_solver_step(trial->solver))
        g_assert_false(state->is_warm_up);
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
}

/* For pixels N is then B but for a small ρ, so one iteration solves a step's system. */
static void test_diagonal_is_chosen(void)
{
    g_autoptr(Trial) trial =
        trial_new((Recipe){"pixels", "itv", 30, 30, .ratio = 0.3, .is_weighted = true});
    const PdncgState *state =
        trial_solve(trial, (PdncgSettings){.c = 1e-3, .max_iterations = 6}, false);
    g_assert_cmpint(pdncg_solver_settings(trial->solver)->preconditioner, ==,
                    PDNCG_PRECONDITIONER_DIAGONAL);
    g_assert_cmpint(state->total_pcg_iterations, ==, 6);
    trial_solve(trial, (PdncgSettings){.rho = 0.5, .max_iterations = 1}, false);
    g_assert_cmpint(pdncg_solver_settings(trial->solver)->preconditioner, ==,
                    PDNCG_PRECONDITIONER_EXACT);
}

static bool every_seventh_poll(void *data)
{
    int *polls = data;
    return *polls >= 0 && ++*polls >= 7;
}

static void test_cancel_loses_nothing(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", "itv", 16, 16, .noise = 0.1});
    const PdncgSettings settings = {sizeof settings, C, 1e-4};
    trial_solve(trial, settings, false);
    g_autofree double *undisturbed = trial_copy_x(trial);
    int polls = 0;
    int cancels = 0;
    pdncg_solver_set_cancel(trial->solver, every_seventh_poll, &polls);
    const PdncgState *state = trial_solve(trial, settings, false);
    while (state->status == PDNCG_CANCELLED || state->status == PDNCG_RUNNING) {
        cancels += state->status == PDNCG_CANCELLED;
        polls = state->status == PDNCG_CANCELLED ? -1 : 3;
        pdncg_solver_step(trial->solver);
    }
    g_assert_cmpint(cancels, >=, 3);
    g_assert_cmpfloat(distance(trial->n, state->x, undisturbed), ==, 0);
}

static void test_threads_repeat(const void *model)
{
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    const PdncgSettings settings = {.c = 0.02, .mu = 1e-2, .max_iterations = 3};
    const size_t side = g_str_equal(model, "itv") ? 330 : g_str_equal(model, "gabor") ? 64 : 165;
    g_autoptr(Trial) alone = trial_new((Recipe){"dct", model, side, side, .scramble = true});
    g_autoptr(Trial) together =
        trial_new((Recipe){"dct", model, side, side, .scramble = true, .team = team});
    trial_solve(together, settings, false);
    g_autofree double *first = trial_copy_x(together);
    g_assert_cmpfloat(distance(alone->n, trial_solve(together, settings, false)->x, first), ==, 0);
    g_assert_cmpfloat(distance(alone->n, trial_solve(alone, settings, false)->x, first), <, 1e-6);
}

static void test_older_and_newer_callers(void)
{
    g_autoptr(Trial) trial = trial_new((Recipe){"dct", "itv", 4, 4});
    const PdncgSettings older = {offsetof(PdncgSettings, mu), .c = 0.25, .tol = -1};
    struct {
        PdncgSettings settings;
        double later_field;
    } newer = {{sizeof newer, .c = 0.5}, 0};
    g_assert_true(pdncg_solver_start(trial->solver, &older, false, NULL));
    g_assert_cmpfloat(pdncg_solver_settings(trial->solver)->tol, ==, 1e-3);
    g_assert_true(pdncg_solver_start(trial->solver, &newer.settings, false, NULL));
    g_assert_cmpfloat(pdncg_solver_settings(trial->solver)->c, ==, 0.5);
    newer.later_field = 1;
    g_assert_false(pdncg_solver_start(trial->solver, &newer.settings, false, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_dictionary_info(i); i++)
        add_named_test("/newton/derivatives", pdncg_dictionary_info(i)->name, test_derivatives);
    for (const char *const *model =
             (const char *const[]){"itv", "atv", "haar", "dct", "haar-frame", NULL};
         *model; model++)
        add_named_test("/newton/exact-preconditioner", *model, test_exact_preconditioners);
    for (const char *const *model = (const char *const[]){"itv", "gabor", "haar-frame", NULL};
         *model; model++)
        add_named_test("/newton/threads-repeat", *model, test_threads_repeat);
    g_test_add_func("/newton/monotone-descent", test_monotone_descent);
    g_test_add_func("/newton/fast-local-convergence", test_fast_local_convergence);
    g_test_add_func("/newton/soft-threshold", test_soft_threshold);
    g_test_add_func("/newton/papers-schedule", test_papers_schedule);
    g_test_add_func("/newton/custom-schedule", test_custom_schedule);
    g_test_add_func("/newton/warm-up", test_warm_up_is_a_stage);
    g_test_add_func("/newton/diagonal", test_diagonal_is_chosen);
    g_test_add_func("/newton/cancel", test_cancel_loses_nothing);
    g_test_add_func("/newton/older-and-newer-callers", test_older_and_newer_callers);
    return g_test_run();
}
