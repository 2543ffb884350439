/* The hand-over between the main loop and the workbench's threads. It needs no display, and is
 * meant to be run under ThreadSanitizer too. */
#include "app/document/workbench.h"
#include "app/jobs/mailbox.h"
#include "app/jobs/task.h"
#include "app/solving/engine.h"
#include "app/solving/metrics.h"

enum {
    LETTERS = 3000,
    SURE_EVERY = 7,
    SIDE = 24
};

#ifdef __SANITIZE_THREAD__
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

static _Thread_local GDestroyNotify clear_box;

static void acquire_and_clear(void *box)
{
    __tsan_acquire(box);
    clear_box(box);
}

/* GLib counts references out of the sanitizer's sight. This tells it the one order that they give:
 * every release of a box comes before its clearing. */
void g_atomic_rc_box_release_full(void *box, GDestroyNotify clear)
{
    void (*release)(void *, GDestroyNotify) = dlsym(RTLD_NEXT, __func__);
    clear_box = clear;
    __tsan_release(box);
    release(box, acquire_and_clear);
}
#endif

typedef struct {
    Mailbox *mailbox;
    int last, sure_ones;
} Post;

static void *post_letters(void *data)
{
    const Post *post = data;
    for (int number = 1; number <= LETTERS; number++)
        mailbox_post(post->mailbox, g_memdup2(&number, sizeof number), number % SURE_EVERY != 0, 0);
    return NULL;
}

static void read_letter(void *letter, void *data)
{
    Post *post = data;
    const int number = *(const int *)letter;
    g_assert_cmpint(number, >, post->last);
    post->last = number;
    post->sure_ones += number % SURE_EVERY == 0;
}

static void test_mailbox(void)
{
    Post post = {0};
    post.mailbox = mailbox_new(read_letter, g_free, &post);
    GThread *poster = g_thread_new("poster", post_letters, &post);
    while (post.last < LETTERS)
        g_main_context_iteration(NULL, TRUE);
    g_thread_join(poster);
    mailbox_free(post.mailbox);
    g_assert_cmpint(post.sure_ones, ==, LETTERS / SURE_EVERY);
}

/* Reads all that a view would, and checks that no row of the history went missing. */
static void read_as_view(Workbench *workbench)
{
    const LiveSolve *live = workbench->live;
    if (!live_solve_iterate(live))
        return;
    const Run *run = live_solve_shown(live);
    for (guint i = 0; i < run->history->len; i++)
        g_assert_cmpint(g_array_index(run->history, HistoryRow, i).iteration, ==, i + 1);
    g_assert_cmpfloat(relative_distance(problem_unknowns(run->problem), live_solve_iterate(live)->x,
                                        run->problem->truth),
                      <, 2);
    layer_cache_get(workbench->layer_cache, LAYER_COEFFICIENTS, run, live_solve_iterate(live));
}

static Workbench *open_phantom(void)
{
    Workbench *workbench = workbench_new();
    const Example *example = example_find("phantom", NULL);
    g_autoptr(Source) source = example_source(example, NULL);
    Settings settings = example_settings(example);
    settings.size = SIDE;
    settings.threads = 2;
    workbench_listen(workbench, G_CALLBACK(read_as_view), workbench);
    spectrum_job_watch(workbench->spectrum_job, 1);
    workbench_open_source(workbench, source, &settings);
    return workbench;
}

static void act_at_random(Workbench *workbench)
{
    static void (*const ORDERS[])(LiveSolve *) = {live_solve_run, live_solve_pause, live_solve_step,
                                                  live_solve_stop};
    LiveSolve *live = workbench->live;
    Settings settings = *setup_settings(live_solve_setup(live));
    const Job job = live_solve_job(live);
    Sweep sweep = {settings};
    const int choice = g_test_rand_int_range(0, 9);
    settings.c = g_test_rand_double_range(0.01, 0.1);
    settings.seed += choice == 4;
    if (choice < (int)G_N_ELEMENTS(ORDERS))
        ORDERS[choice](live);
    else if (choice < 7)
        setup_edit(live_solve_setup(live), &settings, choice == 6);
    else if (choice == 7 && sweep_add_axis(&sweep, "c=0.02:0.08:2", NULL))
        g_assert_true(sweep_job_start(workbench->sweep_job, &sweep, &job, true, NULL));
    else
        workbench_open_source(workbench, setup_source(live_solve_setup(live)), &settings);
}

static void test_interruptions(void)
{
    g_autoptr(Workbench) workbench = open_phantom();
    LiveSolve *live = workbench->live;
    for (int turn = 0; turn < 150; turn++) {
        act_at_random(workbench);
        if (live_solve_state(live) == LIVE_SOLVING && g_test_rand_bit())
            g_main_context_iteration(NULL, TRUE);
    }
    setup_start_over(live_solve_setup(live), setup_settings(live_solve_setup(live)));
    while (workbench_is_busy(workbench) || live_solve_shown(live)->spectra->len == 0)
        g_main_context_iteration(NULL, TRUE);

    const Run *run = live_solve_shown(live);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) expected =
        engine_solve(engine, run->problem, setup_settings(live_solve_setup(live)), false, NULL);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    g_assert_cmpuint(run->history->len, ==, expected->history->len);
    g_assert_cmpfloat(relative_distance(problem_unknowns(run->problem), run->x, expected->x), <,
                      1e-9);
}

static void test_closing_at_work(void)
{
    for (int turn = 0; turn < 10; turn++) {
        Workbench *workbench = open_phantom();
        for (int i = 0; i < turn; i++)
            act_at_random(workbench);
        g_assert_finalize_object(workbench);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    /* A worker would intern these under a lock of GLib's, which ThreadSanitizer cannot see. */
    g_intern_static_string("dct");
    g_intern_static_string("pixels");
    g_test_add_func("/worker/mailbox", test_mailbox);
    g_test_add_func("/worker/interruptions", test_interruptions);
    g_test_add_func("/worker/closing-at-work", test_closing_at_work);
    const int status = g_test_run();
    tasks_finish();
    return status;
}
