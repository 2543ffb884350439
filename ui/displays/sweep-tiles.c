#include "ui/displays/sweep-tiles.h"

#include "app/inspect/run-picture.h"
#include "ui/displays/builders.h"

#include <math.h>

const char *const METRIC_TITLES[] = {
    N_("PSNR (dB)"),      "SSIM",        N_("relative error"), N_("Newton steps"),
    N_("PCG iterations"), N_("seconds"), N_("‖Ax − b‖"),       NULL};

#define EMPTY _("The results appear here as they finish.")

static double metric_of(const Run *run, Metric metric)
{
    if (!run)
        return NAN;
    const double values[METRIC_COUNT] = {
        run->metrics.psnr,           run->metrics.ssim,
        run->metrics.relative_error, run_count_steps(run).own_steps,
        (double)run->pcg_iterations, run->seconds,
        run->residual_norm};
    return values[metric];
}

Tile *sweep_picture(const SweepJob *sweep_job, size_t point)
{
    Run *run = point < sweep_job->points ? sweep_job->runs[point] : NULL;
    g_autoptr(Field) field = run ? field_of_result(run) : NULL;
    Tile *tile = run ? tile_of_field(field, run->problem)
                     : tile_new_message(sweep_job->running ? "…" : _("not solved"));
    if (point < sweep_job->points)
        tile->title = sweep_job_label(sweep_job, point);
    tile->highlighted = (int)point == sweep_job->best;
    if (run && sweep_varies_only_work(&sweep_job->sweep))
        tile_set_caption(tile, tile->highlighted ? _("PCG %ld, least work") : _("PCG %ld"),
                         run->pcg_iterations);
    else if (run && !isnan(run->metrics.psnr))
        tile_set_caption(tile, tile->highlighted ? _("%s dB, best") : _("%s dB"),
                         number_text(run->metrics.psnr, 4).text);
    return tile;
}

/* It reaches half a cell beyond the first and last values. */
static Axis axis_of(const SweepAxis *swept)
{
    const Setting *setting = swept->setting;
    g_autofree char *label = setting->unit
                                 ? g_strdup_printf("%s (%s)", _(setting->label), setting->unit)
                                 : g_strdup(_(setting->label));
    const Axis tight = {g_intern_string(label), setting->logarithmic, false, swept->first,
                        swept->last};
    const double half = 0.5 / (double)MAX(swept->count - 1, 1);
    Axis axis = tight;
    axis.low = axis_value(&tight, -half);
    axis.high = axis_value(&tight, 1 + half);
    return axis;
}

static size_t position_at(const SweepAxis *swept, double value)
{
    const Axis axis = axis_of(swept);
    return (size_t)fmin(fmax(axis_fraction(&axis, value) * (double)swept->count, 0),
                        (double)swept->count - 1);
}

static Point place_of(const SweepJob *sweep_job, size_t point, Metric metric)
{
    const Sweep *sweep = &sweep_job->sweep;
    const size_t last = sweep->axis_count - 1;
    return (Point){sweep_axis_value(&sweep->axes[last], sweep_position(sweep, point, last)),
                   last > 0 ? sweep_axis_value(&sweep->axes[0], sweep_position(sweep, point, 0))
                            : metric_of(sweep_job->runs[point], metric)};
}

size_t sweep_metric_point(const SweepJob *sweep_job, Point at)
{
    const SweepAxis *axes = sweep_job->sweep.axes;
    if (sweep_job->sweep.axis_count < 2)
        return position_at(&axes[0], at.x);
    return position_at(&axes[0], at.y) * axes[1].count + position_at(&axes[1], at.x);
}

static Chart *heat_map(const SweepJob *sweep_job, Metric metric)
{
    const SweepAxis *axes = sweep_job->sweep.axes;
    Chart *chart = chart_new(axis_of(&axes[1]), axis_of(&axes[0]));
    g_autoptr(Field) field = field_new(FIELD_MAGNITUDE, axes[0].count, axes[1].count, NAN);
    for (size_t point = 0; point < sweep_job->points; point++)
        field->values[(field->height - 1 - point / field->width) * field->width +
                      point % field->width] = metric_of(sweep_job->runs[point], metric);
    field_fit_range(field);
    chart->heat = picture_new(field);
    chart->heat->unit = _(METRIC_TITLES[metric]);
    return chart;
}

static void ring_best(Chart *chart, const SweepJob *sweep_job, Point at)
{
    series_add(chart_add_series(chart,
                                sweep_varies_only_work(&sweep_job->sweep) ? _("least work")
                                                                          : _("best PSNR"),
                                SERIES_RING, INK_ORANGE),
               at.x, at.y);
}

static bool has_warm_start(const SweepJob *sweep_job)
{
    for (size_t point = 0; point < sweep_job->points; point++)
        if (sweep_job->runs[point] && sweep_job->runs[point]->warm)
            return true;
    return false;
}

Tile *sweep_metric_tile(const SweepJob *sweep_job, Metric metric)
{
    if (sweep_job->solved == 0)
        return tile_new_message(EMPTY);
    Chart *chart = NULL;
    if (sweep_job->sweep.axis_count == 2) {
        chart = heat_map(sweep_job, metric);
    } else {
        chart = chart_new(
            axis_of(&sweep_job->sweep.axes[0]),
            (Axis){_(METRIC_TITLES[metric]), metric == METRIC_ERROR || metric == METRIC_RESIDUAL});
        Series *curve = chart_add_series(chart, NULL, SERIES_HANDLES, INK_BLUE);
        for (size_t point = 0; point < sweep_job->points; point++)
            series_add(curve, place_of(sweep_job, point, metric).x,
                       place_of(sweep_job, point, metric).y);
    }
    if (sweep_job->best >= 0)
        ring_best(chart, sweep_job, place_of(sweep_job, sweep_job->best, metric));
    Tile *tile = tile_new_chart(chart, NO_TRUTH);
    tile_set_title(tile, _(METRIC_TITLES[metric]));
    if (metric >= METRIC_STEPS && metric <= METRIC_SECONDS && has_warm_start(sweep_job))
        tile_set_caption(tile, _("Warm starts: turn them off to compare costs"));
    return tile;
}

/* The axis of c, or the number of axes. */
static size_t axis_of_c(const Sweep *sweep)
{
    size_t axis = 0;
    while (axis < sweep->axis_count && !g_str_equal(sweep->axes[axis].setting->name, "c"))
        axis++;
    return axis;
}

bool sweep_varies_c(const SweepJob *sweep_job)
{
    return axis_of_c(&sweep_job->sweep) < sweep_job->sweep.axis_count;
}

static Point corner_of(const Run *run)
{
    return run ? (Point){run->residual_norm, run->penalty} : (Point){NAN, NAN};
}

/* One curve for each value of the other setting. */
Tile *sweep_l_curve(const SweepJob *sweep_job)
{
    const Sweep *sweep = &sweep_job->sweep;
    Chart *chart = chart_new((Axis){_("misfit ‖Ax − b‖"), true}, (Axis){_("penalty"), true});
    const size_t other = 1 - axis_of_c(sweep), curves = !sweep_varies_c(sweep_job) ? 0
                                                        : sweep->axis_count == 2
                                                            ? sweep->axes[other].count
                                                            : 1;
    for (size_t k = 0; k < curves; k++) {
        g_autofree char *name =
            curves > 1 && curves <= INK_TEXT
                ? g_strdup_printf("%s = %s", sweep->axes[other].setting->label,
                                  number_text(sweep_axis_value(&sweep->axes[other], k), 2).text)
                : NULL;
        Series *curve = chart_add_series(chart, name, SERIES_HANDLES, name ? (Ink)k : INK_BLUE);
        for (size_t point = 0; point < sweep_job->points; point++)
            if (curves == 1 || sweep_position(sweep, point, other) == k)
                series_add(curve, corner_of(sweep_job->runs[point]).x,
                           corner_of(sweep_job->runs[point]).y);
    }
    if (sweep_job->best >= 0)
        ring_best(chart, sweep_job, corner_of(sweep_job->runs[sweep_job->best]));
    Tile *tile = tile_new_chart(chart, EMPTY);
    tile_set_title(tile, _("L-curve: c grows to the right"));
    return tile;
}

int sweep_l_curve_point(const SweepJob *sweep_job, Point at)
{
    for (size_t point = 0; point < sweep_job->points; point++)
        if (corner_of(sweep_job->runs[point]).x == at.x &&
            corner_of(sweep_job->runs[point]).y == at.y)
            return (int)point;
    return -1;
}
