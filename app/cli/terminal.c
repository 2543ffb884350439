/* Progress, outcomes and Ctrl-C. All of it goes to standard error. */
#include "app/cli/cli.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    PROGRESS_MICROSECONDS = 50000
};

#define CLEAR_LINE "\r\033[K"

static atomic_bool interrupted;
static gint64 progress_shown_at;

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = true;
}

bool terminal_interrupted(void)
{
    return interrupted;
}

static bool poll_interrupt(void *data)
{
    (void)data;
    return interrupted;
}

void terminal_catch_interrupts(Engine *engine)
{
    /* `timeout` and batch systems may signal twice, so only Ctrl-C at a terminal counts them. */
    const struct sigaction action = {.sa_handler = on_interrupt,
                                     .sa_flags = SA_RESTART |
                                                 (isatty(STDIN_FILENO) ? (int)SA_RESETHAND : 0)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    engine_set_cancel(engine, poll_interrupt, NULL);
}

void terminal_note(const GPtrArray *sentences)
{
    for (guint i = 0; sentences && i < sentences->len; i++)
        g_printerr(_("note: %s\n"), (const char *)sentences->pdata[i]);
}

void terminal_progress(const Engine *engine, const char *prefix)
{
    const Run *run = engine_run(engine);
    const gint64 now = g_get_monotonic_time();
    if (now - progress_shown_at < PROGRESS_MICROSECONDS || !isatty(STDERR_FILENO))
        return;
    progress_shown_at = now;
    g_printerr(CLEAR_LINE "%s", prefix);
    if (run->tiles) {
        g_printerr(_("tile %u of %ld · %.1f s"), run->history->len, run->tiles, run->seconds);
        return;
    }
    if (!run->history->len) {
        g_printerr(_("choosing c · %u tried · best %.3g · %.1f s"), run->trials->len, run->used.c,
                   run->seconds);
        return;
    }
    const HistoryRow *row = &g_array_index(run->history, HistoryRow, run->history->len - 1);
    if (row->warm_up_steps) {
        g_printerr(_("warm-up · %d steps · %.1f s"), run_count_steps(run).warm_up_steps,
                   run->seconds);
        return;
    }
    g_printerr(_("stage %d of %zu · iteration %d · PCG %ld · step %.1e · %.1f s"), row->stage + 1,
               run->used.stages.count, row->iteration, run->pcg_iterations, row->relative_step,
               run->seconds);
}

void terminal_clear_progress(void)
{
    if (progress_shown_at)
        g_printerr(CLEAR_LINE);
    progress_shown_at = 0;
}

char *terminal_outcome(const Run *run)
{
    const StepCounts steps = run_count_steps(run);
    const guint iterations = run->history->len;
    GString *text = g_string_new(run_status_name(run));
    g_string_append_printf(
        text,
        run->tiles
            ? ngettext(" · %s · c %.3g · μ %.3g · %u tile · PCG %ld · %.2f s",
                       " · %s · c %.3g · μ %.3g · %u tiles · PCG %ld · %.2f s", iterations)
            : ngettext(" · %s · c %.3g · μ %.3g · %u iteration · PCG %ld · %.2f s",
                       " · %s · c %.3g · μ %.3g · %u iterations · PCG %ld · %.2f s", iterations),
        run->used.model, run->used.c, run->used.mu, iterations, run->pcg_iterations, run->seconds);
    if (steps.warm_up_steps)
        g_string_append_printf(text, _(" · %d warm-up steps"), steps.warm_up_steps);
    if (run->used.fits_offset)
        g_string_append_printf(text, _(" · offset %.4g"), run->offset);
    if (!isnan(run->metrics.psnr))
        g_string_append_printf(text, _(" · %.2f dB · error %.3g"), run->metrics.psnr,
                               run->metrics.relative_error);
    return g_string_free(text, false);
}

void terminal_conclude(const Run *run, const char *prefix, bool quiet)
{
    terminal_clear_progress();
    for (guint i = 0; i < run->warnings->len; i++)
        g_printerr(_("warning: %s\n"), ((const Warning *)run->warnings->pdata[i])->text);
    g_autofree char *outcome = terminal_outcome(run);
    if (!quiet)
        g_printerr("%s%s\n", prefix, outcome);
}
