#include "ui/draw/tile.h"

#include <math.h>

Tile *tile_new_message(const char *message)
{
    Tile *tile = g_new0(Tile, 1);
    tile->caption = g_strdup(message);
    tile->highlight = INK_ORANGE;
    return tile;
}

Tile *tile_new_picture(Field *field)
{
    Tile *tile = tile_new_message(NULL);
    tile->picture = picture_new(field);
    return tile;
}

Tile *tile_new_chart(Chart *chart, const char *message_if_empty)
{
    if (chart_is_empty(chart)) {
        chart_free(chart);
        return tile_new_message(message_if_empty);
    }
    Tile *tile = tile_new_message(NULL);
    tile->chart = chart;
    return tile;
}

Tile *tile_new_table(Table *table)
{
    Tile *tile = tile_new_message(NULL);
    tile->table = table;
    return tile;
}

void tile_free(Tile *tile)
{
    g_free(tile->title);
    g_free(tile->caption);
    g_clear_pointer(&tile->picture, picture_free);
    g_clear_pointer(&tile->wiped, picture_free);
    g_clear_pointer(&tile->chart, chart_free);
    g_clear_pointer(&tile->table, table_free);
    g_clear_pointer(&tile->edges, g_array_unref);
    g_free(tile);
}

void tile_set_title(Tile *tile, const char *title)
{
    g_free(tile->title);
    tile->title = g_strdup(title);
}

void tile_set_caption(Tile *tile, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_free(tile->caption);
    tile->caption = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

/* A light line on a dark one shows over any picture. */
static void draw_guide(const Pen *pen, Point from, Point to)
{
    cairo_set_source_rgba(pen->cr, 0, 0, 0, 0.6);
    pen_line(pen, from, to, 3.5 * pen->theme.scale);
    cairo_set_source_rgb(pen->cr, 1, 0.85, 0.3);
    pen_line(pen, from, to, 1.5 * pen->theme.scale);
}

static void draw_wipe(const Tile *tile, const Viewport *viewport, const Pen *pen, Box box)
{
    const double x = round(box.x + viewport->wipe * box.width);
    cairo_save(pen->cr);
    pen_clip(pen, (Box){x, box.y, box.x + box.width - x, box.height});
    picture_paint(tile->wiped, pen, box, viewport->spans[SPAN_ACROSS], viewport->spans[SPAN_DOWN]);
    cairo_restore(pen->cr);
    draw_guide(pen, (Point){x, box.y}, (Point){x, box.y + box.height});
    pen_dot(pen, (Point){x, box.y + box.height / 2}, 6);
}

static void draw_caption(const Tile *tile, const Pen *pen, Box box, double y)
{
    if (!tile->caption)
        return;
    pen_set_text(pen, tile->caption, box.width);
    pen_show(pen, tile->highlighted ? tile->highlight : INK_DIM, (Point){box.x + box.width / 2, y},
             (Point){0.5, 0});
}

static void draw_title(const Tile *tile, const Pen *pen, Box box, double y)
{
    pen_set_bold(pen, tile->title, box.width);
    pen_show(pen, INK_TEXT, (Point){box.x + box.width / 2, y}, (Point){0.5, 0});
}

double tile_caption_room(Theme theme)
{
    return theme_line(theme) + 3;
}

static void draw_outline(const Tile *tile, const ChartFrame *frame, const Pen *pen)
{
    const Box part = tile->outline;
    const Point from = chart_to_surface(frame, (Point){part.x, part.y}),
                to = chart_to_surface(frame, (Point){part.x + part.width, part.y + part.height});
    cairo_rectangle(pen->cr, round(from.x), round(from.y), round(to.x - from.x),
                    round(to.y - from.y));
    cairo_set_source_rgba(pen->cr, 0, 0, 0, 0.6);
    cairo_set_line_width(pen->cr, 4);
    cairo_stroke_preserve(pen->cr);
    cairo_set_source_rgb(pen->cr, 1, 0.85, 0.3);
    cairo_set_line_width(pen->cr, 2);
    cairo_stroke(pen->cr);
}

static void draw_edges(const Tile *tile, const ChartFrame *frame, const Pen *pen)
{
    for (guint i = 0; i < tile->edges->len; i++) {
        const Point at = chart_to_surface(frame, g_array_index(tile->edges, Point, i));
        (i % 2 ? cairo_line_to : cairo_move_to)(pen->cr, at.x, at.y);
    }
    cairo_set_line_cap(pen->cr, CAIRO_LINE_CAP_SQUARE);
    cairo_set_source_rgba(pen->cr, 1, 0.3, 0.65, 0.8);
    cairo_set_line_width(pen->cr, 1);
    cairo_stroke(pen->cr);
}

/* One line below is kept for a caption, so that pictures side by side match in size. */
static ChartFrame draw_picture(const Tile *tile, const Viewport *viewport, const Pen *pen, Box room)
{
    const Span across = viewport->spans[SPAN_ACROSS], down = viewport->spans[SPAN_DOWN];
    picture_set_look(tile->picture, &viewport->look);
    if (tile->wiped)
        picture_set_look(tile->wiped, &viewport->look);
    const bool keyed = picture_has_key(tile->picture);
    const bool has_two_lines = (keyed && tile->caption) || look_needs_scale(&viewport->look);
    const double line = tile->is_bare ? 0 : tile_caption_room(pen->theme);
    room.height = MAX(room.height - line * (has_two_lines ? 2 : 1), 1);
    const ChartFrame frame = {picture_fit(tile->picture, room),
                              {.low = across.start, .high = across.start + across.length},
                              {.low = down.start + down.length, .high = down.start}};
    const Box box = frame.box;
    picture_paint(tile->picture, pen, box, across, down);
    cairo_save(pen->cr);
    pen_clip(pen, box);
    if (tile->wiped)
        draw_wipe(tile, viewport, pen, box);
    if (tile->edges)
        draw_edges(tile, &frame, pen);
    if (!isnan(viewport->line[0].x)) {
        const Point start = chart_to_surface(&frame, viewport->line[0]);
        draw_guide(pen, start, chart_to_surface(&frame, viewport->line[1]));
        pen_dot(pen, start, 3.5);
    }
    if (tile->outline.width > 0)
        draw_outline(tile, &frame, pen);
    if (tile->highlighted) {
        pen_ink(pen, tile->highlight, 1);
        cairo_set_line_width(pen->cr, 6);
        cairo_rectangle(pen->cr, box.x, box.y, box.width, box.height);
        cairo_stroke(pen->cr);
    }
    cairo_restore(pen->cr);

    const double below = box.y + box.height + 3, key_width = MAX(0.88 * box.width, room.width / 2);
    if (keyed)
        picture_draw_key(tile->picture, pen,
                         (Box){box.x + (box.width - key_width) / 2, below, key_width, pen->line});
    draw_caption(tile, pen, room, below + (keyed ? line : 0));
    return frame;
}

ChartFrame tile_draw(const Tile *tile, const Viewport *viewport, const Pen *pen, Box box,
                     bool with_title)
{
    ChartFrame frame = {0};
    const double heading = with_title && tile->title ? pen->line + 4 : 0;
    Box room = {box.x, box.y + heading, box.width, box.height - heading};
    if (room.width < 2 || room.height < 2)
        return frame;
    if (tile->picture) {
        frame = draw_picture(tile, viewport, pen, room);
        box.y = frame.box.y - heading;
    } else if (tile->chart) {
        room.height -= tile->caption ? pen->line : 0;
        frame = chart_draw(tile->chart, viewport, pen, room);
        draw_caption(tile, pen, room, room.y + room.height);
    } else if (tile->table) {
        table_draw(tile->table, pen, room);
    } else if (tile->caption) {
        pen_paragraph(pen, room, tile->caption);
    }
    if (heading > 0)
        draw_title(tile, pen, box, box.y);
    return frame;
}

void tile_draw_readout(const Tile *tile, const Viewport *viewport, const ChartFrame *frame,
                       const Pen *pen, Box bounds, Point pointer)
{
    if (tile->chart && box_contains(frame->box, pointer))
        chart_draw_readout(tile->chart, frame, pen, bounds, pointer);
    const Point at = chart_to_surface(frame, viewport->pointer);
    if (!tile->picture || !box_contains(frame->box, at))
        return;
    const double arm = 6;
    if (isnan(pointer.x)) {
        draw_guide(pen, (Point){at.x - arm, at.y}, (Point){at.x + arm, at.y});
        draw_guide(pen, (Point){at.x, at.y - arm}, (Point){at.x, at.y + arm});
    }
    const bool wiped = tile->wiped && box_fraction(frame->box, at).x >= viewport->wipe;
    g_autofree char *text =
        picture_describe(wiped ? tile->wiped : tile->picture, viewport->pointer);
    if (bounds.width > 10 * pen->line && !tile->is_bare)
        pen_label(pen, bounds, (Point){frame->box.x - 6, frame->box.y + frame->box.height + 6},
                  text);
}
