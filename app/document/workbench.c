#include "app/document/workbench.h"
#include "app/document/preview.h"
#include "app/jobs/task.h"

/* A photo is reduced to this side at first, so that it follows the sliders. */
enum {
    WORKING_SIZE = 256
};

G_DEFINE_FINAL_TYPE(Workbench, workbench, G_TYPE_OBJECT)

static void workbench_finalize(GObject *object)
{
    Workbench *self = APP_WORKBENCH(object);
    cancellable_drop(&self->model_choice);
    race_free(self->race);
    sweep_job_free(self->sweep_job);
    source_job_free(self->source_job);
    painter_free(self->painter);
    live_solve_free(self->live);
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

static void workbench_init(Workbench *self)
{
    self->changes = g_object_new(APP_TYPE_CHANGES, NULL);
    /* The rest is for what the allocator and the panes hold beside the runs. */
    self->runs = run_list_new(self->changes, RUN_MEMORY_BUDGET / 4 * 3);
    self->spectrum_job = spectrum_job_new(self->changes);
    self->layer_cache = layer_cache_new(self->changes);
    self->live = live_solve_new(self->changes, self->runs, self->spectrum_job);
    self->source_job = source_job_new(self->changes, self->live);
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
    return self->live->state == LIVE_SOLVING || self->sweep_job->running || self->race->running ||
           self->model_choice || source_job_is_working(self->source_job) ||
           layer_cache_is_working(self->layer_cache);
}

static void load(Workbench *self, Source *source, const Settings *settings, Problem *painted)
{
    cancellable_drop(&self->model_choice);
    source_job_cancel(self->source_job);
    layer_cache_forget(self->layer_cache);
    sweep_job_load(self->sweep_job, NULL, NULL);
    race_clear(self->race);
    live_solve_load(self->live, source, settings, painted);
}

Settings workbench_first_settings(const Source *source)
{
    Settings suited = settings_defaults();
    if (!source->measured && !source->content->is_signal &&
        MAX(source->content->spec.height, source->content->spec.width) > WORKING_SIZE)
        suited.size = WORKING_SIZE;
    suited.region = preview_around(source->content, 0.5, 0.5);
    return suited;
}

void workbench_open_source(Workbench *self, Source *source, const Settings *settings)
{
    const Settings suited = workbench_first_settings(source);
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

void workbench_open_project(Workbench *self, const Project *project)
{
    load(self, project->source, &project->settings, project->painted);
    const char *picks = g_hash_table_lookup(project->view, "compared");
    for (guint i = 0; i < project->runs->len; i++) {
        run_list_add_stored(self->runs, project->runs->pdata[i]);
        if (picks && i < strlen(picks) && picks[i] == '1')
            run_list_pick(self->runs, project->runs->pdata[i], true);
    }
    if (project->sweeps->len > 0) {
        const ProjectSweep *last = project->sweeps->pdata[project->sweeps->len - 1];
        sweep_job_load(self->sweep_job, &last->sweep, last->runs);
    }
    if (project->runs->len > 0)
        live_solve_show(self->live, project_selected_run(project, NULL));
    else
        live_solve_run(self->live);
}

Project *workbench_to_project(const Workbench *self)
{
    const LiveSolve *live = self->live;
    g_autoptr(Project) project = project_new(live->setup.source, &live->setup.settings);
    GString *picks = g_string_new(NULL);
    project->painted = live->setup.painted ? problem_ref(live->setup.painted) : NULL;
    for (guint i = 0; i < run_list_length(self->runs); i++) {
        project_add_run(project, run_list_at(self->runs, i));
        g_string_append_c(picks,
                          run_list_is_picked(self->runs, run_list_at(self->runs, i)) ? '1' : '0');
    }
    g_hash_table_insert(project->view, g_strdup("compared"), g_string_free(picks, FALSE));
    project->selected = run_list_find(self->runs, live->shown.run);
    if (sweep_job_finished_runs(self->sweep_job))
        project_add_sweep(project, &self->sweep_job->sweep,
                          sweep_job_finished_runs(self->sweep_job));
    return project_snapshot(project);
}

void workbench_open_point(Workbench *self, size_t point)
{
    Run *run = point < self->sweep_job->points ? self->sweep_job->runs[point] : NULL;
    if (!run)
        return;
    run_list_add(self->runs, run, 0);
    live_solve_restore(self->live, run);
}

void workbench_delete_run(Workbench *self, Run *run)
{
    const bool was_shown = run == self->live->shown.run;
    run_list_delete(self->runs, run);
    const guint left = run_list_length(self->runs);
    if (was_shown)
        live_solve_show(self->live, left > 0 ? run_list_at(self->runs, left - 1) : NULL);
}

void workbench_start_race(Workbench *self)
{
    live_solve_stop(self->live);
    sweep_job_cancel(self->sweep_job);
    const Job job = live_solve_job(self->live);
    race_start(self->race, &job);
}
