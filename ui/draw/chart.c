#include "ui/draw/chart.h"

#include <math.h>

static void series_free(void *data)
{
    Series *series = data;
    g_free(series->name);
    g_array_unref(series->points);
    g_array_unref(series->masses);
    g_free(series);
}

Chart *chart_new(Axis x, Axis y)
{
    Chart *chart = g_new(Chart, 1);
    *chart = (Chart){x,
                     y,
                     g_ptr_array_new_with_free_func(series_free),
                     g_array_new(FALSE, FALSE, sizeof(double)),
                     NAN,
                     .warm_up_end = NAN};
    return chart;
}

void chart_free(Chart *chart)
{
    g_ptr_array_unref(chart->series);
    g_array_unref(chart->marks);
    g_clear_pointer(&chart->heat, picture_free);
    g_free(chart->warm_up);
    g_free(chart->ghost);
    g_free(chart);
}

Series *chart_add_series(Chart *chart, const char *name, SeriesStyle style, Ink ink)
{
    Series *series = g_new(Series, 1);
    *series = (Series){g_strdup(name), style, ink, g_array_new(FALSE, FALSE, sizeof(Point)),
                       g_array_new(FALSE, FALSE, sizeof(Mass))};
    g_ptr_array_add(chart->series, series);
    return series;
}

void series_add(Series *series, double x, double y)
{
    const Point point = {x, y};
    if (isfinite(x) && isfinite(y))
        g_array_append_val(series->points, point);
}

void series_add_mass(Series *series, double x, double y, Mass mass)
{
    series_add(series, x, y);
    if (series->masses->len < series->points->len)
        g_array_append_val(series->masses, mass);
}

bool chart_is_empty(const Chart *chart)
{
    for (guint i = 0; i < chart->series->len; i++) {
        const Series *series = chart->series->pdata[i];
        if (series->points->len > 0 && !series->is_ghost)
            return false;
    }
    return !chart->heat;
}

bool chart_has_tags(const Chart *chart)
{
    for (guint i = 0; i < chart->series->len; i++) {
        const Series *series = chart->series->pdata[i];
        if (series->style == SERIES_TAGS && series->points->len > 0)
            return true;
    }
    return false;
}

/* The corners of the data whose x lies between `from` and `to`. */
static void find_extent(const Chart *chart, double from, double to, Point *least, Point *most)
{
    *least = (Point){INFINITY, INFINITY};
    *most = (Point){-INFINITY, -INFINITY};
    for (guint s = 0; s < chart->series->len; s++) {
        const Series *series = chart->series->pdata[s];
        for (guint i = 0; series->style != SERIES_TAGS && i < series->points->len; i++) {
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
    const double across = axis_place(&frame->x, data.x), up = axis_place(&frame->y, data.y);
    return box_point(frame->box, (Point){CLAMP(across, -50, 50), 1 - CLAMP(up, -50, 50)});
}

Point chart_from_surface(const ChartFrame *frame, Point surface)
{
    const Point fraction = box_fraction(frame->box, surface);
    return (Point){axis_at_place(&frame->x, fraction.x), axis_at_place(&frame->y, 1 - fraction.y)};
}

Point series_place(const Series *series, const ChartFrame *frame, Point data)
{
    const double aside = series->style == SERIES_LEFT_CLOUD    ? -0.2
                         : series->style == SERIES_RIGHT_CLOUD ? 0.2
                                                               : 0;
    Point at = chart_to_surface(frame, (Point){data.x + aside, data.y});
    if (series->style == SERIES_TAGS)
        at.y = frame->box.y;
    return at;
}

ChartHit chart_nearest(const Chart *chart, const ChartFrame *frame, Point surface)
{
    ChartHit hit = {0};
    double nearest = INFINITY;
    for (guint s = 0; s < chart->series->len; s++) {
        const Series *series = chart->series->pdata[s];
        for (guint i = 0; series->style != SERIES_RING && i < series->points->len; i++) {
            const Point data = g_array_index(series->points, Point, i);
            const Point at = series_place(series, frame, data);
            const double across = at.x - surface.x, down = at.y - surface.y;
            /* All of a bar is near, and the run shown wins a tie with its ghost. */
            const bool is_in_bar = series->style == SERIES_BARS && down < 0;
            const double distance =
                across * across + (is_in_bar ? 0 : down * down) + series->is_ghost;
            if (distance < nearest) {
                nearest = distance;
                hit = (ChartHit){series, i, data};
            }
        }
    }
    return hit;
}
