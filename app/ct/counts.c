#include "app/ct/counts.h"

#include <math.h>

enum {
    /* An edge is this part of the detector, and so is the widest run of stuck detectors. */
    EDGE_PARTS = 32,
    MOST_SAMPLES = 1 << 16,
};
/* A detector is dead if the open beam gives it less than this share of the usual response. */
static const double FAINTEST_FLAT = 0.02;

/* Of the size of a standard normal number. */
static const double NORMAL_MEDIAN = 0.6745;

static double quantile_in_band(const Sinogram *sinogram, size_t first, size_t width, double share)
{
    const size_t total = sinogram->views * width, count = MIN(total, MOST_SAMPLES);
    g_autofree double *samples = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        const size_t k = i * total / count;
        samples[i] = sinogram_view(sinogram, k / width)[first + k % width];
    }
    return quantile_of(samples, count, share);
}

Edges edges_of(const Sinogram *sinogram)
{
    const size_t all = sinogram->detectors, width = MAX(all / EDGE_PARTS, MIN(all, 2));
    const size_t half = MAX(width / 2, 1);
    /* The outer and inner halves of the left edge, and then of the right. */
    const size_t starts[] = {0, width - half, all - half, all - width};
    double levels[4], least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < 4; i++) {
        levels[i] = quantile_in_band(sinogram, starts[i], half, 0.5);
        least = fmin(least, levels[i]);
        most = fmax(most, levels[i]);
    }
    const double noise = fmax(quantile_in_band(sinogram, 0, width, 0.9) - levels[0],
                              quantile_in_band(sinogram, all - width, width, 0.9) - levels[2]);
    const double low = quantile_in_band(sinogram, 0, all, 0.02),
                 high = quantile_in_band(sinogram, 0, all, 0.98);
    Edges edges = {(least + most) / 2, most};
    edges.are_bright = high - most < least - low;
    edges.has_negatives = low < 0;
    edges.show_air = most - least <= 0.01 * (high - low) && noise <= 0.1 * (high - low);
    edges.is_near_zero =
        fabs(edges.level) <=
        fmax(0.002 * (high - low),
             fmax(2 * (most - least), 4 * noise / sqrt((double)(sinogram->views * half))));
    return edges;
}

/* Third differences hardly see the object, and their median is blind to its edges. */
double roughness_of(const Sinogram *sinogram, size_t stride)
{
    const double inside = 0.1 * quantile_in_band(sinogram, 0, sinogram->detectors, 0.98);
    const size_t total = sinogram_count(sinogram), count = MIN(total, MOST_SAMPLES);
    g_autofree double *sizes = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        const size_t k = i * total / count;
        const double *v = sinogram->values + k;
        sizes[i] = k % sinogram->detectors + 3 * stride < sinogram->detectors && v[stride] > inside
                       ? fabs(v[0] - 3 * v[stride] + 3 * v[2 * stride] - v[3 * stride])
                       : NAN;
    }
    return quantile_of(sizes, count, 0.5) / (NORMAL_MEDIAN * sqrt(20));
}

void take_logarithms(Sinogram *sinogram, const double *flat, const double *dark)
{
    const size_t detectors = sinogram->detectors;
    g_autofree double *open = g_new(double, detectors);
    for (size_t d = 0; d < detectors; d++)
        open[d] = flat[d] - dark[d];
    const double faintest = fmax(0, FAINTEST_FLAT * quantile_of(open, detectors, 0.5));
    for (size_t i = 0; i < sinogram_count(sinogram); i++) {
        const size_t d = i % detectors;
        const double passed = sinogram->values[i] - dark[d], beam = flat[d] - dark[d];
        sinogram->values[i] = passed > 0 && beam > faintest ? log(beam / passed) : NAN;
    }
}

static bool is_constant(const double *values, size_t count, size_t stride)
{
    double first = NAN;
    for (size_t i = 0; i < count; i++) {
        first = isnan(first) ? values[i * stride] : first;
        if (islessgreater(values[i * stride], first))
            return false;
    }
    return true;
}

static void leave_out(double *values, size_t count, size_t stride)
{
    for (size_t i = 0; i < count; i++)
        values[i * stride] = NAN;
}

/* Air without noise is constant too, but it reaches the edge of the detector. */
static void mark_stuck_detectors(Sinogram *sinogram)
{
    const size_t views = sinogram->views, detectors = sinogram->detectors;
    size_t run = 0;
    for (size_t d = 0; d < detectors; d++) {
        if (is_constant(sinogram->values + d, views, detectors)) {
            run++;
            continue;
        }
        for (size_t k = d - run; run < d && run <= MAX(detectors / EDGE_PARTS, 2) && k < d; k++)
            leave_out(sinogram->values + k, views, detectors);
        run = 0;
    }
}

static void mark_blank_views(Sinogram *sinogram)
{
    size_t blank = 0;
    for (size_t view = 0; view < sinogram->views; view++)
        blank += is_constant(sinogram_view(sinogram, view), sinogram->detectors, 1);
    for (size_t view = 0; 2 * blank < sinogram->views && view < sinogram->views; view++)
        if (is_constant(sinogram_view(sinogram, view), sinogram->detectors, 1))
            leave_out(sinogram_view(sinogram, view), sinogram->detectors, 1);
}

static void mark_lone_zeros(Sinogram *sinogram)
{
    const double well_inside = 0.2 * quantile_in_band(sinogram, 0, sinogram->detectors, 0.98);
    for (size_t view = 0; well_inside > 0 && view < sinogram->views; view++) {
        double *values = sinogram_view(sinogram, view);
        for (size_t d = 1; d + 1 < sinogram->detectors; d++)
            if (values[d] == 0 && values[d - 1] > well_inside && values[d + 1] > well_inside)
                values[d] = NAN;
    }
}

void mark_dead_readings(Sinogram *sinogram)
{
    if (sinogram->views < 4)
        return;
    mark_blank_views(sinogram);
    mark_stuck_detectors(sinogram);
    mark_lone_zeros(sinogram);
}
