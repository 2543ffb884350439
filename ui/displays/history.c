/* Plots of a run's history. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

static const HistoryRow *row_at(const Run *run, guint index)
{
    return &g_array_index(run->history, HistoryRow, index);
}

static double place(const HistoryRow *row, int by)
{
    return by == BY_TIME ? row->seconds : row->iteration;
}

Chart *convergence_chart(int by, Axis y)
{
    return chart_new(by == BY_TIME ? (Axis){_("seconds")} : (Axis){_("iteration"), .whole = true},
                     y);
}

Chart *history_chart(const LiveSolve *live, int by, Axis y)
{
    const Run *run = live->shown.run;
    Chart *chart = convergence_chart(by, y);
    const guint batches = run_warm_up_rows(run);
    if (by == BY_ITERATION) {
        chart->x.label = run_is_first_order(run) ? _("PDHG iteration")
                         : batches               ? _("step: warm-up, then Newton")
                                                 : _("Newton step");
        chart->x.low = 0.4;
        chart->x.high = MAX(run->history->len, 4) + 0.6;
    }
    if (batches > 0)
        chart->warm_up_end = place(row_at(run, batches - 1), by) + (by == BY_TIME ? 0 : 0.5);
    for (guint i = batches + 1; i < run->history->len; i++) {
        const double between = (place(row_at(run, i - 1), by) + place(row_at(run, i), by)) / 2;
        if (row_at(run, i)->stage != row_at(run, i - 1)->stage)
            g_array_append_val(chart->marks, between);
    }
    if (live->shown.iterate && run->history->len > 0)
        chart->cursor = place(&live->shown.iterate->row, by);
    return chart;
}

void history_add(Series *series, const Run *run, int by, size_t column)
{
    for (guint i = 0; i < run->history->len; i++) {
        const double value = G_STRUCT_MEMBER(double, row_at(run, i), column);
        /* The warm-up has no line search. */
        if (value != 0 && !(column == offsetof(HistoryRow, alpha) && row_at(run, i)->warm_up_steps))
            series_add(series, place(row_at(run, i), by), value);
    }
}

Tile *build_error(const Workbench *workbench, int by)
{
    const Run *run = workbench->live->shown.run;
    const bool has_truth = run->problem->truth != NULL;
    Chart *chart =
        history_chart(workbench->live, by,
                      (Axis){has_truth ? _("relative error") : _("relative distance"), true});
    history_add(chart_add_series(chart, _("to the truth"), SERIES_JOINED_DOTS, INK_BLUE), run, by,
                offsetof(HistoryRow, truth_error));
    Series *to_final = chart_add_series(
        chart, has_truth ? _("to the final iterate") : _("to the latest iterate (no truth)"),
        SERIES_JOINED_DOTS, INK_ORANGE);
    history_add(to_final, run, by, offsetof(HistoryRow, reference_error));
    if (!has_truth && to_final->points->len == 0)
        history_add(chart_add_series(chart, _("relative step"), SERIES_JOINED_DOTS, INK_GREEN), run,
                    by, offsetof(HistoryRow, relative_step));
    return tile_new_chart(chart, run->x ? _("There is no error to plot.") : AWAITING_STEP);
}

Tile *build_pcg(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Run *run = workbench->live->shown.run;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    Chart *chart = history_chart(
        workbench->live, BY_ITERATION,
        (Axis){run_warm_up_rows(run) ? _("iterations") : _("PCG iterations"), .whole = true});
    Series *plain = chart_add_series(chart, _("plain CG"), SERIES_BARS, INK_ORANGE);
    Series *preconditioned = chart_add_series(chart, _("preconditioned"), SERIES_BARS, INK_BLUE);
    Series *first_order = chart_add_series(chart, _("first-order"), SERIES_BARS, INK_GREEN);
    for (guint i = 0; i < run->history->len; i++) {
        const HistoryRow *row = row_at(run, i);
        if (row->warm_up_steps > 0)
            series_add(first_order, row->iteration, row->warm_up_steps);
        else
            series_add(row->preconditioned ? preconditioned : plain, row->iteration,
                       row->pcg_iterations);
    }
    return tile_new_chart(chart, AWAITING_STEP);
}

static Tile *column_tile(const LiveSolve *live, Axis y, size_t column)
{
    Chart *chart = history_chart(live, BY_ITERATION, y);
    history_add(chart_add_series(chart, NULL, SERIES_JOINED_DOTS, INK_BLUE), live->shown.run,
                BY_ITERATION, column);
    return tile_new_chart(chart, AWAITING_STEP);
}

Tile *build_objective(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    return column_tile(workbench->live, (Axis){_("objective"), true},
                       offsetof(HistoryRow, objective));
}

Tile *build_step_length(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    if (run_is_first_order(workbench->live->shown.run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    return column_tile(workbench->live, (Axis){_("step length α"), true},
                       offsetof(HistoryRow, alpha));
}
