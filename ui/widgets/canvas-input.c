#include "ui/widgets/canvas-input.h"

#include "ui/widgets/figure-actions.h"

#include <math.h>

static const double ZOOM_STEP = 1.25, PAN_STEP = 0.15, CONTRAST_STEP = 0.05, REACH = 14,
                    CLICK_SLACK = 4;
/* A touchpad scrolls by pixels, and this many count as one click of a wheel. */
static const double PIXELS_PER_CLICK = 25;

typedef struct {
    UiCanvas *canvas;
    Point pointer, start, dragged;
    double pinch;
    bool is_taken, has_moved, sets_contrast;
} Input;

/* The spans that this canvas moves. Returns how many: across, then down. */
static int find_spans(UiCanvas *canvas, Span *spans[2])
{
    const Tile *tile = ui_canvas_tile(canvas);
    Span *all = ui_canvas_link(canvas)->viewport.spans;
    if (ui_canvas_frame(canvas)->box.width < 1)
        return 0;
    spans[0] = &all[tile->chart ? tile->chart->follows : SPAN_ACROSS];
    spans[1] = &all[SPAN_DOWN];
    if (tile->picture)
        return 2;
    return tile->chart && tile->chart->follows ? 1 : 0;
}

/* Zooms about a fraction of the frame, then pans by fractions of it. */
static bool move_view(UiCanvas *canvas, double factor, Point about, Point pan)
{
    Span *spans[2];
    const int count = find_spans(canvas, spans);
    for (int i = 0; i < count; i++) {
        const double fixed = i ? about.y : about.x;
        span_zoom(spans[i], factor, CLAMP(fixed, 0, 1));
        span_pan(spans[i], i ? pan.y : pan.x);
    }
    if (count > 0)
        ui_link_moved(ui_canvas_link(canvas), false);
    return count > 0;
}

static bool zoom_at(UiCanvas *canvas, double factor, Point at)
{
    return move_view(canvas, factor, box_fraction(ui_canvas_frame(canvas)->box, at), (Point){0, 0});
}

static bool has_contrast(UiCanvas *canvas)
{
    const Picture *picture = ui_canvas_tile(canvas)->picture;
    return picture && picture->field->kind == FIELD_GREY;
}

static bool is_zoomed(const UiCanvas *canvas)
{
    return ui_canvas_link(canvas)->viewport.spans[SPAN_ACROSS].length < 1;
}

/* `by` is in fractions of the frame. */
static bool move_contrast(UiCanvas *canvas, Point by)
{
    look_drag(&ui_canvas_link(canvas)->viewport.look, by.x, by.y);
    ui_link_moved(ui_canvas_link(canvas), false);
    return true;
}

static bool press_arrow(UiCanvas *canvas, Point way, GdkModifierType state)
{
    if (state & GDK_SHIFT_MASK && has_contrast(canvas))
        return move_contrast(canvas, (Point){CONTRAST_STEP * way.x, CONTRAST_STEP * way.y});
    return move_view(canvas, 1, (Point){0, 0}, (Point){PAN_STEP * way.x, PAN_STEP * way.y});
}

static bool touch(UiCanvas *canvas, int phase, Point at)
{
    const ChartFrame *frame = ui_canvas_frame(canvas);
    const Chart *chart = ui_canvas_tile(canvas)->chart;
    if (frame->box.width < 1)
        return false;
    Touch event = {phase, chart_from_surface(frame, at)};
    if (chart && phase != TOUCH_MOVE) {
        const ChartHit hit = chart_nearest(chart, frame, at);
        const Point there = hit.series ? series_place(hit.series, frame, hit.data) : at;
        if (hit.series && hypot(there.x - at.x, there.y - at.y) <= REACH)
            event.near = hit;
    }
    return ui_canvas_touch(canvas, &event);
}

static void on_motion(Input *input, double x, double y)
{
    if (x == input->pointer.x && y == input->pointer.y)
        return;
    input->pointer = (Point){x, y};
    ui_canvas_set_pointer(input->canvas, input->pointer);
}

static void on_leave(Input *input)
{
    on_motion(input, NAN, NAN);
}

double scroll_zoom_factor(double distance, GdkScrollUnit unit)
{
    const double clicks = unit == GDK_SCROLL_UNIT_WHEEL ? distance : distance / PIXELS_PER_CLICK;
    return pow(ZOOM_STEP, -CLAMP(clicks, -3, 3));
}

static gboolean on_scroll(Input *input, double dx G_GNUC_UNUSED, double dy,
                          GtkEventControllerScroll *scroll)
{
    return !isnan(input->pointer.x) &&
           zoom_at(input->canvas,
                   scroll_zoom_factor(dy, gtk_event_controller_scroll_get_unit(scroll)),
                   input->pointer);
}

static void on_pinch_begin(Input *input)
{
    input->pinch = 1;
}

static void on_pinch(Input *input, double scale, GtkGesture *gesture)
{
    Point centre;
    if (scale > 0 && gtk_gesture_get_bounding_box_center(gesture, &centre.x, &centre.y)) {
        zoom_at(input->canvas, scale / input->pinch, centre);
        input->pinch = scale;
    }
}

static void open_menu(UiCanvas *canvas, Point at)
{
    GtkWidget *menu = gtk_widget_get_first_child(GTK_WIDGET(canvas));
    if (!menu) {
        g_autoptr(GMenuModel) model = figure_menu_new();
        menu = gtk_popover_menu_new_from_model(model);
        gtk_popover_set_has_arrow(GTK_POPOVER(menu), FALSE);
        gtk_widget_set_parent(menu, GTK_WIDGET(canvas));
    }
    gtk_popover_set_pointing_to(GTK_POPOVER(menu), &(GdkRectangle){(int)at.x, (int)at.y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(menu));
}

static void on_drag_begin(Input *input, double x, double y, GtkGestureSingle *gesture)
{
    const guint button = gtk_gesture_single_get_current_button(gesture);
    input->start = (Point){x, y};
    input->dragged = (Point){0, 0};
    input->has_moved = button != GDK_BUTTON_PRIMARY;
    if (button == GDK_BUTTON_SECONDARY) {
        gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_DENIED);
        if (!touch(input->canvas, TOUCH_REMOVE, input->start))
            open_menu(input->canvas, input->start);
        return;
    }
    gtk_widget_grab_focus(GTK_WIDGET(input->canvas));
    const bool is_shifted =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture)) &
        GDK_SHIFT_MASK;
    const bool may_set_contrast = button == GDK_BUTTON_PRIMARY && has_contrast(input->canvas);
    input->is_taken = button == GDK_BUTTON_PRIMARY && !(is_shifted && may_set_contrast) &&
                      touch(input->canvas, TOUCH_BEGIN, input->start);
    ui_canvas_hold_axes(input->canvas, input->is_taken && ui_canvas_frame(input->canvas)->x.label);
    /* A picture that is all in view has nowhere to pan. */
    input->sets_contrast = may_set_contrast && (is_shifted || !is_zoomed(input->canvas));
}

static void on_drag_update(Input *input, double dx, double dy)
{
    const Box box = ui_canvas_frame(input->canvas)->box;
    if (dx == input->dragged.x && dy == input->dragged.y)
        return;
    const Point by = {(dx - input->dragged.x) / box.width, (dy - input->dragged.y) / box.height};
    input->has_moved |= hypot(dx, dy) > CLICK_SLACK;
    if (input->is_taken && (input->has_moved || ui_canvas_tile(input->canvas)->picture))
        touch(input->canvas, TOUCH_MOVE, (Point){input->start.x + dx, input->start.y + dy});
    else if (input->is_taken)
        return;
    else if (!input->sets_contrast)
        move_view(input->canvas, 1, (Point){0, 0}, (Point){-by.x, -by.y});
    else if (input->has_moved && box.width >= 1)
        move_contrast(input->canvas, by);
    input->dragged = (Point){dx, dy};
}

static void on_drag_end(Input *input)
{
    ui_canvas_hold_axes(input->canvas, false);
    if (!input->has_moved && !input->is_taken)
        touch(input->canvas, TOUCH_CLICK, input->start);
}

static gboolean on_key(Input *input, guint key, guint code G_GNUC_UNUSED, GdkModifierType state)
{
    UiCanvas *canvas = input->canvas;
    const Point middle = {0.5, 0.5}, still = {0, 0};
    const Point centre = box_point(ui_canvas_frame(canvas)->box, middle);
    if (state & (GDK_CONTROL_MASK | GDK_ALT_MASK))
        return FALSE;
    switch (key) {
    case GDK_KEY_plus:
    case GDK_KEY_equal:
        return move_view(canvas, ZOOM_STEP, middle, still);
    case GDK_KEY_minus:
        return move_view(canvas, 1 / ZOOM_STEP, middle, still);
    case GDK_KEY_0:
        return gtk_widget_activate_action(GTK_WIDGET(canvas), "figure.fit", NULL);
    case GDK_KEY_Left:
    case GDK_KEY_Right:
        return press_arrow(canvas, (Point){key == GDK_KEY_Left ? -1 : 1, 0}, state);
    case GDK_KEY_Up:
    case GDK_KEY_Down:
        return press_arrow(canvas, (Point){0, key == GDK_KEY_Up ? -1 : 1}, state);
    case GDK_KEY_Return:
        return touch(canvas, TOUCH_CLICK, centre);
    case GDK_KEY_Menu:
        open_menu(canvas, centre);
        return TRUE;
    default:
        return FALSE;
    }
}

static void *add(Input *input, void *controller, const char *signal, GCallback handler)
{
    gtk_widget_add_controller(GTK_WIDGET(input->canvas), controller);
    g_signal_connect_swapped(controller, signal, handler, input);
    return controller;
}

UiCanvas *interactive_canvas_new(UiLink *link, TileBuilder build, void *owner, int index)
{
    UiCanvas *canvas = ui_canvas_new(link, build, owner, index);
    Input *input = g_new(Input, 1);
    *input = (Input){canvas, {NAN, NAN}};
    g_object_set_data_full(G_OBJECT(canvas), "input", input, g_free);

    void *motion = add(input, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), input);
    void *pinch = add(input, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
    g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), input);
    void *drag = add(input, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(on_drag_begin));
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), input);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), input);
    add(input, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
        G_CALLBACK(on_scroll));
    add(input, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    figure_actions_install(GTK_WIDGET(canvas), GTK_WIDGET(canvas));
    return canvas;
}
