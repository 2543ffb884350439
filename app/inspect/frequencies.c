#include "app/inspect/frequencies.h"

#include "pdncg.h"

#include <math.h>

static const double DYNAMIC_RANGE = 100, SILENCE = 1e-15;

enum {
    MOST_COLUMNS = 512
};

/* Blackman and Harris's window: its side lobes, 92 dB down, hide no weak neighbour. */
static double taper(size_t i, size_t length)
{
    const double angle = 2 * G_PI * ((double)i + 0.5) / (double)length;
    return 0.35875 - 0.48829 * cos(angle) + 0.14128 * cos(2 * angle) - 0.01168 * cos(3 * angle);
}

/* One column for each of `columns` windows, spread evenly over the signal. */
static Field *transform_windows(const double *signal, size_t length, size_t window, size_t columns)
{
    const PdncgOperatorSpec spec = {sizeof spec, "fourier", 1, window};
    PdncgOperator *fourier = pdncg_operator_new(&spec, NULL, NULL);
    if (!fourier)
        return NULL;
    const size_t bins = window / 2 + 1;
    Field *field = field_new(FIELD_MAGNITUDE, bins, columns, 0);
    g_autofree double *weights = g_new(double, window);
    g_autofree double *piece = g_new(double, window);
    g_autofree double *outputs = g_new(double, 2 * window);
    double total = 0;
    for (size_t i = 0; i < window; i++)
        total += weights[i] = taper(i, window);
    for (size_t column = 0; column < columns; column++) {
        const size_t centre = (2 * column + 1) * length / (2 * columns);
        for (size_t i = 0; i < window; i++) {
            const size_t at = centre + i - window / 2; /* wraps before the start */
            piece[i] = at < length ? weights[i] * signal[at] : 0;
        }
        pdncg_operator_forward(fourier, piece, outputs);
        for (size_t bin = 0; bin < bins; bin++) {
            const double amplitude =
                hypot(outputs[2 * bin], outputs[2 * bin + 1]) * 2 * sqrt((double)window) / total;
            field->values[(bins - 1 - bin) * columns + column] = 20 * log10(amplitude + SILENCE);
        }
    }
    pdncg_operator_free(fourier);
    field_fit_range(field);
    field->high = ceil(field->high) + 0.0; /* not −0 */
    field->low = field->high - DYNAMIC_RANGE;
    return field;
}

Field *signal_spectrum(const double *signal, size_t length)
{
    g_autoptr(Field) column = transform_windows(signal, length, length, 1);
    if (!column)
        return NULL;
    Field *row = field_new(FIELD_MAGNITUDE, 1, column->height, 0);
    for (size_t i = 0; i < row->width; i++)
        row->values[i] = MAX(column->values[row->width - 1 - i], column->low - DYNAMIC_RANGE / 2);
    return row;
}

Field *signal_spectrogram(const double *signal, size_t length)
{
    size_t window = 2;
    while (window < 1024 && window * window < 16 * length)
        window *= 2;
    return transform_windows(signal, length, window, CLAMP(8 * length / window, 1, MOST_COLUMNS));
}
