#include "ui/controls/region-panel.h"

#include "app/inspect/restoring.h"
#include "app/restore/picture-problem.h"
#include "app/restore/preview.h"
#include "ui/widgets/canvas-input.h"

enum {
    OVERVIEW_SIDE = 240,
    OVERVIEW_HEIGHT = 132
};

struct _UiRegionPanel {
    GtkBox parent;
    GtkBox *overview_place;
    GtkWidget *apply, *progress_row;
    GtkEditable *region;
    GtkProgressBar *progress;

    Workbench *workbench;
    UiCanvas *overview;
    Field *overview_field; /* NULL until it is drawn */
    guint gesture;
};

G_DEFINE_FINAL_TYPE(UiRegionPanel, ui_region_panel, GTK_TYPE_BOX)

static Tile *build_overview(void *owner, int index G_GNUC_UNUSED)
{
    UiRegionPanel *self = owner;
    const Problem *content = setup_picture(self->workbench->setup);
    if (content && !self->overview_field)
        self->overview_field = field_of_overview(content, OVERVIEW_SIDE);
    const Region region = setup_settings(self->workbench->setup)->region;
    Tile *tile =
        self->overview_field ? tile_new_picture(self->overview_field) : tile_new_message(NULL);
    tile->is_bare = true;
    tile_set_title(tile, _("Whole picture"));
    Region part;
    if (content && region.width && picture_find_region(content, region, &part, NULL)) {
        const double width = (double)content->spec.width, height = (double)content->spec.height;
        tile->outline = (Box){(double)part.left / width, (double)part.top / height,
                              (double)part.width / width, (double)part.height / height};
    }
    return tile;
}

static gboolean on_overview_touched(UiRegionPanel *self, const Touch *touch)
{
    if (touch->phase != TOUCH_MOVE)
        self->gesture = setup_new_gesture(self->workbench->setup);
    Settings settings = *setup_settings(self->workbench->setup);
    settings.region =
        preview_around(setup_picture(self->workbench->setup), touch->at.x, touch->at.y);
    if (!region_equal(settings.region, setup_settings(self->workbench->setup)->region))
        setup_edit(self->workbench->setup, &settings, self->gesture);
    return TRUE;
}

static void on_region_typed(UiRegionPanel *self)
{
    Settings settings = *setup_settings(self->workbench->setup);
    Region found;
    g_autoptr(GError) error = NULL;
    if (!region_parse(gtk_editable_get_text(self->region), &settings.region, &error) ||
        !picture_find_region(setup_picture(self->workbench->setup), settings.region, &found,
                             &error))
        widget_complain(self, error);
    else if (!region_equal(settings.region, setup_settings(self->workbench->setup)->region))
        setup_edit(self->workbench->setup, &settings, 0);
}

static void show_region(UiRegionPanel *self)
{
    const Setup *setup = self->workbench->setup;
    const Region region = setup_settings(setup)->region;
    g_autofree char *text = region_text(region);
    ui_canvas_refresh(self->overview, 0);
    gtk_editable_set_text(self->region, text);
    gtk_widget_set_visible(GTK_WIDGET(self), setup_picture(self->workbench->setup) &&
                                                 (setup_preview(setup).width || region.width));
    gtk_widget_set_visible(GTK_WIDGET(self->overview_place), setup_preview(setup).width > 0);
    gtk_widget_set_sensitive(self->apply, region.width > 0);
}

static void on_source_changed(UiRegionPanel *self)
{
    g_clear_pointer(&self->overview_field, field_unref);
    show_region(self);
}

static void show_progress(UiRegionPanel *self, guint flags G_GNUC_UNUSED)
{
    const LiveSolve *live = self->workbench->live;
    const bool is_applying = live_solve_state(live) != LIVE_IDLE &&
                             !setup_settings(self->workbench->setup)->region.width;
    gtk_widget_set_visible(self->apply, !is_applying);
    gtk_widget_set_visible(self->progress_row, is_applying);
    if (live_solve_progress(live).tiles > 0)
        gtk_progress_bar_set_fraction(self->progress, (double)live_solve_progress(live).tiles_done /
                                                          (double)live_solve_progress(live).tiles);
    else if (is_applying && gtk_widget_get_mapped(self->progress_row))
        gtk_progress_bar_pulse(self->progress);
}

static void ui_region_panel_finalize(GObject *object)
{
    g_clear_pointer(&UI_REGION_PANEL(object)->overview_field, field_unref);
    G_OBJECT_CLASS(ui_region_panel_parent_class)->finalize(object);
}

static void ui_region_panel_class_init(UiRegionPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_region_panel_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/region-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRegionPanel, overview_place);
    gtk_widget_class_bind_template_child(widget_class, UiRegionPanel, region);
    gtk_widget_class_bind_template_child(widget_class, UiRegionPanel, apply);
    gtk_widget_class_bind_template_child(widget_class, UiRegionPanel, progress_row);
    gtk_widget_class_bind_template_child(widget_class, UiRegionPanel, progress);
}

static void ui_region_panel_init(UiRegionPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(self->region, "activate", G_CALLBACK(on_region_typed), self);
}

GtkWidget *ui_region_panel_new(Workbench *workbench)
{
    UiRegionPanel *self = g_object_new(UI_TYPE_REGION_PANEL, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(show_progress));
    g_signal_connect_object(workbench->setup, "notify::source", G_CALLBACK(on_source_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(workbench->setup, "notify::region", G_CALLBACK(show_region), self,
                            G_CONNECT_SWAPPED);
    self->overview = interactive_canvas_new(NULL, build_overview, self, 0);
    ui_canvas_hide_title(self->overview);
    g_object_set(self->overview, "vexpand", FALSE, "height-request", OVERVIEW_HEIGHT, NULL);
    gtk_box_append(self->overview_place, GTK_WIDGET(self->overview));
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->overview), "move");
    g_signal_connect_swapped(self->overview, "touched", G_CALLBACK(on_overview_touched), self);
    return GTK_WIDGET(self);
}
