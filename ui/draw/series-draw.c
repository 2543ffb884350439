#include "ui/draw/series-draw.h"

#include "app/base/number-text.h"

#include <math.h>

static const double LINE_WIDTH = 1.6, GHOST_ALPHA = 0.33;
/* A cloud is darkest where it is densest, and faintest where it has this many decades less. */
static const double CLOUD_DECADES = 2.5, FAINTEST_CLOUD = 0.14;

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
    } else if (style == SERIES_HOLLOW_HANDLES) {
        cairo_save(pen->cr);
        pen_dot(pen, at, 3.8);
        pen_ink(pen, INK_PAPER, 1);
        pen_dot(pen, at, 2.6);
        cairo_restore(pen->cr);
    } else if (style == SERIES_HANDLES || style == SERIES_JOINED_DOTS) {
        pen_dot(pen, at, style == SERIES_HANDLES ? 4 : 2.2);
    }
}

static void draw_dots(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const Point *points = (const Point *)series->points->data;
    const bool are_joined = series->style == SERIES_JOINED_DOTS;
    guint first = 0;
    /* The warm-up's band is too narrow for dots. */
    while (are_joined && frame->x.band > 0 && first < series->points->len && points[first].x <= 0)
        first++;
    if (are_joined && series->points->len - first > frame->box.width / 7)
        return;
    for (guint i = first; i < series->points->len; i++) {
        Point at;
        if (place(series, frame, i, &at))
            draw_dot(series->style, pen, at);
    }
}

/* The width of one unit of x. */
static double unit_of(const ChartFrame *frame)
{
    const double unit =
        chart_to_surface(frame, (Point){2, 1}).x - chart_to_surface(frame, (Point){1, 1}).x;
    return CLAMP(unit, 2, 44);
}

/* A ghost's are wider, so that they show beside taller ones. */
static void draw_bars(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const double half = MAX(round((series->is_ghost ? 0.44 : 0.28) * unit_of(frame)), 0.5);
    const double floor_y = frame->box.y + frame->box.height;
    for (guint i = 0; i < series->points->len; i++) {
        Point at;
        if (!place(series, frame, i, &at))
            continue;
        const double height = MAX(floor_y - round(at.y), at.y < floor_y ? 2 : 0);
        cairo_rectangle(pen->cr, round(at.x - half), floor_y - height, 2 * half, height);
    }
    cairo_fill(pen->cr);
}

static void draw_pointer_down(const Pen *pen, Point tip)
{
    const double side = 4 * pen->theme.scale;
    cairo_move_to(pen->cr, tip.x, tip.y);
    cairo_line_to(pen->cr, tip.x - side, tip.y - 1.5 * side);
    cairo_line_to(pen->cr, tip.x + side, tip.y - 1.5 * side);
    cairo_fill(pen->cr);
}

/* From the right, since the last number matters most where they crowd. */
static void draw_tags(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    double free_to = frame->box.x + frame->box.width;
    for (guint i = series->points->len; i-- > 0;) {
        const Point data = g_array_index(series->points, Point, i),
                    at = series_place(series, frame, data);
        g_autofree char *text = g_strconcat("+", number_text(data.y, 0).text, NULL);
        const double width = pen_set_text(pen, text, 0);
        const double right = MIN(at.x + width / 2, frame->box.x + frame->box.width);
        draw_pointer_down(pen, (Point){at.x, at.y + 1.35 * pen->line});
        if (right > free_to)
            continue;
        pen_ink(pen, INK_PAPER, 1);
        pen_fill(pen, (Box){right - width, at.y, width, pen->line - 2});
        pen_show(pen, series->ink, (Point){right, at.y}, (Point){1, 0});
        free_to = right - width - 3;
    }
}

/* Sums the masses of one x, from `first`, into rows of that height. Returns where the next x
 * begins. */
static guint sum_column(const Series *series, const ChartFrame *frame, guint first, double pitch,
                        double *rows, int count)
{
    const Point *points = (const Point *)series->points->data;
    guint i = first;
    for (; i < series->points->len && points[i].x == points[first].x; i++) {
        const Mass mass = g_array_index(series->masses, Mass, i);
        const double top = chart_to_surface(frame, (Point){1, mass.high}).y - frame->box.y,
                     bottom = chart_to_surface(frame, (Point){1, mass.low}).y - frame->box.y;
        if (!(top <= bottom))
            continue;
        const int from = (int)CLAMP(top / pitch, 0, count - 1),
                  to = (int)CLAMP(bottom / pitch, 0, count - 1);
        for (int row = from; row <= to; row++)
            rows[row] += MAX(mass.share, G_MINDOUBLE) / (to - from + 1);
    }
    return i;
}

/* The denser, the darker and the wider. */
static void draw_cloud(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    const double pitch = round(3 * pen->theme.scale), side = MAX(round(0.46 * unit_of(frame)), 1);
    const int count = (int)(frame->box.height / pitch) + 1;
    for (guint i = 0; i < series->points->len;) {
        g_autofree double *rows = g_new0(double, count);
        const double x = round(chart_to_surface(frame, g_array_index(series->points, Point, i)).x);
        const bool has_density = g_array_index(series->masses, Mass, i).share >= 0;
        double densest = 0;
        i = sum_column(series, frame, i, pitch, rows, count);
        for (int row = 0; row < count; row++)
            densest = MAX(densest, rows[row]);
        for (int row = 0; row < count; row++) {
            if (!(rows[row] > 0))
                continue;
            const double level =
                has_density ? MAX(1 + log10(rows[row] / densest) / CLOUD_DECADES, 0) : 0.6;
            const double width = MAX(round(side * (0.45 + 0.55 * level * level)), 1);
            pen_ink(pen, series->ink,
                    FAINTEST_CLOUD + (1 - FAINTEST_CLOUD) * (0.15 + 0.85 * level * level));
            pen_fill(pen, (Box){series->style == SERIES_LEFT_CLOUD ? x - width : x,
                                frame->box.y + row * pitch, width, pitch});
        }
    }
}

static const struct {
    bool has_line, has_block; /* in the legend too */
    void (*draw_marks)(const Series *series, const ChartFrame *frame, const Pen *pen);
} STYLES[] = {
    [SERIES_LINE] = {true},
    [SERIES_DASHED] = {true},
    [SERIES_JOINED_DOTS] = {true, false, draw_dots},
    [SERIES_HANDLES] = {true, false, draw_dots},
    [SERIES_HOLLOW_HANDLES] = {true, false, draw_dots},
    [SERIES_RING] = {false, false, draw_dots},
    [SERIES_BARS] = {false, true, draw_bars},
    [SERIES_TAGS] = {false, false, draw_tags},
    [SERIES_LEFT_CLOUD] = {false, true, draw_cloud},
    [SERIES_RIGHT_CLOUD] = {false, true, draw_cloud},
};

static void begin_series(const Series *series, const Pen *pen)
{
    cairo_save(pen->cr);
    pen_ink(pen, series->ink, series->is_ghost ? GHOST_ALPHA : 1);
    set_stroke(series, pen);
}

void series_draw(const Series *series, const ChartFrame *frame, const Pen *pen)
{
    begin_series(series, pen);
    if (STYLES[series->style].has_line)
        draw_line(series, frame, pen);
    if (STYLES[series->style].draw_marks)
        STYLES[series->style].draw_marks(series, frame, pen);
    cairo_restore(pen->cr);
}

void series_draw_swatch(const Series *series, const Pen *pen, Box box)
{
    const Point middle = box_point(box, (Point){0.5, 0.5});
    const double side = round(8 * pen->theme.scale);
    begin_series(series, pen);
    if (STYLES[series->style].has_block)
        pen_fill(pen, (Box){round(middle.x - side / 2), round(middle.y - side / 2), side, side});
    if (STYLES[series->style].has_line)
        pen_line(pen, (Point){box.x, middle.y}, (Point){box.x + box.width, middle.y},
                 LINE_WIDTH * pen->theme.scale);
    if (series->style == SERIES_TAGS)
        draw_pointer_down(pen, (Point){middle.x, middle.y + side / 2});
    draw_dot(series->style, pen, middle);
    cairo_restore(pen->cr);
}
