/* The part of a circle that a scan's views cover, with the views in order along it. */
#pragma once

#include "app/ct/sinogram.h"

typedef struct {
    double turned; /* degrees from the arc's start */
    size_t view;
} Station;

typedef struct {
    Station *stations;
    size_t count;
    double period;
    bool is_closed; /* no gap between neighbours stands out, so it goes all the way round */
    double step;    /* the mean gap */
} Arc;

/* Angles that differ by `period`, 180 or 360, are the same. There must be a view. */
Arc arc_of(const Sinogram *sinogram, double period);
void arc_clear(Arc *arc);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arc, arc_clear)

/* From the first view to the last. */
double arc_length(const Arc *arc);
/* From a station to the next. Past the end of an open arc it is the mean gap. */
double arc_gap_after(const Arc *arc, size_t station);
/* Into [0, period). */
double arc_wrap(const Arc *arc, double degrees);
