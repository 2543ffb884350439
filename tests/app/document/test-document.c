/* The copy for recovery, and the memory that runs may hold. */
#include "app/document/document.h"
#include "app/jobs/task.h"
#include "tests/app/support/helpers.h"

#include <glib/gstdio.h>

enum {
    POINTS = 12
};

static void note_message(GPtrArray *messages, const char *text)
{
    g_ptr_array_add(messages, g_strdup(text));
}

static GPtrArray *collect_messages(Changes *changes)
{
    GPtrArray *messages = g_ptr_array_new_with_free_func(g_free);
    g_signal_connect_swapped(changes, "message", G_CALLBACK(note_message), messages);
    return messages;
}

static void settle(const Workbench *workbench)
{
    while (workbench_is_busy(workbench))
        g_main_context_iteration(NULL, TRUE);
    tasks_finish();
}

static void open_phantom(Workbench *workbench)
{
    const Example *example = example_find("phantom", NULL);
    g_autoptr(Source) source = example_source(example, NULL);
    Settings settings = example_settings(example);
    settings.size = 16;
    workbench_open_source(workbench, source, &settings);
    settle(workbench);
}

static void sweep(Workbench *workbench, const char *axis)
{
    const Job job = live_solve_job(workbench->live);
    Sweep swept = {job.settings};
    g_assert_true(sweep_add_axis(&swept, axis, NULL));
    g_assert_true(sweep_job_start(workbench->sweep_job, &swept, &job, true, NULL));
    settle(workbench);
}

/* The copy holds the first point alone, so no point was written twice. */
static void test_sweep_is_kept_by_points(const void *axis)
{
    g_autoptr(Workbench) workbench = workbench_new();
    Document *document = document_new(workbench);
    open_phantom(workbench);
    sweep(workbench, "mu=1e-3:1e-2:20");
    sweep(workbench, axis);
    g_object_unref(document);
    tasks_finish();

    Recovery *orphan = recovery_find_orphan();
    g_autoptr(Project) copy = project_load(orphan->path, NULL, NULL);
    g_autoptr(Project) whole = recovery_load(orphan, NULL, NULL);
    const ProjectSweep *first = copy->sweeps->pdata[0], *all = whole->sweeps->pdata[0];
    size_t in_copy = 0;
    for (size_t point = 0; point < POINTS; point++) {
        const Run *found = all->runs[point], *expected = workbench->sweep_job->runs[point];
        const int bytes = (int)(problem_unknowns(expected->problem) * sizeof(double));
        g_autofree char *found_sum = problem_checksum(found->problem),
                        *expected_sum = problem_checksum(expected->problem);
        in_copy += first->runs[point] != NULL;
        g_assert_cmpmem(found->x, bytes, expected->x, bytes);
        g_assert_cmpstr(found_sum, ==, expected_sum);
    }
    g_assert_cmpuint(in_copy, ==, 1);
    recovery_free(orphan, false);
}

/* A file stands where the folder should be: first from the start, and then once it is in use. */
static void test_failure_is_told_once(const void *is_late)
{
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "pdncg-workbench", NULL);
    g_autofree char *aside = g_strconcat(folder, "-aside-", is_late, NULL);
    g_autoptr(Workbench) workbench = workbench_new();
    g_autoptr(GPtrArray) messages = collect_messages(workbench->changes);
    Document *document = document_new(workbench);
    open_phantom(workbench);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    if (is_late)
        sweep(workbench, "c=0.01:0.1:2");
    g_assert_cmpint(g_rename(folder, aside), ==, 0);
    g_assert_true(g_file_set_contents(folder, "", 0, NULL));
    sweep(workbench, "c=0.01:0.1:3");
    g_assert_cmpuint(workbench->sweep_job->solved, ==, 3);
    g_assert_cmpuint(messages->len, ==, 1);
    g_assert_nonnull(strstr(messages->pdata[0], "cannot be kept for recovery"));
    g_object_unref(document);
    tasks_finish();
    g_assert_cmpint(g_remove(folder), ==, 0);
}

static Run *run_with_timeline(Problem *problem, size_t iterate_bytes)
{
    const Settings settings = settings_defaults();
    Run *run = run_new(problem, &settings);
    Iterate *iterate = iterate_new();
    run->title = g_strdup("");
    iterate->bytes = iterate_bytes;
    g_ptr_array_add(run->iterates, iterate);
    return run;
}

static void test_budget(void)
{
    g_autoptr(Problem) problem = problem_new("pixels", 10, 10, false);
    const size_t result = problem_unknowns(problem) * sizeof(double);
    g_autoptr(Changes) changes = g_object_new(APP_TYPE_CHANGES, NULL);
    g_autoptr(GPtrArray) messages = collect_messages(changes);
    RunList *list = run_list_new(changes, 10 * result);
    g_autoptr(Run) stored = run_with_timeline(problem, result),
                   pinned = run_with_timeline(problem, result);
    pinned->pinned = true;
    run_list_add(list, stored, (RunOrigin){&(SetupState){0}, .is_stored = true});
    run_list_add(list, pinned, (RunOrigin){&(SetupState){0}});
    for (int i = 0; i < 20; i++) {
        g_autoptr(Run) run = run_with_timeline(problem, result);
        run_list_add(list, run, (RunOrigin){&(SetupState){0}});
        g_assert_cmpuint(run->iterates->len, ==, 1);
    }
    g_assert_cmpuint(run_list_length(list), ==, 9);
    g_assert_cmpuint(messages->len, ==, 1);

    g_autoptr(Run) growing = run_with_timeline(problem, 2 * result);
    run_list_make_room(list, growing);
    g_assert_cmpuint(g_list_model_get_n_items(run_list_model(list)), ==, 7);
    g_assert_true(run_list_at(list, 0) == stored && run_list_at(list, 1) == pinned);
    run_list_free(list);
    tasks_finish();
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/recovery/one-problem", "c=0.01:0.1:12", test_sweep_is_kept_by_points);
    g_test_add_data_func("/recovery/many-problems", "ratio=0.2:0.8:12",
                         test_sweep_is_kept_by_points);
    g_test_add_data_func("/recovery/no-folder", NULL, test_failure_is_told_once);
    g_test_add_data_func("/recovery/failed-write", "late", test_failure_is_told_once);
    g_test_add_func("/runs/budget", test_budget);
    const int status = run_in_scratch_folder();
    tasks_finish();
    return status;
}
