#include "app/ct/sinogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Sinogram *sinogram_new(size_t views, size_t detectors, double *values)
{
    Sinogram *sinogram = g_new(Sinogram, 1);
    *sinogram = (Sinogram){views, detectors, .angles = g_new(double, views),
                           .centre = ((double)detectors - 1) / 2};
    sinogram->values = values;
    sinogram_space_angles(sinogram, 0, 180 / (double)views);
    return sinogram;
}

void sinogram_free(Sinogram *sinogram)
{
    g_free(sinogram->values);
    g_free(sinogram->angles);
    g_free(sinogram);
}

void sinogram_space_angles(Sinogram *sinogram, double first, double step)
{
    for (size_t view = 0; view < sinogram->views; view++)
        sinogram->angles[view] = first + step * (double)view;
}

static Sinogram *in_same_beam(const Sinogram *base, size_t views, size_t detectors)
{
    Sinogram *sinogram = sinogram_new(views, detectors, g_new0(double, views *detectors));
    sinogram->centre = base->centre;
    memcpy(sinogram->fan, base->fan, sizeof base->fan);
    return sinogram;
}

Sinogram *sinogram_transposed(const Sinogram *sinogram)
{
    double *values = g_new(double, sinogram_count(sinogram));
    for (size_t view = 0; view < sinogram->views; view++)
        for (size_t d = 0; d < sinogram->detectors; d++)
            values[d * sinogram->views + view] = sinogram_view(sinogram, view)[d];
    return sinogram_new(sinogram->detectors, sinogram->views, values);
}

static double finite_mean(const double *values, size_t count, size_t stride)
{
    double sum = 0, found = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i * stride])) {
            sum += values[i * stride];
            found++;
        }
    return found > 0 ? sum / found : NAN;
}

Sinogram *sinogram_binned(const Sinogram *sinogram, size_t factor)
{
    Sinogram *binned = in_same_beam(sinogram, sinogram->views, sinogram->detectors / factor);
    memcpy(binned->angles, sinogram->angles, sinogram->views * sizeof(double));
    binned->centre = (sinogram->centre - ((double)factor - 1) / 2) / (double)factor;
    binned->fan[2] *= (double)factor;
    for (size_t view = 0; view < binned->views; view++)
        for (size_t d = 0; d < binned->detectors; d++)
            sinogram_view(binned, view)[d] =
                finite_mean(sinogram_view(sinogram, view) + d * factor, factor, 1);
    return binned;
}

static void copy_view(Sinogram *to, size_t place, const Sinogram *from, size_t view)
{
    to->angles[place] = from->angles[view];
    memcpy(sinogram_view(to, place), sinogram_view(from, view), from->detectors * sizeof(double));
}

Sinogram *sinogram_thinned(const Sinogram *sinogram, size_t count)
{
    Sinogram *thinned = in_same_beam(sinogram, count, sinogram->detectors);
    for (size_t i = 0; i < count; i++)
        copy_view(thinned, i, sinogram, i * sinogram->views / count);
    return thinned;
}

/* False if there is no reading. */
static bool bridge_gaps(double *view, size_t count)
{
    size_t gap = 0; /* where the present one began */
    for (size_t d = 0; d < count; d++) {
        if (!isfinite(view[d]))
            continue;
        const double rise = gap > 0 ? (view[d] - view[gap - 1]) / (double)(d + 1 - gap) : 0;
        for (size_t k = gap; k < d; k++)
            view[k] = view[d] - rise * (double)(d - k);
        gap = d + 1;
    }
    for (size_t k = gap; gap > 0 && k < count; k++)
        view[k] = view[gap - 1];
    return gap > 0;
}

Sinogram *sinogram_filled(const Sinogram *sinogram)
{
    Sinogram *filled = in_same_beam(sinogram, sinogram->views, sinogram->detectors);
    filled->views = 0;
    for (size_t view = 0; view < sinogram->views; view++) {
        copy_view(filled, filled->views, sinogram, view);
        filled->views += bridge_gaps(sinogram_view(filled, filled->views), filled->detectors);
    }
    return filled;
}

static int smaller_first(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

double quantile_of(double *values, size_t count, double share)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i])) {
            const double value = values[i];
            values[i] = values[found];
            values[found++] = value;
        }
    if (found == 0)
        return NAN;
    qsort(values, found, sizeof *values, smaller_first);
    return values[(size_t)round(share * (double)(found - 1))];
}

/* By quantiles, so that a dead detector or a blank view has no say. */
static double spread_of_means(const double *values, size_t lines, size_t line_stride, size_t length,
                              size_t stride)
{
    g_autofree double *means = g_new(double, lines);
    for (size_t i = 0; i < lines; i++)
        means[i] = finite_mean(values + i * line_stride, length, stride);
    return pow(quantile_of(means, lines, 0.9) - quantile_of(means, lines, 0.1), 2);
}

static double spread_of_views(const Sinogram *sinogram)
{
    return spread_of_means(sinogram->values, sinogram->views, sinogram->detectors,
                           sinogram->detectors, 1);
}

double sinogram_imbalance(const Sinogram *sinogram)
{
    return spread_of_views(sinogram) / spread_of_means(sinogram->values, sinogram->detectors, 1,
                                                       sinogram->views, sinogram->detectors);
}

double sinogram_inconsistency(const Sinogram *sinogram)
{
    g_autofree double *squares = g_new0(double, sinogram_count(sinogram));
    for (size_t d = 0; d < sinogram->detectors; d++) {
        const double mean = finite_mean(sinogram->values + d, sinogram->views, sinogram->detectors);
        for (size_t i = d; i < sinogram_count(sinogram); i += sinogram->detectors)
            squares[i] = pow(sinogram->values[i] - mean, 2);
    }
    return spread_of_views(sinogram) / finite_mean(squares, sinogram_count(sinogram), 1);
}
