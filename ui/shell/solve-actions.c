#include "ui/shell/solve-actions.h"

#include "app/document/control-rules.h"
#include "app/document/model-choice.h"
#include "app/jobs/timeline.h"

#include <math.h>

typedef struct {
    GtkWidget *window;
    Workbench *workbench;
    LiveSolve *live;
} Context;

static LiveSolve *live_of(void *data)
{
    return ((Context *)data)->live;
}

static EditHistory *history_of(void *data)
{
    return ((Context *)data)->workbench->history;
}

static RunList *runs_of(void *data)
{
    return ((Context *)data)->workbench->runs;
}

/* The run shown, if it is in the list. */
static Run *listed_run(void *data)
{
    return run_list_find(runs_of(data), live_solve_shown(live_of(data))) >= 0
               ? live_solve_shown(live_of(data))
               : NULL;
}

static void run(ACTION_ARGUMENTS)
{
    live_solve_run(live_of(data));
}

static void pause_solve(ACTION_ARGUMENTS)
{
    live_solve_pause(live_of(data));
}

static void run_or_pause(ACTION_ARGUMENTS)
{
    (live_solve_state(live_of(data)) == LIVE_SOLVING ? live_solve_pause
                                                     : live_solve_run)(live_of(data));
}

static void step(ACTION_ARGUMENTS)
{
    live_solve_step(live_of(data));
}

static void stop(ACTION_ARGUMENTS)
{
    live_solve_stop(live_of(data));
}

static void seek(ACTION_ARGUMENTS)
{
    const int frame = (int)live_solve_frame(live_of(data)) + g_variant_get_int32(parameter);
    live_solve_seek(live_of(data), MAX(frame, 0));
}

/* "name=value name=value …" */
static void set(ACTION_ARGUMENTS)
{
    Settings settings = *setup_settings(live_solve_setup(live_of(data)));
    g_autoptr(GError) error = NULL;
    if (settings_apply(&settings, g_variant_get_string(parameter, NULL), &error))
        setup_edit(live_solve_setup(live_of(data)), &settings, 0);
    else
        widget_complain(((Context *)data)->window, error);
}

/* A setting's name, and the factor to multiply it by. */
static void scale(ACTION_ARGUMENTS)
{
    LiveSolve *live = live_of(data);
    Settings settings = *setup_settings(live_solve_setup(live));
    const char *name = NULL;
    double factor = 1, value = 0;
    g_variant_get(parameter, "(&sd)", &name, &factor);
    const Setting *setting = setting_find(name);
    if (!setting || setting->type != SETTING_REAL ||
        !number_parse(number_text(factor * control_value(live, setting), 3).text, &value) ||
        value <= 0)
        return;
    settings_set_number(&settings, setting, value);
    setup_edit(live_solve_setup(live), &settings, 0);
    widget_tell(((Context *)data)->window, "%s = %s", setting->label, number_text(value, 3).text);
}

static void choose_family(ACTION_ARGUMENTS)
{
    const LiveSolve *live = live_of(data);
    const bool wants_variation = g_str_equal(g_variant_get_string(parameter, NULL), "itv");
    if (!setup_source(live_solve_setup(live)) ||
        wants_variation == g_str_equal(control_model(live)->name, "itv"))
        return;
    const char *frame =
        setup_source(live_solve_setup(live))->content->is_signal ? "gabor" : "haar-frame";
    model_choose(((Context *)data)->workbench, wants_variation ? "itv" : frame);
}

static void complete_spectrum(ACTION_ARGUMENTS)
{
    const Context *context = data;
    const LiveSolve *live = context->live;
    if (!live_solve_iterate(live) ||
        live_solve_iterate(live)->row.iteration < (int)run_warm_up_rows(live_solve_shown(live)) ||
        run_is_first_order(live_solve_shown(live)) ||
        problem_unknowns(live_solve_shown(live)->problem) > PDNCG_MAX_COMPLETE_SPECTRUM) {
        widget_tell(context->window,
                    _("A complete spectrum needs a Newton step with at most %d unknowns"),
                    PDNCG_MAX_COMPLETE_SPECTRUM);
        return;
    }
    spectrum_job_request_complete(context->workbench->spectrum_job, live_solve_iterate(live));
    widget_tell(context->window, _("Working out every eigenvalue of system %d…"),
                live_solve_iterate(live)->row.iteration + 1 -
                    (int)run_warm_up_rows(live_solve_shown(live)));
}

/* Showing a run takes its settings, so this is for settings that could not be solved. */
static void restore(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        edit_history_show_run(history_of(data), listed_run(data));
}

static void rename_run(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        edit_history_rename_run(history_of(data), listed_run(data),
                                g_variant_get_string(parameter, NULL));
}

static void pin(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        edit_history_pin_run(history_of(data), listed_run(data), !listed_run(data)->pinned);
}

static void delete_run(ACTION_ARGUMENTS)
{
    const Context *context = data;
    if (!listed_run(data))
        return;
    edit_history_delete_run(history_of(data), listed_run(data));
    gtk_widget_activate_action(context->window, "win.offer", "(sss)", _("Run deleted"), _("_Undo"),
                               "bench.undelete");
}

static void undelete(ACTION_ARGUMENTS)
{
    edit_history_undelete_run(history_of(data));
}

/* A model that is still being weighed would arrive after the step back. */
static void undo(ACTION_ARGUMENTS)
{
    workbench_drop_pending(((Context *)data)->workbench);
    edit_history_undo(history_of(data));
}

static void redo(ACTION_ARGUMENTS)
{
    workbench_drop_pending(((Context *)data)->workbench);
    edit_history_redo(history_of(data));
}

static void on_changed(GActionMap *actions, guint flags)
{
    Context *context = g_object_get_data(G_OBJECT(actions), "context");
    const LiveSolve *live = context->live;
    static const char *const ON_A_RUN[] = {"restore", "pin", "delete"};
    if (flags & CHANGED_SETTINGS && live_solve_is_flipped(live))
        g_object_set(context->live, "flipped", FALSE, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(ON_A_RUN); i++)
        actions_enable(actions, ON_A_RUN[i], run_list_length(runs_of(context)) > 0);
    if (flags & CHANGED_SETTINGS)
        g_simple_action_set_state(
            G_SIMPLE_ACTION(g_action_map_lookup_action(actions, "family")),
            g_variant_new_string(g_str_equal(control_model(live)->name, "itv") ? "itv" : "l1"));
}

static gboolean on_key_pressed(LiveSolve *live, guint key, guint code G_GNUC_UNUSED,
                               GdkModifierType state)
{
    if (gdk_keyval_to_lower(key) != GDK_KEY_b || state & (GDK_CONTROL_MASK | GDK_ALT_MASK))
        return FALSE;
    g_object_set(live, "flipped", TRUE, NULL);
    return TRUE;
}

static void on_key_released(LiveSolve *live, guint key)
{
    if (gdk_keyval_to_lower(key) == GDK_KEY_b)
        g_object_set(live, "flipped", FALSE, NULL);
}

/* A key that is let go in another window is never reported. */
static void on_activity_changed(LiveSolve *live, GParamSpec *property G_GNUC_UNUSED,
                                GtkWindow *window)
{
    if (!gtk_window_is_active(window))
        g_object_set(live, "flipped", FALSE, NULL);
}

static void flip_while_key_is_held(GtkWidget *window, LiveSolve *live)
{
    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_object(keys, "key-pressed", G_CALLBACK(on_key_pressed), live,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(keys, "key-released", G_CALLBACK(on_key_released), live,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(window, "notify::is-active", G_CALLBACK(on_activity_changed), live,
                            G_CONNECT_SWAPPED);
    gtk_widget_add_controller(window, keys);
}

void solve_actions_install(GtkWidget *window, Workbench *workbench)
{
    static const GActionEntry ACTIONS[] = {{"run", run},
                                           {"pause", pause_solve},
                                           {"run-or-pause", run_or_pause},
                                           {"step", step},
                                           {"stop", stop},
                                           {"seek", seek, "i"},
                                           {"set", set, "s"},
                                           {"scale", scale, "(sd)"},
                                           {"family", NULL, "s", "'itv'", choose_family},
                                           {"complete-spectrum", complete_spectrum},
                                           {"restore", restore},
                                           {"rename", rename_run, "s"},
                                           {"pin", pin},
                                           {"delete", delete_run},
                                           {"undelete", undelete},
                                           {"undo", undo},
                                           {"redo", redo}};
    Context *context = g_new(Context, 1);
    *context = (Context){window, workbench, workbench->live};
    GActionMap *actions = actions_install(window, "bench", ACTIONS, G_N_ELEMENTS(ACTIONS), context);
    g_object_set_data_full(G_OBJECT(actions), "context", context, g_free);
    g_autoptr(GPropertyAction) flip = g_property_action_new("flip", workbench->live, "flipped");
    g_action_map_add_action(actions, G_ACTION(flip));
    actions_bind_enabled(actions, "pause", workbench->live, "can-pause");
    actions_bind_enabled(actions, "stop", workbench->live, "can-stop");
    actions_bind_enabled(actions, "undo", workbench->history, "can-undo");
    actions_bind_enabled(actions, "redo", workbench->history, "can-redo");
    widget_follow(actions, workbench, G_CALLBACK(on_changed));
    flip_while_key_is_held(window, workbench->live);
}
