/* A race is only as good as the minimiser that it aims at. */
#include "app/jobs/race.h"
#include "app/jobs/task.h"
#include "app/simulate/examples.h"
#include <dlfcn.h>

static bool gives_up;

/* Stands in front of the library's function, so that a solve can be made to fall short. */
PdncgStatus pdncg_solver_step(PdncgSolver *solver)
{
    PdncgStatus (*step)(PdncgSolver *) = dlsym(RTLD_NEXT, __func__);
    const PdncgStatus status = step(solver);
    return gives_up && status == PDNCG_CONVERGED ? PDNCG_LIMIT : status;
}

static void note_message(char **kept, const char *text)
{
    *kept = g_strdup(text);
}

/* Returns the failure, if there was one. */
static char *run_race(const char *assignments, bool *has_finished)
{
    const Example *example = example_find("phantom", NULL);
    g_autoptr(Source) source = example_source(example, NULL);
    g_autoptr(Changes) changes = g_object_new(APP_TYPE_CHANGES, NULL);
    Job job = {.source = source, .settings = example_settings(example)};
    char *message = NULL;
    g_assert_true(settings_apply(&job.settings, assignments, NULL));
    g_signal_connect_swapped(changes, "message", G_CALLBACK(note_message), &message);
    Race *race = race_new(changes);
    race_enter(race, "first", &job.settings, race_preset_find("pdncg"));
    race_enter(race, "second", &job.settings, race_preset_find("direct"));
    race_start(race, &job);
    while (race->running)
        g_main_context_iteration(NULL, TRUE);
    *has_finished = race->runners[0].run && race->runners[0].run->reached;
    race_free(race);
    tasks_finish();
    return message;
}

static void test_converged_reference(void)
{
    bool has_finished = false;
    g_autofree char *message = run_race("size=16 c=0.02", &has_finished);
    g_assert_null(message);
    g_assert_true(has_finished);
}

static void test_unconverged_reference(void)
{
    bool has_finished = true;
    gives_up = true;
    g_autofree char *message = run_race("size=16 c=0.02", &has_finished);
    gives_up = false;
    g_assert_nonnull(message);
    g_assert_nonnull(strstr(message, "did not converge"));
    g_assert_false(has_finished);
}

static Run *finished_run(const char *method, int warm_up_steps, int own_steps, double seconds)
{
    g_autoptr(Problem) problem = problem_new("pixels", 1, 1, false);
    Settings settings = settings_defaults();
    settings.method = method;
    Run *run = run_new(problem, &settings);
    for (int i = warm_up_steps ? -1 : 0; i < own_steps; i++)
        g_array_append_vals(
            run->history,
            &(HistoryRow){.warm_up_steps = i < 0 ? warm_up_steps : 0, .seconds = seconds}, 1);
    run->reached = true;
    return run;
}

static void test_verdicts(void)
{
    static const struct {
        long newton_steps;
        double seconds; /* against PDHG's 1 */
        long winner;
        const char *verdict;
    } CASES[] = {{2, 0.5, 0, "winner is A"},      {2, 2, 1, "winner is B"},
                 {2, 0.95, -1, "too close"},      {0, 0.5, -1, "finished alone"},
                 {0, 1.05, -1, "finished alone"}, {0, 2, 1, "winner is B"}};
    const Settings settings = settings_defaults();
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        Race *race = race_new(NULL);
        race_enter(race, "A", &settings, NULL);
        race_enter(race, "B", &settings, NULL);
        race->runners[0].run =
            finished_run("pdncg", 40, (int)CASES[i].newton_steps, CASES[i].seconds);
        race->runners[1].run = finished_run("pdhg", 0, 39, 1);
        g_autofree char *verdict = race_verdict(race);
        g_assert_nonnull(strstr(verdict, CASES[i].verdict));
        for (int k = 0; k < 2; k++)
            g_assert_cmpint(race_has_won(race, &race->runners[k]), ==, k == CASES[i].winner);
        race_free(race);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/race/converged-reference", test_converged_reference);
    g_test_add_func("/race/unconverged-reference", test_unconverged_reference);
    g_test_add_func("/race/verdicts", test_verdicts);
    return g_test_run();
}
