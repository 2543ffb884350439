/* Plots of a run's history. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

static const double WARM_UP_BAND = 0.16; /* of a plot's width */

static const HistoryRow *row_at(const Run *run, guint index)
{
    return &g_array_index(run->history, HistoryRow, index);
}

double history_place(const Run *run, int iteration, int by)
{
    if (by == BY_TIME)
        return row_at(run, iteration - 1)->seconds;
    const int batches = (int)run_warm_up_rows(run);
    double later_steps = 0;
    for (int i = iteration; i < batches; i++)
        later_steps += row_at(run, i)->warm_up_steps;
    return iteration > batches ? iteration - batches : -later_steps;
}

Chart *convergence_chart(int by, Axis y)
{
    return chart_new(by == BY_TIME ? (Axis){_("seconds")} : (Axis){NULL, false, true, 0.4, 4.6}, y);
}

void history_make_room(Chart *chart, const Run *run)
{
    if (!chart->x.whole)
        return;
    const StepCounts counts = run_count_steps(run);
    const char *label = run_is_first_order(run) ? _("PDHG iteration") : _("Newton step");
    chart->x.label = !chart->x.label || chart->x.label == label ? label : _("step");
    chart->x.high = MAX(chart->x.high, counts.own_steps + 0.6);
    if (counts.warm_up_steps == 0)
        return;
    chart->x.low = MIN(chart->x.low, -counts.warm_up_steps);
    chart->x.band = WARM_UP_BAND;
    chart->warm_up_end = 0;
    if (!chart->warm_up)
        chart->warm_up = g_strdup(_("warm-up"));
}

Chart *history_chart(const DisplayInput *in, int by, Axis y)
{
    const Run *run = in->run;
    const guint batches = run_warm_up_rows(run);
    Chart *chart = convergence_chart(by, y);
    if (batches > 0) {
        chart->warm_up = g_strdup_printf(_("warm-up: %d"), run_count_steps(run).warm_up_steps);
        chart->warm_up_end = history_place(run, (int)batches, by);
    }
    history_make_room(chart, run);
    if (in->ghost) {
        history_make_room(chart, in->ghost);
        chart->ghost = run_label(in->ghost);
    }
    for (int step = (int)batches + 1; step < (int)run->history->len; step++) {
        const double between =
            (history_place(run, step, by) + history_place(run, step + 1, by)) / 2;
        if (row_at(run, step)->stage != row_at(run, step - 1)->stage)
            g_array_append_val(chart->marks, between);
    }
    const int shown = in->iterate ? MIN(in->iterate->row.iteration, (int)run->history->len) : 0;
    if (shown > 0)
        chart->cursor = history_place(run, shown, by);
    return chart;
}

void history_add(Series *series, const Run *run, int by, size_t column)
{
    series->warm_up_steps = by == BY_TIME ? 0 : run_count_steps(run).warm_up_steps;
    for (guint i = 0; i < run->history->len; i++) {
        const double value = G_STRUCT_MEMBER(double, row_at(run, i), column);
        /* The warm-up has no line search. */
        if (value != 0 && !(column == offsetof(HistoryRow, alpha) && row_at(run, i)->warm_up_steps))
            series_add(series, history_place(run, (int)i + 1, by), value);
    }
}

Series *ghost_series(Chart *chart, const Run *ghost, const char *what, SeriesStyle style, Ink ink)
{
    g_autofree char *name = g_strdup_printf(_("Run %ld, %s"), ghost->number, what);
    Series *series = chart_add_series(chart, name, style, ink);
    series->is_ghost = true;
    return series;
}

/* Returns whether the run has any such values. */
static bool add_column(Chart *chart, const DisplayInput *in, const char *name, Ink ink, int by,
                       size_t column)
{
    Series *series = chart_add_series(chart, name, SERIES_JOINED_DOTS, ink);
    history_add(series, in->run, by, column);
    if (in->ghost)
        history_add(
            ghost_series(chart, in->ghost, name ? name : chart->y.label, SERIES_JOINED_DOTS, ink),
            in->ghost, by, column);
    return series->points->len > 0;
}

Tile *build_error(const DisplayInput *in, int by)
{
    const bool has_truth = in->run->problem->truth != NULL;
    Chart *chart = history_chart(
        in, by, (Axis){has_truth ? _("relative error") : _("relative distance"), true});
    add_column(chart, in, _("to the truth"), INK_BLUE, by, offsetof(HistoryRow, truth_error));
    if (!add_column(chart, in,
                    has_truth ? _("to the final iterate") : _("to the latest iterate (no truth)"),
                    INK_ORANGE, by, offsetof(HistoryRow, reference_error)) &&
        !has_truth)
        history_add(chart_add_series(chart, _("relative step"), SERIES_JOINED_DOTS, INK_GREEN),
                    in->run, by, offsetof(HistoryRow, relative_step));
    return tile_new_chart(chart, in->run->x ? _("There is no error to plot.") : AWAITING_STEP);
}

/* `test` may be NULL. */
static void add_iterations(const Run *run, Series *plain, Series *preconditioned, Series *test)
{
    for (guint i = run_warm_up_rows(run); i < run->history->len; i++) {
        const HistoryRow *row = row_at(run, i);
        const double x = history_place(run, (int)i + 1, BY_ITERATION);
        series_add(row->preconditioned ? preconditioned : plain, x,
                   MAX(row->pcg_iterations - row->test_iterations, 0));
        if (test && row->test_iterations > 0)
            series_add(test, x, row->test_iterations);
    }
}

static double total_of(const Series *series)
{
    double total = 0;
    for (guint i = 0; i < series->points->len; i++)
        total += g_array_index(series->points, Point, i).y;
    return total;
}

static void name_with_total(Series *series)
{
    g_autofree char *name = series->name;
    series->name = g_strdup_printf(_("%s (%.0f)"), name, total_of(series));
}

Tile *build_pcg(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Run *run = in->run;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const DisplayInput newton = display_input_for_newton(in);
    Chart *chart = history_chart(&newton, BY_ITERATION, (Axis){_("PCG iterations"), .whole = true});
    Series *plain = chart_add_series(chart, _("plain CG"), SERIES_BARS, INK_ORANGE);
    Series *preconditioned = chart_add_series(chart, _("preconditioned"), SERIES_BARS, INK_BLUE);
    add_iterations(run, plain, preconditioned,
                   chart_add_series(chart, _("stopping test"), SERIES_TAGS, INK_PURPLE));
    for (guint i = 0; i < chart->series->len; i++)
        name_with_total(chart->series->pdata[i]);
    if (newton.ghost) {
        Series *ghost =
            ghost_series(chart, newton.ghost, _("without its stopping test"), SERIES_BARS, INK_DIM);
        add_iterations(newton.ghost, ghost, ghost, NULL);
        g_free(chart->ghost);
        chart->ghost = g_strdup_printf(_("Run %ld (%.0f)"), newton.ghost->number, total_of(ghost));
    }
    return tile_new_chart(chart, run->history->len > 0 ? ONLY_WARM_UP : AWAITING_STEP);
}

static Tile *column_tile(const DisplayInput *in, Axis y, size_t column)
{
    Chart *chart = history_chart(in, BY_ITERATION, y);
    add_column(chart, in, NULL, INK_BLUE, BY_ITERATION, column);
    return tile_new_chart(chart, AWAITING_STEP);
}

Tile *build_objective(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    return column_tile(in, (Axis){_("objective"), true}, offsetof(HistoryRow, objective));
}

Tile *build_step_length(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    if (run_is_first_order(in->run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const DisplayInput newton = display_input_for_newton(in);
    return column_tile(&newton, (Axis){_("step length α"), true}, offsetof(HistoryRow, alpha));
}
