#include "app/document/model-choice.h"

#include "app/inspect/penalty.h"
#include "app/jobs/task.h"

#include <math.h>

typedef struct {
    Workbench *workbench;
    Problem *problem;
    Iterate *iterate;
    Settings used, wanted;
    double c;
} Reweighing;

static void apply(Workbench *workbench, const char *model, double c)
{
    Settings settings = *setup_settings(workbench->setup);
    settings.model = model;
    settings.preconditioner = "auto";
    if (isnormal(c))
        settings_set_number(&settings, setting_find("c"), c);
    cancellable_drop(&workbench->model_choice);
    setup_edit(workbench->setup, &settings, 0);
}

static void reweigh(void *data)
{
    Reweighing *task = data;
    const double c = task->used.c * penalty_total(task->problem, &task->used, task->iterate->x) /
                     penalty_total(task->problem, &task->wanted, task->iterate->x);
    if (!isnormal(c) || !number_parse(number_text(c, 2).text, &task->c))
        task->c = NAN;
}

static void apply_reweighed(void *data)
{
    const Reweighing *task = data;
    apply(task->workbench, task->wanted.model, task->c);
}

static void reweighing_free(void *data)
{
    Reweighing *task = data;
    problem_unref(task->problem);
    iterate_unref(task->iterate);
    g_free(task);
}

/* NAN if no listed run has that model and operator. */
static double last_c_of(const RunList *runs, const Settings *settings)
{
    for (guint i = run_list_length(runs); i-- > 0;) {
        const Run *run = run_list_at(runs, i);
        if (g_str_equal(run->used.model, settings->model) &&
            g_str_equal(run->asked.operator_name, settings->operator_name))
            return run->used.c;
    }
    return NAN;
}

void model_choose(Workbench *workbench, const char *model)
{
    static const TaskKind REWEIGH = {reweigh, apply_reweighed, reweighing_free};
    const SetupState *setup = setup_state(workbench->setup);
    const Run *shown = live_solve_shown(workbench->live);
    Iterate *iterate = live_solve_iterate(workbench->live);
    Settings wanted = setup->settings;
    wanted.model =
        model_with(wanted.model, 0, (Penalty){model, model_of(wanted.model).penalties[0].kappa});
    const bool is_typed = wanted.c > 0 && !setup->c_is_chosen;
    const double c = is_typed ? last_c_of(workbench->runs, &wanted) : NAN;
    if (!is_typed || !isnan(c) || !iterate) {
        apply(workbench, wanted.model, c);
        return;
    }
    Reweighing *task = g_new(Reweighing, 1);
    *task = (Reweighing){workbench, problem_ref(shown->problem), iterate_ref(iterate), shown->used,
                         wanted};
    cancellable_drop(&workbench->model_choice);
    workbench->model_choice = g_cancellable_new();
    task_run(&REWEIGH, task, workbench->model_choice);
}
