#include "ui/controls/mode-switch.h"

static bool has_modes(const Source *source)
{
    if (!source)
        return false;
    const Problem *content = source->content;
    const bool is_example =
        source->arguments && g_strv_contains((const char *const *)source->arguments, "--example");
    return content->picture || (!content->b && !content->is_signal && !is_example);
}

static gboolean source_has_modes(GBinding *binding G_GNUC_UNUSED, const GValue *from, GValue *to,
                                 void *data G_GNUC_UNUSED)
{
    g_value_set_boolean(to, has_modes(g_value_get_pointer(from)));
    return TRUE;
}

static GtkWidget *add_button(GtkBox *box, GType type, const char *label, const char *action,
                             const char *tooltip)
{
    GtkWidget *button = g_object_new(type, "label", label, "tooltip-text", tooltip, "valign",
                                     GTK_ALIGN_CENTER, NULL);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    gtk_box_append(box, button);
    return button;
}

GtkWidget *mode_switch_new(Workbench *workbench)
{
    GtkBox *box = g_object_new(GTK_TYPE_BOX, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(box), "linked");
    gtk_widget_add_css_class(GTK_WIDGET(box), "modes");
    g_object_bind_property_full(workbench->setup, "source", box, "visible", G_BINDING_SYNC_CREATE,
                                source_has_modes, NULL, NULL, NULL);
    add_button(box, GTK_TYPE_TOGGLE_BUTTON, _("Simulate"), "mode.as::original",
               _("Take the picture as a clean original: sample it, and reconstruct it"));
    add_button(box, GTK_TYPE_TOGGLE_BUTTON, _("Restore"), "mode.as::picture",
               _("Take the picture as the measurement: remove its noise, blur and holes"));
    return GTK_WIDGET(box);
}

static void update_banner(GObject *banner)
{
    const Workbench *workbench = g_object_get_data(banner, "workbench");
    const Source *source = setup_source(workbench->setup);
    g_autofree char *mode =
        g_settings_get_string(g_object_get_data(banner, "preferences"), MODE_KEY);
    gtk_widget_set_visible(GTK_WIDGET(banner),
                           !*mode && has_modes(source) && !source->content->picture);
}

GtkWidget *mode_banner_new(Workbench *workbench, GSettings *preferences)
{
    GtkBox *banner = g_object_new(GTK_TYPE_BOX, "spacing", 6, "visible", FALSE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(banner), "offer-bar");
    gtk_box_append(
        banner,
        g_object_new(
            GTK_TYPE_LABEL, "label",
            _("This simulates measuring your picture. To clean up the picture itself, restore it."),
            "wrap", TRUE, "xalign", 0.0, "hexpand", TRUE, NULL));
    add_button(banner, GTK_TYPE_BUTTON, _("Keep Simulating"), "mode.as::original", NULL);
    gtk_widget_add_css_class(
        add_button(banner, GTK_TYPE_BUTTON, _("Restore It"), "mode.as::picture", NULL),
        "suggested-action");
    widget_follow(banner, workbench, NULL);
    g_object_set_data_full(G_OBJECT(banner), "preferences", g_object_ref(preferences),
                           g_object_unref);
    g_signal_connect_object(workbench->setup, "notify::source", G_CALLBACK(update_banner), banner,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(preferences, "changed::" MODE_KEY, G_CALLBACK(update_banner), banner,
                            G_CONNECT_SWAPPED);
    return GTK_WIDGET(banner);
}
