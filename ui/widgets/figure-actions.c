#include "ui/widgets/figure-actions.h"

#include "app/base/output.h"
#include "ui/draw/figure.h"
#include "ui/widgets/canvas.h"

static void find_canvases(GtkWidget *widget, GPtrArray *canvases)
{
    if (!gtk_widget_get_mapped(widget))
        return;
    if (UI_IS_CANVAS(widget))
        g_ptr_array_add(canvases, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        find_canvases(child, canvases);
}

/* NULL, after saying so, if nothing is drawn there. */
static GArray *lay_out(GtkWidget *subject)
{
    g_autoptr(GPtrArray) canvases = g_ptr_array_new();
    g_autoptr(GArray) placements = g_array_new(FALSE, FALSE, sizeof(Placement));
    find_canvases(subject, canvases);
    for (guint i = 0; i < canvases->len; i++) {
        UiCanvas *canvas = canvases->pdata[i];
        const Tile *tile = ui_canvas_tile(canvas);
        const double title = ui_canvas_title_room(canvas);
        graphene_rect_t at;
        if (!(tile->picture || tile->chart || tile->table) ||
            !gtk_widget_compute_bounds(GTK_WIDGET(canvas), subject, &at))
            continue;
        const Placement placement = {
            tile,
            &ui_canvas_link(canvas)->viewport,
            {at.origin.x, at.origin.y - title, at.size.width, at.size.height + title}};
        g_array_append_val(placements, placement);
    }
    if (placements->len > 0)
        return g_steal_pointer(&placements);
    widget_tell(subject, _("There is nothing here to export yet"));
    return NULL;
}

static void report(GtkWidget *subject, const char *path, const GError *error)
{
    g_autofree char *name = g_filename_display_basename(path);
    if (error)
        widget_complain(subject, error);
    else
        widget_tell(subject, _("Exported %s"), name);
}

static void export_figure(ACTION_ARGUMENTS)
{
    g_autoptr(GArray) placements = lay_out(data);
    g_autofree char *path = placements
                                ? action_path(data, "figure.export", parameter,
                                              _("Export Figure as PDF, SVG or PNG"), "figure.pdf")
                                : NULL;
    g_autoptr(GError) error = NULL;
    if (!path)
        return;
    figure_save(placements, path, &error);
    report(data, path, error);
}

/* A blank line parts one plot's numbers from the next. */
static void export_numbers(ACTION_ARGUMENTS)
{
    g_autoptr(GArray) placements = lay_out(data);
    g_autoptr(GString) csv = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    for (guint i = 0; placements && i < placements->len; i++) {
        g_autofree char *part = tile_to_csv(g_array_index(placements, Placement, i).tile);
        if (part)
            g_string_append_printf(csv, "%s%s", csv->len ? "\n" : "", part);
    }
    if (placements && csv->len == 0)
        widget_tell(
            data, _("Only plots and tables export as numbers; use Export ▸ Result for a picture"));
    g_autofree char *path = csv->len ? action_path(data, "figure.export-numbers", parameter,
                                                   _("Export Numbers"), "numbers.csv")
                                     : NULL;
    if (!path)
        return;
    output_write_text(path, csv->str, &error);
    report(data, path, error);
}

static void copy_figure(ACTION_ARGUMENTS)
{
    g_autoptr(GArray) placements = lay_out(data);
    if (!placements)
        return;
    g_autoptr(GdkTexture) texture = texture_from_surface(figure_render(placements));
    gdk_clipboard_set_texture(gtk_widget_get_clipboard(data), texture);
    widget_tell(data, _("Figure copied"));
}

static void fit(ACTION_ARGUMENTS)
{
    g_autoptr(GPtrArray) canvases = g_ptr_array_new();
    find_canvases(data, canvases);
    for (guint i = 0; i < canvases->len; i++) {
        UiLink *link = ui_canvas_link(canvases->pdata[i]);
        viewport_reset_zoom(&link->viewport);
        ui_link_moved(link, false);
    }
}

void figure_actions_install(GtkWidget *holder, GtkWidget *subject)
{
    static const GActionEntry ACTIONS[] = {{"export", export_figure, "s"},
                                           {"export-numbers", export_numbers, "s"},
                                           {"copy", copy_figure},
                                           {"fit", fit}};
    actions_install(holder, "figure", ACTIONS, G_N_ELEMENTS(ACTIONS), subject);
}

GMenuModel *figure_menu_new(void)
{
    GMenu *menu = g_menu_new();
    g_menu_append(menu, _("Zoom to _Fit"), "figure.fit");
    g_autoptr(GMenuModel) look = look_menu_new();
    g_menu_append_submenu(menu, _("C_olours"), look);
    g_menu_append(menu, _("_Copy Figure"), "figure.copy");
    g_menu_append(menu, _("_Export Figure…"), "figure.export('')");
    g_menu_append(menu, _("Export _Numbers…"), "figure.export-numbers('')");
    return G_MENU_MODEL(menu);
}
