#include "ui/controls/warning-banner.h"

#include "app/document/control-rules.h"

struct _UiWarningBanner {
    GtkBox parent;
    Workbench *workbench;
    char *listed;          /* the texts that the rows show */
    GHashTable *dismissed; /* texts without their numbers, until another source is opened */
};

G_DEFINE_FINAL_TYPE(UiWarningBanner, ui_warning_banner, GTK_TYPE_BOX)

/* The numbers in a warning move with the sliders, and it is still the same warning. */
static char *without_numbers(const char *text)
{
    g_autoptr(GRegex) number = g_regex_new("(-|−)?[0-9][-+0-9.e]*", G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(number, text, -1, 0, "", 0, NULL);
}

static void on_dismissed(GtkWidget *row)
{
    UiWarningBanner *self = UI_WARNING_BANNER(gtk_widget_get_parent(row));
    g_hash_table_add(self->dismissed, g_strdup(g_object_get_data(G_OBJECT(row), "gist")));
    gtk_widget_set_visible(row, FALSE);
}

static GtkWidget *remedy_button(const Warning *warning)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "label", warning->label, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_widget_add_css_class(button, "suggested-action");
    gtk_actionable_set_action_target_value(
        GTK_ACTIONABLE(button),
        warning->assignments
            ? g_variant_new_string(warning->assignments)
            : g_variant_new_bytestring_array((const char *const *)warning->import_flags, -1));
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button),
                                   warning->assignments ? "bench.set" : "file.reopen");
    return button;
}

static void add_row(UiWarningBanner *self, const Warning *warning)
{
    g_autofree char *gist = without_numbers(warning->text);
    if (g_hash_table_contains(self->dismissed, gist))
        return;
    g_autofree char *text = flags_as_labels(warning->text);
    GtkBox *row = g_object_new(GTK_TYPE_BOX, "spacing", 10, "accessible-role",
                               GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    GtkWidget *close = icon_button_new("window-close-symbolic", _("Dismiss"), NULL);
    gtk_widget_set_valign(close, GTK_ALIGN_CENTER);
    gtk_widget_add_css_class(GTK_WIDGET(row), "warning-bar");
    g_object_set_data_full(G_OBJECT(row), "gist", g_steal_pointer(&gist), g_free);
    gtk_box_append(row, g_object_new(GTK_TYPE_IMAGE, "icon-name", "dialog-warning-symbolic",
                                     "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    gtk_box_append(row, g_object_new(GTK_TYPE_LABEL, "name", "warning-text", "label", text, "wrap",
                                     TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                                     "hexpand", TRUE, NULL));
    if (warning->label)
        gtk_box_append(row, remedy_button(warning));
    gtk_box_append(row, close);
    g_signal_connect_swapped(close, "clicked", G_CALLBACK(on_dismissed), row);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(row));
}

/* A run in progress has not been checked yet, so the rows stay until it ends, and do not flicker
 * through a drag. */
static void on_changed(UiWarningBanner *self, guint flags)
{
    const Run *run = live_solve_shown(self->workbench->live);
    if (flags & CHANGED_SOURCE)
        g_hash_table_remove_all(self->dismissed);
    if (!(flags & CHANGED_RUN) || (run && !run->x))
        return;
    g_autoptr(GString) texts = g_string_new(NULL);
    for (guint i = 0; run && i < run->warnings->len; i++)
        g_string_append(texts, ((const Warning *)run->warnings->pdata[i])->text);
    if (g_strcmp0(texts->str, self->listed) == 0)
        return;
    g_free(self->listed);
    self->listed = g_strdup(texts->str);
    widget_drop_children(self);
    for (guint i = 0; run && i < run->warnings->len; i++)
        add_row(self, run->warnings->pdata[i]);
}

static void ui_warning_banner_finalize(GObject *object)
{
    g_free(UI_WARNING_BANNER(object)->listed);
    g_hash_table_unref(UI_WARNING_BANNER(object)->dismissed);
    G_OBJECT_CLASS(ui_warning_banner_parent_class)->finalize(object);
}

static void ui_warning_banner_class_init(UiWarningBannerClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ui_warning_banner_finalize;
}

static void ui_warning_banner_init(UiWarningBanner *self)
{
    self->dismissed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

GtkWidget *ui_warning_banner_new(Workbench *workbench)
{
    UiWarningBanner *self =
        g_object_new(UI_TYPE_WARNING_BANNER, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    return GTK_WIDGET(self);
}
