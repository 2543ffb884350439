#include "ui/views/compare-view.h"

#include "ui/displays/builders.h"
#include "ui/displays/comparison.h"
#include "ui/widgets/canvas-input.h"

#include <math.h>

enum {
    FLICKER_MS = 500,
    GRID_ROWS = 12
};

typedef enum {
    MODE_APART,
    MODE_WIPE,
    MODE_FLICKER
} Mode;

/* After the pictures. */
enum {
    TILE_CONVERGENCE = MAX_COMPARED,
    TILE_PROFILE,
    TILE_TABLE,
    TILE_COUNT
};

struct _UiCompareView {
    GtkBox parent;
    GtkWidget *empty, *body;
    GtkGrid *grid;
    GtkBox *tools, *pictures, *plots;
    GtkToggleButton *profile;

    Workbench *workbench;
    UiLink *link;
    GtkDropDown *mode, *minus, *error, *by;
    UiCanvas *canvases[TILE_COUNT];
    guint timer;
    bool shows_second;
};

G_DEFINE_FINAL_TYPE(UiCompareView, ui_compare_view, GTK_TYPE_BOX)

static Mode mode_of(const UiCompareView *self)
{
    return gtk_drop_down_get_selected(self->mode);
}

static Tile *build(void *owner, int index)
{
    const UiCompareView *self = owner;
    const Comparison comparison =
        comparison_of(self->workbench->runs, gtk_drop_down_get_selected(self->minus));
    if (comparison.count < 2 || (index < MAX_COMPARED && index >= (int)comparison.count))
        return tile_new_message(NULL);
    if (index == TILE_CONVERGENCE)
        return comparison_convergence(&comparison, (int)gtk_drop_down_get_selected(self->by),
                                      gtk_drop_down_get_selected(self->error) == 0);
    if (index == TILE_PROFILE)
        return comparison_profile(&comparison, &self->link->viewport);
    if (index == TILE_TABLE)
        return comparison_table(&comparison);
    if (mode_of(self) == MODE_WIPE)
        return comparison_wipe(&comparison);
    return comparison_picture(&comparison,
                              mode_of(self) == MODE_FLICKER ? self->shows_second : index);
}

static gboolean on_flicker(void *data)
{
    UiCompareView *self = data;
    self->shows_second = !self->shows_second;
    ui_canvas_refresh(self->canvases[0], 0);
    return G_SOURCE_CONTINUE;
}

static void place(UiCompareView *self, GtkBox *sheet, int row, int rows)
{
    GtkLayoutManager *layout = gtk_widget_get_layout_manager(GTK_WIDGET(self->grid));
    g_object_set(gtk_layout_manager_get_layout_child(layout, GTK_WIDGET(sheet)), "column", 0, "row",
                 row, "row-span", rows, NULL);
}

/* The fewer the pictures, the taller they can be. Two or three signals go one above the other. */
static void share_height(UiCompareView *self, guint pictures)
{
    const Source *source = setup_source(self->workbench->setup);
    const bool stacks = source && source->content->spec.height == 1 && pictures <= 3;
    const int rows = pictures <= 2 || stacks ? 8 : 10 - (int)pictures;
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self->pictures),
                                   stacks ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
    place(self, self->pictures, 0, rows);
    place(self, self->plots, rows, GRID_ROWS - rows);
}

/* The profile takes the place of the convergence plot. */
static void update(UiCompareView *self)
{
    const bool has_profile = gtk_toggle_button_get_active(self->profile);
    const guint count = comparison_of(self->workbench->runs, MINUS_NOTHING).count;
    const bool flickers = mode_of(self) == MODE_FLICKER && gtk_widget_get_mapped(GTK_WIDGET(self));
    gtk_widget_set_visible(self->empty, count < 2);
    gtk_widget_set_visible(self->body, count >= 2);
    for (guint i = 1; i < MAX_COMPARED; i++)
        gtk_widget_set_visible(GTK_WIDGET(self->canvases[i]),
                               i < count && mode_of(self) == MODE_APART);
    gtk_widget_set_visible(GTK_WIDGET(self->canvases[TILE_PROFILE]), has_profile);
    gtk_widget_set_visible(GTK_WIDGET(self->canvases[TILE_CONVERGENCE]), !has_profile);
    gtk_widget_set_sensitive(GTK_WIDGET(self->error), !has_profile);
    gtk_widget_set_sensitive(GTK_WIDGET(self->by), !has_profile);
    share_height(self, mode_of(self) == MODE_APART ? count : 1);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (flickers)
        self->timer = g_timeout_add(FLICKER_MS, on_flicker, self);
    ui_canvas_refresh_all(self);
}

static void on_profile_toggled(UiCompareView *self)
{
    const bool shows = gtk_toggle_button_get_active(self->profile);
    self->link->viewport.line[0] = shows ? (Point){0.05, 0.5} : (Point){NAN, NAN};
    self->link->viewport.line[1] = (Point){0.95, 0.5};
    update(self);
}

static gboolean on_touched(UiCompareView *self, const Touch *touch, UiCanvas *canvas)
{
    Viewport *viewport = &self->link->viewport;
    const Point at = {CLAMP(touch->at.x, 0, 1), CLAMP(touch->at.y, 0, 1)};
    if (!ui_canvas_tile(canvas)->picture || touch->phase == TOUCH_CLICK)
        return FALSE;
    if (gtk_toggle_button_get_active(self->profile)) {
        viewport->line[1] = at;
        if (touch->phase == TOUCH_BEGIN)
            viewport->line[0] = at;
        ui_canvas_refresh(self->canvases[TILE_PROFILE], 0);
    } else if (mode_of(self) == MODE_WIPE) {
        const double fraction =
            (at.x - viewport->spans[SPAN_ACROSS].start) / viewport->spans[SPAN_ACROSS].length;
        viewport->wipe = CLAMP(fraction, 0, 1);
    } else {
        return FALSE;
    }
    ui_link_moved(self->link, false);
    return TRUE;
}

static void on_changed(UiCompareView *self, guint flags)
{
    const Source *source = setup_source(self->workbench->setup);
    if (flags & CHANGED_SOURCE) {
        gtk_drop_down_set_selected(self->error, !source->content->truth);
        gtk_toggle_button_set_active(self->profile, FALSE);
        ui_link_reset(self->link);
    }
    if (flags & CHANGED_LIST)
        update(self);
}

static GtkDropDown *add_choice(UiCompareView *self, const char *name, const char *const *titles)
{
    GtkWidget *choice = drop_down_new(name);
    drop_down_fill(GTK_DROP_DOWN(choice), titles, 0);
    gtk_widget_set_tooltip_text(choice, name);
    gtk_box_append(self->tools, choice);
    g_signal_connect_swapped(choice, "notify::selected", G_CALLBACK(update), self);
    return GTK_DROP_DOWN(choice);
}

static void ui_compare_view_finalize(GObject *object)
{
    UiCompareView *self = UI_COMPARE_VIEW(object);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_object_unref(self->link);
    G_OBJECT_CLASS(ui_compare_view_parent_class)->finalize(object);
}

static void ui_compare_view_class_init(UiCompareViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_compare_view_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/compare-view.ui");
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, empty);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, body);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, tools);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, pictures);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, plots);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, grid);
    gtk_widget_class_bind_template_child(widget_class, UiCompareView, profile);
}

static void ui_compare_view_init(UiCompareView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->link = ui_link_new();
    self->mode = add_choice(
        self, _("Arrangement"),
        (const char *[]){_("Side by side"), _("Wipe A and B"), _("Flicker A and B"), NULL});
    self->minus =
        add_choice(self, _("What is subtracted"),
                   (const char *[]){_("Results"), _("Minus the truth"), _("Minus run A"), NULL});
    self->error =
        add_choice(self, _("What the convergence plot shows"),
                   (const char *[]){_("Error to the truth"), _("Error to the result"), NULL});
    self->by = add_choice(self, _("Axis of the convergence plot"),
                          (const char *[]){_("By iteration"), _("By time"), NULL});
    for (int i = 0; i < TILE_COUNT; i++) {
        self->canvases[i] = interactive_canvas_new(self->link, build, self, i);
        gtk_box_append(i < MAX_COMPARED ? self->pictures : self->plots,
                       GTK_WIDGET(self->canvases[i]));
        g_signal_connect_swapped(self->canvases[i], "touched", G_CALLBACK(on_touched), self);
    }
    g_signal_connect_swapped(self->profile, "toggled", G_CALLBACK(on_profile_toggled), self);
    g_signal_connect_after(self, "map", G_CALLBACK(update), NULL);
    g_signal_connect_after(self, "unmap", G_CALLBACK(update), NULL);
}

GtkWidget *ui_compare_view_new(Workbench *workbench)
{
    UiCompareView *self = g_object_new(UI_TYPE_COMPARE_VIEW, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    ui_link_keep_in_projects(self->link, workbench->changes, "compare-view");
    widget_keep_choice(self->mode, workbench, "compare-arrangement");
    widget_keep_choice(self->minus, workbench, "compare-minus");
    widget_keep_choice(self->error, workbench, "compare-error");
    widget_keep_choice(self->by, workbench, "compare-axis");
    widget_keep_choice(self->profile, workbench, "compare-profile");
    return GTK_WIDGET(self);
}
