#include "app/workbench/workbench.h"

static const size_t ITERATE_BUDGET = (size_t)192 << 20;

/* A photo is reduced to this side at first, so that it follows the sliders. */
enum {
    WORKING_SIZE = 256
};

G_DEFINE_FINAL_TYPE(Workbench, workbench, G_TYPE_OBJECT)

static void workbench_finalize(GObject *object)
{
    Workbench *self = APP_WORKBENCH(object);
    race_free(self->race);
    survey_free(self->survey);
    painter_free(self->painter);
    bench_free(self->bench);
    inspector_free(self->inspector);
    analyst_free(self->analyst);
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
    self->runs = run_list_new(self->changes, ITERATE_BUDGET);
    self->analyst = analyst_new(self->changes);
    self->inspector = inspector_new(self->changes);
    self->bench = bench_new(self->changes, self->runs, self->analyst);
    self->painter = painter_new(self->bench);
    self->survey = survey_new(self->changes);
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
    return self->bench->state == BENCH_SOLVING || self->survey->running || self->race->running ||
           inspector_is_working(self->inspector);
}

static void load(Workbench *self, Source *source, const Settings *settings, Problem *painted)
{
    inspector_forget(self->inspector);
    survey_load(self->survey, NULL, NULL);
    race_clear(self->race);
    bench_load(self->bench, source, settings, painted);
}

void workbench_open_source(Workbench *self, Source *source, const Settings *settings)
{
    Settings suited = settings_defaults();
    if (!source->measured && !source->is_signal &&
        MAX(source->height, source->width) > WORKING_SIZE)
        suited.size = WORKING_SIZE;
    load(self, source, settings ? settings : &suited, NULL);
    bench_run(self->bench);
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
        run_list_add(self->runs, project->runs->pdata[i], 0);
        if (picks && i < strlen(picks) && picks[i] == '1')
            run_list_pick(self->runs, project->runs->pdata[i], true);
    }
    if (project->sweeps->len > 0) {
        const ProjectSweep *last = project->sweeps->pdata[project->sweeps->len - 1];
        survey_load(self->survey, &last->sweep, last->runs);
    }
    if (project->runs->len > 0)
        bench_show(self->bench, project_selected_run(project, NULL));
    else
        bench_run(self->bench);
}

Project *workbench_to_project(const Workbench *self)
{
    const Bench *bench = self->bench;
    g_autoptr(Project) project = project_new(bench->source, &bench->settings);
    GString *picks = g_string_new(NULL);
    project->painted = bench->painted ? problem_ref(bench->painted) : NULL;
    for (guint i = 0; i < run_list_length(self->runs); i++) {
        project_add_run(project, run_list_at(self->runs, i));
        g_string_append_c(picks,
                          run_list_is_picked(self->runs, run_list_at(self->runs, i)) ? '1' : '0');
    }
    g_hash_table_insert(project->view, g_strdup("compared"), g_string_free(picks, FALSE));
    project->selected = run_list_find(self->runs, bench->shown);
    if (self->survey->solved > 0)
        project_add_sweep(project, &self->survey->sweep, self->survey->runs);
    return project_snapshot(project);
}

void workbench_open_point(Workbench *self, size_t point)
{
    Run *run = point < self->survey->points ? self->survey->runs[point] : NULL;
    if (!run)
        return;
    run_list_add(self->runs, run, 0);
    bench_restore(self->bench, run);
}

void workbench_delete_run(Workbench *self, Run *run)
{
    const bool was_shown = run == self->bench->shown;
    run_list_delete(self->runs, run);
    const guint left = run_list_length(self->runs);
    if (was_shown)
        bench_show(self->bench, left > 0 ? run_list_at(self->runs, left - 1) : NULL);
}

void workbench_start_race(Workbench *self)
{
    bench_stop(self->bench);
    survey_cancel(self->survey);
    const Job job = bench_job(self->bench);
    race_start(self->race, &job);
}
