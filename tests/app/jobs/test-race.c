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
static char *run_race(const char *assignments, bool *has_winner)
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
    *has_winner = race_winner(race) != NULL;
    race_free(race);
    tasks_finish();
    return message;
}

static void test_converged_reference(void)
{
    bool has_winner = false;
    g_autofree char *message = run_race("size=16 c=0.02", &has_winner);
    g_assert_null(message);
    g_assert_true(has_winner);
}

static void test_unconverged_reference(void)
{
    bool has_winner = true;
    gives_up = true;
    g_autofree char *message = run_race("size=16 c=0.02", &has_winner);
    gives_up = false;
    g_assert_nonnull(message);
    g_assert_nonnull(strstr(message, "did not converge"));
    g_assert_false(has_winner);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/race/converged-reference", test_converged_reference);
    g_test_add_func("/race/unconverged-reference", test_unconverged_reference);
    return g_test_run();
}
