/* Displays of arrays: the pictures, and what lies inside an iterate. */
#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "app/jobs/timeline.h"
#include "app/problem/baseline.h"
#include "ui/displays/builders.h"

#include <math.h>

#define WORKING _("Working…")

Tile *tile_of_field(Field *field, const Problem *problem)
{
    if (field->height > 1)
        return tile_new_picture(field);
    Chart *chart = waveform_chart(problem);
    waveform_add(chart, field, NULL, INK_BLUE);
    return tile_new_chart(chart, NULL);
}

/* For a row of numbers that is no function of time. */
static Tile *tile_of_row(const Field *field, const char *across, const char *up)
{
    Chart *chart =
        chart_new((Axis){across, .whole = true, .high = (double)field->width}, (Axis){up});
    Series *series = chart_add_series(chart, NULL, SERIES_LINE, INK_BLUE);
    for (size_t i = 0; i < field->width; i++)
        series_add(series, (double)i, field->values[i]);
    return tile_new_chart(chart, NULL);
}

static Tile *scored_tile(const Problem *problem, Field *field, double psnr)
{
    Tile *tile = tile_of_field(field, problem);
    if (!isnan(psnr))
        tile_set_caption(tile,
                         problem_is_complex(problem) ? _("magnitude, PSNR %s dB") : _("PSNR %s dB"),
                         number_text(psnr, 4).text);
    else if (problem_is_complex(problem))
        tile_set_caption(tile, "%s", _("magnitude"));
    return tile;
}

Tile *build_truth(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    Problem *problem = in->run->problem;
    if (!problem->truth)
        return tile_new_message(NO_TRUTH);
    g_autoptr(Field) field = field_of_truth(problem);
    g_autofree char *shape = problem_describe_shape(problem);
    Tile *tile = tile_of_field(field, problem);
    tile_set_caption(tile, "%s", shape);
    return tile;
}

/* The layer cache may still hold that of an earlier problem, of another length. */
Tile *build_naive(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Run *run = in->run;
    Field *field = layer_cache_get(in->workbench->layer_cache, LAYER_NAIVE, run, NULL);
    if (!field || (field->height == 1 && field->width != run->problem->spec.width))
        return tile_new_message(WORKING);
    Tile *tile = scored_tile(run->problem, field, field->psnr);
    Iterate *iterate = in->iterate;
    /* A field's own baseline is in the result's units, so equal greys can mean equal values. */
    if (tile->picture && iterate && !run->problem->truth &&
        problem_baseline(run->problem)->applies) {
        g_autoptr(Field) result = field_of_iterate(run->problem, iterate);
        tile->picture->low = result->low;
        tile->picture->high = result->high;
    }
    return tile;
}

Tile *build_extra_layer(const DisplayInput *in, int index)
{
    Field *field = layer_cache_get(in->workbench->layer_cache, LAYER_EXTRA + index, in->run, NULL);
    if (!field)
        return tile_new_message(layer_cache_is_working(in->workbench->layer_cache)
                                    ? WORKING
                                    : _("This picture could not be made."));
    Tile *tile = tile_new_picture(field);
    if (extra_layer_at(index)->unit)
        tile->picture->unit = _(extra_layer_at(index)->unit);
    return tile;
}

Tile *build_phase(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    if (!in->iterate)
        return tile_new_message(AWAITING_STEP);
    g_autoptr(Field) field = field_of_phase(in->run->problem, in->iterate->x);
    if (field->height > 1)
        return tile_new_picture(field);
    g_autoptr(Field) angles =
        field_take(FIELD_SIGNED, 1, 1, field->width, g_steal_pointer(&field->angles));
    return tile_of_row(angles, _("sample"), _("phase (radians)"));
}

/* Something to look at until the first value of c has been tried. */
static Tile *first_picture(const DisplayInput *in)
{
    Tile *tile = build_naive(in, 0);
    tile_set_caption(tile, "%s",
                     tile->picture || tile->chart ? _("the baseline, while a first c is tried")
                                                  : _("Trying a first value of c…"));
    return tile;
}

Tile *build_iterate(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    if (!in->iterate)
        return live_solve_progress(in->workbench->live).is_choosing
                   ? first_picture(in)
                   : tile_new_message(AWAITING_STEP);
    const Problem *problem = in->run->problem;
    g_autoptr(Field) field = field_of_iterate(problem, in->iterate);
    return scored_tile(problem, field, psnr_to_truth(problem, in->iterate->x));
}

/* Takes `subtrahend`, which may be NULL. */
static Tile *difference_tile(const DisplayInput *in, Field *subtrahend)
{
    g_autoptr(Field) a = field_of_iterate(in->run->problem, in->iterate), b = subtrahend;
    g_autoptr(Field) field = field_new_difference(a, b);
    return tile_of_field(field, in->run->problem);
}

Tile *build_difference(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    Problem *problem = in->run->problem;
    if (!problem->truth || !in->iterate)
        return tile_new_message(problem->truth ? AWAITING_STEP : NO_TRUTH);
    return difference_tile(in, field_of_truth(problem));
}

Tile *build_step(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Run *run = in->run;
    if (!in->iterate || run->history->len == 0)
        return tile_new_message(AWAITING_STEP);
    g_autoptr(Iterate) earlier = in->frame > 0 ? timeline_frame(run, in->frame - 1) : NULL;
    Iterate *from = earlier ? earlier : run->start;

    const int since = earlier ? earlier->row.iteration : 0;
    Tile *tile = difference_tile(in, from ? field_of_iterate(run->problem, from) : NULL);
    if (since + 1 < in->iterate->row.iteration)
        tile_set_caption(tile, _("steps %d to %d together"), since + 1, in->iterate->row.iteration);
    return tile;
}

static Tile *matrix_message(const Problem *problem)
{
    g_autofree char *text = g_strdup_printf(
        _("%s: this operator reads no subset of a transform, so it has no mask to show or paint."),
        pdncg_operator_find(problem->spec.name)->title);
    return tile_new_message(text);
}

static Tile *mask_tile(Field *mask, PdncgDomain domain)
{
    Tile *tile = tile_new_picture(mask);
    tile_set_caption(
        tile,
        domain == PDNCG_DOMAIN_COSINES   ? _("%s%% of the cosines, lowest at top left")
        : domain == PDNCG_DOMAIN_FOURIER ? _("%s%% of the frequencies, zero in the centre")
        : domain == PDNCG_DOMAIN_WALSH   ? _("%s%% of the patterns, coarsest at top left")
                                         : _("%s%% of the pixels"),
        number_text(100 * mask->share, 3).text);
    return tile;
}

Tile *build_sampling(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Problem *problem = in->run->problem;
    g_autoptr(Field) mask = painter_mask(in->workbench->painter);
    if (!mask)
        return matrix_message(problem);
    if (mask->height == 1)
        return tile_of_row(mask, _("output"), _("measured"));
    return mask_tile(mask, problem_domain(problem));
}

Tile *build_layer(const DisplayInput *in, int layer)
{
    static const char *const UNITS[LAYER_COUNT] = {[LAYER_RESIDUAL] = N_("Ax − b"),
                                                   [LAYER_COEFFICIENTS] = "log₁₀|y|",
                                                   [LAYER_DUAL] = "g",
                                                   [LAYER_WEIGHTS] = "log₁₀ D",
                                                   [LAYER_SPLIT] = N_("large")};
    if (!in->iterate)
        return tile_new_message(AWAITING_STEP);
    Field *field = layer_cache_get(in->workbench->layer_cache, layer, in->run, in->iterate);
    if (!field)
        return tile_new_message(
            layer == LAYER_DUAL && !layer_cache_is_working(in->workbench->layer_cache)
                ? _("This iterate’s dual variable was not kept. Run again to see it.")
                : WORKING);
    Tile *tile = field->height > 1
                     ? tile_new_picture(field)
                     : tile_of_row(field, layer == LAYER_RESIDUAL ? _("reading") : _("coefficient"),
                                   field->angles ? "|g|" : _(UNITS[layer]));
    if (tile->picture && field->kind == FIELD_MAGNITUDE && layer != LAYER_DUAL)
        tile->picture->unit = layer == LAYER_RESIDUAL ? _("(modulus)") : "(log₁₀)";
    if (layer == LAYER_SPLIT)
        tile_set_caption(tile, _("%s%% are large: above %d μ"),
                         number_text(100 * field->share, 3).text, SPLIT_RATIO);
    return tile;
}

Tile *build_sorted(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Field *field =
        layer_cache_get(in->workbench->layer_cache, LAYER_SORTED, in->run, in->iterate);
    if (!field || !in->iterate)
        return tile_new_message(in->iterate ? WORKING : AWAITING_STEP);
    const double mu = in->iterate->row.mu;
    Chart *chart = chart_new((Axis){_("coefficients, largest first (%)"), .high = 100},
                             (Axis){_("magnitude"), true});
    Series *sizes = chart_add_series(chart, "|W*x|", SERIES_LINE, INK_BLUE);
    for (size_t i = 0; i < field->width && field->values[i] >= 1e-3 * mu; i++)
        series_add(sizes, 100.0 * (double)i / (double)MAX(field->width - 1, 1), field->values[i]);
    Series *level = chart_add_series(chart, "μ", SERIES_DASHED, INK_ORANGE);
    series_add(level, 0, mu);
    series_add(level, 100, mu);
    return tile_new_chart(chart, NULL);
}
