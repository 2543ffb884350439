/* A line is measured twice, from opposite sides, and the two readings agree only about the right
 * axis. Where no line is, as with few views over half a turn, the views' centres of mass tell. */
#include "app/ct/axis.h"

#include "app/ct/arc.h"
#include "app/ct/counts.h"

#include <math.h>
#include <string.h>

enum {
    /* A wider detector is searched at half its size first, and then only near that answer. */
    WIDEST_FULL_SEARCH = 128,
    HALF_STEPS_NEAR = 5,
    VIEWS_COMPARED = 48,
    VIEWS_AT_EACH_END = 8,
    FEWEST_DETECTORS = 8,
};
/* Across more degrees than this, extrapolating a view errs more than centres of mass do. */
static const double NARROW_SEAM = 1.6;
/* An axis that falls between detectors can cause a smaller one. */
static const double LEAST_TELLING_MISMATCH = 0.005;

/* Between the views on either side of this angle, or up to a step past an end; otherwise NAN. */
static double reading_at(const Sinogram *sinogram, const Arc *arc, double turned, size_t detector)
{
    turned = arc_wrap(arc, turned);
    const double length = arc_length(arc), slack = 1.05 * arc->step;
    if (!arc->is_closed && turned > (length + 360) / 2)
        turned -= 360;
    if (!arc->is_closed && (turned < -slack || turned > length + slack))
        return NAN;
    size_t low = 0;
    for (size_t high = arc->count - !arc->is_closed; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(arc->stations[middle].turned <= turned ? &low : &high) = middle;
    }
    const Station before = arc->stations[low], after = arc->stations[(low + 1) % arc->count];
    const double gap = arc_gap_after(arc, low);
    const double share = gap > 0 ? CLAMP((turned - before.turned) / gap, -1, 2) : 0;
    return (1 - share) * sinogram_view(sinogram, before.view)[detector] +
           share * sinogram_view(sinogram, after.view)[detector];
}

/* Whole numbers for twice the centre take detectors onto detectors, so noise is never smoothed by
 * interpolation, which would favour some centres over others. */
static double mismatch_about(const Sinogram *sinogram, const Arc *arc, size_t twice_centre)
{
    const size_t last = sinogram->detectors - 1, stride = arc->count / VIEWS_COMPARED + 1;
    const double closeness = sinogram_closeness(sinogram);
    double count = 0, sum = 0, squares = 0, differences = 0;
    for (size_t d = twice_centre > last ? twice_centre - last : 0; d <= MIN(last, twice_centre);
         d++) {
        const double tilt = atan(((double)d - (double)twice_centre / 2) * closeness) * 180 / G_PI;
        for (size_t i = 0; i < arc->count; i++) {
            if (i % stride && i >= VIEWS_AT_EACH_END && i + VIEWS_AT_EACH_END < arc->count)
                continue;
            const Station station = arc->stations[i];
            const double one = sinogram_view(sinogram, station.view)[d];
            const double other =
                reading_at(sinogram, arc, station.turned + 180 - 2 * tilt, twice_centre - d);
            if (isnan(other))
                continue;
            count += 2;
            sum += one + other;
            squares += one * one + other * other;
            differences += (one - other) * (one - other);
        }
    }
    if (count == 0)
        return NAN;
    const double variation = squares - sum * sum / count;
    return variation > 1e-9 * squares ? differences / variation : 1;
}

static Axis best_between(const Sinogram *sinogram, const Arc *arc, double least, double most)
{
    const size_t first = (size_t)fmax(1, least),
                 last = (size_t)fmin(most, 2 * (double)sinogram->detectors - 3);
    size_t best = 0;
    double lowest = INFINITY;
    for (size_t twice = first; twice <= last; twice++) {
        const double mismatch = mismatch_about(sinogram, arc, twice);
        best = mismatch < lowest ? twice : best;
        lowest = fmin(lowest, mismatch);
    }
    if (best == 0)
        return (Axis){NAN, NAN};
    const double before = mismatch_about(sinogram, arc, best - 1) - lowest,
                 after = mismatch_about(sinogram, arc, best + 1) - lowest;
    /* Of the parabola through the three. */
    const double vertex = before >= 0 && after >= 0 && before + after > 0
                              ? (before - after) / (before + after) / 2
                              : 0;
    return (Axis){((double)best + vertex) / 2,
                  fmax(lowest / 4, lowest - vertex * (before - after) / 4)};
}

static Axis match_opposites(const Sinogram *sinogram, const Arc *arc)
{
    size_t factor = 1;
    while (sinogram->detectors / factor > WIDEST_FULL_SEARCH)
        factor *= 2;
    Axis axis = {NAN, NAN};
    for (bool is_first = true; factor > 0 && (is_first || !isnan(axis.centre)); factor /= 2) {
        g_autoptr(Sinogram) binned = sinogram_binned(sinogram, factor);
        const double width = (double)binned->detectors, twice = round(4 * axis.centre + 1);
        axis = is_first
                   ? best_between(binned, arc, width / 4, width * 7 / 4 - 2)
                   : best_between(binned, arc, twice - HALF_STEPS_NEAR, twice + HALF_STEPS_NEAR);
        is_first = false;
    }
    return axis;
}

static double determinant(const double a[3], const double b[3], const double c[3])
{
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* The object's centre of mass is seen at centre + x·cos θ + y·sin θ. */
static double fit_centres_of_mass(const Sinogram *sinogram, double air)
{
    double normal[3][3] = {{0}}, right[3] = {0};
    for (size_t view = 0; view < sinogram->views; view++) {
        double mass = 0, moment = 0;
        for (size_t d = 0; d < sinogram->detectors; d++) {
            mass += sinogram_view(sinogram, view)[d] - air;
            moment += (sinogram_view(sinogram, view)[d] - air) * (double)d;
        }
        const double angle = sinogram->angles[view] * G_PI / 180;
        const double terms[3] = {1, cos(angle), sin(angle)};
        for (size_t i = 0; i < 3; i++) {
            right[i] += terms[i] * moment / mass;
            for (size_t k = 0; k < 3; k++)
                normal[i][k] += terms[i] * terms[k];
        }
    }
    const double whole = determinant(normal[0], normal[1], normal[2]);
    const double centre = determinant(right, normal[1], normal[2]) / whole;
    return whole > 1e-6 * pow((double)sinogram->views, 3) && centre > 0 &&
                   centre < (double)sinogram->detectors - 1
               ? centre
               : NAN;
}

Axis axis_find(const Sinogram *sinogram)
{
    g_autoptr(Sinogram) filled = sinogram_filled(sinogram);
    if (filled->views < 2 || filled->detectors < FEWEST_DETECTORS)
        return (Axis){NAN, NAN};
    g_auto(Arc) arc = arc_of(filled, 360);
    Axis axis = match_opposites(filled, &arc);
    const bool is_seam_wide = !arc.is_closed && 180 - arc_length(&arc) > NARROW_SEAM;
    if (isnan(axis.centre) || (is_seam_wide && sinogram_closeness(filled) == 0)) {
        const Edges edges = edges_of(filled);
        const double centre = edges.show_air ? fit_centres_of_mass(filled, edges.level) : NAN;
        axis = isnan(centre) ? axis : (Axis){centre, NAN};
    }
    return isnan(axis.mismatch) || axis.mismatch < 1 ? axis : (Axis){NAN, axis.mismatch};
}

static double mismatch_with_step(Sinogram *sinogram, double step)
{
    sinogram_space_angles(sinogram, 0, step);
    return axis_find(sinogram).mismatch;
}

/* With the first view, mirrored about whichever axis suits. */
static double mismatch_as_opposite(const Sinogram *sinogram, size_t view)
{
    g_autoptr(Sinogram) pair = sinogram_thinned(sinogram, 2);
    memcpy(sinogram_view(pair, 1), sinogram_view(sinogram, view), pair->detectors * sizeof(double));
    return mismatch_with_step(pair, 180);
}

/* The same measure for two views as they are, at whichever shift suits. */
static double mismatch_as_alike(const Sinogram *sinogram, size_t one, size_t other)
{
    g_autoptr(Sinogram) pair = sinogram_thinned(sinogram, 2);
    for (size_t d = 0; d < pair->detectors; d++) {
        sinogram_view(pair, 0)[d] = sinogram_view(sinogram, one)[d];
        sinogram_view(pair, 1)[pair->detectors - 1 - d] = sinogram_view(sinogram, other)[d];
    }
    return mismatch_with_step(pair, 180);
}

static double distance_between(const Sinogram *sinogram, size_t one, size_t other)
{
    double squares = 0;
    for (size_t d = 0; d < sinogram->detectors; d++) {
        const double step = sinogram_view(sinogram, one)[d] - sinogram_view(sinogram, other)[d];
        squares += isfinite(step) ? step * step : 0;
    }
    return sqrt(squares);
}

/* Whether the last view is at the end of the turn, rather than a step short of it. */
static bool includes_end(Sinogram *sinogram, double turn)
{
    const double views = (double)sinogram->views;
    if (turn == 360)
        return distance_between(sinogram, sinogram->views - 1, 0) <
                   0.5 * distance_between(sinogram, sinogram->views - 1, sinogram->views - 2) ||
               mismatch_with_step(sinogram, turn / (views - 1)) <
                   0.7 * mismatch_with_step(sinogram, turn / views);
    /* One step away against two gives a quarter, or more at sharp edges and with noise. So in
     * doubt a round number of steps decides. */
    const double enough = sinogram->views % 5 == 1 ? 0.6 : 0.2;
    return mismatch_as_opposite(sinogram, sinogram->views - 1) <
           enough * mismatch_as_opposite(sinogram, sinogram->views - 2);
}

void angles_guess(Sinogram *sinogram)
{
    const double views = (double)sinogram->views;
    /* Spread over two turns, the views that are compared are a quarter of the scan apart. */
    const bool is_whole =
        sinogram_closeness(sinogram) > 0 ||
        mismatch_with_step(sinogram, 360 / views) < 0.4 * mismatch_with_step(sinogram, 720 / views);
    const double turn = is_whole ? 360 : 180;
    const bool has_end = views > 3 && includes_end(sinogram, turn);
    const double step = turn / (views - has_end);
    sinogram_space_angles(sinogram, 0, step);
    if (angles_seem_reversed(sinogram))
        sinogram_space_angles(sinogram, 0, -step);
}

/* The yardstick is how much a view changes in some degrees at either end, with its noise. */
bool views_end_opposite(const Sinogram *sinogram)
{
    g_autoptr(Sinogram) filled = sinogram_filled(sinogram);
    const size_t last = filled->views - 1, apart = MAX(2, filled->views / 30);
    if (filled->views < 4)
        return true;
    const double usual =
        fmax(mismatch_as_alike(filled, 0, apart), mismatch_as_alike(filled, last, last - apart));
    return !(mismatch_as_opposite(filled, last) > fmax(1.5 * usual, LEAST_TELLING_MISMATCH));
}

bool angles_seem_reversed(const Sinogram *sinogram)
{
    if (sinogram_closeness(sinogram) == 0)
        return false;
    g_autoptr(Sinogram) reversed = sinogram_thinned(sinogram, sinogram->views);
    for (size_t view = 0; view < reversed->views; view++)
        reversed->angles[view] *= -1;
    return axis_find(reversed).mismatch < 0.5 * axis_find(sinogram).mismatch;
}
