/* A second process works the window and is killed; this one then looks for its work. */
#include "tests/ui/harness.h"
#include "ui/views/sweep-view.h"

#include <glib/gstdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    FINISHED_POINTS = 3,
    SAVED_RUNS = 2
};

static const char *folder_of_saves(void)
{
    g_mkdir(harness_path("saves"), 0700);
    return harness_path("saves");
}

static const char *saved_path(void)
{
    folder_of_saves();
    return harness_path("saves/work.pdncg");
}

/* The kill comes at the moment that a point is shown. */
static void die_at_point(Workbench *workbench)
{
    if (workbench->sweep_job->solved == FINISHED_POINTS)
        (void)raise(SIGKILL);
}

static void sweep_until_killed(Harness *harness)
{
    harness_do(harness->window, "win.view('sweep')");
    harness_settle(harness);
    harness_do(harness_get(harness->window, UI_TYPE_SWEEP_VIEW, NULL), "sweep.start");
    workbench_listen(harness->workbench, G_CALLBACK(die_at_point), harness->workbench);
    HARNESS_AWAIT(false);
}

static void save_until_killed(Harness *harness)
{
    for (int saves = 0; saves < 1000; saves++) {
        harness_do_file(harness->window, "file.save-as", saved_path());
        HARNESS_AWAIT(!document_is_saving(harness->document));
    }
}

static int be_victim(const char *task)
{
    Harness harness = {0};
    g_assert_true(harness_start());
    harness_open_small(&harness, 32);
    harness_solve(&harness, "c=0.02");
    (g_str_equal(task, "sweep") ? sweep_until_killed : save_until_killed)(&harness);
    return EXIT_FAILURE;
}

static GSubprocess *start_victim(const char *task)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    return g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, NULL, program, "--victim", task,
                            NULL);
}

static void kill_victim(GSubprocess *victim)
{
    g_subprocess_force_exit(victim);
    g_assert_true(g_subprocess_wait(victim, NULL, NULL));
    g_assert_cmpint(g_subprocess_get_term_sig(victim), ==, SIGKILL);
}

static bool has_recovery_files(void)
{
    g_autoptr(GDir) directory = g_dir_open(harness_path("XDG_STATE_HOME/pdncg-workbench"), 0, NULL);
    return g_dir_read_name(directory) != NULL;
}

static void test_killed_in_sweep(Harness *harness)
{
    g_autoptr(GSubprocess) victim = start_victim("sweep");
    g_assert_true(g_subprocess_wait(victim, NULL, NULL));
    g_assert_cmpint(g_subprocess_get_term_sig(victim), ==, SIGKILL);

    harness_open(harness, NULL);
    harness_answer("save");
    harness_settle(harness);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, SAVED_RUNS);
    g_assert_cmpuint(harness->workbench->sweep_job->solved, >=, FINISHED_POINTS);
    g_assert_true(document_is_modified(harness->document));
    harness_close(harness);
    g_assert_false(has_recovery_files());
}

static guint count_saves(void)
{
    g_autoptr(GDir) directory = g_dir_open(folder_of_saves(), 0, NULL);
    guint count = 0;
    while (g_dir_read_name(directory))
        count++;
    return count;
}

/* Freezes the victim, and lets it go on unless a second file shows that it is in mid-save. */
static bool is_caught_saving(GSubprocess *victim)
{
    const pid_t process = (pid_t)g_ascii_strtoll(g_subprocess_get_identifier(victim), NULL, 10);
    kill(process, SIGSTOP);
    waitid(P_PID, process, &(siginfo_t){0}, WSTOPPED | WNOWAIT);
    if (count_saves() == 2)
        return true;
    kill(process, SIGCONT);
    return false;
}

static void test_killed_in_save(Harness *harness)
{
    g_autoptr(GSubprocess) victim = start_victim("save");
    HARNESS_AWAIT(g_file_test(saved_path(), G_FILE_TEST_EXISTS) && is_caught_saving(victim));
    kill_victim(victim);

    harness_open(harness, saved_path());
    harness_settle(harness);
    g_assert_null(harness_failure(harness));
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, SAVED_RUNS);
    g_assert_cmpfloat(live_solve_shown(harness->live)->used.c, ==, 0.02);
}

int main(int argc, char **argv)
{
    if (argc == 3 && g_str_equal(argv[1], "--victim"))
        return be_victim(argv[2]);
    harness_init(&argc, &argv);
    harness_add("/window/killed-in-sweep", test_killed_in_sweep);
    harness_add("/window/killed-in-save", test_killed_in_save);
    return harness_run();
}
