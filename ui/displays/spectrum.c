/* The eigenvalues of B and N⁻¹B: of every Newton system side by side, and of one in detail. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

#include <math.h>

static const Ink INKS[SIDE_COUNT] = {INK_ORANGE, INK_BLUE};

/* An approximate solve with N is no fixed matrix, so its spectrum is that of the exact one. */
static const char *side_name(const Run *run, int side)
{
    if (side == SIDE_B)
        return "B";
    if (g_str_equal(run->used.preconditioner, "none"))
        return _("N⁻¹B, not in use");
    return g_str_equal(run->used.preconditioner, "exact") ? "N⁻¹B" : _("pencil (B, N)");
}

static Tile *chart_or_reason(Chart *chart, const Run *run)
{
    return tile_new_chart(chart, run->history->len == 0 ? AWAITING_STEP
                                 : !run->x && run->history->len == run_warm_up_rows(run)
                                     ? ONLY_WARM_UP
                                     : _("Working out the spectra…"));
}

/* A Ritz value stands for the eigenvalues about it, so its share reaches halfway to its neighbours.
 */
static void add_cloud(Series *series, double x, const Spectrum *spectrum, int side)
{
    const double *values = spectrum->values[side];
    const size_t first = spectrum_zeros(spectrum, side), count = spectrum->counts[side];
    for (size_t i = first; i < count; i++) {
        Mass mass = {
            spectrum->complete || spectrum->shares[side] ? spectrum_share(spectrum, side, i) : -1,
            values[i], values[i]};
        if (spectrum->shares[side] && i > first)
            mass.low = sqrt(values[i - 1] * values[i]);
        if (spectrum->shares[side] && i + 1 < count)
            mass.high = sqrt(values[i] * values[i + 1]);
        series_add_mass(series, x, values[i], mass);
    }
}

/* Until the spectrum job reaches a system, it has the Ritz values that its own PCG gave. */
static void add_values_of_steps(Series *const series[SIDE_COUNT], const Run *run)
{
    for (guint i = 0; i < run->iterates->len; i++) {
        const Iterate *iterate = run->iterates->pdata[i];
        const int system = iterate->row.iteration, side = iterate->row.preconditioned;
        Spectrum own = {0};
        own.values[side] = iterate->ritz;
        own.counts[side] = iterate->ritz_count;
        if (!run_find_spectrum(run, system))
            add_cloud(series[side], history_place(run, system, BY_ITERATION), &own, side);
    }
}

/* The least and greatest eigenvalue of the matrix that the ghost's PCG worked with. */
static void add_ghost_range(Chart *chart, const Run *ghost)
{
    const SeriesStyle style = ghost->spectra->len > 3 ? SERIES_LINE : SERIES_JOINED_DOTS;
    Series *least = ghost_series(chart, ghost, _("least"), style, INK_TEXT);
    Series *most = ghost_series(chart, ghost, _("greatest"), style, INK_TEXT);
    for (guint i = 0; i < ghost->spectra->len; i++) {
        const Spectrum *spectrum = ghost->spectra->pdata[i];
        const guint row = MIN((guint)spectrum->system, ghost->history->len) - 1;
        const int side = g_array_index(ghost->history, HistoryRow, row).preconditioned;
        const size_t first = spectrum_zeros(spectrum, side), count = spectrum->counts[side];
        const double x = history_place(ghost, spectrum->system, BY_ITERATION);
        if (first == count)
            continue;
        series_add(least, x, spectrum->values[side][first]);
        series_add(most, x, spectrum->values[side][count - 1]);
    }
    g_free(chart->ghost);
    chart->ghost = g_strdup_printf(_("range in Run %ld"), ghost->number);
}

Tile *build_spectrum(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Run *run = in->run;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const DisplayInput newton = display_input_for_newton(in);
    Chart *chart = history_chart(&newton, BY_ITERATION, (Axis){_("eigenvalue"), true});
    Series *series[SIDE_COUNT];
    guint complete = 0;
    chart->x.high += 1;
    for (int side = 0; side < SIDE_COUNT; side++)
        series[side] =
            chart_add_series(chart, side_name(run, side),
                             side == SIDE_B ? SERIES_LEFT_CLOUD : SERIES_RIGHT_CLOUD, INKS[side]);
    for (guint i = 0; i < run->spectra->len; i++) {
        const Spectrum *spectrum = run->spectra->pdata[i];
        complete += spectrum->complete;
        for (int side = 0; side < SIDE_COUNT; side++)
            add_cloud(series[side], history_place(run, spectrum->system, BY_ITERATION), spectrum,
                      side);
    }
    add_values_of_steps(series, run);
    if (newton.ghost && newton.ghost->history->len > 0)
        add_ghost_range(chart, newton.ghost);
    g_autofree char *mixed = g_strdup_printf(_("Newton system (%u complete, else Ritz)"), complete);
    chart->x.label = complete == 0                   ? _("Newton system (Ritz values)")
                     : complete == run->spectra->len ? _("Newton system (complete spectra)")
                                                     : g_intern_string(mixed);
    return chart_or_reason(chart, run);
}

/* NULL if the run has none. */
static const Spectrum *nearest_spectrum(const Run *run, int system)
{
    const Spectrum *nearest = NULL;
    for (guint i = 0; i < run->spectra->len; i++) {
        const Spectrum *spectrum = run->spectra->pdata[i];
        if (!nearest || abs(spectrum->system - system) < abs(nearest->system - system))
            nearest = spectrum;
    }
    return nearest;
}

/* Returns the condition number, or NAN. */
static double add_sorted(Series *series, const Spectrum *spectrum, int side)
{
    const size_t first = spectrum_zeros(spectrum, side), count = spectrum->counts[side];
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        const double share = spectrum_share(spectrum, side, i);
        if (i >= first)
            series_add(series, 100 * (before + share / 2), spectrum->values[side][i]);
        before += share;
    }
    return first == count ? NAN
           : first > 0    ? INFINITY
                          : spectrum->values[side][count - 1] / spectrum->values[side][0];
}

/* Ritz values lie within the spectrum, so their ratio is a lower bound. */
static void name_with_condition(Series *series, const Spectrum *spectrum, double condition)
{
    g_autofree char *name = series->name;
    series->name = isfinite(condition)
                       ? g_strdup_printf("%s: κ %s %s", name, spectrum->complete ? "=" : "≥",
                                         number_text(condition, 2).text)
                       : g_strdup_printf(_("%s: singular"), name);
}

Tile *build_eigenvalues(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Run *run = in->run, *ghost = display_input_for_newton(in).ghost;
    if (run_is_first_order(run))
        return tile_new_message(NO_NEWTON_SYSTEMS);
    const int system = in->iterate ? in->iterate->row.iteration + 1 : 1;
    const Spectrum *spectrum = nearest_spectrum(run, system);
    Chart *chart = chart_new((Axis){.low = -2, .high = 102}, (Axis){_("eigenvalue"), true});
    if (!spectrum)
        return chart_or_reason(chart, run);
    const bool is_last = spectrum->system > (int)run->history->len;
    const int step = spectrum->system - (int)run_warm_up_rows(run);
    const Spectrum *faint =
        ghost ? nearest_spectrum(ghost, is_last ? G_MAXINT : step + (int)run_warm_up_rows(ghost))
              : NULL;
    g_autofree char *label = is_last && run->x
                                 ? g_strdup(_("sorted (%), at the result"))
                                 : g_strdup_printf(_("sorted (%%), Newton system %d"), step);
    chart->x.label = g_intern_string(label);
    for (int side = 0; side < SIDE_COUNT; side++) {
        Series *series =
            chart_add_series(chart, side_name(run, side), SERIES_JOINED_DOTS, INKS[side]);
        name_with_condition(series, spectrum, add_sorted(series, spectrum, side));
        if (!faint)
            continue;
        series = ghost_series(chart, ghost, side_name(ghost, side), SERIES_LINE, INKS[side]);
        name_with_condition(series, faint, add_sorted(series, faint, side));
    }
    chart->ghost = faint ? g_strdup_printf(_("Run %ld"), ghost->number) : NULL;
    return chart_or_reason(chart, run);
}
