/* Plots that explain the method: the spectrum, PCG, the smoothing, the schedule and the choice of
 * c. */
#include "app/workbench/offers.h"
#include "app/workbench/portrait.h"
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
        return "N⁻¹B, not in use";
    return g_str_equal(run->used.preconditioner, "exact") ? "N⁻¹B" : "pencil (B, N)";
}

/* Until the analyst reaches a system, it has the Ritz values that its own PCG gave. */
Tile *build_spectrum(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Run *run = workbench->bench->shown;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const GArray *spectra = analyst_spectra(workbench->analyst);
    Chart *chart = history_chart(workbench->bench, BY_ITERATION, (Axis){"eigenvalue", true});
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
    g_autofree char *mixed = g_strdup_printf("Newton system (%u complete, else Ritz)", complete);
    chart->x.label = complete == 0              ? "Newton system (Ritz values)"
                     : complete == spectra->len ? "Newton system (complete spectra)"
                                                : g_intern_string(mixed);
    return tile_new_chart(chart,
                          run->history->len > 0 ? "Working out the spectra…" : AWAITING_STEP);
}

Tile *build_pcg_residual(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Bench *bench = workbench->bench;
    if (run_is_first_order(bench->shown))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    if (!bench->iterate || !bench->iterate->pcg_residuals)
        return tile_new_message(bench->shown->x ? "This step’s residuals were not kept."
                                                : AWAITING_STEP);
    const int count = bench->iterate->row.pcg_iterations;
    Chart *chart =
        chart_new((Axis){"PCG iteration", .whole = true}, (Axis){"relative residual", true});
    g_autofree char *name = g_strdup_printf("Newton step %d", bench->iterate->row.iteration);
    Series *residuals = chart_add_series(chart, name, SERIES_JOINED_DOTS, INK_BLUE);
    for (int i = 0; i <= count; i++)
        series_add(residuals, i, bench->iterate->pcg_residuals[i]);
    Series *goal = chart_add_series(chart, "η", SERIES_DASHED, INK_ORANGE);
    series_add(goal, 0, bench->shown->used.eta);
    series_add(goal, count, bench->shown->used.eta);
    return tile_new_chart(chart, NULL);
}

Tile *build_huber(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Bench *bench = workbench->bench;
    const double mu = bench->iterate && bench->iterate->row.mu > 0 ? bench->iterate->row.mu
                                                                   : bench->shown->used.mu;
    const double reach = MAX(0.25 * bench->shown->scale.range, 3 * mu);
    Chart *chart = chart_new((Axis){"coefficient t"}, (Axis){"penalty"});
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
static Axis steady_axis(const Bench *bench, const char *name, const Schedule *schedule,
                        size_t offset)
{
    const Setting *setting = setting_find(name);
    double least = 0, most = 0;
    offer_range(bench, setting, &least, &most);
    for (size_t i = 0; i < schedule->count; i++) {
        least = MIN(least, G_STRUCT_MEMBER(double, &schedule->stages[i], offset));
        most = MAX(most, G_STRUCT_MEMBER(double, &schedule->stages[i], offset));
    }
    return (Axis){setting->label, true, .low = least / 2, .high = most * 2};
}

Tile *build_schedule(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Bench *bench = workbench->bench;
    if (run_is_first_order(bench->shown))
        return tile_new_message("PDHG uses no continuation.");
    const Schedule *schedule = &bench->shown->used.stages;
    Chart *chart = chart_new(steady_axis(bench, "c", schedule, offsetof(PdncgStage, c)),
                             steady_axis(bench, "mu", schedule, offsetof(PdncgStage, mu)));
    Series *stages = chart_add_series(chart, "stages: drag to move", SERIES_HANDLES, INK_BLUE);
    for (size_t i = 0; i < schedule->count; i++)
        series_add(stages, schedule->stages[i].c, schedule->stages[i].mu);
    if (bench->iterate)
        series_add(chart_add_series(chart, "this step", SERIES_RING, INK_ORANGE),
                   bench->iterate->row.c, bench->iterate->row.mu);
    return tile_new_chart(chart, AWAITING_STEP);
}

Tile *build_choice(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Bench *bench = workbench->bench;
    const GArray *trials = bench->shown->trials->len > 0 ? bench->shown->trials : bench->trials;
    Chart *chart = chart_new((Axis){"c", true}, (Axis){"cross-validation score", true});
    Series *scores = chart_add_series(chart, "tried", SERIES_JOINED_DOTS, INK_BLUE);
    const PdncgTrial *best = NULL;
    for (guint i = 0; trials && i < trials->len; i++) {
        const PdncgTrial *trial = &g_array_index(trials, PdncgTrial, i);
        series_add(scores, trial->c, trial->score);
        best = best && best->score <= trial->score ? best : trial;
    }
    if (best) {
        const double c =
            trials == bench->shown->trials && !bench->choosing ? bench->shown->used.c : best->c;
        g_autofree char *name = g_strdup_printf(
            "%s: c = %s", bench->choosing ? "best so far" : "chosen", number_text(c, 3).text);
        series_add(chart_add_series(chart, name, SERIES_RING, INK_ORANGE), c, best->score);
    }
    return tile_new_chart(chart, bench->choosing ? "Choosing c…"
                                                 : "Press Auto c to choose c from the readings.");
}
