/* Plots that explain the method: the spectrum, PCG, the smoothing, the schedule and the choice of
 * c. */
#include "app/document/control-rules.h"
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

enum {
    CURVE_POINTS = 120
};

/* A singular B has eigenvalues that are zero but for rounding. */
static void add_eigenvalues(Series *series, int system, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] > 1e-14 * values[count - 1])
            series_add(series, system, values[i]);
}

static bool is_analysed(const GArray *spectra, int system)
{
    for (guint i = 0; i < spectra->len; i++)
        if (g_array_index(spectra, Spectrum, i).system == system)
            return true;
    return false;
}

/* An approximate solve with N is no fixed matrix, so its spectrum is that of the exact one. */
static const char *pencil_name(const Run *run)
{
    if (g_str_equal(run->used.preconditioner, "none"))
        return _("N⁻¹B, not in use");
    return g_str_equal(run->used.preconditioner, "exact") ? "N⁻¹B" : _("pencil (B, N)");
}

/* Until the spectrum job reaches a system, it has the Ritz values that its own PCG gave. */
Tile *build_spectrum(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Run *run = workbench->live->shown.run;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const GArray *spectra = spectrum_job_spectra(workbench->spectrum_job);
    Chart *chart = history_chart(workbench->live, BY_ITERATION, (Axis){_("eigenvalue"), true});
    Series *series[] = {chart_add_series(chart, "B", SERIES_LEFT_TICKS, INK_ORANGE),
                        chart_add_series(chart, pencil_name(run), SERIES_RIGHT_TICKS, INK_BLUE)};
    chart->x.high += 1;
    guint complete = 0;
    for (guint i = 0; i < spectra->len; i++) {
        const Spectrum *spectrum = &g_array_index(spectra, Spectrum, i);
        complete += spectrum->complete;
        for (int side = 0; side < 2; side++)
            add_eigenvalues(series[side], spectrum->system, spectrum->values[side],
                            spectrum->counts[side]);
    }
    for (guint i = 0; i < run->iterates->len; i++) {
        const Iterate *iterate = run->iterates->pdata[i];
        if (!is_analysed(spectra, iterate->row.iteration))
            add_eigenvalues(series[iterate->row.preconditioned], iterate->row.iteration,
                            iterate->ritz, iterate->ritz_count);
    }
    g_autofree char *mixed = g_strdup_printf(_("Newton system (%u complete, else Ritz)"), complete);
    chart->x.label = complete == 0              ? _("Newton system (Ritz values)")
                     : complete == spectra->len ? _("Newton system (complete spectra)")
                                                : g_intern_string(mixed);
    return tile_new_chart(chart, run->history->len == 0 ? AWAITING_STEP
                                 : !run->x && run->history->len == run_warm_up_rows(run)
                                     ? ONLY_WARM_UP
                                     : _("Working out the spectra…"));
}

Tile *build_pcg_residual(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const LiveSolve *live = workbench->live;
    if (run_is_first_order(live->shown.run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    if (live->shown.iterate && live->shown.iterate->row.warm_up_steps > 0)
        return tile_new_message(ONLY_WARM_UP);
    if (!live->shown.iterate || !live->shown.iterate->pcg_residuals)
        return tile_new_message(live->shown.run->x ? _("This step’s residuals were not kept.")
                                                   : AWAITING_STEP);
    const int count = live->shown.iterate->row.pcg_iterations;
    Chart *chart =
        chart_new((Axis){_("PCG iteration"), .whole = true}, (Axis){_("relative residual"), true});
    g_autofree char *name =
        g_strdup_printf(_("Newton step %d"), live->shown.iterate->row.iteration -
                                                 (int)run_warm_up_rows(live->shown.run));
    Series *residuals = chart_add_series(chart, name, SERIES_JOINED_DOTS, INK_BLUE);
    for (int i = 0; i <= count; i++)
        series_add(residuals, i, live->shown.iterate->pcg_residuals[i]);
    Series *goal = chart_add_series(chart, "η", SERIES_DASHED, INK_ORANGE);
    series_add(goal, 0, live->shown.run->used.eta);
    series_add(goal, count, live->shown.run->used.eta);
    return tile_new_chart(chart, NULL);
}

Tile *build_huber(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const LiveSolve *live = workbench->live;
    const double mu = live->shown.iterate && live->shown.iterate->row.mu > 0
                          ? live->shown.iterate->row.mu
                          : live->shown.run->used.mu;
    const double reach = MAX(0.25 * live->shown.run->scale.range, 3 * mu);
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

/* The axes keep their ranges while a point is dragged. */
static Axis steady_axis(const LiveSolve *live, const char *name, const Schedule *schedule,
                        size_t offset)
{
    const Setting *setting = setting_find(name);
    double least = 0, most = 0;
    control_range(live, setting, &least, &most);
    for (size_t i = 0; i < schedule->count; i++) {
        least = MIN(least, G_STRUCT_MEMBER(double, &schedule->stages[i], offset));
        most = MAX(most, G_STRUCT_MEMBER(double, &schedule->stages[i], offset));
    }
    return (Axis){_(setting->label), true, .low = least / 2, .high = most * 2};
}

Tile *build_schedule(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const LiveSolve *live = workbench->live;
    if (run_is_first_order(live->shown.run))
        return tile_new_message(_("PDHG uses no continuation."));
    const Schedule *schedule = &live->shown.run->used.stages;
    Chart *chart = chart_new(steady_axis(live, "c", schedule, offsetof(PdncgStage, c)),
                             steady_axis(live, "mu", schedule, offsetof(PdncgStage, mu)));
    Series *stages = chart_add_series(chart, _("stages: drag to move"), SERIES_HANDLES, INK_BLUE);
    for (size_t i = 0; i < schedule->count; i++)
        series_add(stages, schedule->stages[i].c, schedule->stages[i].mu);
    if (live->shown.iterate)
        series_add(chart_add_series(chart, _("this step"), SERIES_RING, INK_ORANGE),
                   live->shown.iterate->row.c, live->shown.iterate->row.mu);
    return tile_new_chart(chart, AWAITING_STEP);
}

Tile *build_choice(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const LiveSolve *live = workbench->live;
    const GArray *trials =
        live->shown.run->trials->len > 0 ? live->shown.run->trials : live->trials;
    const double goal = live->shown.run->asked.residual;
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
        const double c = trials == live->shown.run->trials && !live->choosing
                             ? live->shown.run->used.c
                             : best->c;
        g_autofree char *name =
            g_strdup_printf(live->choosing ? _("best so far: c = %s") : _("chosen: c = %s"),
                            number_text(c, 3).text);
        series_add(chart_add_series(chart, name, SERIES_RING, INK_ORANGE), c, best->score);
    }
    return tile_new_chart(chart, live->choosing ? _("Choosing c…")
                                                : _("Press Auto c to choose c from the readings."));
}
