/* The axes, legend, marks and read-out around a chart's series. */
#include "app/settings/settings.h"
#include "ui/draw/series-draw.h"

#include <math.h>

static const double GAP = 5;

/* `at` moves on, to the next line if the entry does not fit on this one. */
static void draw_entry(const Series *series, const char *name, const Pen *pen, Box box, Point *at)
{
    const double swatch = 14 * pen->theme.scale;
    const double width = swatch + GAP + pen_set_text(pen, name, MAX(box.width - swatch - GAP, 1));
    if (at->x > box.x && at->x + width > box.x + box.width)
        *at = (Point){box.x, at->y + pen->line};
    pen_show(pen, series->is_ghost ? INK_DIM : INK_TEXT,
             (Point){at->x + swatch + GAP, at->y + pen->line / 2}, (Point){0, 0.5});
    series_draw_swatch(series, pen, (Box){at->x, at->y, swatch, pen->line});
    at->x += width + 2 * GAP;
}

/* Returns the height that it took. */
static double draw_legend(const Chart *chart, const Pen *pen, Box box)
{
    Point at = {box.x, box.y};
    const Series *ghost = NULL;
    for (guint i = 0; i < chart->series->len; i++) {
        const Series *series = chart->series->pdata[i];
        if (series->points->len > 0 && series->is_ghost)
            ghost = ghost ? ghost : series;
        else if (series->points->len > 0 && series->name)
            draw_entry(series, series->name, pen, box, &at);
    }
    if (ghost && chart->ghost)
        draw_entry(ghost, chart->ghost, pen, box, &at);
    return at.x > box.x ? at.y + pen->line - box.y : 0;
}

static void draw_y_label(const ChartFrame *frame, const Pen *pen)
{
    pen_set_text(pen, frame->y.label, frame->box.height + 2 * pen->line);
    cairo_save(pen->cr);
    cairo_translate(pen->cr, frame->box.x, round(frame->box.y + frame->box.height / 2));
    cairo_rotate(pen->cr, -G_PI / 2);
    pen_show(pen, INK_DIM, (Point){0, 0}, (Point){0.5, 0});
    cairo_restore(pen->cr);
}

/* Takes the room for the labels from the left of the frame's box. */
static void draw_y_axis(ChartFrame *frame, const Pen *pen, double label_room)
{
    Tick ticks[AXIS_MAX_TICKS];
    Box *box = &frame->box;
    const size_t count = axis_ticks(&frame->y, box->height / (2.1 * pen->line), ticks);
    double widest = 1.5 * pen->line;
    for (size_t i = 0; i < count; i++) {
        const double width = pen_set_markup(pen, ticks[i].markup);
        widest = MAX(widest, width);
    }

    const double taken = round(label_room + widest + 1.5 * GAP);
    box->x += taken;
    box->width = MAX(box->width - taken, 1);
    for (size_t i = 0; i < count; i++) {
        const double y = round(chart_to_surface(frame, (Point){frame->x.low, ticks[i].value}).y);
        pen_ink(pen, INK_GRID, 1);
        pen_fill(pen, (Box){box->x, y, box->width, 1});
        pen_set_markup(pen, ticks[i].markup);
        pen_show(pen, INK_DIM, (Point){box->x - GAP, y}, (Point){1, 0.5});
    }
}

static void draw_x_axis(const ChartFrame *frame, const Pen *pen)
{
    Tick ticks[AXIS_MAX_TICKS];
    const Box box = frame->box;
    const double base = box.y + box.height;
    const size_t count =
        axis_ticks(&frame->x, box.width / ((frame->x.logarithmic ? 2.2 : 3.2) * pen->line), ticks);
    double free_from = -INFINITY;
    pen_ink(pen, INK_DIM, 0.6);
    pen_fill(pen, (Box){box.x, base, box.width, 1});
    for (size_t turn = 0; turn < count; turn++) {
        const size_t i = frame->x.reversed ? count - 1 - turn : turn;
        const double x = round(chart_to_surface(frame, (Point){ticks[i].value, frame->y.low}).x);
        pen_ink(pen, INK_DIM, 0.6);
        pen_fill(pen, (Box){x, base + 1, 1, 3});
        const double width = pen_set_markup(pen, ticks[i].markup);
        const double left = MIN(x - width / 2, box.x + box.width + GAP - width);
        if (left < free_from)
            continue;
        pen_show(pen, INK_DIM, (Point){left, base + 4 + pen->line}, (Point){0, 1});
        free_from = left + width + GAP;
    }
}

static void draw_labelled_axes(const Chart *chart, ChartFrame *frame, const Pen *pen, Box box)
{
    const Box top = {box.x + GAP, box.y, box.width - 2 * GAP, pen->line};
    if (chart->heat)
        picture_draw_key(chart->heat, pen, top);
    const double above = (chart->heat ? pen->line : draw_legend(chart, pen, top)) + 1.6 * GAP;
    frame->box = (Box){box.x, round(box.y + above), box.width - GAP,
                       MAX(round(box.height - above - 2 * pen->line - GAP), 1)};
    if (chart_has_tags(chart))
        frame->y.high /= MAX(1 - 1.3 * pen->line / frame->box.height, 0.5);
    draw_y_label(frame, pen);
    draw_y_axis(frame, pen, pen->line);
    draw_x_axis(frame, pen);
    const Point below = box_point(frame->box, (Point){0.5, 1});
    pen_set_text(pen, frame->x.label, frame->box.width);
    pen_show(pen, INK_DIM, (Point){below.x, below.y + 3 + pen->line}, (Point){0.5, 0});
}

static void draw_small_axes(ChartFrame *frame, const Pen *pen, Box box)
{
    const double symbol = pen_set_bold(pen, frame->x.label, 0) + 2 * GAP;
    frame->box = (Box){box.x, box.y + GAP, box.width - symbol,
                       MAX(round(box.height - pen->line - 2 * GAP), 1)};
    pen_show(pen, INK_DIM, (Point){box.x + box.width - GAP / 2, frame->box.y + frame->box.height},
             (Point){1, 0.5});
    const double room = pen_set_bold(pen, frame->y.label, 0);
    pen_show(pen, INK_DIM, (Point){box.x + GAP / 2, frame->box.y + frame->box.height / 2},
             (Point){0, 0.5});
    draw_y_axis(frame, pen, room + GAP);
    draw_x_axis(frame, pen);
}

static Box upright_at(const ChartFrame *frame, double x, double width)
{
    const double left = round(chart_to_surface(frame, (Point){x, frame->y.low}).x - width / 2);
    return (Box){left, frame->box.y, width, frame->box.height};
}

/* Every other continuation stage is shaded. */
static void draw_stages(const Chart *chart, const ChartFrame *frame, const Pen *pen)
{
    pen_ink(pen, INK_TEXT, 0.055);
    for (guint i = 0; i < chart->marks->len; i += 2) {
        const double *marks = (const double *)chart->marks->data;
        Box band = upright_at(frame, marks[i], 0);
        band.width =
            upright_at(frame, i + 1 < chart->marks->len ? marks[i + 1] : frame->x.high, 0).x -
            band.x;
        pen_fill(pen, band);
    }
}

static void draw_warm_up(const Chart *chart, const ChartFrame *frame, const Pen *pen)
{
    Box band = frame->box;
    band.width = MIN(upright_at(frame, chart->warm_up_end, 0).x - band.x, band.width);
    pen_ink(pen, INK_GREEN, 0.13);
    pen_fill(pen, band);
    if (!chart->warm_up || band.width < pen->line)
        return;
    /* Curves start high, so the words go up from the foot. */
    pen_set_text(pen, chart->warm_up, MAX(band.height - GAP, 1));
    cairo_save(pen->cr);
    cairo_translate(pen->cr, band.x + 1, band.y + band.height - GAP);
    cairo_rotate(pen->cr, -G_PI / 2);
    pen_show(pen, INK_GREEN, (Point){0, 0}, (Point){0, 0});
    cairo_restore(pen->cr);
}

ChartFrame chart_draw(const Chart *chart, const Viewport *viewport, const Pen *pen, Box box)
{
    ChartFrame frame = chart_ranges(chart, viewport);
    if (chart->is_small)
        draw_small_axes(&frame, pen, box);
    else
        draw_labelled_axes(chart, &frame, pen, box);
    if (chart->heat)
        picture_paint(chart->heat, pen, frame.box, viewport->spans[chart->follows], (Span){0, 1});

    cairo_save(pen->cr);
    pen_clip(pen, frame.box);
    draw_stages(chart, &frame, pen);
    if (!isnan(chart->warm_up_end))
        draw_warm_up(chart, &frame, pen);
    if (axis_can_show(&frame.x, chart->cursor)) {
        pen_ink(pen, INK_TEXT, 0.55);
        pen_fill(pen, upright_at(&frame, chart->cursor, round(pen->theme.scale)));
    }
    for (int ghosts = 1; ghosts >= 0; ghosts--)
        for (guint i = 0; i < chart->series->len; i++)
            if (((const Series *)chart->series->pdata[i])->is_ghost == ghosts)
                series_draw(chart->series->pdata[i], &frame, pen);
    cairo_restore(pen->cr);
    return frame;
}

void chart_draw_readout(const Chart *chart, const ChartFrame *frame, const Pen *pen, Box bounds,
                        Point pointer)
{
    const ChartHit hit = chart->heat ? (ChartHit){0} : chart_nearest(chart, frame, pointer);
    const Point data = hit.series ? hit.data : chart_from_surface(frame, pointer);
    const Point at = hit.series ? series_place(hit.series, frame, data) : pointer;
    g_autoptr(GString) text = g_string_new(NULL);
    if (hit.series && hit.series->name && !chart->is_small)
        g_string_append_printf(text, "%s\n", hit.series->name);
    const bool is_warm_up = hit.series && hit.series->warm_up_steps > 0 && data.x <= 0;
    g_string_append_printf(
        text, "%s: %s%s%s: %s", is_warm_up ? _("warm-up step") : frame->x.label,
        number_text(data.x + (is_warm_up ? hit.series->warm_up_steps : 0), 5).text,
        chart->is_small ? ", " : "\n", frame->y.label, number_text(data.y, 4).text);
    if (chart->heat) {
        const Field *field = chart->heat->field;
        const double across = axis_fraction(&chart->x, data.x) * (double)field->width;
        const double down = box_fraction(frame->box, pointer).y * (double)field->height;
        const double value =
            field->values[(size_t)CLAMP(down, 0, (double)field->height - 1) * field->width +
                          (size_t)CLAMP(across, 0, (double)field->width - 1)];
        if (isfinite(value))
            g_string_append_printf(text, "\n%s %s", number_text(value, 4).text, chart->heat->unit);
    }
    if (hit.series) {
        pen_ink(pen, hit.series->ink, 1);
        pen_dot(pen, at, 4);
    }
    pen_label(pen, bounds, at, text->str);
}
