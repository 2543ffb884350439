/* What a plot holds, and how it is laid out and drawn. */
#pragma once

#include "ui/draw/axis.h"
#include "ui/draw/picture.h"

typedef enum {
    SERIES_LINE,
    SERIES_DASHED,
    SERIES_JOINED_DOTS,
    SERIES_HANDLES, /* joined dots, large enough to pick */
    SERIES_HOLLOW_HANDLES,
    SERIES_RING, /* singles out a point */
    SERIES_BARS,
    SERIES_TAGS,       /* numbers along the top, which do not stretch the axis */
    SERIES_LEFT_CLOUD, /* many ascending values for each x, to one side of it, shaded by density */
    SERIES_RIGHT_CLOUD,
} SeriesStyle;

/* The share of a cloud that a point stands for, which lies between two values of y. It is
 * negative where it is not known, and all such points are shaded alike. */
typedef struct {
    double share, low, high;
} Mass;

typedef struct {
    char *name;
    SeriesStyle style;
    Ink ink;
    GArray *points;    /* Point */
    GArray *masses;    /* Mass, for each point of a cloud */
    bool is_ghost;     /* faint, behind the others, and not in the legend */
    int warm_up_steps; /* an x of 0 or less counts back from this many */
} Series;

typedef struct {
    Axis x, y;
    GPtrArray *series;
    GArray *marks;      /* double: the x at which each later continuation stage begins */
    double cursor;      /* an x, or NAN */
    Picture *heat;      /* fills the axes, whose ends must be given; or NULL */
    SpanName follows;   /* the viewport's span that zooms x */
    double warm_up_end; /* the x up to which the warm-up ran; NAN for none */
    char *warm_up;      /* the words in its band; or NULL */
    char *ghost;        /* the legend's entry for the ghosts; or NULL */
    bool is_small;      /* it has no legend, and its axes' labels stand among their numbers */
} Chart;

Chart *chart_new(Axis x, Axis y);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)
Series *chart_add_series(Chart *chart, const char *name, SeriesStyle style, Ink ink);
/* Leaves out a point that is not finite. */
void series_add(Series *series, double x, double y);
void series_add_mass(Series *series, double x, double y, Mass mass);
/* Ghosts do not count. */
bool chart_is_empty(const Chart *chart);
bool chart_has_tags(const Chart *chart);

/* Where a drawing put the axes, and the ranges that it gave them. */
typedef struct {
    Box box;
    Axis x, y;
} ChartFrame;

/* The ranges in view; the box is left empty. */
ChartFrame chart_ranges(const Chart *chart, const Viewport *viewport);
Point chart_to_surface(const ChartFrame *frame, Point data);
Point chart_from_surface(const ChartFrame *frame, Point surface);

/* The middle of the mark for one of its points. */
Point series_place(const Series *series, const ChartFrame *frame, Point data);

typedef struct {
    const Series *series; /* NULL if the chart is empty */
    guint index;
    Point data;
} ChartHit;

ChartHit chart_nearest(const Chart *chart, const ChartFrame *frame, Point surface);

ChartFrame chart_draw(const Chart *chart, const Viewport *viewport, const Pen *pen, Box box);
void chart_draw_readout(const Chart *chart, const ChartFrame *frame, const Pen *pen, Box bounds,
                        Point pointer);
