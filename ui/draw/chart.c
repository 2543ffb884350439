#include "ui/draw/chart.h"

#include <math.h>

static void series_free(void *data)
{
    Series *series = data;
    g_free(series->name);
    g_array_unref(series->points);
    g_free(series);
}

Chart *chart_new(Axis x, Axis y)
{
    Chart *chart = g_new(Chart, 1);
    *chart = (Chart){x, y, g_ptr_array_new_with_free_func(series_free),
                     g_array_new(FALSE, FALSE, sizeof(double)), NAN};
    return chart;
}

void chart_free(Chart *chart)
{
    g_ptr_array_unref(chart->series);
    g_array_unref(chart->marks);
    g_clear_pointer(&chart->heat, picture_free);
    g_free(chart);
}

Series *chart_add_series(Chart *chart, const char *name, SeriesStyle style, Ink ink)
{
    Series *series = g_new(Series, 1);
    *series = (Series){g_strdup(name), style, ink, g_array_new(FALSE, FALSE, sizeof(Point))};
    g_ptr_array_add(chart->series, series);
    return series;
}

void series_add(Series *series, double x, double y)
{
    const Point point = {x, y};
    if (isfinite(x) && isfinite(y))
        g_array_append_val(series->points, point);
}

bool chart_is_empty(const Chart *chart)
{
    for (guint i = 0; i < chart->series->len; i++)
        if (((const Series *)chart->series->pdata[i])->points->len > 0)
            return false;
    return !chart->heat;
}

/* The corners of the data whose x lies between `from` and `to`. */
static void find_extent(const Chart *chart, double from, double to, Point *least, Point *most)
{
    *least = (Point){INFINITY, INFINITY};
    *most = (Point){-INFINITY, -INFINITY};
    for (guint s = 0; s < chart->series->len; s++) {
        const Series *series = chart->series->pdata[s];
        for (guint i = 0; i < series->points->len; i++) {
            const Point point = g_array_index(series->points, Point, i);
            if (point.x < from || point.x > to || !axis_can_show(&chart->x, point.x) ||
                !axis_can_show(&chart->y, point.y))
                continue;
            const double base = series->style == SERIES_BARS ? 0 : point.y;
            *least = (Point){MIN(least->x, point.x), MIN(least->y, base)};
            *most = (Point){MAX(most->x, point.x), MAX(most->y, point.y)};
        }
    }
}

ChartFrame chart_ranges(const Chart *chart, const Viewport *viewport)
{
    ChartFrame frame = {.x = chart->x, .y = chart->y};
    Point least, most;
    if (frame.x.low == frame.x.high) {
        find_extent(chart, -INFINITY, INFINITY, &least, &most);
        axis_fit(&frame.x, least.x, most.x);
    }
    const Span span = viewport->spans[chart->follows];
    const Axis whole = frame.x;
    frame.x.low = axis_value(&whole, span.start);
    frame.x.high = axis_value(&whole, span.start + span.length);
    if (frame.y.low == frame.y.high) {
        find_extent(chart, frame.x.low, frame.x.high, &least, &most);
        axis_fit(&frame.y, least.y, most.y);
    }
    return frame;
}

Point chart_to_surface(const ChartFrame *frame, Point data)
{
    /* Cairo's fixed-point coordinates wrap far outside the surface. */
    const double across = axis_fraction(&frame->x, data.x), up = axis_fraction(&frame->y, data.y);
    return box_point(frame->box, (Point){CLAMP(across, -50, 50), 1 - CLAMP(up, -50, 50)});
}

Point chart_from_surface(const ChartFrame *frame, Point surface)
{
    const Point fraction = box_fraction(frame->box, surface);
    return (Point){axis_value(&frame->x, fraction.x), axis_value(&frame->y, 1 - fraction.y)};
}

ChartHit chart_nearest(const Chart *chart, const ChartFrame *frame, Point surface)
{
    ChartHit hit = {0};
    double nearest = INFINITY;
    for (guint s = 0; s < chart->series->len; s++) {
        const Series *series = chart->series->pdata[s];
        for (guint i = 0; series->style != SERIES_RING && i < series->points->len; i++) {
            const Point data = g_array_index(series->points, Point, i);
            const Point at = chart_to_surface(frame, data);
            const double across = at.x - surface.x, down = at.y - surface.y;
            const double distance =
                across * across + (series->style == SERIES_BARS ? 0 : down * down);
            if (distance < nearest) {
                nearest = distance;
                hit = (ChartHit){series, i, data};
            }
        }
    }
    return hit;
}
