#include "ui/shell/shortcuts.h"

#include "ui/widgets/support.h"

/* A row with no keys begins a group; one with no action is handled by a widget. */
static const struct {
    const char *title, *keys, *action;
} SHORTCUTS[] = {
    {"Solving"},
    {"Run or pause", "<Control>r", "bench.run-or-pause"},
    {"Take one step", "<Control>t", "bench.step"},
    {"Stop, or leave the presentation", "Escape", "win.escape"},
    {"Previous iterate", "comma", "bench.seek(-1)"},
    {"Next iterate", "period", "bench.seek(1)"},
    {"Slower or faster playback", "bracketleft bracketright"},
    {"Delete the run", "<Control>Delete", "bench.delete"},
    {"Undo a stroke or a deletion", "<Control>z", "bench.undo"},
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
    {"Export the view as a figure", "<Control><Shift>e", "figure.export('')"},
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
    {"Teaching"},
    {"Present", "F5", "win.present"},
    {"Next step of the lesson", "Page_Down", "lesson.move(1)"},
    {"Previous step of the lesson", "Page_Up", "lesson.move(-1)"},
    {"Make the change that it invites", "t", "lesson.try"},
    {"Start or replay the race in view", "p"},
    {"A Picture in Focus"},
    {"Zoom in or out", "plus minus"},
    {"Zoom to fit", "0"},
    {"Pan", "Left Right Up Down"},
    {"Export or copy", "Menu"},
};

/* GTK 4.8 can fill a shortcuts window only from a description. */
static void show_shortcuts(ACTION_ARGUMENTS)
{
    g_autoptr(GString) xml = g_string_new(
        "<interface><object class='GtkShortcutsWindow' id='window'><child>"
        "<object class='GtkShortcutsSection'><property name='max-height'>10</property>");
    for (size_t i = 0; i < G_N_ELEMENTS(SHORTCUTS); i++) {
        const char *keys = SHORTCUTS[i].keys;
        g_autofree char *item = g_markup_printf_escaped(
            "<child><object class='GtkShortcuts%s'><property name='title'>%s</property>",
            keys ? "Shortcut" : "Group", SHORTCUTS[i].title);
        g_autofree char *end =
            keys ? g_markup_printf_escaped(
                       "<property name='accelerator'>%s</property></object></child>", keys)
                 : NULL;
        g_string_append_printf(xml, "%s%s%s", !keys && i > 0 ? "</object></child>" : "", item,
                               keys ? end : "");
    }
    g_string_append(xml, "</object></child></object></child></object></interface>");
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(xml->str, -1);
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
    g_object_set(window, "transient-for", data, "modal", TRUE, "destroy-with-parent", TRUE, NULL);
    gtk_window_present(window);
}

static void add_shortcut(GtkEventController *controller, const char *keys, const char *action)
{
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    g_action_parse_detailed_name(action, &name, &target, NULL);
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(name));
    gtk_shortcut_set_arguments(shortcut, target);
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(controller), shortcut);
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
            add_shortcut(g_str_has_prefix(SHORTCUTS[i].keys, "Page_") ? early : late,
                         SHORTCUTS[i].keys, SHORTCUTS[i].action);
    gtk_widget_add_controller(GTK_WIDGET(window), late);
    gtk_widget_add_controller(GTK_WIDGET(window), early);
    g_action_map_add_action_entries(G_ACTION_MAP(window), ACTIONS, G_N_ELEMENTS(ACTIONS), window);
}

void shortcuts_add_while_shown(void *widget, const char *keys, const char *action)
{
    GtkEventController *controller = gtk_shortcut_controller_new();
    gtk_shortcut_controller_set_scope(GTK_SHORTCUT_CONTROLLER(controller),
                                      GTK_SHORTCUT_SCOPE_GLOBAL);
    add_shortcut(controller, keys, action);
    gtk_widget_add_controller(widget, controller);
}
