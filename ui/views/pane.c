#include "ui/views/pane.h"

#include "app/jobs/timeline.h"
#include "app/problem/mask.h"
#include "app/restore/preview.h"
#include "ui/controls/schedule-plot.h"
#include "ui/displays/builders.h"
#include "ui/widgets/canvas-input.h"
#include "ui/widgets/figure-actions.h"

#include <math.h>

enum {
    SHEET_EDGES = 8 /* the border and padding in style.css, left and right */
};

static const double BRUSH = 0.035; /* of the part in view */

struct _UiPane {
    GtkWidget parent;
    GtkMenuButton *chooser, *more;
    GtkLabel *title;
    GtkWidget *tools, *before;
    GtkToggleButton *draw;

    Workbench *workbench;
    const Display *display;
    UiCanvas *canvas;
    GActionMap *actions;
    bool watches_spectra, is_painting;
    StageDrag stage_drag;
    UiLink *links[DOMAIN_COUNT];
};

G_DEFINE_FINAL_TYPE(UiPane, ui_pane, GTK_TYPE_WIDGET)

static guint enlarge_signal, display_signal;

static bool shows(const UiPane *self, const char *name)
{
    return g_str_equal(self->display->name, name);
}

static bool can_paint(const UiPane *self)
{
    const Run *run = live_solve_shown(self->workbench->live);
    return shows(self, "sampling") && run && !run->problem->picture &&
           run->problem->spec.height > 1 && problem_has_mask(run->problem);
}

static bool takes_brush(const UiPane *self)
{
    const Run *run = live_solve_shown(self->workbench->live);
    return painter_brush(self->workbench->painter)->is_held && run && run->problem->picture &&
           self->display->group == DISPLAY_PICTURES;
}

static void update_watch(UiPane *self)
{
    const bool watches = gtk_widget_get_mapped(GTK_WIDGET(self)) && self->display->needs_spectra;
    if (watches != self->watches_spectra)
        spectrum_job_watch(self->workbench->spectrum_job, watches ? 1 : -1);
    self->watches_spectra = watches;
}

static void update_link(UiPane *self)
{
    UiLink *link =
        self->links[display_domain(self->display, live_solve_shown(self->workbench->live))];
    if (link == ui_canvas_link(self->canvas))
        return;
    ui_canvas_set_link(self->canvas, link);
    ui_link_offer_actions(link, self);
}

static void update_before(UiPane *self)
{
    const Run *ghost = self->display->flips ? live_solve_ghost(self->workbench->live) : NULL;
    gtk_widget_set_visible(self->before, ghost != NULL);
    if (!ghost)
        return;
    g_autofree char *tooltip =
        g_strdup_printf(_("Show Run %ld in its place, or hold B"), ghost->number);
    if (g_strcmp0(tooltip, gtk_widget_get_tooltip_text(self->before)) != 0)
        gtk_widget_set_tooltip_text(self->before, tooltip);
}

static void on_changed(UiPane *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    const bool is_hurried = live_solve_is_hurried(live) || flags == CHANGED_SPECTRA;
    /* A drag changes the state at every move. Before the first iterate the baseline stands in. */
    const guint depends = live_solve_progress(live).is_dragged
                              ? self->display->depends & ~CHANGED_STATE
                              : self->display->depends;
    const bool awaits_layer = flags & CHANGED_LAYERS && !live_solve_iterate(live);
    if (flags & depends || awaits_layer || (flags & CHANGED_STATE && !live_solve_shown(live)))
        ui_canvas_refresh(self->canvas, is_hurried && self->display->group == DISPLAY_PLOTS
                                            ? HURRIED_PLOT_PAUSE_MS
                                            : 0);
    const char *title = display_title(display_in_effect(self->display, live), live);
    if (!g_str_equal(title, gtk_label_get_text(self->title)))
        gtk_label_set_text(self->title, title);
    gtk_widget_set_visible(self->tools, can_paint(self));
    update_link(self);
    update_before(self);
}

void ui_pane_set_display(UiPane *self, const Display *display)
{
    self->display = display;
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(self->actions, "show")),
                              g_variant_new_string(display->name));

    g_autofree char *name =
        g_strdup_printf(_("%s: choose what this pane shows"), _(display->title));
    widget_describe(self->chooser, name, _(display->help));
    ui_canvas_refresh(self->canvas, 0);
    update_watch(self);
    on_changed(self, 0);
    g_signal_emit(self, display_signal, 0);
}

const Display *ui_pane_display(const UiPane *self)
{
    return self->display;
}

int ui_pane_height_for(UiPane *self, int width, double shape)
{
    int whole = 0, canvas = 0;
    gtk_widget_measure(GTK_WIDGET(self), GTK_ORIENTATION_VERTICAL, -1, &whole, NULL, NULL, NULL);
    gtk_widget_measure(GTK_WIDGET(self->canvas), GTK_ORIENTATION_VERTICAL, -1, &canvas, NULL, NULL,
                       NULL);
    return whole - canvas +
           (int)ceil(shape * (width - SHEET_EDGES) +
                     tile_caption_room(ui_canvas_theme(self->canvas)));
}

static GMenuModel *group_menu(DisplayGroup group, const LiveSolve *live)
{
    GMenu *menu = g_menu_new();
    const Display *display = NULL;
    for (size_t i = 0; (display = display_at(i)); i++) {
        g_autofree char *action = g_strconcat("pane.show::", display->name, NULL);
        if (display->group == group &&
            display_suits(display, live_solve_shown(live) ? live_solve_shown(live)->problem : NULL))
            g_menu_append(menu, display_title(display, live), action);
    }
    return G_MENU_MODEL(menu);
}

/* The pane's own kind of display comes first, and the others in submenus. */
static void fill_chooser(GtkMenuButton *button, void *data)
{
    static const char *const HEADINGS[] = {N_("Pictures"), N_("Frequencies"), N_("Look Inside"),
                                           N_("Plots")};
    const UiPane *self = data;
    const Source *source = setup_source(self->workbench->setup);
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) others = g_menu_new();
    for (DisplayGroup group = 0; group < DISPLAY_GROUPS; group++) {
        g_autoptr(GMenuModel) items = group_menu(group, self->workbench->live);
        if (group == self->display->group)
            g_menu_append_section(menu, NULL, items);
        else if (group != DISPLAY_SIGNALS || (source && source->content->spec.height == 1))
            g_menu_append_submenu(others, _(HEADINGS[group]), items);
    }
    g_menu_append_section(menu, NULL, G_MENU_MODEL(others));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
    /* GTK would shorten the menu rather than open it upwards. */
    GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(button)));
    graphene_rect_t at;
    if (gtk_widget_compute_bounds(GTK_WIDGET(button), window, &at) &&
        2 * at.origin.y > (float)gtk_widget_get_height(window))
        gtk_popover_set_position(gtk_menu_button_get_popover(button), GTK_POS_TOP);
}

static void fill_more(GtkMenuButton *button, void *data)
{
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenuModel) figure = figure_menu_new();
    g_menu_append(menu, _("En_large or Restore"), "pane.enlarge");
    if (UI_PANE(data)->display->needs_spectra)
        g_menu_append(menu, _("Complete _Spectrum Here"), "bench.complete-spectrum");
    g_menu_append_section(menu, NULL, figure);
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void paint(UiPane *self, const Touch *touch)
{
    const double radius = BRUSH * ui_canvas_link(self->canvas)->viewport.spans[SPAN_ACROSS].length;
    if (touch->phase == TOUCH_MOVE)
        painter_extend(self->workbench->painter, touch->at.x, touch->at.y);
    else
        painter_begin(self->workbench->painter, touch->at.x, touch->at.y, radius,
                      gtk_toggle_button_get_active(self->draw));
}

/* All of a large picture cannot follow a brush, so there a touch goes to that region first. */
static void paint_hole(UiPane *self, const Touch *touch)
{
    LiveSolve *live = self->workbench->live;
    Painter *painter = self->workbench->painter;
    const Brush *brush = painter_brush(painter);
    const Region place = live_solve_shown(live)->problem->picture->place;
    if (touch->phase == TOUCH_MOVE) {
        if (self->is_painting)
            painter_extend(painter, touch->at.x, touch->at.y);
        return;
    }
    self->is_painting = !setup_preview(self->workbench->setup).width ||
                        (live_solve_shown(live)->asked.region.width &&
                         setup_settings(self->workbench->setup)->region.width);
    Settings settings = *setup_settings(self->workbench->setup);
    settings.region =
        preview_around(setup_source(self->workbench->setup)->content, touch->at.x, touch->at.y);
    if (self->is_painting)
        painter_begin(painter, touch->at.x, touch->at.y,
                      brush->diameter / 2 / (double)MAX(place.width, place.height), brush->erases);
    else if (!live_solve_shown(live)->asked.region.width)
        setup_edit(self->workbench->setup, &settings, 0);
}

/* In a view that is zoomed in, only a drag that begins near the line moves it; others pan. */
static bool move_wipe(UiPane *self, const Touch *touch)
{
    const double near = 0.06;
    UiLink *link = ui_canvas_link(self->canvas);
    const Span across = link->viewport.spans[SPAN_ACROSS];
    const double place = (touch->at.x - across.start) / across.length;
    if (touch->phase == TOUCH_BEGIN && across.length < 1 &&
        fabs(place - link->viewport.wipe) > near)
        return false;
    link->viewport.wipe = CLAMP(place, 0, 1);
    ui_link_moved(link, false);
    return true;
}

/* A click on a plot of the history moves the timeline there. */
static bool seek_to(UiPane *self, const Touch *touch)
{
    LiveSolve *live = self->workbench->live;
    const Chart *chart = ui_canvas_tile(self->canvas)->chart;
    const GArray *history = live_solve_shown(live)->history;
    /* The plot may still be that of the run before. */
    if (touch->phase != TOUCH_CLICK || !chart || isnan(chart->cursor) || history->len == 0)
        return false;
    const Run *run = live_solve_shown(live);
    const int by = chart->x.whole ? BY_ITERATION : BY_TIME;
    /* A system's eigenvalues are those of the iterate before its step. */
    const double x = touch->at.x - (self->display->needs_spectra && touch->at.x > 1);
    int nearest = 1;
    for (int step = 2; step <= (int)history->len; step++)
        if (fabs(history_place(run, step, by) - x) < fabs(history_place(run, nearest, by) - x))
            nearest = step;
    live_solve_seek(live, timeline_frame_at(run, history_place(run, nearest, BY_TIME)));
    return true;
}

static gboolean on_touched(UiPane *self, const Touch *touch)
{
    if (!live_solve_shown(self->workbench->live))
        return FALSE;
    if (can_paint(self)) {
        paint(self, touch);
        return TRUE;
    }
    if (takes_brush(self)) {
        paint_hole(self, touch);
        return TRUE;
    }
    if (ui_canvas_tile(self->canvas)->wiped)
        return move_wipe(self, touch);
    return shows(self, "schedule")
               ? stage_drag_touch(&self->stage_drag, self->canvas, self->workbench->setup, touch)
               : seek_to(self, touch);
}

static gboolean on_removing(UiPane *self, const Touch *touch)
{
    return shows(self, "schedule") && on_touched(self, touch);
}

static Tile *build(void *owner, int index G_GNUC_UNUSED)
{
    const UiPane *self = owner;
    return display_build(self->display, self->workbench);
}

static void show(ACTION_ARGUMENTS)
{
    const Display *display = display_find(g_variant_get_string(parameter, NULL));
    if (display)
        ui_pane_set_display(data, display);
}

static void enlarge(ACTION_ARGUMENTS)
{
    g_signal_emit(data, enlarge_signal, 0);
}

static void undo(ACTION_ARGUMENTS)
{
    edit_history_undo(UI_PANE(data)->workbench->history);
}

static void reset(ACTION_ARGUMENTS)
{
    setup_set_mask(UI_PANE(data)->workbench->setup, NULL, 0);
}

static void ui_pane_dispose(GObject *object)
{
    widget_drop_children(object);
    G_OBJECT_CLASS(ui_pane_parent_class)->dispose(object);
}

static void ui_pane_class_init(UiPaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_pane_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/pane.ui");
    gtk_widget_class_bind_template_child(widget_class, UiPane, chooser);
    gtk_widget_class_bind_template_child(widget_class, UiPane, more);
    gtk_widget_class_bind_template_child(widget_class, UiPane, title);
    gtk_widget_class_bind_template_child(widget_class, UiPane, tools);
    gtk_widget_class_bind_template_child(widget_class, UiPane, draw);
    gtk_widget_class_bind_template_child(widget_class, UiPane, before);
    display_signal = g_signal_new("display-changed", UI_TYPE_PANE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
    enlarge_signal = g_signal_new("enlarge", UI_TYPE_PANE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
}

static void ui_pane_init(UiPane *self)
{
    static const GActionEntry ACTIONS[] = {
        {"show", NULL, "s", "''", show}, {"enlarge", enlarge}, {"undo", undo}, {"reset", reset}};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = actions_install(self, "pane", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    figure_actions_install(GTK_WIDGET(self), GTK_WIDGET(self));
    gtk_menu_button_set_create_popup_func(self->chooser, fill_chooser, self, NULL);
    gtk_menu_button_set_create_popup_func(self->more, fill_more, self, NULL);
    g_signal_connect_after(self, "map", G_CALLBACK(update_watch), NULL);
    g_signal_connect_after(self, "unmap", G_CALLBACK(update_watch), NULL);
}

UiPane *ui_pane_new(Workbench *workbench, UiLink *const links[DOMAIN_COUNT])
{
    UiPane *self = g_object_new(UI_TYPE_PANE, NULL);
    UiLink *link = links[DOMAIN_IMAGE];
    memcpy(self->links, links, sizeof self->links);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    self->canvas = interactive_canvas_new(link, build, self, 0);
    ui_link_offer_actions(link, self);
    ui_canvas_hide_title(self->canvas);
    gtk_widget_insert_before(GTK_WIDGET(self->canvas), GTK_WIDGET(self), self->tools);
    g_signal_connect_swapped(self->canvas, "touched", G_CALLBACK(on_touched), self);
    g_signal_connect_swapped(self->canvas, "removing", G_CALLBACK(on_removing), self);
    actions_bind_enabled(self->actions, "undo", workbench->history, "can-undo-stroke");
    actions_bind_enabled(self->actions, "reset", workbench->setup, "has-mask");
    ui_pane_set_display(self, display_at(0));
    return self;
}
