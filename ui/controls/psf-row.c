#include "ui/controls/psf-row.h"

#include "app/inspect/restoring.h"
#include "ui/widgets/canvas-input.h"

enum {
    SIDE = 64
};

typedef struct {
    const Setup *setup;
    GtkWidget *row, *size;
    UiCanvas *canvas;
} PsfRow;

static Tile *build(void *owner, int index G_GNUC_UNUSED)
{
    const PsfRow *self = owner;
    g_autoptr(Field) field = setup_picture(self->setup) ? field_of_psf(setup_picture(self->setup),
                                                                       setup_settings(self->setup))
                                                        : NULL;
    Tile *tile = field ? tile_new_picture(field) : tile_new_message(NULL);
    tile->is_bare = true;
    tile_set_title(tile, _("Point-spread function"));
    return tile;
}

static void update(GObject *row)
{
    const PsfRow *self = g_object_get_data(row, "parts");
    ui_canvas_refresh(self->canvas, 0);
    const Picture *psf = ui_canvas_tile(self->canvas)->picture;
    g_autofree char *size =
        psf ? g_strdup_printf(_("%zu pixels across"), psf->field->width - 2) : NULL;
    gtk_widget_set_visible(self->row, setup_picture(self->setup) != NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->canvas), psf != NULL);
    gtk_label_set_text(GTK_LABEL(self->size), size);
}

GtkWidget *psf_row_new(Workbench *workbench)
{
    static const char *const CAUSES[] = {"notify::source", "notify::blur", "notify::blur-size",
                                         "notify::blur-angle"};
    GtkWidget *row = g_object_new(GTK_TYPE_BOX, "spacing", 8, "visible", FALSE, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("PSF File…"), "has-frame", FALSE,
                                     "valign", GTK_ALIGN_CENTER, "tooltip-text",
                                     _("Open a measured point-spread function"), NULL);
    PsfRow *self = g_new(PsfRow, 1);
    *self = (PsfRow){workbench->setup, row,
                     g_object_new(GTK_TYPE_LABEL, "hexpand", TRUE, "xalign", 0.0, NULL),
                     interactive_canvas_new(NULL, build, self, 0)};
    g_object_set_data_full(G_OBJECT(row), "parts", self, g_free);
    widget_follow(row, workbench, NULL);
    ui_canvas_hide_title(self->canvas);
    g_object_set(self->canvas, "hexpand", FALSE, "vexpand", FALSE, "width-request", SIDE,
                 "height-request", SIDE, NULL);
    gtk_widget_add_css_class(self->size, "caption");
    gtk_widget_add_css_class(button, "accent");
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), "restore.psf('')");
    gtk_box_append(GTK_BOX(row), GTK_WIDGET(self->canvas));
    gtk_box_append(GTK_BOX(row), self->size);
    gtk_box_append(GTK_BOX(row), button);
    for (size_t i = 0; i < G_N_ELEMENTS(CAUSES); i++)
        g_signal_connect_object(workbench->setup, CAUSES[i], G_CALLBACK(update), row,
                                G_CONNECT_SWAPPED);
    return row;
}
