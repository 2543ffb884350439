#include "app/solving/replay.h"

static const HistoryRow *last_row(const Run *run)
{
    return &g_array_index(run->history, HistoryRow, run->history->len - 1);
}

static bool has_ended_by_itself(const Run *run)
{
    return !run->reached && (run->status == PDNCG_CONVERGED || run->status == PDNCG_STALLED);
}

/* Two results that are each within an error of the reference are within twice that of each other.
 */
static bool has_caught_up(const Run *run, const Run *saved)
{
    if (has_ended_by_itself(saved) || run->history->len < saved->history->len)
        return false;
    return !saved->reached || saved->history->len == 0 ||
           last_row(run)->reference_error <= 2 * last_row(saved)->reference_error;
}

Run *replay_run(Engine *engine, const Run *saved, GError **error)
{
    /* With the stages as the schedule, no default can have changed since. */
    Settings settings = saved->used;
    settings.continuation = "custom";
    if (saved->reached || has_ended_by_itself(saved))
        settings.max_iterations = 2 * MIN(settings.max_iterations, G_MAXINT / 4) + 100;
    /* A run that stopped at an error ignored its tolerance; no error is small enough here. */
    engine_set_reference(engine, saved->reached ? saved->x : NULL,
                         saved->reached ? G_MINDOUBLE : 0);
    const bool started = engine_start_at(engine, saved->problem, &settings, saved->start, error);
    while (started && !has_caught_up(engine_run(engine), saved) &&
           engine_step(engine) == PDNCG_RUNNING)
        continue;
    engine_set_reference(engine, NULL, 0);
    if (!started)
        return NULL;
    Run *run = engine_finish(engine);

    if (saved->reached && has_caught_up(run, saved)) {
        run->reached = true;
        run->status = saved->status;
    }
    return run;
}
