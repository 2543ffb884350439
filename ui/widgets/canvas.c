#include "ui/widgets/canvas.h"

#include <math.h>

static const double PROJECTOR_SCALE = 1.45, TITLE_ROOM = 22;

struct _UiCanvas {
    GtkWidget parent;
    UiLink *link;
    TileBuilder build;
    void *owner;
    int index;
    bool hides_title, holds_axes;

    Tile *tile; /* NULL when out of date */
    gint64 built_at;
    guint timer;
    GskRenderNode *drawing; /* of the tile; NULL when out of date */
    double scale;
    Theme theme;
    ChartFrame frame;
    Point pointer;
};

G_DEFINE_FINAL_TYPE(UiCanvas, ui_canvas, GTK_TYPE_WIDGET)

static guint touched_signal, removing_signal;

static void redraw(UiCanvas *self)
{
    g_clear_pointer(&self->drawing, gsk_render_node_unref);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_pause_over(void *data)
{
    UiCanvas *self = data;
    self->timer = 0;
    ui_canvas_refresh(self, 0);
}

void ui_canvas_refresh(UiCanvas *self, guint pause_ms)
{
    const gint64 wait = pause_ms - (g_get_monotonic_time() - self->built_at) / 1000;
    if (self->tile && wait > 0 && !self->holds_axes) {
        if (!self->timer)
            self->timer = g_timeout_add_once((guint)wait, on_pause_over, self);
        return;
    }
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->tile, tile_free);
    redraw(self);
}

void ui_canvas_refresh_all(void *widget)
{
    if (UI_IS_CANVAS(widget))
        ui_canvas_refresh(widget, 0);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        ui_canvas_refresh_all(child);
}

const Tile *ui_canvas_tile(UiCanvas *self)
{
    if (!self->tile) {
        self->tile = self->build(self->owner, self->index);
        if (self->holds_axes && self->tile->chart) {
            self->tile->chart->x = self->frame.x;
            self->tile->chart->y = self->frame.y;
        }
        self->built_at = g_get_monotonic_time();
        widget_describe(self, self->tile->title ? self->tile->title : _("Picture"), NULL);
    }
    return self->tile;
}

const Tile *ui_canvas_peek_tile(const UiCanvas *self)
{
    return self->tile;
}

Theme ui_canvas_theme(UiCanvas *self)
{
    GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self)));
    return (Theme){adw_style_manager_get_dark(adw_style_manager_get_default()),
                   gtk_widget_has_css_class(window, "presenting") ? PROJECTOR_SCALE : 1};
}

/* A texture would do, but GTK's software renderer converts one pixel by pixel at every frame. */
static GskRenderNode *node_from_surface(cairo_surface_t *surface, const graphene_rect_t *bounds)
{
    GskRenderNode *node = gsk_cairo_node_new(bounds);
    cairo_t *cr = gsk_cairo_node_get_draw_context(node);
    cairo_set_source_surface(cr, surface, 0, 0);
    /* At a fractional scale the widget may begin between two of the screen's pixels. */
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_paint(cr);
    cairo_destroy(cr);
    return node;
}

static void render(UiCanvas *self, Box box, const graphene_rect_t *bounds)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)ceil(box.width * self->scale),
                                   (int)ceil(box.height * self->scale));
    cairo_surface_set_device_scale(surface, self->scale, self->scale);
    cairo_t *cr = cairo_create(surface);
    g_auto(Pen) pen = pen_begin(cr, self->theme);
    pen_ink(&pen, INK_PAPER, 1);
    cairo_paint(cr);
    self->frame =
        tile_draw(ui_canvas_tile(self), &self->link->viewport, &pen, box, !self->hides_title);
    cairo_destroy(cr);
    g_clear_pointer(&self->drawing, gsk_render_node_unref);
    self->drawing = node_from_surface(surface, bounds);
    cairo_surface_destroy(surface);
}

static bool has_readout(const UiCanvas *self)
{
    return self->tile &&
           (self->tile->picture ? !isnan(self->link->viewport.pointer.x) : !isnan(self->pointer.x));
}

/* GTK tells of a fractional scale from version 4.12, and before that rounds it up. */
static double screen_scale(GtkWidget *widget)
{
    GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(widget));
    double scale = gtk_widget_get_scale_factor(widget);
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(surface), "scale"))
        g_object_get(surface, "scale", &scale, NULL);
    return scale;
}

static void ui_canvas_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    UiCanvas *self = UI_CANVAS(widget);
    const int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    const double scale = screen_scale(widget);
    const Box box = {0, 0, width, height};
    const Theme theme = ui_canvas_theme(self);
    const graphene_rect_t bounds = {{0, 0}, {(float)width, (float)height}};
    graphene_rect_t drawn = {0};
    if (width < 1 || height < 1)
        return;
    if (self->drawing)
        gsk_render_node_get_bounds(self->drawing, &drawn);
    if (!graphene_rect_equal(&drawn, &bounds) || scale != self->scale ||
        theme.dark != self->theme.dark || theme.scale != self->theme.scale) {
        self->theme = theme;
        self->scale = scale;
        render(self, box, &bounds);
    }
    gtk_snapshot_append_node(snapshot, self->drawing);
    if (has_readout(self)) {
        cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &bounds);
        g_auto(Pen) pen = pen_begin(cr, theme);
        tile_draw_readout(self->tile, &self->link->viewport, &self->frame, &pen, box,
                          self->pointer);
        cairo_destroy(cr);
    }
}

static void on_link_moved(UiCanvas *self, gboolean only_pointer)
{
    if (!self->tile || !(self->tile->picture || (self->tile->chart && self->tile->chart->follows)))
        return;
    if (!only_pointer)
        redraw(self);
    else if (self->tile->picture)
        gtk_widget_queue_draw(GTK_WIDGET(self));
}

void ui_canvas_set_pointer(UiCanvas *self, Point pointer)
{
    const bool over_picture =
        self->tile && self->tile->picture && box_contains(self->frame.box, pointer);
    self->pointer = pointer;
    if (over_picture || !isnan(self->link->viewport.pointer.x)) {
        self->link->viewport.pointer =
            over_picture ? chart_from_surface(&self->frame, pointer) : (Point){NAN, NAN};
        ui_link_moved(self->link, true);
    }
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

bool ui_canvas_touch(UiCanvas *self, const Touch *touch)
{
    gboolean taken = FALSE;
    g_signal_emit(self, touch->phase == TOUCH_REMOVE ? removing_signal : touched_signal, 0, touch,
                  &taken);
    return taken;
}

static void ui_canvas_dispose(GObject *object)
{
    UiCanvas *self = UI_CANVAS(object);
    widget_drop_children(self);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->tile, tile_free);
    g_clear_pointer(&self->drawing, gsk_render_node_unref);
    g_clear_object(&self->link);
    G_OBJECT_CLASS(ui_canvas_parent_class)->dispose(object);
}

static void ui_canvas_class_init(UiCanvasClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_canvas_dispose;
    widget_class->snapshot = ui_canvas_snapshot;
    gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
    gtk_widget_class_set_css_name(widget_class, "canvas");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    touched_signal = g_signal_new("touched", UI_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0,
                                  g_signal_accumulator_true_handled, NULL, NULL, G_TYPE_BOOLEAN, 1,
                                  G_TYPE_POINTER);
    removing_signal = g_signal_new("removing", UI_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0,
                                   g_signal_accumulator_true_handled, NULL, NULL, G_TYPE_BOOLEAN, 1,
                                   G_TYPE_POINTER);
}

static void ui_canvas_init(UiCanvas *self)
{
    self->pointer = (Point){NAN, NAN};
    g_object_set(self, "focusable", TRUE, "hexpand", TRUE, "vexpand", TRUE, "width-request", 60,
                 "height-request", 60, NULL);
    widget_describe(self, _("Picture"), NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(redraw),
                            self, G_CONNECT_SWAPPED);
}

UiCanvas *ui_canvas_new(UiLink *link, TileBuilder build, void *owner, int index)
{
    UiCanvas *self = g_object_new(UI_TYPE_CANVAS, NULL);
    g_autoptr(UiLink) own = link ? NULL : ui_link_new();
    self->build = build;
    self->owner = owner;
    self->index = index;
    ui_canvas_set_link(self, link ? link : own);
    return self;
}

void ui_canvas_set_link(UiCanvas *self, UiLink *link)
{
    if (self->link)
        g_signal_handlers_disconnect_by_data(self->link, self);
    g_set_object(&self->link, link);
    g_signal_connect_object(link, "moved", G_CALLBACK(on_link_moved), self, G_CONNECT_SWAPPED);
    ui_link_offer_actions(link, self);
    redraw(self);
}

void ui_canvas_hold_axes(UiCanvas *self, bool holds)
{
    const bool lets_go = self->holds_axes && !holds;
    self->holds_axes = holds;
    if (lets_go)
        ui_canvas_refresh(self, 0);
}

void ui_canvas_hide_title(UiCanvas *self)
{
    self->hides_title = true;
}

int ui_canvas_index(const UiCanvas *self)
{
    return self->index;
}

UiLink *ui_canvas_link(const UiCanvas *self)
{
    return self->link;
}

const ChartFrame *ui_canvas_frame(const UiCanvas *self)
{
    return &self->frame;
}

double ui_canvas_title_room(const UiCanvas *self)
{
    return self->hides_title ? TITLE_ROOM : 0;
}
