#include "ui/views/timeline-bar.h"

#include "app/jobs/timeline.h"

#include <math.h>

static const char *const SPEEDS[] = {N_("Full speed"), N_("10 steps a second"),
                                     N_("3 steps a second"), N_("1 step a second"), NULL};
static const double PACES[] = {0, 0.1, 1.0 / 3, 1};

struct _UiTimelineBar {
    AdwBin parent;
    Workbench *workbench;
    GtkWidget *scale, *speed;
    GtkInscription *place;
    bool updating;
};

G_DEFINE_FINAL_TYPE(UiTimelineBar, ui_timeline_bar, ADW_TYPE_BIN)

static char *describe_place(const Run *run, const Iterate *iterate)
{
    const int step = iterate ? iterate->row.iteration : 0;
    const guint steps = run->history->len, batches = run_warm_up_rows(run);
    if (batches == 0)
        return g_strdup_printf(_("Step %d of %u"), step, steps);
    return step <= (int)batches
               ? g_strdup_printf(_("Warm-up %d of %u"), step, batches)
               : g_strdup_printf(_("Newton %d of %u"), step - (int)batches, steps - batches);
}

/* The warm-up's part of the slider has the colour of its band in the plots. */
static void mark_warm_up(GtkScale *scale, const Run *run)
{
    guint frames = 0;
    while (run && frames < run->iterates->len &&
           ((const Iterate *)run->iterates->pdata[frames])->row.warm_up_steps > 0)
        frames++;
    gtk_scale_set_has_origin(scale, frames == 0);
    gtk_range_set_show_fill_level(GTK_RANGE(scale), frames > 0);
    gtk_range_set_fill_level(GTK_RANGE(scale), frames - 0.5);
}

static void update(UiTimelineBar *self)
{
    const LiveSolve *live = self->workbench->live;
    const guint length = live_solve_shown(live) ? timeline_length(live_solve_shown(live)) : 0;
    const guint steps = live_solve_shown(live) ? live_solve_shown(live)->history->len : 0;
    g_autofree char *place = steps > 0
                                 ? describe_place(live_solve_shown(live), live_solve_iterate(live))
                                 : g_strdup(_("No steps yet"));
    self->updating = true;
    gtk_inscription_set_text(self->place, place);
    gtk_adjustment_configure(gtk_range_get_adjustment(GTK_RANGE(self->scale)),
                             length > 1 ? live_solve_frame(live) : MIN(steps, 1), 0,
                             MAX(length, 2) - 1, 1, 5, 0);
    mark_warm_up(GTK_SCALE(self->scale), live_solve_shown(live));
    self->updating = false;
}

static void on_scrubbed(UiTimelineBar *self)
{
    if (!self->updating)
        live_solve_seek(self->workbench->live,
                        (guint)lround(gtk_range_get_value(GTK_RANGE(self->scale))));
}

static gboolean pace_to_speed(GBinding *binding G_GNUC_UNUSED, const GValue *from, GValue *to,
                              void *data G_GNUC_UNUSED)
{
    guint speed = 0;
    while (speed + 1 < G_N_ELEMENTS(PACES) && PACES[speed] < g_value_get_double(from))
        speed++;
    g_value_set_uint(to, speed);
    return TRUE;
}

static gboolean speed_to_pace(GBinding *binding G_GNUC_UNUSED, const GValue *from, GValue *to,
                              void *data G_GNUC_UNUSED)
{
    if (g_value_get_uint(from) >= G_N_ELEMENTS(PACES))
        return FALSE;
    g_value_set_double(to, PACES[g_value_get_uint(from)]);
    return TRUE;
}

static void slow_down(ACTION_ARGUMENTS)
{
    GtkDropDown *speeds = data;
    const int speed = (int)gtk_drop_down_get_selected(speeds) + g_variant_get_int32(parameter);
    gtk_drop_down_set_selected(speeds, CLAMP(speed, 0, (int)G_N_ELEMENTS(PACES) - 1));
}

static void ui_timeline_bar_class_init(UiTimelineBarClass *class G_GNUC_UNUSED)
{
}

static void ui_timeline_bar_init(UiTimelineBar *self)
{
    static const GActionEntry ACTIONS[] = {{"slow-down", slow_down, "i"}};
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2));
    self->place = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 16, "margin-start", 8, NULL);
    self->scale = g_object_new(GTK_TYPE_SCALE, "hexpand", TRUE, "round-digits", 0,
                               "restrict-to-fill-level", FALSE, NULL);
    self->speed = drop_down_new(_("Playback speed"));
    gtk_widget_set_tooltip_text(self->speed,
                                _("Slow the solve down so that each step can be followed"));
    widget_describe(self->scale, _("Timeline"), _("Go back through the iterates of this run"));
    gtk_box_append(box, GTK_WIDGET(self->place));
    gtk_box_append(
        box, icon_button_new("go-previous-symbolic", _("Previous Iterate"), "bench.seek(-1)"));
    gtk_box_append(box, self->scale);
    gtk_box_append(box, icon_button_new("go-next-symbolic", _("Next Iterate"), "bench.seek(1)"));
    gtk_box_append(box, self->speed);
    gtk_widget_add_css_class(GTK_WIDGET(self), "timeline");
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(box));
    actions_install(self, "timeline", ACTIONS, G_N_ELEMENTS(ACTIONS), self->speed);
    shortcuts_add_while_shown(self, "bracketleft", "timeline.slow-down(1)");
    shortcuts_add_while_shown(self, "bracketright", "timeline.slow-down(-1)");
    g_signal_connect_swapped(self->scale, "value-changed", G_CALLBACK(on_scrubbed), self);
    drop_down_fill_marked(GTK_DROP_DOWN(self->speed), SPEEDS, 0);
}

GtkWidget *ui_timeline_bar_new(Workbench *workbench)
{
    UiTimelineBar *self = g_object_new(UI_TYPE_TIMELINE_BAR, NULL);
    self->workbench = widget_follow(self, workbench, NULL);
    g_signal_connect_object(workbench->live, "notify::frame", G_CALLBACK(update), self,
                            G_CONNECT_SWAPPED);
    g_object_bind_property_full(workbench->live, "pace", self->speed, "selected",
                                G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE, pace_to_speed,
                                speed_to_pace, NULL, NULL);
    update(self);
    return GTK_WIDGET(self);
}
