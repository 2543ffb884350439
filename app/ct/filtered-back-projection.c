#include "app/ct/filtered-back-projection.h"

#include "app/ct/arc.h"

#include <math.h>
#include <string.h>

/* The ramp, cut off at half a cycle for each detector, at distances from 1 − count to count − 1. */
static double *ramp_kernel(size_t count)
{
    double *kernel = g_new0(double, 2 * count - 1);
    kernel[count - 1] = 0.25;
    for (size_t k = 1; k < count; k += 2)
        kernel[count - 1 - k] = kernel[count - 1 + k] = -1 / pow(G_PI * (double)k, 2);
    return kernel;
}

/* Falls smoothly to zero at the ends of an open arc. */
static double taper(const Arc *arc, double turned)
{
    const double from_start = arc_wrap(arc, turned + arc->step / 2);
    const double inside = fmin(from_start, arc_length(arc) + arc->step - from_start);
    return pow(sin(G_PI / 2 * CLAMP(inside / 20, 0, 1)), 2);
}

/* A fan may measure a line twice, and the two readings then share its weight. */
static double fan_weight(const Arc *arc, double turned, double tangent)
{
    const double own = arc->is_closed ? 1 : taper(arc, turned),
                 other = arc->is_closed ? 1 : taper(arc, turned + 180 - atan(tangent) * 360 / G_PI);
    return own / (own + other) / hypot(1, tangent);
}

/* `padded` has the detectors in its middle third. */
static void weigh_view(const Sinogram *sinogram, const Arc *arc, size_t station, double *padded)
{
    const double closeness = sinogram_closeness(sinogram);
    const double width = (arc_gap_after(arc, station) +
                          arc_gap_after(arc, (station + arc->count - 1) % arc->count)) *
                         G_PI / 360;
    const Station at = arc->stations[station];
    for (size_t d = 0; d < sinogram->detectors; d++)
        padded[sinogram->detectors - 1 + d] =
            sinogram_view(sinogram, at.view)[d] * width *
            (closeness > 0 ? fan_weight(arc, at.turned, ((double)d - sinogram->centre) * closeness)
                           : 1);
}

/* `filtered` has a zero after its last detector. */
static void add_view(const Sinogram *sinogram, double degrees, const double *filtered,
                     PdncgShape shape, double *picture)
{
    const double c = cos(degrees * G_PI / 180), s = sin(degrees * G_PI / 180);
    const double closeness = sinogram_closeness(sinogram), last = (double)sinogram->detectors - 1;
    const double radius = fmax(0, fmin(sinogram->centre, last - sinogram->centre) + 0.5);
    const double reach = radius / hypot(1, radius * closeness);
    const double middle = ((double)shape.width - 1) / 2;
    for (size_t r = 0; r < shape.height; r++) {
        const double y = ((double)shape.height - 1) / 2 - (double)r;
        if (fabs(y) > reach)
            continue;
        const double half_chord = sqrt(reach * reach - y * y);
        const size_t end = (size_t)fmin((double)shape.width, middle + half_chord + 1);
        for (size_t k = (size_t)fmax(0, ceil(middle - half_chord)); k < end; k++) {
            const double x = (double)k - middle;
            const double magnified = closeness > 0 ? 1 / (1 + (y * c - x * s) * closeness) : 1;
            const double place = sinogram->centre + (x * c + y * s) * magnified;
            if (!(place > -0.5 && place < last + 0.5))
                continue;
            const double within = CLAMP(place, 0, last);
            const int left = (int)within;
            picture[r * shape.width + k] +=
                magnified * magnified *
                (filtered[left] + (within - left) * (filtered[left + 1] - filtered[left]));
        }
    }
}

bool filtered_back_projection(const Sinogram *sinogram, PdncgShape shape, double *picture,
                              GError **error)
{
    memset(picture, 0, shape.height * shape.width * sizeof *picture);
    g_autoptr(Sinogram) filled = sinogram_filled(sinogram);
    if (filled->views == 0)
        return true;
    const size_t detectors = filled->detectors;
    g_autofree double *kernel = ramp_kernel(detectors), *padded = g_new0(double, 3 * detectors - 2),
                      *filtered = g_new0(double, detectors + 1);
    const PdncgOperatorSpec spec = {
        sizeof spec,       "convolution",   1,
        3 * detectors - 2, .entry_rows = 1, .entry_columns = 2 * detectors - 1,
        .entries = kernel};
    PdncgError cause;
    PdncgOperator *ramp = pdncg_operator_new(&spec, NULL, &cause);
    if (!ramp)
        return app_fail_from(error, &cause);
    g_auto(Arc) arc = arc_of(filled, sinogram_closeness(filled) > 0 ? 360 : 180);
    for (size_t station = 0; station < arc.count; station++) {
        weigh_view(filled, &arc, station, padded);
        pdncg_operator_forward(ramp, padded, filtered);
        add_view(filled, filled->angles[arc.stations[station].view], filtered, shape, picture);
    }
    pdncg_operator_free(ramp);
    return true;
}
