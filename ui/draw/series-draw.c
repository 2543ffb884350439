#include "ui/draw/series-draw.h"

#include <math.h>

static const double LINE_WIDTH = 1.6;

static bool place(const Series *series, const ChartFrame *frame, guint index, Point *at)
{
    const Point data = g_array_index(series->points, Point, index);
    *at = chart_to_surface(frame, data);
    return axis_can_show(&frame->x, data.x) && axis_can_show(&frame->y, data.y);
}

static void set_stroke(const Series *series, const Pen *pen)
{
    const double dashes[] = {4 * pen->theme.scale, 3 * pen->theme.scale};
    cairo_set_dash(pen->cr, dashes, series->style == SERIES_DASHED ? 2 : 0, 0);
    cairo_set_line_width(pen->cr, LINE_WIDTH * pen->theme.scale);
    cairo_set_line_join(pen->cr, CAIRO_LINE_JOIN_BEVEL);
}

/* Several points to a column: one bar for each column's extremes is the same picture, sooner. */
static void draw_envelope(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const double step = pen->theme.for_export ? 0.25 : 1, half = 0.6 * pen->theme.scale;
    double column = NAN, top = 0, bottom = 0, last = NAN;
    for (guint i = 0; i <= series->points->len; i++) {
        Point at = {INFINITY, 0};
        if (i < series->points->len && !place(series, frame, i, &at))
            continue;
        const double here = floor(at.x / step) * step;
        if (here != column) {
            if (column >= frame->box.x - 1 && column <= frame->box.x + frame->box.width)
                cairo_rectangle(pen->cr, column, top - half, isfinite(here) ? here - column : step,
                                bottom - top + 2 * half);
            column = here;
            top = bottom = isnan(last) ? at.y : last;
        }
        top = MIN(top, at.y);
        bottom = MAX(bottom, at.y);
        last = at.y;
    }
    cairo_fill(pen->cr);
}

static void draw_line(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const Point *points = (const Point *)series->points->data;
    const guint count = series->points->len;
    guint first = 0, end = count;
    if (series->style == SERIES_LINE) {
        while (first + 1 < end && points[first + 1].x < frame->x.low)
            first++;
        while (end > first + 1 && points[end - 2].x > frame->x.high)
            end--;
    }
    if (end - first > 3 * frame->box.width && !frame->x.logarithmic) {
        draw_envelope(series, frame, pen);
        return;
    }
    for (guint i = first; i < end; i++) {
        Point at;
        if (place(series, frame, i, &at))
            cairo_line_to(pen->cr, at.x, at.y);
    }
    cairo_stroke(pen->cr);
}

static void draw_dot(SeriesStyle style, const Pen *pen, Point at)
{
    if (style == SERIES_RING) {
        cairo_new_path(pen->cr);
        cairo_arc(pen->cr, at.x, at.y, 6 * pen->theme.scale, 0, 2 * G_PI);
        /* A rim of paper sets it off from a heat map. */
        cairo_save(pen->cr);
        pen_ink(pen, INK_PAPER, 1);
        cairo_set_line_width(pen->cr, 2 * LINE_WIDTH * pen->theme.scale);
        cairo_stroke_preserve(pen->cr);
        cairo_restore(pen->cr);
        cairo_stroke(pen->cr);
    } else if (style == SERIES_HANDLES || style == SERIES_JOINED_DOTS) {
        pen_dot(pen, at, style == SERIES_HANDLES ? 4 : 2.2);
    }
}

static void draw_dots(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    if (series->style == SERIES_JOINED_DOTS && series->points->len > frame->box.width / 7)
        return;
    for (guint i = 0; i < series->points->len; i++) {
        Point at;
        if (place(series, frame, i, &at))
            draw_dot(series->style, pen, at);
    }
}

/* Bars and ticks, which take their width from one unit of x. */
static void draw_blocks(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const double unit = CLAMP(frame->box.width / (frame->x.high - frame->x.low), 2, 36);
    const double floor_y = frame->box.y + frame->box.height, thickness = round(pen->theme.scale);
    const double side = MAX(round(0.4 * unit), 1);
    Point last = {NAN, NAN};
    for (guint i = 0; i < series->points->len; i++) {
        Point at;
        if (!place(series, frame, i, &at))
            continue;
        at = (Point){round(at.x), round(at.y)};
        if (at.x == last.x && at.y == last.y)
            continue;
        last = at;
        if (series->style == SERIES_BARS)
            cairo_rectangle(pen->cr, at.x - round(0.35 * unit), at.y, round(0.7 * unit),
                            floor_y - at.y);
        else
            cairo_rectangle(pen->cr, series->style == SERIES_LEFT_TICKS ? at.x - side : at.x,
                            at.y - thickness, side, 2 * thickness);
    }
    cairo_fill(pen->cr);
}

void series_draw(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    cairo_save(pen->cr);
    pen_ink(pen, series->ink, 1);
    set_stroke(series, pen);
    if (series->style >= SERIES_BARS)
        draw_blocks(series, frame, pen);
    if (series->style < SERIES_RING)
        draw_line(series, frame, pen);
    if (series->style >= SERIES_JOINED_DOTS && series->style <= SERIES_RING)
        draw_dots(series, frame, pen);
    cairo_restore(pen->cr);
}

void series_draw_swatch(const Series *series, const Pen *pen, Box box)
{
    const Point middle = box_point(box, (Point){0.5, 0.5});
    const double side = round(8 * pen->theme.scale);
    cairo_save(pen->cr);
    pen_ink(pen, series->ink, 1);
    set_stroke(series, pen);
    if (series->style >= SERIES_BARS)
        pen_fill(pen, (Box){round(middle.x - side / 2), round(middle.y - side / 2), side, side});
    if (series->style < SERIES_RING)
        pen_line(pen, (Point){box.x, middle.y}, (Point){box.x + box.width, middle.y},
                 LINE_WIDTH * pen->theme.scale);
    draw_dot(series->style, pen, middle);
    cairo_restore(pen->cr);
}
