#include "ui/shell/notices.h"
#include "app/document/control-rules.h"

struct _UiNotices {
    GtkBox parent;
    Workbench *workbench;
    GtkWidget *bar;
    GtkLabel *failure;
    AdwToastOverlay *overlay;
    AdwToast *toast; /* weak */
    bool cannot_solve;
};

G_DEFINE_FINAL_TYPE(UiNotices, ui_notices, GTK_TYPE_BOX)

/* A new toast replaces the last; `button` may be NULL. */
static void show_toast(UiNotices *self, const char *text, const char *button, const char *action)
{
    g_autofree char *markup = g_markup_escape_text(text, -1);
    AdwToast *toast = adw_toast_new(markup);
    adw_toast_set_timeout(toast, button ? 8 : 3);
    adw_toast_set_button_label(toast, button);
    adw_toast_set_detailed_action_name(toast, action);
    if (self->toast)
        adw_toast_dismiss(self->toast);
    g_set_weak_pointer(&self->toast, toast);
    adw_toast_overlay_add_toast(self->overlay, toast);
}

static void show_failure(UiNotices *self, const char *text)
{
    g_autofree char *labelled = flags_as_labels(text);
    g_autofree char *sentence = sentence_from(labelled);
    gtk_label_set_text(self->failure, sentence);
    gtk_widget_set_visible(self->bar, TRUE);
}

static void dismiss_failure(UiNotices *self)
{
    gtk_widget_set_visible(self->bar, FALSE);
}

static void tell(ACTION_ARGUMENTS)
{
    show_toast(data, g_variant_get_string(parameter, NULL), NULL, NULL);
}

static void offer(ACTION_ARGUMENTS)
{
    const char *text = NULL, *button = NULL, *offered = NULL;
    g_variant_get(parameter, "(&s&s&s)", &text, &button, &offered);
    show_toast(data, text, button, offered);
}

static void complain(ACTION_ARGUMENTS)
{
    show_failure(data, g_variant_get_string(parameter, NULL));
}

static void on_message(UiNotices *self, const char *text, gboolean is_failure)
{
    if (is_failure)
        show_failure(self, text);
    else
        show_toast(self, text, NULL, NULL);
}

/* A failure stays until the user starts something else. */
static void on_changed(UiNotices *self, guint flags)
{
    const SweepJob *sweep_job = self->workbench->sweep_job;
    const bool could_not_solve = self->cannot_solve;
    self->cannot_solve = live_solve_progress(self->workbench->live).failure != NULL;
    if (flags & CHANGED_SOURCE || (could_not_solve && !self->cannot_solve) ||
        (flags & CHANGED_SWEEP && sweep_job->running && sweep_job->solved == 0))
        dismiss_failure(self);
    if (flags & CHANGED_SOURCE && self->toast)
        adw_toast_dismiss(self->toast);
}

static void ui_notices_dispose(GObject *object)
{
    g_clear_weak_pointer(&UI_NOTICES(object)->toast);
    G_OBJECT_CLASS(ui_notices_parent_class)->dispose(object);
}

static void ui_notices_class_init(UiNoticesClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ui_notices_dispose;
}

static void ui_notices_init(UiNotices *self)
{
    GtkWidget *close = icon_button_new("window-close-symbolic", _("Dismiss"), NULL);
    self->bar = g_object_new(GTK_TYPE_BOX, "spacing", 10, "visible", FALSE, "accessible-role",
                             GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    self->failure = g_object_new(GTK_TYPE_LABEL, "name", "failure-text", "wrap", TRUE, "wrap-mode",
                                 PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "hexpand", TRUE, NULL);
    self->overlay = g_object_new(ADW_TYPE_TOAST_OVERLAY, "vexpand", TRUE, NULL);
    gtk_widget_add_css_class(self->bar, "failure-bar");
    gtk_box_append(GTK_BOX(self->bar), gtk_image_new_from_icon_name("dialog-warning-symbolic"));
    gtk_box_append(GTK_BOX(self->bar), GTK_WIDGET(self->failure));
    gtk_box_append(GTK_BOX(self->bar), close);
    gtk_box_append(GTK_BOX(self), self->bar);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->overlay));
    g_signal_connect_swapped(close, "clicked", G_CALLBACK(dismiss_failure), self);
}

GtkWidget *ui_notices_new(GActionMap *window, Workbench *workbench, GtkWidget *content)
{
    static const GActionEntry ACTIONS[] = {
        {"tell", tell, "s"}, {"offer", offer, "(sss)"}, {"complain", complain, "s"}};
    UiNotices *self = g_object_new(UI_TYPE_NOTICES, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    adw_toast_overlay_set_child(self->overlay, content);
    g_action_map_add_action_entries(window, ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    g_signal_connect_object(workbench->changes, "message", G_CALLBACK(on_message), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(workbench->setup, "edited", G_CALLBACK(dismiss_failure), self,
                            G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
