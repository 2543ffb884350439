/* What a plot holds, and how it is laid out and drawn. */
#pragma once

#include "ui/draw/axis.h"
#include "ui/draw/picture.h"

typedef enum {
    SERIES_LINE,
    SERIES_DASHED,
    SERIES_JOINED_DOTS,
    SERIES_HANDLES, /* joined dots, large enough to pick */
    SERIES_RING,    /* singles out a point */
    SERIES_BARS,
    SERIES_LEFT_TICKS, /* many values for each x, to one side of it */
    SERIES_RIGHT_TICKS,
} SeriesStyle;

typedef struct {
    char *name;
    SeriesStyle style;
    Ink ink;
    GArray *points; /* Point */
} Series;

typedef struct {
    Axis x, y;
    GPtrArray *series;
    GArray *marks;      /* double: the x at which each later continuation stage begins */
    double cursor;      /* an x, or NAN */
    Picture *heat;      /* fills the axes, whose ends must be given; or NULL */
    SpanName follows;   /* the viewport's span that zooms x */
    double warm_up_end; /* the x up to which the warm-up ran; 0 for none */
} Chart;

Chart *chart_new(Axis x, Axis y);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)
Series *chart_add_series(Chart *chart, const char *name, SeriesStyle style, Ink ink);
/* Leaves out a point that is not finite. */
void series_add(Series *series, double x, double y);
bool chart_is_empty(const Chart *chart);

/* Where a drawing put the axes, and the ranges that it gave them. */
typedef struct {
    Box box;
    Axis x, y;
} ChartFrame;

/* The ranges in view; the box is left empty. */
ChartFrame chart_ranges(const Chart *chart, const Viewport *viewport);
Point chart_to_surface(const ChartFrame *frame, Point data);
Point chart_from_surface(const ChartFrame *frame, Point surface);

typedef struct {
    const Series *series; /* NULL if the chart is empty */
    guint index;
    Point data;
} ChartHit;

ChartHit chart_nearest(const Chart *chart, const ChartFrame *frame, Point surface);

ChartFrame chart_draw(const Chart *chart, const Viewport *viewport, const Pen *pen, Box box);
void chart_draw_readout(const Chart *chart, const ChartFrame *frame, const Pen *pen, Box bounds,
                        Point pointer);
