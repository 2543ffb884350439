#include "ui/controls/schedule-editor.h"

#include "app/document/control-rules.h"
#include "ui/widgets/number-entry.h"

typedef enum {
    COLUMN_C,
    COLUMN_MU,
    COLUMN_STEPS,
    COLUMN_PRECONDITION,
    COLUMN_REMOVE,
    COLUMN_COUNT
} Column;

static const struct {
    const char *heading, *help;
} COLUMNS[] = {{"c", "c"},
               {"μ", "μ"},
               {N_("Steps"), N_("Newton steps; with none, it goes on until they are short")},
               {"N", N_("Use the preconditioner")},
               {"", N_("Remove")}};

/* Rows are hidden, never destroyed, so that one may remove itself. */
struct _UiScheduleEditor {
    GtkGrid parent;
    Workbench *workbench;
    size_t rows;
    bool updating;
};

G_DEFINE_FINAL_TYPE(UiScheduleEditor, ui_schedule_editor, GTK_TYPE_GRID)

static GtkWidget *cell(UiScheduleEditor *self, Column column, size_t stage)
{
    return gtk_grid_get_child_at(GTK_GRID(self), (int)column, (int)stage + 1);
}

static size_t stage_of(UiScheduleEditor *self, GtkWidget *widget, int *column)
{
    int row = 0;
    gtk_grid_query_child(GTK_GRID(self), widget, column, &row, NULL, NULL);
    return row - 1;
}

static bool on_typed(void *owner, GtkWidget *entry, const char *text)
{
    UiScheduleEditor *self = owner;
    Settings settings = *setup_settings(self->workbench->setup);
    int column = 0;
    PdncgStage *stage = &settings.stages.stages[stage_of(self, entry, &column)];
    const Setting *weight = setting_find("c");
    double value = 0;
    if (column == COLUMN_STEPS) {
        if ((*text && !number_parse(text, &value)) || value < 0 || value > 1e6 ||
            value != (int)value)
            return false;
        stage->steps = (int)value;
    } else {
        if (!number_parse(text, &value) || value < weight->least || value > weight->most)
            return false;
        *(column == COLUMN_C ? &stage->c : &stage->mu) = value;
    }
    setup_edit(self->workbench->setup, &settings, 0);
    return true;
}

static void on_toggled(UiScheduleEditor *self, GtkCheckButton *check)
{
    Settings settings = *setup_settings(self->workbench->setup);
    settings.stages.stages[stage_of(self, GTK_WIDGET(check), NULL)].precondition =
        gtk_check_button_get_active(check);
    if (!self->updating)
        setup_edit(self->workbench->setup, &settings, 0);
}

static void on_remove(UiScheduleEditor *self, GtkWidget *button)
{
    Schedule stages = *setup_stages(self->workbench->setup);
    schedule_remove(&stages, stage_of(self, button, NULL));
    setup_edit_stages(self->workbench->setup, &stages, 0);
}

static void add_row(UiScheduleEditor *self)
{
    const int row = (int)++self->rows;
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        g_autofree char *name = g_strdup_printf(_("Stage %d: %s"), row, _(COLUMNS[column].help));
        GtkWidget *widget = NULL;
        if (column == COLUMN_REMOVE) {
            widget = icon_button_new("list-remove-symbolic", name, NULL);
            g_signal_connect_swapped(widget, "clicked", G_CALLBACK(on_remove), self);
        } else if (column == COLUMN_PRECONDITION) {
            widget = gtk_check_button_new();
            g_signal_connect_swapped(widget, "toggled", G_CALLBACK(on_toggled), self);
        } else {
            widget = number_entry_new(name, column == COLUMN_STEPS ? 3 : 5, on_typed, self);
            gtk_widget_set_hexpand(widget, column != COLUMN_STEPS);
        }
        widget_describe(widget, name, name);
        gtk_grid_attach(GTK_GRID(self), widget, (int)column, row, 1, 1);
    }
}

static void on_changed(UiScheduleEditor *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    const Schedule *schedule = &setup_settings(self->workbench->setup)->stages;
    if (!(flags & CHANGED_SETTINGS))
        return;
    self->updating = true;
    gtk_widget_set_visible(GTK_WIDGET(self), control_applies(live, setting_find("stages")));
    while (self->rows < schedule->count)
        add_row(self);
    for (size_t i = 0; i < self->rows; i++)
        for (Column column = 0; column < COLUMN_COUNT; column++)
            gtk_widget_set_visible(cell(self, column, i), i < schedule->count);
    for (size_t i = 0; i < schedule->count; i++) {
        const PdncgStage *stage = &schedule->stages[i];
        number_entry_show(cell(self, COLUMN_C, i), number_text(stage->c, 3).text, NULL);
        number_entry_show(cell(self, COLUMN_MU, i), number_text(stage->mu, 3).text, NULL);
        number_entry_show(cell(self, COLUMN_STEPS, i),
                          stage->steps ? number_text(stage->steps, 0).text : "", _("any"));
        gtk_check_button_set_active(GTK_CHECK_BUTTON(cell(self, COLUMN_PRECONDITION, i)),
                                    stage->precondition);
    }
    self->updating = false;
}

static void ui_schedule_editor_class_init(UiScheduleEditorClass *class G_GNUC_UNUSED)
{
}

static void ui_schedule_editor_init(UiScheduleEditor *self)
{
    for (Column column = 0; column < COLUMN_REMOVE; column++) {
        GtkWidget *heading = gtk_label_new(_(COLUMNS[column].heading));
        gtk_widget_set_tooltip_text(heading, _(COLUMNS[column].help));
        gtk_widget_add_css_class(heading, "dim-label");
        gtk_grid_attach(GTK_GRID(self), heading, (int)column, 0, 1, 1);
    }
    gtk_widget_add_css_class(GTK_WIDGET(self), "schedule");
}

GtkWidget *ui_schedule_editor_new(Workbench *workbench)
{
    UiScheduleEditor *self = g_object_new(UI_TYPE_SCHEDULE_EDITOR, "row-spacing", 3,
                                          "column-spacing", 3, "visible", FALSE, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    return GTK_WIDGET(self);
}
