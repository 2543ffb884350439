#include "ui/views/picture-bar.h"

#include "app/problem/baseline.h"

#include <math.h>

struct _UiPictureBar {
    AdwBin parent;
    Workbench *workbench;
    GtkWidget *slicer, *hint, *scale, *parts;
    GtkInscription *place;
    GtkToggleButton *magnitude, *phase;
    bool updating;
};

G_DEFINE_FINAL_TYPE(UiPictureBar, ui_picture_bar, ADW_TYPE_BIN)

static guint part_signal;

static void show_slice(UiPictureBar *self, const Slices *slices)
{
    const size_t slice = source_job_slice(self->workbench->source_job);
    g_autofree char *place = g_strdup_printf(_("Slice %zu (0–%zu)"), slice, slices->count - 1);
    self->updating = true;
    gtk_inscription_set_text(self->place, place);
    gtk_adjustment_configure(gtk_range_get_adjustment(GTK_RANGE(self->scale)), (double)slice, 0,
                             (double)slices->count - 1, 1, 10, 0);
    self->updating = false;
}

static void on_changed(UiPictureBar *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    const Source *source = setup_source(live_solve_setup(live));
    if (!source || !(flags & (CHANGED_SOURCE | CHANGED_SLICE | CHANGED_PROBLEM)))
        return;
    const Problem *problem =
        live_solve_shown(live) ? live_solve_shown(live)->problem : source->content;
    const bool is_stack = source->slices.count > 1, is_complex = problem_is_complex(problem);
    const bool is_scan = source->measured && problem_baseline(source->measured)->applies;
    gtk_widget_set_visible(GTK_WIDGET(self),
                           problem->spec.height > 1 && (is_stack || is_complex || is_scan));
    gtk_widget_set_visible(self->slicer, is_stack);
    gtk_widget_set_visible(self->hint, !is_stack);
    gtk_widget_set_visible(self->parts, is_complex);
    if (is_stack)
        show_slice(self, &source->slices);
}

static void on_slid(UiPictureBar *self)
{
    if (!self->updating)
        source_job_open_slice(self->workbench->source_job,
                              (size_t)lround(gtk_range_get_value(GTK_RANGE(self->scale))));
}

static void step_slice(ACTION_ARGUMENTS)
{
    SourceJob *job = UI_PICTURE_BAR(data)->workbench->source_job;
    const long slice = (long)source_job_slice(job) + g_variant_get_int32(parameter);
    source_job_open_slice(job, (size_t)MAX(slice, 0));
}

static void on_part_toggled(UiPictureBar *self)
{
    if (!self->updating)
        g_signal_emit(self, part_signal, 0, gtk_toggle_button_get_active(self->phase));
}

void ui_picture_bar_set_phase(UiPictureBar *self, bool shows_phase)
{
    self->updating = true;
    gtk_toggle_button_set_active(shows_phase ? self->phase : self->magnitude, TRUE);
    self->updating = false;
}

static void add_slicer(UiPictureBar *self, GtkBox *row)
{
    static const GActionEntry ACTIONS[] = {{"step", step_slice, "i"}};
    GtkBox *box = GTK_BOX(self->slicer = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2));
    self->place = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 16, "margin-start", 8, NULL);
    self->scale =
        g_object_new(GTK_TYPE_SCALE, "hexpand", TRUE, "round-digits", 0, "has-origin", FALSE, NULL);
    widget_describe(self->scale, _("Slice"), _("Solve another slice with the same settings"));
    gtk_box_append(box, GTK_WIDGET(self->place));
    gtk_box_append(box,
                   icon_button_new("go-previous-symbolic", _("Previous Slice"), "slice.step(-1)"));
    gtk_box_append(box, self->scale);
    gtk_box_append(box, icon_button_new("go-next-symbolic", _("Next Slice"), "slice.step(1)"));
    gtk_box_append(row, self->slicer);
    actions_install(self, "slice", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    g_signal_connect_swapped(self->scale, "value-changed", G_CALLBACK(on_slid), self);
}

static void add_parts(UiPictureBar *self, GtkBox *row)
{
    self->parts = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    self->magnitude =
        g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", _("Magnitude"), "active", TRUE, NULL);
    self->phase =
        g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", _("Phase"), "group", self->magnitude, NULL);
    gtk_widget_add_css_class(self->parts, "linked");
    gtk_box_append(GTK_BOX(self->parts), GTK_WIDGET(self->magnitude));
    gtk_box_append(GTK_BOX(self->parts), GTK_WIDGET(self->phase));
    gtk_box_append(row, self->parts);
    g_signal_connect_swapped(self->phase, "toggled", G_CALLBACK(on_part_toggled), self);
}

static void ui_picture_bar_class_init(UiPictureBarClass *class)
{
    part_signal = g_signal_new("part-chosen", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                               NULL, NULL, G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void ui_picture_bar_init(UiPictureBar *self)
{
    GtkBox *row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    g_autoptr(GMenuModel) menu = look_menu_new();
    add_slicer(self, row);
    self->hint = g_object_new(GTK_TYPE_INSCRIPTION, "text",
                              _("Drag on a picture to set its contrast and brightness"), "hexpand",
                              TRUE, "margin-start", 8, "text-overflow",
                              GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);
    gtk_widget_add_css_class(self->hint, "dim-label");
    gtk_box_append(row, self->hint);
    add_parts(self, row);
    GtkWidget *colours = g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Colours"), "menu-model",
                                      menu, "has-frame", FALSE, NULL);
    widget_describe(colours, _("Colours"),
                    _("The colour map and its scale. Drag on a picture to set the contrast; hold "
                      "Shift if it is zoomed."));
    gtk_box_append(row, colours);
    gtk_widget_add_css_class(GTK_WIDGET(self), "timeline");
    gtk_widget_add_css_class(GTK_WIDGET(self), "picture-bar");
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(row));
}

UiPictureBar *ui_picture_bar_new(Workbench *workbench, UiLink *link)
{
    UiPictureBar *self = g_object_new(UI_TYPE_PICTURE_BAR, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    ui_link_offer_actions(link, self);
    return self;
}
