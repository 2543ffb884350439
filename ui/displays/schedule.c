/* The stages of the continuation, in the plane of μ and c. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

/* There is room to drag a stage by this factor each way. */
static const double ROOM_IN_C = 6, ROOM_IN_MU = 4, LEAST_RANGE_OF_MU = 1e3;

static bool has_run(const Run *run, size_t stage)
{
    for (guint i = run_warm_up_rows(run); i < run->history->len; i++)
        if ((size_t)g_array_index(run->history, HistoryRow, i).stage == stage)
            return true;
    return false;
}

static void fit_axes(Chart *chart, const Schedule *schedule)
{
    Point least = {INFINITY, INFINITY}, most = {0, 0};
    for (const PdncgStage *stage = schedule->stages; stage < schedule->stages + schedule->count;
         stage++) {
        least = (Point){MIN(least.x, stage->mu), MIN(least.y, stage->c)};
        most = (Point){MAX(most.x, stage->mu), MAX(most.y, stage->c)};
    }
    chart->x.low = least.x / ROOM_IN_MU;
    chart->x.high = MAX(most.x, least.x * LEAST_RANGE_OF_MU) * ROOM_IN_MU;
    chart->y.low = least.y / ROOM_IN_C;
    chart->y.high = most.y * ROOM_IN_C;
}

static void describe(Tile *tile, const Run *run, size_t count, size_t ran)
{
    if (!run->x || run->tiles || run->status != PDNCG_CONVERGED || ran == count)
        tile_set_caption(
            tile, ngettext("%zu stage: click to add one", "%zu stages: drag them", count), count);
    else if (run_warm_up_rows(run) > 0)
        tile_set_caption(tile, _("%zu of %zu ran after the warm-up"), ran, count);
    else
        tile_set_caption(tile, _("%zu of %zu stages had to run"), ran, count);
}

Tile *build_schedule(const DisplayInput *in, int size)
{
    const Run *run = in->run;
    const Schedule *schedule = setup_stages(in->workbench->setup);
    if (run_is_first_order(run))
        return tile_new_message(_("PDHG has no stages."));
    if (schedule->count == 0)
        return tile_new_message(AWAITING_STEP);
    /* While a stage is dragged, the run shown lags behind it. */
    const bool is_of_run = run->used.stages.count == schedule->count && !run->tiles;
    Chart *chart = chart_new((Axis){"μ", true, .reversed = true}, (Axis){"c", true});
    Series *all = chart_add_series(chart, _("laid out"), SERIES_HOLLOW_HANDLES, INK_DIM);
    Series *ran = chart_add_series(chart, _("ran"), SERIES_HANDLES, INK_BLUE);
    for (size_t i = 0; i < schedule->count; i++) {
        series_add(all, schedule->stages[i].mu, schedule->stages[i].c);
        if (!is_of_run || has_run(run, i))
            series_add(ran, schedule->stages[i].mu, schedule->stages[i].c);
    }
    const HistoryRow *row = in->iterate ? &in->iterate->row : NULL;
    if (is_of_run && row && row->iteration > 0 && !row->warm_up_steps &&
        (size_t)row->stage < schedule->count)
        series_add(chart_add_series(chart, _("this step"), SERIES_RING, INK_ORANGE),
                   schedule->stages[row->stage].mu, schedule->stages[row->stage].c);
    fit_axes(chart, schedule);
    chart->is_small = size == SCHEDULE_SMALL;
    Tile *tile = tile_new_chart(chart, NULL);
    describe(tile, run, schedule->count, ran->points->len);
    return tile;
}
