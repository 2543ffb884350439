#include "ui/controls/sidebar.h"

#include "app/document/control-rules.h"
#include "app/inspect/measurement-summary.h"
#include "ui/controls/mode-switch.h"
#include "ui/controls/psf-row.h"
#include "ui/controls/region-panel.h"
#include "ui/controls/schedule-editor.h"
#include "ui/controls/schedule-plot.h"
#include "ui/controls/setting-row.h"

enum {
    LETTERS_IN_A_LINE = 42
};

struct _UiSidebar {
    GtkBox parent;
    GtkLabel *title, *summary, *description;
    GtkInscription *notices;
    GtkBox *heading, *folded, *always, *added, *advanced, *lower;
    GtkWidget *options, *family;
    GtkExpander *measurement, *more;
    GtkMenuButton *add;
    Workbench *workbench;
    GHashTable *rows; /* UiSettingRow, by its Setting */
    guint scroll_tick;
    bool focuses_row;
};

G_DEFINE_FINAL_TYPE(UiSidebar, ui_sidebar, GTK_TYPE_BOX)

static void set_label(GtkLabel *label, const char *text)
{
    if (!g_str_equal(text, gtk_label_get_text(label)))
        gtk_label_set_text(label, text);
    gtk_widget_set_visible(GTK_WIDGET(label), *text);
}

/* A label would widen the sidebar to fit them in. */
static void set_sentences(GtkInscription *lines, const GPtrArray *sentences)
{
    g_autoptr(GString) text = g_string_new(NULL);
    /* The slider under the pictures says which slice it is, and how to take another. */
    for (guint i = 0; sentences && i < sentences->len; i++)
        if (!strstr(sentences->pdata[i], "--slice all"))
            g_string_append_printf(text, "%s%s", text->len ? " " : "",
                                   (const char *)sentences->pdata[i]);
    g_autofree char *labelled = flags_as_labels(text->str);
    if (g_strcmp0(labelled, gtk_inscription_get_text(lines)) == 0)
        return;
    gtk_inscription_set_text(lines, labelled);
    gtk_inscription_set_min_lines(
        lines, MIN((guint)g_utf8_strlen(labelled, -1) / LETTERS_IN_A_LINE + 1, 3));
    gtk_widget_set_tooltip_text(GTK_WIDGET(lines), labelled);
    gtk_widget_set_visible(GTK_WIDGET(lines), *labelled);
}

static void on_changed(UiSidebar *self, guint flags)
{
    const Source *source = setup_source(self->workbench->setup);
    const Run *run = live_solve_shown(self->workbench->live);
    if (flags & CHANGED_SLICE && source) {
        set_label(self->title, source->title);
        gtk_widget_set_visible(self->options, source_has_file(source));
    }
    if (flags & CHANGED_PROBLEM) {
        g_autofree char *summary = run ? measurement_summary(run) : g_strdup(_("Measurement"));
        g_autofree char *description = run ? measurement_size(run) : g_strdup(" ");
        set_label(self->summary, summary);
        set_label(self->description, description);
        set_sentences(self->notices, run ? run->problem->notices : NULL);
    }
}

static GtkBox *box_for(const UiSidebar *self, Prominence prominence)
{
    GtkBox *const boxes[] = {[SETTING_ADVANCED] = self->advanced,
                             [SETTING_FOLDED] = self->folded,
                             [SETTING_ADDED] = self->added,
                             [SETTING_ALWAYS] = self->always};
    return boxes[prominence];
}

static void add_rows(UiSidebar *self)
{
    GtkSizeGroup *labels[SETTING_ALWAYS + 1];
    const Setting *setting = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
        labels[i] = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    for (size_t i = 0; (setting = control_at(i)); i++) {
        GtkBox *box = box_for(self, setting->prominence);
        if (setting->type == SETTING_REGION) {
            gtk_box_append(self->lower, ui_region_panel_new(self->workbench));
        } else if (setting->type == SETTING_STAGES) {
            gtk_box_prepend(box, ui_schedule_editor_new(self->workbench));
        } else {
            UiSettingRow *row =
                ui_setting_row_new(self->workbench, setting, labels[setting->prominence]);
            g_hash_table_insert(self->rows, (void *)setting, row);
            gtk_box_append(box, GTK_WIDGET(row));
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
        g_object_unref(labels[i]);
}

/* What is in use, or does not apply, is not offered. */
static void fill_add_menu(GtkMenuButton *button, void *data)
{
    const UiSidebar *self = data;
    g_autoptr(GMenu) menu = g_menu_new();
    const Setting *setting = NULL;
    for (size_t i = 0; (setting = control_at(i)); i++) {
        g_autofree char *action = g_strconcat("settings.add::", setting->name, NULL);
        if (setting->prominence == SETTING_ADDED &&
            control_applies(self->workbench->live, setting) &&
            !gtk_widget_get_visible(g_hash_table_lookup(self->rows, setting)))
            g_menu_append(menu, _(setting->label), action);
    }
    if (g_menu_model_get_n_items(G_MENU_MODEL(menu)) == 0)
        g_menu_append(menu, _("All are in use"), "settings.none");
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

/* Waits until the row has its place. */
static gboolean scroll_to_row(GtkWidget *sidebar, GdkFrameClock *clock G_GNUC_UNUSED, void *row)
{
    GtkWidget *viewport = gtk_widget_get_ancestor(row, GTK_TYPE_VIEWPORT);
    graphene_rect_t at;
    if (gtk_widget_get_mapped(row) && gtk_widget_get_height(row) == 0)
        return G_SOURCE_CONTINUE;
    if (viewport && gtk_widget_compute_bounds(row, gtk_widget_get_first_child(viewport), &at))
        gtk_adjustment_clamp_page(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(viewport)),
                                  at.origin.y - 8, at.origin.y + at.size.height + 16);
    if (UI_SIDEBAR(sidebar)->focuses_row)
        gtk_widget_child_focus(row, GTK_DIR_TAB_FORWARD);
    UI_SIDEBAR(sidebar)->scroll_tick = 0;
    return G_SOURCE_REMOVE;
}

static void bring_into_view(UiSidebar *self, UiSettingRow *row, bool focuses)
{
    ui_setting_row_open(row);
    if (self->scroll_tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->scroll_tick);
    self->scroll_tick = gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_row, row, NULL);
    self->focuses_row = focuses;
}

static void add_setting(ACTION_ARGUMENTS)
{
    UiSidebar *self = data;
    const Setting *setting = control_find(g_variant_get_string(parameter, NULL));
    UiSettingRow *row = g_hash_table_lookup(self->rows, setting);
    if (!row)
        return;
    const char *value = control_first_value(self->workbench->live, setting);
    if (value)
        setup_edit_control(self->workbench->setup, setting, value, 0, NULL);
    else
        bring_into_view(self, row, true);
}

static void set_pointed(GtkWidget *widget, bool is_pointed)
{
    (is_pointed ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, "pointed");
}

static bool assigns(const char *assignments, const Setting *setting)
{
    g_autofree char *pattern = g_strdup_printf("(^|\\s)%s=", setting->name);
    return assignments && g_regex_match_simple(pattern, assignments, 0, 0);
}

void ui_sidebar_point_at(UiSidebar *self, const char *assignments)
{
    bool is_needed[SETTING_ALWAYS + 1] = {false};
    const Setting *setting = NULL;
    for (size_t i = 0; (setting = control_at(i)); i++) {
        GtkWidget *row = g_hash_table_lookup(self->rows, setting);
        const bool is_pointed = row && assigns(assignments, setting);
        if (row)
            set_pointed(row, is_pointed);
        if (setting->is_sum)
            set_pointed(self->family, is_pointed);
        if (!is_pointed)
            continue;
        is_needed[setting->prominence] = true;
        bring_into_view(self, UI_SETTING_ROW(row), false);
    }
    gtk_expander_set_expanded(self->measurement, is_needed[SETTING_FOLDED]);
    gtk_expander_set_expanded(self->more, is_needed[SETTING_ADVANCED]);
}

/* There is room for one of the two. */
static void fold_the_other(GtkExpander *opened, GParamSpec *property G_GNUC_UNUSED,
                           GtkExpander *other)
{
    if (gtk_expander_get_expanded(opened))
        gtk_expander_set_expanded(other, FALSE);
}

static void ui_sidebar_finalize(GObject *object)
{
    g_hash_table_unref(UI_SIDEBAR(object)->rows);
    G_OBJECT_CLASS(ui_sidebar_parent_class)->finalize(object);
}

static void ui_sidebar_class_init(UiSidebarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_sidebar_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/sidebar.ui");
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, title);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, summary);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, description);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, notices);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, heading);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, folded);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, always);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, added);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, advanced);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, lower);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, options);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, family);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, measurement);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, more);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, add);
}

static void ui_sidebar_init(UiSidebar *self)
{
    static const GActionEntry ACTIONS[] = {{"add", add_setting, "s"}};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->rows = g_hash_table_new(NULL, NULL);
    actions_install(self, "settings", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    gtk_menu_button_set_create_popup_func(self->add, fill_add_menu, self, NULL);
    g_signal_connect(self->measurement, "notify::expanded", G_CALLBACK(fold_the_other), self->more);
    g_signal_connect(self->more, "notify::expanded", G_CALLBACK(fold_the_other), self->measurement);
}

UiSidebar *ui_sidebar_new(Workbench *workbench)
{
    UiSidebar *self = g_object_new(UI_TYPE_SIDEBAR, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    gtk_box_append(self->heading, mode_switch_new(workbench));
    add_rows(self);
    schedule_buttons_add(g_hash_table_lookup(self->rows, setting_find("continuation")), workbench);
    gtk_box_append(self->always, schedule_plot_new(workbench));
    gtk_box_append(self->folded, psf_row_new(workbench));
    return self;
}
