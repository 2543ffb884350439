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
    {N_("Solving")},
    {N_("Run or pause"), "<Control>r", "bench.run-or-pause"},
    {N_("Take one step"), "<Control>t", "bench.step"},
    {N_("Stop, or stop presenting"), "Escape", "win.escape"},
    {N_("Previous iterate"), "comma", "bench.seek(-1)"},
    {N_("Next iterate"), "period", "bench.seek(1)"},
    {N_("Slower or faster"), "bracketleft bracketright"},
    {N_("Delete the run"), "<Control>Delete", "bench.delete"},
    {N_("Undo"), "<Control>z", "bench.undo"},
    {N_("Redo"), "<Control><Shift>z", "bench.redo"},
    {N_("Hold to see the run before"), "b"},
    {N_("Teaching")},
    {N_("Present"), "F5", "win.present"},
    {N_("Next step of a lesson"), "Page_Down", "lesson.move(1)"},
    {N_("Previous step"), "Page_Up", "lesson.move(-1)"},
    {N_("Make the change it invites"), "t", "lesson.try"},
    {N_("Start or replay a race"), "p"},
    {N_("Parameters")},
    {N_("Raise c"), "<Shift>c", "bench.scale(('c', 2.0))"},
    {N_("Lower c"), "c", "bench.scale(('c', 0.5))"},
    {N_("Raise μ"), "<Shift>m", "bench.scale(('mu', 10.0))"},
    {N_("Lower μ"), "m", "bench.scale(('mu', 0.1))"},
    {N_("Raise ρ"), "<Shift>r", "bench.scale(('rho', 2.0))"},
    {N_("Lower ρ"), "r", "bench.scale(('rho', 0.5))"},
    {N_("Choose c automatically"), "<Control>g", "bench.set('c=auto')"},
    {N_("Files")},
    {N_("Open"), "<Control>o", "file.open('')"},
    {N_("Paste a picture"), "<Control>v", "file.paste"},
    {N_("Save the project"), "<Control>s", "file.save"},
    {N_("Export the result"), "<Control>e", "export.result('')"},
    {N_("Export a figure"), "<Control><Shift>e", "figure.export('')"},
    {N_("Copy as command"), "<Control><Shift>c", "export.copy-command"},
    {N_("Quit"), "<Control>q", "window.close"},
    {N_("Views")},
    {N_("Solve"), "<Alt>1", "win.view('solve')"},
    {N_("Compare"), "<Alt>2", "win.view('compare')"},
    {N_("Sweep"), "<Alt>3", "win.view('sweep')"},
    {N_("Race"), "<Alt>4", "win.view('race')"},
    {N_("Show the settings"), "F9", "win.show-settings"},
    {N_("Show the runs"), "<Shift>F9", "win.show-runs"},
    {N_("Keyboard shortcuts"), "<Control>question", "win.shortcuts"},
    {N_("A Picture in Focus")},
    {N_("Zoom in or out"), "plus minus"},
    {N_("Zoom to fit"), "0"},
    {N_("Pan across"), "Left Right"},
    {N_("Pan up or down"), "Up Down"},
    {N_("Export or copy"), "Menu"},
};

static GtkWidget *shortcut_table(void)
{
    GtkWidget *table = g_object_new(GTK_TYPE_BOX, "spacing", 28, "halign", GTK_ALIGN_CENTER, NULL);
    GtkGrid *column = NULL;
    for (int i = 0, groups = 0; i < (int)G_N_ELEMENTS(SHORTCUTS); i++) {
        const char *keys = SHORTCUTS[i].keys;
        GtkWidget *title =
            g_object_new(GTK_TYPE_LABEL, "label", _(SHORTCUTS[i].title), "xalign", 0.0, NULL);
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
    help_dialog_present(data, _("Keyboard Shortcuts"), shortcut_table());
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
