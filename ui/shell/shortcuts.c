#include "ui/shell/shortcuts.h"

#include "ui/dialogs/help-dialogs.h"
#include "ui/widgets/support.h"

enum {
    GROUPS_IN_A_COLUMN = 2
};

/* A row with no keys begins a group; one with no action is handled by a widget. */
static const struct {
    const char *title, *keys, *action;
} SHORTCUTS[] = {
    {"Solving"},
    {"Run or pause", "<Control>r", "bench.run-or-pause"},
    {"Take one step", "<Control>t", "bench.step"},
    {"Stop, or stop presenting", "Escape", "win.escape"},
    {"Previous iterate", "comma", "bench.seek(-1)"},
    {"Next iterate", "period", "bench.seek(1)"},
    {"Slower or faster", "bracketleft bracketright"},
    {"Delete the run", "<Control>Delete", "bench.delete"},
    {"Undo a stroke or deletion", "<Control>z", "bench.undo"},
    {"Teaching"},
    {"Present", "F5", "win.present"},
    {"Next step of a lesson", "Page_Down", "lesson.move(1)"},
    {"Previous step", "Page_Up", "lesson.move(-1)"},
    {"Make the change it invites", "t", "lesson.try"},
    {"Start or replay a race", "p"},
    {"Parameters"},
    {"Raise c", "<Shift>c", "bench.scale(('c', 2.0))"},
    {"Lower c", "c", "bench.scale(('c', 0.5))"},
    {"Raise μ", "<Shift>m", "bench.scale(('mu', 10.0))"},
    {"Lower μ", "m", "bench.scale(('mu', 0.1))"},
    {"Raise ρ", "<Shift>r", "bench.scale(('rho', 2.0))"},
    {"Lower ρ", "r", "bench.scale(('rho', 0.5))"},
    {"Choose c automatically", "<Control>g", "bench.set('c=auto')"},
    {"Files"},
    {"Open", "<Control>o", "file.open('')"},
    {"Paste a picture", "<Control>v", "file.paste"},
    {"Save the project", "<Control>s", "file.save"},
    {"Export the result", "<Control>e", "export.result('')"},
    {"Export a figure", "<Control><Shift>e", "figure.export('')"},
    {"Copy as command", "<Control><Shift>c", "export.copy-command"},
    {"Quit", "<Control>q", "window.close"},
    {"Views"},
    {"Solve", "<Alt>1", "win.view('solve')"},
    {"Compare", "<Alt>2", "win.view('compare')"},
    {"Sweep", "<Alt>3", "win.view('sweep')"},
    {"Race", "<Alt>4", "win.view('race')"},
    {"Show the settings", "F9", "win.show-settings"},
    {"Show the runs", "<Shift>F9", "win.show-runs"},
    {"Keyboard shortcuts", "<Control>question", "win.shortcuts"},
    {"A Picture in Focus"},
    {"Zoom in or out", "plus minus"},
    {"Zoom to fit", "0"},
    {"Pan across", "Left Right"},
    {"Pan up or down", "Up Down"},
    {"Export or copy", "Menu"},
};

static GtkWidget *shortcut_table(void)
{
    GtkWidget *table = g_object_new(GTK_TYPE_BOX, "spacing", 28, "halign", GTK_ALIGN_CENTER, NULL);
    GtkGrid *column = NULL;
    for (int i = 0, groups = 0; i < (int)G_N_ELEMENTS(SHORTCUTS); i++) {
        const char *keys = SHORTCUTS[i].keys;
        GtkWidget *title =
            g_object_new(GTK_TYPE_LABEL, "label", SHORTCUTS[i].title, "xalign", 0.0, NULL);
        if (!keys && groups++ % GROUPS_IN_A_COLUMN == 0) {
            column = g_object_new(GTK_TYPE_GRID, "column-spacing", 14, "row-spacing", 4, NULL);
            gtk_box_append(GTK_BOX(table), GTK_WIDGET(column));
        }
        gtk_grid_attach(column, title, 0, i, 1, 1);
        if (keys)
            gtk_grid_attach(column, gtk_shortcut_label_new(keys), 1, i, 1, 1);
        else
            gtk_widget_add_css_class(title, "heading");
    }
    return table;
}

/* All on one page; GtkShortcutsWindow would need three. */
static void show_shortcuts(ACTION_ARGUMENTS)
{
    help_dialog_present(data, "Keyboard Shortcuts", shortcut_table());
}

/* Keys are tried after the widget in focus, so that letters can still be typed. The page keys come
 * first, since a lecturer's clicker sends them wherever the focus is. */
void shortcuts_install(GtkApplicationWindow *window)
{
    static const GActionEntry ACTIONS[] = {{"shortcuts", show_shortcuts}};
    GtkEventController *late = gtk_shortcut_controller_new();
    GtkEventController *early = gtk_shortcut_controller_new();
    gtk_event_controller_set_propagation_phase(early, GTK_PHASE_CAPTURE);
    for (size_t i = 0; i < G_N_ELEMENTS(SHORTCUTS); i++)
        if (SHORTCUTS[i].action)
            shortcut_add(g_str_has_prefix(SHORTCUTS[i].keys, "Page_") ? early : late,
                         SHORTCUTS[i].keys, SHORTCUTS[i].action);
    gtk_widget_add_controller(GTK_WIDGET(window), late);
    gtk_widget_add_controller(GTK_WIDGET(window), early);
    g_action_map_add_action_entries(G_ACTION_MAP(window), ACTIONS, G_N_ELEMENTS(ACTIONS), window);
}
