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

static RunList *runs_of(void *data)
{
    return ((Context *)data)->workbench->runs;
}

/* The run shown, if it is in the list. */
static Run *listed_run(void *data)
{
    return run_list_find(runs_of(data), live_of(data)->shown.run) >= 0 ? live_of(data)->shown.run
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
    (live_of(data)->state == LIVE_SOLVING ? live_solve_pause : live_solve_run)(live_of(data));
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
    const int frame = (int)live_of(data)->shown.frame + g_variant_get_int32(parameter);
    live_solve_seek(live_of(data), MAX(frame, 0));
}

/* "name=value name=value …" */
static void set(ACTION_ARGUMENTS)
{
    Settings settings = live_of(data)->setup.settings;
    g_autoptr(GError) error = NULL;
    if (settings_apply(&settings, g_variant_get_string(parameter, NULL), &error))
        live_solve_edit(live_of(data), &settings, 0);
    else
        widget_complain(((Context *)data)->window, error);
}

/* A setting's name, and the factor to multiply it by. */
static void scale(ACTION_ARGUMENTS)
{
    LiveSolve *live = live_of(data);
    Settings settings = live->setup.settings;
    const char *name = NULL;
    double factor = 1, value = 0;
    g_variant_get(parameter, "(&sd)", &name, &factor);
    const Setting *setting = setting_find(name);
    if (!setting || setting->type != SETTING_REAL ||
        !number_parse(number_text(factor * control_value(live, setting), 3).text, &value) ||
        value <= 0)
        return;
    settings_set_number(&settings, setting, value);
    live_solve_edit(live, &settings, 0);
    widget_tell(((Context *)data)->window, "%s = %s", setting->label, number_text(value, 3).text);
}

static void choose_family(ACTION_ARGUMENTS)
{
    const LiveSolve *live = live_of(data);
    const bool wants_variation = g_str_equal(g_variant_get_string(parameter, NULL), "itv");
    if (!live->setup.source || wants_variation == g_str_equal(control_model(live)->name, "itv"))
        return;
    const char *frame = live->setup.source->content->is_signal ? "gabor" : "haar-frame";
    model_choose(((Context *)data)->workbench, wants_variation ? "itv" : frame);
}

static void complete_spectrum(ACTION_ARGUMENTS)
{
    const Context *context = data;
    const LiveSolve *live = context->live;
    if (!live->shown.iterate || run_is_first_order(live->shown.run) ||
        problem_unknowns(live->shown.run->problem) > PDNCG_MAX_COMPLETE_SPECTRUM) {
        widget_tell(context->window,
                    _("A complete spectrum needs a Newton step with at most %d unknowns"),
                    PDNCG_MAX_COMPLETE_SPECTRUM);
        return;
    }
    spectrum_job_request_complete(context->workbench->spectrum_job, live->shown.iterate);
    widget_tell(context->window, _("Working out every eigenvalue of system %d…"),
                live->shown.iterate->row.iteration + 1);
}

static void restore(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        live_solve_restore(live_of(data), listed_run(data));
}

static void rename_run(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        run_list_rename(runs_of(data), listed_run(data), g_variant_get_string(parameter, NULL));
}

static void pin(ACTION_ARGUMENTS)
{
    if (listed_run(data))
        run_list_pin(runs_of(data), listed_run(data), !listed_run(data)->pinned);
}

static void delete_run(ACTION_ARGUMENTS)
{
    const Context *context = data;
    if (!listed_run(data))
        return;
    workbench_delete_run(context->workbench, listed_run(data));
    gtk_widget_activate_action(context->window, "win.offer", "(sss)", _("Run deleted"), _("_Undo"),
                               "bench.undelete");
}

static void undelete(ACTION_ARGUMENTS)
{
    Run *restored = run_list_undo(runs_of(data));
    if (restored)
        live_solve_show(live_of(data), restored);
}

static void undo(ACTION_ARGUMENTS)
{
    Painter *painter = ((Context *)data)->workbench->painter;
    if (painter_can_undo(painter))
        painter_undo(painter);
    else
        undelete(action, parameter, data);
}

static void on_changed(GActionMap *actions, guint flags)
{
    Context *context = g_object_get_data(G_OBJECT(actions), "context");
    const LiveSolve *live = context->live;
    static const char *const ON_A_RUN[] = {"restore", "pin", "delete"};
    /* Buttons that blinked with every brief solve of a drag would only distract. */
    const bool is_solving = live->state == LIVE_SOLVING;
    actions_enable(actions, "pause", is_solving || live->is_dragged);
    actions_enable(actions, "stop", live->state != LIVE_IDLE || live->is_dragged);
    for (size_t i = 0; i < G_N_ELEMENTS(ON_A_RUN); i++)
        actions_enable(actions, ON_A_RUN[i], run_list_length(runs_of(context)) > 0);
    if (flags & CHANGED_SETTINGS)
        g_simple_action_set_state(
            G_SIMPLE_ACTION(g_action_map_lookup_action(actions, "family")),
            g_variant_new_string(g_str_equal(control_model(live)->name, "itv") ? "itv" : "l1"));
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
                                           {"undo", undo}};
    Context *context = g_new(Context, 1);
    *context = (Context){window, workbench, workbench->live};
    GActionMap *actions = actions_install(window, "bench", ACTIONS, G_N_ELEMENTS(ACTIONS), context);
    g_object_set_data_full(G_OBJECT(actions), "context", context, g_free);
    widget_follow(actions, workbench, G_CALLBACK(on_changed));
}
