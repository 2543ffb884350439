#include "ui/controls/run-row.h"

#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "ui/draw/picture.h"

enum {
    THUMBNAIL_SIDE = 96
};

struct _UiRunRow {
    GtkListBoxRow parent;
    GtkCheckButton *tick;
    GtkImage *thumbnail;
    GtkLabel *number, *label;
    GtkInscription *summary;
    GtkWidget *pin, *ghost;
    Workbench *workbench;
    Run *run;
    bool updating;
};

G_DEFINE_FINAL_TYPE(UiRunRow, ui_run_row, GTK_TYPE_LIST_BOX_ROW)

static void show_run(UiRunRow *self, Run *run)
{
    self->run = run_ref(run);
    gtk_label_set_text(self->number, number_text((double)run->number, 0).text);
    g_autoptr(Field) field = run_thumbnail(run, THUMBNAIL_SIDE);
    g_autoptr(Picture) picture = picture_new(field);
    g_autoptr(GdkTexture) texture = texture_from_surface(picture_to_surface(picture));
    g_autofree char *quality = run_describe_quality(run, "\n");
    g_autofree char *cost = run_describe_cost(run);
    gtk_image_set_from_paintable(self->thumbnail, GDK_PAINTABLE(texture));
    g_autofree char *summary = g_strjoin("\n", quality, cost, NULL);
    g_auto(GStrv) lines = g_strsplit(summary, "\n", -1);
    gtk_inscription_set_min_lines(self->summary, MAX(g_strv_length(lines), 3));
    gtk_inscription_set_text(self->summary, summary);
}

Run *ui_run_row_run(const UiRunRow *self)
{
    return self->run;
}

void ui_run_row_update(UiRunRow *self, bool picking)
{
    const char *change = run_name(self->run);
    const bool converged = self->run->status == PDNCG_CONVERGED;
    g_autofree char *label =
        converged ? g_strdup(change)
                  : g_strdup_printf("%s (%s)", change, run_describe_ending(self->run));
    /* A line may break between settings, but not within one. */
    g_autoptr(GString) shown = g_string_new(label);
    g_string_replace(shown, " = ", "\u00a0=\u00a0", 0);
    if (!g_str_equal(shown->str, gtk_label_get_text(self->label))) {
        g_autofree char *name = g_strdup_printf(_("Run %ld: %s"), self->run->number, label);
        g_autofree char *tick_name = g_strdup_printf(_("Compare %s"), name);
        gtk_label_set_text(self->label, shown->str);
        widget_describe(self, name, name);
        widget_describe(self->tick, tick_name, NULL);
    }
    Run *compared[MAX_COMPARED];
    bool is_compared = false;
    for (guint i = run_list_compared(self->workbench->runs, compared); i-- > 0;)
        is_compared |= compared[i] == self->run;
    self->updating = true;
    gtk_widget_set_visible(self->pin, self->run->pinned);
    gtk_widget_set_visible(GTK_WIDGET(self->tick), picking);
    gtk_check_button_set_active(self->tick, picking && is_compared);
    self->updating = false;
}

void ui_run_row_mark_ghost(UiRunRow *self, const Run *ghost)
{
    gtk_widget_set_visible(self->ghost, ghost == self->run);
}

/* The runs that were compared by default become picks, so that a tick adds to them. */
static void on_ticked(UiRunRow *self)
{
    RunList *runs = self->workbench->runs;
    if (self->updating)
        return;
    const bool ticked = gtk_check_button_get_active(self->tick);
    Run *compared[MAX_COMPARED];
    const guint count = run_list_compared(runs, compared);
    for (guint i = 0; i < count; i++)
        run_list_pick(runs, compared[i], true);
    run_list_pick(runs, self->run, ticked);
}

static void ui_run_row_finalize(GObject *object)
{
    g_clear_pointer(&UI_RUN_ROW(object)->run, run_unref);
    G_OBJECT_CLASS(ui_run_row_parent_class)->finalize(object);
}

static void ui_run_row_class_init(UiRunRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_run_row_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/run-row.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, tick);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, thumbnail);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, label);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, summary);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, pin);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, number);
    gtk_widget_class_bind_template_child(widget_class, UiRunRow, ghost);
}

static void ui_run_row_init(UiRunRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(self->tick, "toggled", G_CALLBACK(on_ticked), self);
}

UiRunRow *ui_run_row_new(Workbench *workbench, Run *run)
{
    UiRunRow *self = g_object_new(UI_TYPE_RUN_ROW, NULL);
    self->workbench = widget_follow(self, workbench, NULL);
    show_run(self, run);
    return self;
}
