#include "ui/controls/restore-panel.h"

#include "app/document/preview.h"
#include "app/inspect/restoring.h"
#include "app/restore/picture-problem.h"
#include "ui/widgets/canvas-input.h"

enum {
    OVERVIEW_SIDE = 240,
    OVERVIEW_HEIGHT = 132,
    PSF_SIDE = 64
};

struct _UiRestorePanel {
    GtkBox parent;
    GtkBox *psf_place, *overview_place;
    GtkWidget *brush_row, *region_section, *apply, *progress_row;
    GtkLabel *psf_size;
    GtkAdjustment *brush_size;
    GtkEditable *region;
    GtkProgressBar *progress;

    Workbench *workbench;
    GActionMap *actions;
    UiCanvas *psf, *overview;
    Field *overview_field; /* NULL until it is drawn */
    Settings drawn;        /* those that the two canvases show */
    guint gesture;
};

G_DEFINE_FINAL_TYPE(UiRestorePanel, ui_restore_panel, GTK_TYPE_BOX)

static const Problem *content_of(const UiRestorePanel *self)
{
    const Source *source = self->workbench->live->setup.source;
    return source && source->content->picture ? source->content : NULL;
}

static Tile *bare_tile(Field *field, const char *title)
{
    Tile *tile = field ? tile_new_picture(field) : tile_new_message(NULL);
    tile->is_bare = true;
    tile_set_title(tile, title);
    return tile;
}

static Tile *build_psf(void *owner, int index G_GNUC_UNUSED)
{
    const UiRestorePanel *self = owner;
    g_autoptr(Field) field = content_of(self) ? field_of_psf(content_of(self), &self->drawn) : NULL;
    return bare_tile(field, _("Point-spread function"));
}

static Tile *build_overview(void *owner, int index G_GNUC_UNUSED)
{
    UiRestorePanel *self = owner;
    const Problem *content = content_of(self);
    if (content && !self->overview_field)
        self->overview_field = field_of_overview(content, OVERVIEW_SIDE);
    Tile *tile = bare_tile(self->overview_field, _("Whole picture"));
    Region part;
    if (content && self->drawn.region.width &&
        picture_find_region(content, self->drawn.region, &part, NULL)) {
        const double width = (double)content->spec.width, height = (double)content->spec.height;
        tile->outline = (Box){(double)part.left / width, (double)part.top / height,
                              (double)part.width / width, (double)part.height / height};
    }
    return tile;
}

static gboolean on_overview_touched(UiRestorePanel *self, const Touch *touch)
{
    LiveSolve *live = self->workbench->live;
    if (touch->phase != TOUCH_MOVE)
        self->gesture = live_solve_new_gesture(live);
    Settings settings = live->setup.settings;
    settings.region = preview_around(content_of(self), touch->at.x, touch->at.y);
    if (!region_equal(settings.region, live->setup.settings.region))
        live_solve_edit(live, &settings, self->gesture);
    return TRUE;
}

static void on_region_typed(UiRestorePanel *self)
{
    LiveSolve *live = self->workbench->live;
    Settings settings = live->setup.settings;
    Region found;
    g_autoptr(GError) error = NULL;
    if (!region_parse(gtk_editable_get_text(self->region), &settings.region, &error) ||
        !picture_find_region(content_of(self), settings.region, &found, &error))
        widget_complain(self, error);
    else if (!region_equal(settings.region, live->setup.settings.region))
        live_solve_edit(live, &settings, 0);
}

static void show_settings(UiRestorePanel *self)
{
    const LiveSolve *live = self->workbench->live;
    self->drawn = live->setup.settings;
    ui_canvas_refresh(self->psf, 0);
    ui_canvas_refresh(self->overview, 0);
    const Picture *psf = ui_canvas_tile(self->psf)->picture;
    g_autofree char *region = region_text(self->drawn.region);
    g_autofree char *size =
        psf ? g_strdup_printf(_("%zu pixels across"), psf->field->width - 2) : NULL;
    gtk_widget_set_visible(GTK_WIDGET(self->psf_place), psf != NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->psf_size), psf != NULL);
    gtk_label_set_text(self->psf_size, size);
    gtk_editable_set_text(self->region, region);
    gtk_widget_set_visible(self->region_section, live->preview.width || self->drawn.region.width);
    gtk_widget_set_visible(GTK_WIDGET(self->overview_place), live->preview.width > 0);
    gtk_widget_set_sensitive(self->apply, self->drawn.region.width > 0);
}

static void show_progress(UiRestorePanel *self)
{
    const LiveSolve *live = self->workbench->live;
    const bool is_applying = live->state != LIVE_IDLE && !live->setup.settings.region.width;
    gtk_widget_set_visible(self->apply, !is_applying);
    gtk_widget_set_visible(self->progress_row, is_applying);
    if (live->tiles > 0)
        gtk_progress_bar_set_fraction(self->progress,
                                      (double)live->tiles_done / (double)live->tiles);
    else if (is_applying && gtk_widget_get_mapped(self->progress_row))
        gtk_progress_bar_pulse(self->progress);
}

static void set_brush(UiRestorePanel *self, const char *name)
{
    Brush *brush = painter_brush(self->workbench->painter);
    *brush =
        (Brush){*name != 0, g_str_equal(name, "erase"), gtk_adjustment_get_value(self->brush_size)};
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(self->actions, "brush")),
                              g_variant_new_string(name));
    gtk_widget_set_visible(self->brush_row, brush->is_held);
}

static void on_brush_resized(UiRestorePanel *self)
{
    painter_brush(self->workbench->painter)->diameter = gtk_adjustment_get_value(self->brush_size);
}

static void on_changed(UiRestorePanel *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    if (flags & (CHANGED_SOURCE | CHANGED_SLICE))
        g_clear_pointer(&self->overview_field, field_unref);
    if (flags & CHANGED_SOURCE)
        set_brush(self, "");
    gtk_widget_set_visible(GTK_WIDGET(self), content_of(self) != NULL);
    if (!content_of(self))
        return;
    if (flags & (CHANGED_SOURCE | CHANGED_SLICE) ||
        (flags & CHANGED_SETTINGS &&
         !settings_equal_in(&self->drawn, &live->setup.settings, SETTING_SAMPLING)))
        show_settings(self);
    show_progress(self);
    actions_enable(self->actions, "undo", painter_can_undo(self->workbench->painter));
    actions_enable(self->actions, "reset", live->setup.mask != NULL);
}

/* Choosing the brush that is held puts it down. */
static void choose_brush(ACTION_ARGUMENTS)
{
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
    set_brush(data, g_variant_equal(state, parameter) ? "" : g_variant_get_string(parameter, NULL));
}

static void undo(ACTION_ARGUMENTS)
{
    painter_undo(UI_RESTORE_PANEL(data)->workbench->painter);
}

static void reset(ACTION_ARGUMENTS)
{
    painter_reset(UI_RESTORE_PANEL(data)->workbench->painter);
}

static void reopen_with(void *widget, const char *flag, char *path)
{
    if (path)
        gtk_widget_activate_action_variant(
            widget, "file.reopen", g_variant_new_bytestring_array((const char *[]){flag, path}, 2));
    g_free(path);
}

static void open_psf(ACTION_ARGUMENTS)
{
    reopen_with(
        data, "--psf",
        action_path(data, "restore.psf", parameter, _("Open a Point-Spread Function"), NULL));
}

static void open_mask(ACTION_ARGUMENTS)
{
    reopen_with(data, "--mask",
                action_path(data, "restore.mask", parameter, _("Open a Mask of the Holes"), NULL));
}

static void ui_restore_panel_finalize(GObject *object)
{
    g_clear_pointer(&UI_RESTORE_PANEL(object)->overview_field, field_unref);
    G_OBJECT_CLASS(ui_restore_panel_parent_class)->finalize(object);
}

static void ui_restore_panel_class_init(UiRestorePanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_restore_panel_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/restore-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, psf_place);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, psf_size);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, brush_row);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, brush_size);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, region_section);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, overview_place);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, region);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, apply);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, progress_row);
    gtk_widget_class_bind_template_child(widget_class, UiRestorePanel, progress);
}

static void ui_restore_panel_init(UiRestorePanel *self)
{
    static const GActionEntry ACTIONS[] = {{"brush", choose_brush, "s", "''"},
                                           {"undo", undo},
                                           {"reset", reset},
                                           {"psf", open_psf, "s"},
                                           {"mask", open_mask, "s"}};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = actions_install(self, "restore", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    g_signal_connect_swapped(self->region, "activate", G_CALLBACK(on_region_typed), self);
    g_signal_connect_swapped(self->brush_size, "value-changed", G_CALLBACK(on_brush_resized), self);
}

static UiCanvas *add_canvas(UiRestorePanel *self, GtkBox *place, TileBuilder build, int height)
{
    UiCanvas *canvas = interactive_canvas_new(NULL, build, self, 0);
    ui_canvas_hide_title(canvas);
    g_object_set(canvas, "vexpand", FALSE, "width-request", PSF_SIDE, "height-request", height,
                 NULL);
    gtk_box_append(place, GTK_WIDGET(canvas));
    return canvas;
}

GtkWidget *ui_restore_panel_new(Workbench *workbench)
{
    UiRestorePanel *self = g_object_new(UI_TYPE_RESTORE_PANEL, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    self->drawn = settings_defaults();
    self->psf = add_canvas(self, self->psf_place, build_psf, PSF_SIDE);
    self->overview = add_canvas(self, self->overview_place, build_overview, OVERVIEW_HEIGHT);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->overview), "move");
    g_signal_connect_swapped(self->overview, "touched", G_CALLBACK(on_overview_touched), self);
    return GTK_WIDGET(self);
}
