#include "app/document/workbench.h"

#include "app/jobs/task.h"
#include "app/simulate/sampling.h"

G_DEFINE_FINAL_TYPE(Workbench, workbench, G_TYPE_OBJECT)

static void workbench_finalize(GObject *object)
{
    Workbench *self = APP_WORKBENCH(object);
    cancellable_drop(&self->model_choice);
    race_free(self->race);
    sweep_job_free(self->sweep_job);
    source_job_free(self->source_job);
    painter_free(self->painter);
    g_object_unref(self->history);
    g_object_unref(self->live);
    g_object_unref(self->setup);
    layer_cache_free(self->layer_cache);
    spectrum_job_free(self->spectrum_job);
    run_list_free(self->runs);
    g_object_unref(self->changes);
    G_OBJECT_CLASS(workbench_parent_class)->finalize(object);
}

static void workbench_class_init(WorkbenchClass *class)
{
    G_OBJECT_CLASS(class)->finalize = workbench_finalize;
}

/* A layer of another kind of source would stand in until its own is ready. */
static void on_source_changed(Workbench *self)
{
    const Run *shown = live_solve_shown(self->live);
    if (shown && shown->source && shown->source->kind != setup_source(self->setup)->kind)
        layer_cache_forget(self->layer_cache);
}

static void workbench_init(Workbench *self)
{
    self->changes = g_object_new(APP_TYPE_CHANGES, NULL);
    /* The rest is for what the allocator and the panes hold beside the runs. */
    self->runs = run_list_new(self->changes, RUN_MEMORY_BUDGET / 4 * 3);
    self->spectrum_job = spectrum_job_new(self->changes);
    self->layer_cache = layer_cache_new(self->changes);
    self->setup = setup_new(self->changes);
    self->live = live_solve_new(self->changes, self->setup, self->runs, self->spectrum_job);
    self->history = edit_history_new(self->live, self->runs);
    self->source_job = source_job_new(self->changes, self->setup);
    g_signal_connect_swapped(self->setup, "notify::source", G_CALLBACK(on_source_changed), self);
    self->painter = painter_new(self->live);
    self->sweep_job = sweep_job_new(self->changes);
    self->race = race_new(self->changes);
}

Workbench *workbench_new(void)
{
    return g_object_new(APP_TYPE_WORKBENCH, NULL);
}

void workbench_listen(Workbench *self, GCallback changed, void *listener)
{
    g_signal_connect_object(self->changes, "changed", changed, listener, G_CONNECT_SWAPPED);
}

bool workbench_is_busy(const Workbench *self)
{
    return live_solve_state(self->live) == LIVE_SOLVING || self->sweep_job->running ||
           self->race->running || self->model_choice || source_job_is_working(self->source_job) ||
           layer_cache_is_working(self->layer_cache);
}

void workbench_drop_pending(Workbench *self)
{
    cancellable_drop(&self->model_choice);
    source_job_cancel(self->source_job);
}

static void load(Workbench *self, Source *source, const Settings *settings, Problem *painted)
{
    workbench_drop_pending(self);
    layer_cache_forget(self->layer_cache);
    sweep_job_load(self->sweep_job, NULL, NULL);
    race_clear(self->race);
    edit_history_clear(self->history);
    live_solve_load(self->live, source, settings, painted);
}

void workbench_open_source(Workbench *self, Source *source, const Settings *settings)
{
    const Settings suited = first_settings(source);
    load(self, source, settings ? settings : &suited, NULL);
    live_solve_run(self->live);
}

bool workbench_open_example(Workbench *self, const char *name, GError **error)
{
    const Example *example = example_find(name, error);
    g_autoptr(Source) source = example ? example_source(example, error) : NULL;
    if (!source)
        return false;
    const Settings settings = example_settings(example);
    workbench_open_source(self, source, &settings);
    return true;
}

void workbench_reopen(Workbench *self, Source *source)
{
    workbench_drop_pending(self);
    setup_reopen(self->setup, source);
}

static void list_stored_runs(Workbench *self, const Project *project)
{
    const char *picks = g_hash_table_lookup(project->view, "compared");
    const char *next = g_hash_table_lookup(project->view, "next-run");
    for (guint i = 0; i < project->runs->len; i++) {
        Run *run = project->runs->pdata[i];
        g_auto(SetupState) state = setup_state_of_run(run, project->source);
        run_list_add(
            self->runs, run,
            (RunOrigin){&state, i > 0 ? project->runs->pdata[i - 1] : NULL, .is_stored = true});
        if (picks && i < strlen(picks) && picks[i] == '1')
            run_list_pick(self->runs, run, true);
    }
    run_list_skip_to_number(self->runs, next ? g_ascii_strtoll(next, NULL, 10) : 0);
}

/* Settings that no run was made for are one step back. */
static void show_stored_run(Workbench *self, Run *run)
{
    SetupState state = *run_list_setup(self->runs, run);
    if (setup_settings(self->setup)->c == 0)
        state.settings.c = run->asked.c;
    if (setup_state_equal(&state, setup_state(self->setup)))
        live_solve_show(self->live, run);
    else
        edit_history_show_run(self->history, run);
}

void workbench_open_project(Workbench *self, const Project *project)
{
    load(self, project->source, &project->settings, project->painted);
    list_stored_runs(self, project);
    if (project->sweeps->len > 0) {
        const ProjectSweep *last = project->sweeps->pdata[project->sweeps->len - 1];
        sweep_job_load(self->sweep_job, &last->sweep, last->runs);
    }
    Run *selected = project_selected_run(project, NULL);
    if (run_list_find(self->runs, selected) >= 0)
        show_stored_run(self, selected);
    else
        live_solve_run(self->live);
    changes_load_view(self->changes, project->view);
}

Project *workbench_to_project(const Workbench *self)
{
    g_autoptr(Project) project =
        project_new(setup_source(self->setup), setup_settings(self->setup));
    Problem *painted = live_solve_painted(self->live);
    GString *picks = g_string_new(NULL);
    project->painted = painted ? problem_ref(painted) : NULL;
    for (guint i = 0; i < run_list_length(self->runs); i++) {
        project_add_run(project, run_list_at(self->runs, i));
        g_string_append_c(picks,
                          run_list_is_picked(self->runs, run_list_at(self->runs, i)) ? '1' : '0');
    }
    g_hash_table_insert(project->view, g_strdup("compared"), g_string_free(picks, FALSE));
    g_hash_table_insert(project->view, g_strdup("next-run"),
                        g_strdup_printf("%ld", run_list_next_number(self->runs)));
    changes_save_view(self->changes, project->view);
    project->selected = run_list_find(self->runs, live_solve_shown(self->live));
    if (sweep_job_finished_runs(self->sweep_job))
        project_add_sweep(project, &self->sweep_job->sweep,
                          sweep_job_finished_runs(self->sweep_job));
    return project_snapshot(project);
}

void workbench_open_point(Workbench *self, size_t point)
{
    Run *run = point < self->sweep_job->points ? self->sweep_job->runs[point] : NULL;
    if (run)
        edit_history_show_run(self->history, run);
}

void workbench_start_race(Workbench *self)
{
    live_solve_stop(self->live);
    sweep_job_cancel(self->sweep_job);
    const Job job = live_solve_job(self->live);
    race_start(self->race, &job);
}

char *workbench_command(const Workbench *self, bool *needs_set)
{
    static const char *const SET[] = {"measurements.npz", NULL};
    const Run *run = live_solve_shown(self->live);
    Settings settings = run_exact_settings(run);
    const Settings defaults = settings_defaults();
    const Source *source = run->source ? run->source : setup_source(self->setup);
    /* Of measurements, the command refuses a sampling flag that has no effect. */
    for (size_t i = 0; source->measured && setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        g_autofree char *usual = settings_get_text(&defaults, setting);
        if (setting->group == SETTING_SAMPLING && !sampling_applies(source, &settings, setting))
            settings_set_text(&settings, setting->name, usual, NULL);
    }
    *needs_set = !source->arguments || run->is_painted;
    return settings_command(&settings, *needs_set ? SET : (const char *const *)source->arguments,
                            !*needs_set, "result.npy");
}
