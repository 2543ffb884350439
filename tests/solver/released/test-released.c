/* A program written for release 1.0. It sees only that header, and runs on today's library. */
#include "pdncg.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#ifdef PDNCG_VERSION_MAJOR
#error "this must be compiled against the released header"
#endif

enum {
    N = 6,
    GUARD = 0x5a
};

/* Such a caller owed nothing to its padding, or to the bytes after its structs. */
typedef struct {
    PdncgOperatorSpec op;
    unsigned char after_op[64];
    PdncgDictionarySpec dictionary;
    unsigned char after_dictionary[64];
    PdncgSettings settings;
    unsigned char after_settings[64];
    PdncgError error;
    unsigned char after_error[64];
} Caller;

static void fill_in(Caller *caller, const PdncgStage *stages)
{
    memset(caller, GUARD, sizeof *caller);
    caller->op = (PdncgOperatorSpec){sizeof caller->op, "pixels", 1, N};
    caller->dictionary.size = sizeof caller->dictionary;
    caller->dictionary.name = "identity";
    caller->dictionary.height = 1;
    caller->dictionary.width = N;
    caller->dictionary.levels = 0;
    caller->settings = (PdncgSettings){sizeof caller->settings,
                                       0.5,
                                       1e-9,
                                       .tol = 1e-7,
                                       .stages = stages,
                                       .stage_count = 2,
                                       .continuation = PDNCG_CONTINUATION_CUSTOM};
}

static void check_search(PdncgSolver *solver, const PdncgSettings *settings)
{
    PdncgSearch *search = pdncg_search_new(solver, settings, NULL);
    while (pdncg_search_step(search) == PDNCG_RUNNING)
        continue;
    size_t count = 0;
    const PdncgTrial *trials = pdncg_search_trials(search, &count);
    g_assert_cmpuint(count, >, 1);
    for (size_t i = 1; i < count; i++)
        g_assert_true(trials[i].c > trials[i - 1].c && trials[i].score > 0);
    pdncg_search_free(search);
}

static void test_released_caller(void)
{
    const double b[N] = {3, -2, 0.25, 1, 0, -0.125};
    const PdncgStage stages[] = {{2, 0.1, 1, false}, {1, 0.01, 2, true}};
    Caller caller;
    fill_in(&caller, stages);
    PdncgOperator *op = pdncg_operator_new(&caller.op, NULL, NULL);
    PdncgDictionary *dictionary = pdncg_dictionary_new(&caller.dictionary, NULL, NULL);
    PdncgSolver *solver = pdncg_solver_new(op, dictionary, b, NULL);
    g_assert_true(pdncg_solver_start(solver, &caller.settings, false, NULL));
    const PdncgState *state = pdncg_solver_state(solver);
    for (int step = 0; pdncg_solver_step(solver) == PDNCG_RUNNING; step++)
        g_assert_cmpfloat(state->c, ==, step < 1 ? 2 : step < 3 ? 1 : 0.5);
    g_assert_cmpstr(pdncg_status_name(state->status), ==, "converged");
    for (size_t i = 0; i < N; i++)
        g_assert_cmpfloat_with_epsilon(state->x[i], copysign(fmax(0, fabs(b[i]) - 0.5), b[i]),
                                       1e-6);
    g_assert_cmpint(state->transforms, >, state->total_pcg_iterations);
    g_assert_cmpfloat(pdncg_solver_scale(solver)->range, ==, 5);
    g_assert_cmpfloat(pdncg_solver_settings(solver)->stages[2].mu, ==, 1e-9);
    g_assert_cmpstr(pdncg_operator_info(7)->name, ==, "blocks");
    g_assert_cmpint(pdncg_dictionary_find("gabor")->redundancy, ==, 28);
    check_search(solver, &caller.settings);

    caller.settings.tol = -1;
    g_assert_false(pdncg_solver_start(solver, &caller.settings, false, &caller.error));
    g_assert_cmpint(caller.error.code, ==, PDNCG_ERROR_ARGUMENT);
    g_assert_cmpint(caller.after_error[0], ==, GUARD);
    pdncg_solver_free(solver);
    pdncg_dictionary_free(dictionary);
    pdncg_operator_free(op);
}

static void test_released_example(void)
{
    g_autofree char *printed = NULL;
    const char *arguments[] = {
        g_test_get_filename(G_TEST_BUILT, "tests/solver/released/example", NULL), NULL};
    g_assert_true(
        g_spawn_sync(NULL, (char **)arguments, NULL, 0, NULL, NULL, &printed, NULL, NULL, NULL));
    g_assert_cmpstr(printed, ==, "converged: 1.00 3.00 2.00\n");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/released/caller", test_released_caller);
    g_test_add_func("/released/example", test_released_example);
    return g_test_run();
}
