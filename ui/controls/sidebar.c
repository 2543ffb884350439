#include "ui/controls/sidebar.h"

#include "app/document/control-rules.h"
#include "ui/controls/restore-panel.h"
#include "ui/controls/schedule-editor.h"
#include "ui/controls/setting-row.h"

struct _UiSidebar {
    AdwBin parent;
    GtkLabel *title, *description, *notices;
    GtkBox *sampling, *model, *weights, *constraints, *continuation, *advanced;
    GtkWidget *options, *chosen, *continuation_section;
    Workbench *workbench;
};

G_DEFINE_FINAL_TYPE(UiSidebar, ui_sidebar, ADW_TYPE_BIN)

static void set_label(GtkLabel *label, const char *text)
{
    if (!g_str_equal(text, gtk_label_get_text(label)))
        gtk_label_set_text(label, text);
    gtk_widget_set_visible(GTK_WIDGET(label), *text);
}

static void set_sentences(GtkLabel *label, const GPtrArray *sentences)
{
    g_autoptr(GString) text = g_string_new(NULL);
    /* The slider under the pictures says which slice it is, and how to take another. */
    for (guint i = 0; sentences && i < sentences->len; i++)
        if (!strstr(sentences->pdata[i], "--slice all"))
            g_string_append_printf(text, "%s%s", text->len ? " " : "",
                                   (const char *)sentences->pdata[i]);
    g_autofree char *labelled = flags_as_labels(text->str);
    set_label(label, labelled);
}

/* The operator of an original has a row of its own. */
static char *describe(const Problem *problem, const Source *source)
{
    if (problem->picture)
        return problem_describe_shape(source->content);
    g_autofree char *shape = problem_describe_shape(problem);
    const size_t readings = problem_readings(problem);
    if (!source->measured)
        return g_strdup_printf(_("%s, %zu readings"), shape, readings);
    return g_strdup_printf(_("%s, %zu readings (%.0f%%)\nOperator: %s"), shape, readings,
                           100 * (double)readings / (double)problem_pixels(problem),
                           _(pdncg_operator_find(problem->spec.name)->title));
}

static void on_changed(UiSidebar *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    const Run *run = live->shown.run;
    if (flags & CHANGED_SOURCE) {
        set_label(self->title, live->setup.source->title);
        gtk_widget_set_visible(self->options, source_has_file(live->setup.source));
    }
    if (flags & CHANGED_PROBLEM) {
        g_autofree char *description =
            run ? describe(run->problem, live->setup.source) : g_strdup(" ");
        set_label(self->description, description);
        set_sentences(self->notices, run ? run->problem->notices : NULL);
        gtk_widget_set_tooltip_text(GTK_WIDGET(self->notices), gtk_label_get_text(self->notices));
    }

    gtk_widget_set_visible(self->chosen, live->setup.c_is_chosen && live->trials &&
                                             live->trials->len > 0 &&
                                             live->setup.settings.residual == 0);
    gtk_widget_set_visible(self->continuation_section,
                           control_is_shown(live, setting_find("continuation")));
}

/* A setting that is not placed here goes under Advanced. */
static void add_rows(UiSidebar *self)
{
    g_autoptr(GtkSizeGroup) words = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    g_autoptr(GtkSizeGroup) symbols = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    g_autoptr(GtkSizeGroup) others = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    const struct {
        const char *const *names;
        GtkBox *box;
        GtkSizeGroup *labels;
    } sections[] = {
        {(const char *[]){"operator", "pattern", "ratio", "scramble", "noise-psnr", "seed", "size",
                          "colour", "blur", "blur-size", "blur-angle", "axis-shift", NULL},
         self->sampling, words},
        {(const char *[]){"model", "levels", "second-penalty", NULL}, self->model, words},
        {(const char *[]){"kappa", "c", "mu", "rho", NULL}, self->weights, symbols},
        {(const char *[]){"chroma", "min", "max", "residual", "offset", NULL}, self->constraints,
         words},
        {(const char *[]){"warm-up", "continuation", NULL}, self->continuation, words},
        {NULL, self->advanced, others}};
    const Setting *setting = NULL;
    for (size_t i = 0; (setting = control_at(i)); i++) {
        if (setting->type == SETTING_REGION)
            continue;
        size_t section = 0;
        while (sections[section].names && !g_strv_contains(sections[section].names, setting->name))
            section++;
        gtk_box_append(
            sections[section].names || setting->type != SETTING_STAGES ? sections[section].box
                                                                       : self->continuation,
            setting->type == SETTING_STAGES
                ? ui_schedule_editor_new(self->workbench)
                : ui_setting_row_new(self->workbench, setting, sections[section].labels));
    }
}

static void ui_sidebar_class_init(UiSidebarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/sidebar.ui");
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, title);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, options);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, description);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, notices);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, constraints);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, sampling);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, model);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, weights);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, chosen);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, continuation);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, continuation_section);
    gtk_widget_class_bind_template_child(widget_class, UiSidebar, advanced);
}

static void ui_sidebar_init(UiSidebar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *ui_sidebar_new(Workbench *workbench)
{
    UiSidebar *self = g_object_new(UI_TYPE_SIDEBAR, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    GtkWidget *heading = gtk_widget_get_parent(GTK_WIDGET(self->title));
    gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(heading)), mode_switch_new(workbench),
                               heading);
    add_rows(self);
    gtk_box_append(self->sampling, ui_restore_panel_new(workbench));
    return GTK_WIDGET(self);
}
