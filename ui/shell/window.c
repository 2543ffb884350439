#include "ui/shell/window.h"

#include "ui/controls/lesson-panel.h"
#include "ui/controls/mode-switch.h"
#include "ui/controls/runs-panel.h"
#include "ui/controls/sidebar.h"
#include "ui/controls/status-bar.h"
#include "ui/controls/warning-banner.h"
#include "ui/shell/export-actions.h"
#include "ui/shell/file-actions.h"
#include "ui/shell/menus.h"
#include "ui/shell/notices.h"
#include "ui/shell/restore-actions.h"
#include "ui/shell/shortcuts.h"
#include "ui/shell/solve-actions.h"
#include "ui/views/compare-view.h"
#include "ui/views/race-view.h"
#include "ui/views/solve-view.h"
#include "ui/views/sweep-view.h"
#include "ui/widgets/figure-actions.h"

struct _UiWindow {
    AdwApplicationWindow parent;
    GtkBox *layout;
    GtkWidget *open, *header;
    GtkStack *views;
    GMenu *recent_menu, *examples_menu, *lessons_menu;

    GtkWidget *lesson_panel;
    UiSidebar *sidebar;
    UiRunsPanel *runs_panel;
    UiSolveView *solve_view;
    GSettings *preferences;
    Workbench *workbench;
    Document *document;
    LessonPlayer *player;
};

G_DEFINE_FINAL_TYPE(UiWindow, ui_window, ADW_TYPE_APPLICATION_WINDOW)

/* A lesson takes the place of the runs. A projector gets only the views and the lesson. */
static void update_layout(UiWindow *self)
{
    const bool presenting = gtk_widget_has_css_class(GTK_WIDGET(self), "presenting");
    const bool teaching = lesson_player_lesson(self->player) != NULL;
    gtk_widget_set_visible(self->header, !presenting);
    gtk_widget_set_visible(GTK_WIDGET(self->sidebar),
                           !presenting &&
                               g_settings_get_boolean(self->preferences, "show-settings"));
    gtk_widget_set_visible(GTK_WIDGET(self->runs_panel),
                           !presenting && !teaching &&
                               g_settings_get_boolean(self->preferences, "show-runs"));
    gtk_widget_set_visible(self->lesson_panel, teaching);
}

static void update_title(UiWindow *self)
{
    const Source *source = setup_source(self->workbench->setup);
    const char *path = document_path(self->document);
    g_autofree char *name =
        path ? g_filename_display_basename(path) : g_strdup(source ? source->title : _("Untitled"));
    g_autofree char *title = g_strdup_printf(
        "%s%s – pdNCG Workbench", document_is_modified(self->document) ? "• " : "", name);
    if (g_strcmp0(title, gtk_window_get_title(GTK_WINDOW(self))) != 0)
        gtk_window_set_title(GTK_WINDOW(self), title);
}

static void arrange_for_step(UiWindow *self)
{
    const LessonStep *step = lesson_player_step(self->player);
    ui_solve_view_arrange(self->solve_view, ROW_PICTURES,
                          step ? (const char *const *)step->pictures : NULL);
    ui_solve_view_arrange(self->solve_view, ROW_PLOTS,
                          step ? (const char *const *)step->plots : NULL);
    if (step)
        ui_solve_view_show_plots(self->solve_view);
    ui_sidebar_point_at(self->sidebar, step ? step->change : NULL);
    gtk_stack_set_visible_child_name(self->views, step ? step->view : "solve");
    update_layout(self);
}

static void on_changed(UiWindow *self, guint flags)
{
    if (flags & CHANGED_DOCUMENT)
        update_title(self);
    if (flags & CHANGED_SOURCE)
        gtk_stack_set_visible_child_name(self->views, "solve");
    if (flags & CHANGED_STEP)
        arrange_for_step(self);
}

static void save_view(UiWindow *self, GHashTable *view)
{
    g_hash_table_insert(view, g_strdup("page"),
                        g_strdup(gtk_stack_get_visible_child_name(self->views)));
}

/* A race is not kept, so its page would be empty. */
static void load_view(UiWindow *self, GHashTable *view)
{
    const char *page = g_hash_table_lookup(view, "page");
    if (page && !g_str_equal(page, "race") && gtk_stack_get_child_by_name(self->views, page))
        gtk_stack_set_visible_child_name(self->views, page);
}

static void on_view_switched(UiWindow *self)
{
    ui_runs_panel_set_picking(
        self->runs_panel, g_strcmp0(gtk_stack_get_visible_child_name(self->views), "compare") == 0);
}

static void reveal(ACTION_ARGUMENTS)
{
    UiWindow *self = data;
    gtk_stack_set_visible_child_name(self->views, "solve");
    ui_solve_view_reveal(self->solve_view, g_variant_get_string(parameter, NULL));
}

static void reset_layout(ACTION_ARGUMENTS)
{
    UiWindow *self = data;
    g_settings_reset(self->preferences, "show-settings");
    g_settings_reset(self->preferences, "show-runs");
    ui_solve_view_set_split(self->solve_view, -1);
    arrange_for_step(self);
}

static void present(ACTION_ARGUMENTS)
{
    const bool presenting = g_variant_get_boolean(parameter);
    if (presenting == gtk_widget_has_css_class(data, "presenting"))
        return;
    g_simple_action_set_state(action, parameter);
    (presenting ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(data, "presenting");
    (presenting ? gtk_window_fullscreen : gtk_window_unfullscreen)(data);
    update_layout(data);
    if (presenting) {
        gtk_window_set_focus(data, NULL);
        widget_tell(data, _("Esc leaves · Ctrl+? lists the keys"));
    }
}

static void escape(ACTION_ARGUMENTS)
{
    if (gtk_widget_has_css_class(data, "presenting"))
        g_action_group_change_action_state(data, "present", g_variant_new_boolean(FALSE));
    else
        gtk_widget_activate_action(data, "bench.stop", NULL);
}

static void restore_layout(UiWindow *self)
{
    GSettings *preferences = self->preferences;
    g_settings_bind(preferences, "width", self, "default-width", G_SETTINGS_BIND_DEFAULT);
    g_settings_bind(preferences, "height", self, "default-height", G_SETTINGS_BIND_DEFAULT);
    g_settings_bind(preferences, "maximized", self, "maximized", G_SETTINGS_BIND_DEFAULT);
    ui_solve_view_set_split(self->solve_view, g_settings_get_int(preferences, "divider"));
    for (int row = 0; row < ROW_COUNT; row++) {
        g_auto(GStrv) names = g_settings_get_strv(preferences, ROW_KEYS[row]);
        ui_solve_view_arrange(self->solve_view, row, *names ? (const char *const *)names : NULL);
    }
    g_signal_connect_object(preferences, "changed", G_CALLBACK(update_layout), self,
                            G_CONNECT_SWAPPED);
    update_layout(self);
}

/* A lesson's layout is its own, and so is a signal's row of pictures. */
static gboolean remember_layout(UiWindow *self)
{

    const Source *source = setup_source(self->workbench->setup);

    g_settings_set_int(self->preferences, "divider", ui_solve_view_split(self->solve_view));
    for (int row = source && source->content->spec.height == 1 ? ROW_PLOTS : ROW_PICTURES;
         row < ROW_COUNT && !lesson_player_lesson(self->player); row++) {
        g_auto(GStrv) names = ui_solve_view_arrangement(self->solve_view, row);
        g_settings_set_strv(self->preferences, ROW_KEYS[row], (const char *const *)names);
    }
    return FALSE;
}

static void add_parts(UiWindow *self)
{
    Workbench *workbench = self->workbench;
    self->sidebar = ui_sidebar_new(workbench);
    self->solve_view = ui_solve_view_new(workbench);
    self->runs_panel = ui_runs_panel_new(workbench);
    self->lesson_panel = ui_lesson_panel_new(GTK_WIDGET(self), workbench, self->player);
    gtk_stack_add_titled(self->views, GTK_WIDGET(self->solve_view), "solve", _("Solve"));
    gtk_stack_add_titled(self->views, ui_compare_view_new(workbench), "compare", _("Compare"));
    gtk_stack_add_titled(self->views, ui_sweep_view_new(workbench), "sweep", _("Sweep"));
    gtk_stack_add_titled(self->views, ui_race_view_new(workbench), "race", _("Race"));
    g_signal_connect_object(self->views, "notify::visible-child", G_CALLBACK(on_view_switched),
                            self, G_CONNECT_SWAPPED);

    /* The banner spans only the views, so that a slider does not move under the pointer. */
    GtkBox *middle = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    gtk_box_append(middle, mode_banner_new(workbench, self->preferences));
    gtk_box_append(middle, ui_warning_banner_new(workbench));
    gtk_box_append(middle, GTK_WIDGET(self->views));
    gtk_widget_set_vexpand(GTK_WIDGET(self->views), TRUE);
    GtkBox *columns = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    gtk_box_append(columns, GTK_WIDGET(self->sidebar));
    gtk_box_append(columns, GTK_WIDGET(middle));
    gtk_box_append(columns, GTK_WIDGET(self->runs_panel));
    gtk_box_append(columns, self->lesson_panel);
    gtk_box_append(self->layout,
                   ui_notices_new(G_ACTION_MAP(self), workbench, GTK_WIDGET(columns)));
    gtk_box_append(self->layout, ui_status_bar_new(workbench, self->document));
}

static void add_actions(UiWindow *self)
{
    static const GActionEntry ACTIONS[] = {{"reveal", reveal, "s"},
                                           {"reset-layout", reset_layout},
                                           {"escape", escape},
                                           {"present", NULL, NULL, "false", present}};
    GAction *bound[] = {G_ACTION(g_property_action_new("view", self->views, "visible-child-name")),
                        g_settings_create_action(self->preferences, "show-settings"),
                        g_settings_create_action(self->preferences, "show-runs")};
    for (size_t i = 0; i < G_N_ELEMENTS(bound); i++) {
        g_action_map_add_action(G_ACTION_MAP(self), bound[i]);
        g_object_unref(bound[i]);
    }
    g_action_map_add_action_entries(G_ACTION_MAP(self), ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    solve_actions_install(GTK_WIDGET(self), self->workbench);
    export_actions_install(GTK_WIDGET(self), self->workbench);
    file_actions_install(GTK_WINDOW(self), self->workbench, self->document);
    restore_actions_install(GTK_WIDGET(self), self->workbench, self->document, self->preferences);
    figure_actions_install(GTK_WIDGET(self), GTK_WIDGET(self->views));
    shortcuts_install(GTK_APPLICATION_WINDOW(self));
}

/* The parts fall silent before any of them goes. */
static void ui_window_dispose(GObject *object)
{
    UiWindow *self = UI_WINDOW(object);
    if (self->workbench) {
        g_signal_handlers_disconnect_by_data(self->views, self);
        /* This action holds the views, and they hold the window's actions. */
        g_action_map_remove_action(G_ACTION_MAP(self), "view");
        g_object_run_dispose(G_OBJECT(self->workbench->changes));
    }
    g_object_set_data(object, "chooser", NULL);
    G_OBJECT_CLASS(ui_window_parent_class)->dispose(object);
    g_clear_object(&self->player);
    g_clear_object(&self->document);
    g_clear_object(&self->workbench);
    g_clear_object(&self->preferences);
}

static void ui_window_class_init(UiWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_window_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, UiWindow, layout);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, open);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, header);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, views);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, examples_menu);
    gtk_widget_class_bind_template_child(widget_class, UiWindow, lessons_menu);
}

static void ui_window_init(UiWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    /* A split button gives its halves no usable names. */
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(gtk_widget_get_first_child(self->open)),
                                  GTK_ACCESSIBLE_RELATION_LABELLED_BY);
    widget_describe(gtk_widget_get_first_child(self->open), _("Open"), NULL);
    widget_describe(gtk_widget_get_last_child(self->open), _("Recent Files"), NULL);
    self->workbench = workbench_new();
    self->document = document_new(self->workbench);
    self->player = lesson_player_new(self->workbench, self->document);
    menu_fill_examples(self->examples_menu);
    menu_fill_lessons(self->lessons_menu);
    g_signal_connect(self, "close-request", G_CALLBACK(remember_layout), NULL);
}

UiWindow *ui_window_new(GtkApplication *application, GSettings *preferences)
{
    UiWindow *self = g_object_new(UI_TYPE_WINDOW, "application", application, NULL);
    self->preferences = g_object_ref(preferences);
    add_parts(self);
    add_actions(self);
    restore_layout(self);
    menu_follow_recent(self->recent_menu, preferences);
    g_signal_connect_swapped(self->document, "used", G_CALLBACK(recent_files_add), preferences);
    workbench_listen(self->workbench, G_CALLBACK(on_changed), self);
    widget_keep_view(self, self->workbench, G_CALLBACK(save_view), G_CALLBACK(load_view));
    return self;
}

Workbench *ui_window_workbench(const UiWindow *self)
{
    return self->workbench;
}

Document *ui_window_document(const UiWindow *self)
{
    return self->document;
}

LessonPlayer *ui_window_lesson_player(const UiWindow *self)
{
    return self->player;
}
