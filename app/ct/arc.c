#include "app/ct/arc.h"

#include <math.h>
#include <stdlib.h>

/* The widest gap is a hole if it is this many times the next widest. */
static const double HOLE = 2.5;

double arc_wrap(const Arc *arc, double degrees)
{
    const double wrapped = fmod(degrees, arc->period);
    return wrapped < 0 ? fmod(wrapped + arc->period, arc->period) : wrapped;
}

static int earlier_first(const void *a, const void *b)
{
    const Station *first = a, *second = b;
    if (first->turned != second->turned)
        return first->turned < second->turned ? -1 : 1;
    return (first->view > second->view) - (first->view < second->view);
}

static void start_at(Arc *arc, double start)
{
    for (size_t i = 0; i < arc->count; i++)
        arc->stations[i].turned = arc_wrap(arc, arc->stations[i].turned - start);
    qsort(arc->stations, arc->count, sizeof *arc->stations, earlier_first);
}

double arc_length(const Arc *arc)
{
    return arc->stations[arc->count - 1].turned - arc->stations[0].turned;
}

double arc_gap_after(const Arc *arc, size_t station)
{
    if (station + 1 < arc->count)
        return arc->stations[station + 1].turned - arc->stations[station].turned;
    return arc->is_closed ? arc->period - arc_length(arc) : arc->step;
}

Arc arc_of(const Sinogram *sinogram, double period)
{
    Arc arc = {g_new(Station, sinogram->views), sinogram->views, period, true};
    for (size_t view = 0; view < arc.count; view++)
        arc.stations[view] = (Station){sinogram->angles[view], view};
    start_at(&arc, 0);
    size_t widest = 0;
    double next_widest = 0;
    for (size_t i = 1; i < arc.count; i++) {
        next_widest = fmax(next_widest, fmin(arc_gap_after(&arc, i), arc_gap_after(&arc, widest)));
        widest = arc_gap_after(&arc, i) > arc_gap_after(&arc, widest) ? i : widest;
    }
    arc.is_closed = next_widest == 0 || arc_gap_after(&arc, widest) <= HOLE * next_widest;
    start_at(&arc, arc.stations[(widest + 1) % arc.count].turned);
    arc.step =
        arc.is_closed ? period / (double)arc.count : arc_length(&arc) / (double)(arc.count - 1);
    return arc;
}

void arc_clear(Arc *arc)
{
    g_clear_pointer(&arc->stations, g_free);
}
