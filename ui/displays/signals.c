/* Displays of signals, in time and in frequency. */
#include "ui/displays/builders.h"

static double samples_per_unit(const Problem *problem)
{
    return problem->sample_rate > 0 ? problem->sample_rate : 1;
}

/* Seconds and hertz, or their thousandths and thousands where that reads better. */
static Axis time_axis(const Problem *problem)
{
    const double length = (double)problem->spec.width / samples_per_unit(problem);
    if (problem->sample_rate <= 0)
        return (Axis){_("sample"), .whole = true, .high = length};
    if (length < 1e-3)
        return (Axis){_("time (µs)"), .high = 1e6 * length};
    return length < 1 ? (Axis){_("time (ms)"), .high = 1e3 * length}
                      : (Axis){_("time (s)"), .high = length};
}

static Axis frequency_axis(const Problem *problem)
{
    const double highest = samples_per_unit(problem) / 2;
    if (problem->sample_rate <= 0)
        return (Axis){_("cycles per sample"), .high = highest};
    if (highest >= 1e6)
        return (Axis){_("frequency (MHz)"), .high = highest / 1e6};
    return highest >= 1e3 ? (Axis){_("frequency (kHz)"), .high = highest / 1e3}
                          : (Axis){_("frequency (Hz)"), .high = highest};
}

static void add_evenly(Chart *chart, const char *name, Ink ink, const double *values, size_t count,
                       double spacing)
{
    Series *series = chart_add_series(chart, name, SERIES_LINE, ink);
    for (size_t i = 0; i < count; i++)
        series_add(series, (double)i * spacing, values[i]);
}

Chart *waveform_chart(const Problem *problem)
{
    Chart *chart = chart_new(time_axis(problem), (Axis){_("amplitude")});
    chart->follows = SPAN_TIME;
    return chart;
}

void waveform_add(Chart *chart, const Field *field, const char *name, Ink ink)
{
    const double spacing = chart->x.high / (double)field->width;
    for (size_t plane = 0; plane < field->planes; plane++) {
        Series *series =
            chart_add_series(chart, plane ? NULL : name, SERIES_LINE, (ink + plane) % INK_TEXT);
        for (size_t i = 0; i < field->width; i++)
            series_add(series, (double)i * spacing, field_at(field, plane * field->width + i));
    }
}

Tile *build_signal_spectrum(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    const Problem *problem = in->run->problem;
    const Field *truth =
        layer_cache_get(in->workbench->layer_cache, LAYER_TRUTH_SPECTRUM, in->run, NULL);
    const Field *found =
        layer_cache_get(in->workbench->layer_cache, LAYER_SPECTRUM, in->run, in->iterate);
    Chart *chart = chart_new(frequency_axis(problem), (Axis){_("level (dB)")});
    const double spacing = 2 * chart->x.high / (double)problem->spec.width;
    chart->follows = SPAN_FREQUENCY;
    if (truth)
        add_evenly(chart, _("truth"), INK_ORANGE, truth->values, truth->width, spacing);
    if (found)
        add_evenly(chart, _("reconstruction"), INK_BLUE, found->values, found->width, spacing);
    return tile_new_chart(chart, AWAITING_STEP);
}

Tile *build_spectrogram(const DisplayInput *in, int layer)
{
    const Problem *problem = in->run->problem;
    Field *field = layer_cache_get(in->workbench->layer_cache, layer, in->run, in->iterate);
    if (!field)
        return tile_new_message(
            layer == LAYER_TRUTH_SPECTROGRAM && !problem->truth ? NO_TRUTH : AWAITING_STEP);
    Chart *chart = chart_new(time_axis(problem), frequency_axis(problem));
    chart->follows = SPAN_TIME;
    chart->heat = picture_new(field);
    chart->heat->unit = "dB";
    return tile_new_chart(chart, NULL);
}
