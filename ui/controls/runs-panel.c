#include "ui/controls/runs-panel.h"

#include "ui/controls/run-row.h"

struct _UiRunsPanel {
    GtkBox parent;
    GtkListBox *list;
    GtkPopover *rename_popover;
    GtkWidget *rename;
    GtkEditable *name;
    Workbench *workbench;
    bool picking, updating;
};

G_DEFINE_FINAL_TYPE(UiRunsPanel, ui_runs_panel, GTK_TYPE_BOX)

static UiRunRow *row_at(const UiRunsPanel *self, guint position)
{
    return UI_RUN_ROW(gtk_list_box_get_row_at_index(self->list, (int)position));
}

static GtkWidget *create_row(void *item, void *workbench)
{
    return GTK_WIDGET(ui_run_row_new(workbench, run_item_run(item)));
}

static void update_rows(const UiRunsPanel *self)
{
    for (guint position = 0; row_at(self, position); position++)
        ui_run_row_update(row_at(self, position), self->picking);
}

static void on_changed(UiRunsPanel *self, guint flags)
{
    const RunList *runs = self->workbench->runs;
    const int shown = run_list_find(runs, live_solve_shown(self->workbench->live));
    self->updating = true;
    if (flags & CHANGED_LIST)
        update_rows(self);
    if (flags & (CHANGED_LIST | CHANGED_STATE)) {
        const Run *ghost = self->picking ? NULL : live_solve_ghost(self->workbench->live);
        for (guint position = 0; row_at(self, position); position++)
            ui_run_row_mark_ghost(row_at(self, position), ghost);
    }
    if (shown >= 0 || !live_solve_progress(self->workbench->live).is_dragged)
        gtk_list_box_select_row(
            self->list,
            shown < 0 ? NULL : GTK_LIST_BOX_ROW(row_at(self, run_list_length(runs) - 1 - shown)));
    gtk_widget_set_sensitive(self->rename, run_list_length(runs) > 0);
    self->updating = false;
}

static void on_row_chosen(UiRunsPanel *self, UiRunRow *row)
{
    if (row && !self->updating && ui_run_row_run(row) != live_solve_shown(self->workbench->live))
        edit_history_show_run(self->workbench->history, ui_run_row_run(row));
}

static void on_rename_shown(UiRunsPanel *self)
{
    const Run *run = live_solve_shown(self->workbench->live);
    gtk_editable_set_text(self->name, run && run->name ? run->name : "");
}

static void on_name_entered(UiRunsPanel *self)
{
    gtk_widget_activate_action(GTK_WIDGET(self), "bench.rename", "s",
                               gtk_editable_get_text(self->name));
    gtk_popover_popdown(self->rename_popover);
}

static void ui_runs_panel_class_init(UiRunsPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/runs-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRunsPanel, list);
    gtk_widget_class_bind_template_child(widget_class, UiRunsPanel, rename_popover);
    gtk_widget_class_bind_template_child(widget_class, UiRunsPanel, rename);
    gtk_widget_class_bind_template_child(widget_class, UiRunsPanel, name);
}

static void ui_runs_panel_init(UiRunsPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(self->list, "row-selected", G_CALLBACK(on_row_chosen), self);
    g_signal_connect_swapped(self->list, "row-activated", G_CALLBACK(on_row_chosen), self);
    g_signal_connect_swapped(self->rename_popover, "show", G_CALLBACK(on_rename_shown), self);
    g_signal_connect_swapped(self->name, "activate", G_CALLBACK(on_name_entered), self);
}

UiRunsPanel *ui_runs_panel_new(Workbench *workbench)
{
    UiRunsPanel *self = g_object_new(UI_TYPE_RUNS_PANEL, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    gtk_list_box_bind_model(self->list, run_list_model(workbench->runs), create_row, workbench,
                            NULL);
    return self;
}

void ui_runs_panel_set_picking(UiRunsPanel *self, bool picking)
{
    self->picking = picking;
    on_changed(self, CHANGED_LIST);
}
