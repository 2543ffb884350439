#include "app/project/project.h"

static void free_sweep(void *data)
{
    ProjectSweep *sweep = data;
    for (size_t point = 0; point < sweep_points(&sweep->sweep); point++)
        g_clear_pointer(&sweep->runs[point], run_unref);
    g_free(sweep->runs);
    g_free(sweep);
}

Project *project_new(Source *source, const Settings *settings)
{
    Project *project = g_new0(Project, 1);
    project->source = source_ref(source);
    project->settings = *settings;
    project->runs = g_ptr_array_new_with_free_func((GDestroyNotify)run_unref);
    project->selected = -1;
    project->sweeps = g_ptr_array_new_with_free_func(free_sweep);
    project->view = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return project;
}

void project_free(Project *project)
{
    source_unref(project->source);
    g_clear_pointer(&project->painted, problem_unref);
    g_ptr_array_unref(project->runs);
    g_ptr_array_unref(project->sweeps);
    g_hash_table_unref(project->view);
    g_free(project);
}

void project_add_run(Project *project, Run *run)
{
    g_ptr_array_add(project->runs, run_ref(run));
}

void project_add_sweep(Project *project, const Sweep *sweep, Run *const *runs)
{
    ProjectSweep *added = g_new(ProjectSweep, 1);
    *added = (ProjectSweep){*sweep, g_new0(Run *, sweep_points(sweep))};
    for (size_t point = 0; point < sweep_points(sweep); point++)
        added->runs[point] = runs[point] ? run_ref(runs[point]) : NULL;
    g_ptr_array_add(project->sweeps, added);
}

/* Borrowed from `copies`, so that a run which appears twice is still one run. */
static Run *copy_run(GHashTable *copies, Run *run)
{
    Run *copy = run ? g_hash_table_lookup(copies, run) : NULL;
    if (!run || copy)
        return copy;
    copy = run_copy(run);
    g_hash_table_insert(copies, run, copy);
    return copy;
}

static void copy_view_entry(void *key, void *value, void *view)
{
    g_hash_table_insert(view, g_strdup(key), g_strdup(value));
}

Project *project_snapshot(const Project *project)
{
    g_autoptr(GHashTable) copies =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)run_unref);
    Project *snapshot = project_new(project->source, &project->settings);
    snapshot->painted = project->painted ? problem_ref(project->painted) : NULL;
    snapshot->selected = project->selected;
    for (guint i = 0; i < project->runs->len; i++)
        project_add_run(snapshot, copy_run(copies, project->runs->pdata[i]));
    for (guint i = 0; i < project->sweeps->len; i++) {
        const ProjectSweep *sweep = project->sweeps->pdata[i];
        g_autofree Run **runs = g_new0(Run *, sweep_points(&sweep->sweep));
        for (size_t point = 0; point < sweep_points(&sweep->sweep); point++)
            runs[point] = copy_run(copies, sweep->runs[point]);
        project_add_sweep(snapshot, &sweep->sweep, runs);
    }
    g_hash_table_foreach(project->view, copy_view_entry, snapshot->view);
    return snapshot;
}

Run *project_selected_run(const Project *project, GError **error)
{
    const GPtrArray *runs = project->runs;
    if (runs->len == 0) {
        app_fail(error, APP_ERROR_INPUT, _("the project has no finished run"));
        return NULL;
    }
    return runs->pdata[MIN((guint)project->selected, runs->len - 1)];
}
