/* Plots that explain the method: PCG, the smoothing and the choice of c. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

enum {
    CURVE_POINTS = 120
};

/* Of the ghost's Newton step with the same number, or else its last. */
static void add_ghost_residuals(Chart *chart, const DisplayInput *in)
{
    const Run *ghost = in->ghost;
    const double step = history_place(in->run, in->iterate->row.iteration, BY_ITERATION);
    const Iterate *match = NULL;
    for (guint i = 0; i < ghost->iterates->len; i++) {
        const Iterate *iterate = ghost->iterates->pdata[i];
        if (iterate->pcg_residuals &&
            history_place(ghost, iterate->row.iteration, BY_ITERATION) <= step)
            match = iterate;
    }
    Series *series = ghost_series(chart, ghost, chart->y.label, SERIES_JOINED_DOTS, INK_BLUE);
    for (int i = 0; match && i <= match->row.pcg_iterations; i++)
        series_add(series, i, match->pcg_residuals[i]);
    chart->ghost = run_label(ghost);
}

Tile *build_pcg_residual(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    if (run_is_first_order(in->run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    if (in->iterate && in->iterate->row.warm_up_steps > 0)
        return tile_new_message(ONLY_WARM_UP);
    if (!in->iterate || !in->iterate->pcg_residuals)
        return tile_new_message(in->run->x ? _("This step’s residuals were not kept.")
                                           : AWAITING_STEP);
    const int count = in->iterate->row.pcg_iterations;
    Chart *chart =
        chart_new((Axis){_("PCG iteration"), .whole = true}, (Axis){_("relative residual"), true});
    g_autofree char *name = g_strdup_printf(
        _("Newton step %d"), in->iterate->row.iteration - (int)run_warm_up_rows(in->run));
    Series *residuals = chart_add_series(chart, name, SERIES_JOINED_DOTS, INK_BLUE);
    for (int i = 0; i <= count; i++)
        series_add(residuals, i, in->iterate->pcg_residuals[i]);
    Series *goal = chart_add_series(chart, "η", SERIES_DASHED, INK_ORANGE);
    series_add(goal, 0, in->run->used.eta);
    series_add(goal, count, in->run->used.eta);
    if (in->ghost)
        add_ghost_residuals(chart, in);
    return tile_new_chart(chart, NULL);
}

Tile *build_huber(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const double mu =
        in->iterate && in->iterate->row.mu > 0 ? in->iterate->row.mu : in->run->used.mu;
    const double reach = MAX(0.25 * in->run->scale.range, 3 * mu);
    Chart *chart = chart_new((Axis){_("coefficient t")}, (Axis){_("penalty")});
    g_autofree char *name = g_strdup_printf("√(μ² + t²) − μ, μ = %s", number_text(mu, 2).text);
    Series *smooth = chart_add_series(chart, name, SERIES_LINE, INK_BLUE);
    Series *sharp = chart_add_series(chart, "|t|", SERIES_DASHED, INK_ORANGE);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        const double t = reach * (2.0 * i / CURVE_POINTS - 1);
        series_add(smooth, t, hypot(mu, t) - mu);
        series_add(sharp, t, fabs(t));
    }
    return tile_new_chart(chart, NULL);
}

Tile *build_choice(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const GArray *trials = in->run->trials->len > 0
                               ? in->run->trials
                               : live_solve_progress(in->workbench->live).trials;
    const double goal = in->run->asked.residual;
    Chart *chart =
        chart_new((Axis){"c", true},
                  (Axis){goal > 0 ? _("misfit ‖Ax − b‖") : _("cross-validation score"), true});
    Series *scores = chart_add_series(chart, _("tried"), SERIES_JOINED_DOTS, INK_BLUE);
    const PdncgTrial *best = NULL;
    for (guint i = 0; trials && i < trials->len; i++) {
        const PdncgTrial *trial = &g_array_index(trials, PdncgTrial, i);
        series_add(scores, trial->c, trial->score);
        best = best && fabs(best->score - goal) <= fabs(trial->score - goal) ? best : trial;
    }
    if (best) {
        const double c =
            trials == in->run->trials && !live_solve_progress(in->workbench->live).is_choosing
                ? in->run->used.c
                : best->c;
        g_autofree char *name = g_strdup_printf(live_solve_progress(in->workbench->live).is_choosing
                                                    ? _("best so far: c = %s")
                                                    : _("chosen: c = %s"),
                                                number_text(c, 3).text);
        series_add(chart_add_series(chart, name, SERIES_RING, INK_ORANGE), c, best->score);
    }
    return tile_new_chart(chart, live_solve_progress(in->workbench->live).is_choosing
                                     ? _("Choosing c…")
                                     : _("Press Auto beside c to choose it from the readings."));
}
