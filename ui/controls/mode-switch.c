/* Opens the present picture again, as an original or as the measurement. */
#include "ui/controls/restore-panel.h"

static void choose(ACTION_ARGUMENTS)
{
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
    const char *const flags[] = {"--as", g_variant_get_string(parameter, NULL), NULL};
    if (!g_variant_equal(state, parameter))
        gtk_widget_activate_action_variant(data, "file.reopen",
                                           g_variant_new_bytestring_array(flags, -1));
}

static void on_changed(GObject *box, guint flags)
{
    if (!(flags & CHANGED_SOURCE))
        return;
    const Workbench *workbench = g_object_get_data(box, "workbench");
    const Source *source = workbench->live->setup.source;
    const Problem *content = source->content;
    const bool is_example =
        source->arguments && g_strv_contains((const char *const *)source->arguments, "--example");
    gtk_widget_set_visible(GTK_WIDGET(box),
                           content->picture || (!content->b && !content->is_signal && !is_example));
    g_simple_action_set_state(g_object_get_data(box, "action"),
                              g_variant_new_string(content->picture ? "picture" : "original"));
}

static void add_side(GtkBox *box, const char *label, const char *action, const char *tooltip)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", label, "tooltip-text", tooltip, NULL);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    gtk_box_append(box, button);
}

GtkWidget *mode_switch_new(Workbench *workbench)
{
    static const GActionEntry ACTIONS[] = {{"as", NULL, "s", "'original'", choose}};
    GtkBox *box =
        g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, "visible", FALSE, "margin-bottom", 2, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(box), "linked");
    GActionMap *actions = actions_install(box, "mode", ACTIONS, G_N_ELEMENTS(ACTIONS), box);
    g_object_set_data(G_OBJECT(box), "action", g_action_map_lookup_action(actions, "as"));
    widget_follow(box, workbench, G_CALLBACK(on_changed));
    add_side(box, _("Simulate"), "mode.as::original",
             _("Take the picture as a clean original: sample it, and reconstruct it"));
    add_side(box, _("Restore"), "mode.as::picture",
             _("Take the picture as the measurement: remove its noise, blur and holes"));
    return GTK_WIDGET(box);
}
