#include "ui/controls/status-bar.h"

#include "app/inspect/run-summary.h"

struct _UiStatusBar {
    GtkBox parent;
    Workbench *workbench;
    Document *document;
    GtkInscription *state, *progress;
    GtkWidget *cancel;
};

G_DEFINE_FINAL_TYPE(UiStatusBar, ui_status_bar, GTK_TYPE_BOX)

static const char *describe_state(const UiStatusBar *self)
{
    const LiveSolve *live = self->workbench->live;
    if (document_opening(self->document))
        return _("Opening…");
    if (document_is_saving(self->document))
        return _("Saving…");
    if (live_solve_state(live) != LIVE_IDLE)
        return live_solve_state(live) == LIVE_PAUSED   ? _("Paused")
               : live_solve_progress(live).is_choosing ? _("Choosing c…")
                                                       : _("Solving…");
    return live_solve_progress(live).failure ? _("Cannot solve")
           : live_solve_shown(live)          ? run_describe_ending(live_solve_shown(live))
                                             : _("Ready");
}

static char *describe_progress(const UiStatusBar *self)
{
    const LiveSolve *live = self->workbench->live;
    const Run *run = live_solve_shown(live);
    if (document_opening(self->document))
        return g_strdup(document_opening(self->document));
    if (live_solve_progress(live).is_unseen)
        return g_strdup(_("the settings that you left; that run will join the list"));
    if (live_solve_progress(live).tiles)
        return g_strdup_printf(_("%ld of %ld tiles"), live_solve_progress(live).tiles_done,
                               live_solve_progress(live).tiles);
    if (live_solve_progress(live).failure || !run)
        return g_strdup(live_solve_progress(live).failure);
    if (live_solve_progress(live).is_choosing && !run->x)
        return g_strdup_printf(
            run->asked.residual > 0
                ? _("to meet the residual, trying value %u · Stop ends the search")
                : _("by cross-validation, trying value %u · Stop ends the search"),
            run->trials->len + 1);
    return live_solve_iterate(live) && run->history->len > 0
               ? run_describe_progress(run, live_solve_iterate(live))
               : NULL;
}

static void on_changed(UiStatusBar *self, guint flags)
{
    if (!(flags & (CHANGED_STATE | CHANGED_RUN | CHANGED_DOCUMENT)))
        return;
    g_autofree char *state = g_strdup(describe_state(self));
    state[0] = g_ascii_toupper(state[0]);
    gtk_inscription_set_text(self->state, state);
    gtk_widget_set_visible(self->cancel, document_opening(self->document) != NULL);
    if (flags & (CHANGED_RUN | CHANGED_DOCUMENT) ||
        !live_solve_progress(self->workbench->live).is_dragged) {
        g_autofree char *progress = describe_progress(self);
        gtk_inscription_set_text(self->progress, progress);
    }
}

static void ui_status_bar_class_init(UiStatusBarClass *class)
{
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_STATUS);
}

static void ui_status_bar_init(UiStatusBar *self)
{
    self->state = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 12, NULL);
    self->progress = g_object_new(GTK_TYPE_INSCRIPTION, "hexpand", TRUE, "text-overflow",
                                  GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);
    self->cancel = g_object_new(GTK_TYPE_BUTTON, "label", _("Cancel"), "action-name",
                                "file.cancel-open", "has-frame", FALSE, "visible", FALSE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self), "status-bar");
    gtk_widget_add_css_class(GTK_WIDGET(self->state), "state");
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->state));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->progress));
    gtk_box_append(GTK_BOX(self), self->cancel);
}

GtkWidget *ui_status_bar_new(Workbench *workbench, Document *document)
{
    UiStatusBar *self = g_object_new(UI_TYPE_STATUS_BAR, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    self->document = document;
    return GTK_WIDGET(self);
}
