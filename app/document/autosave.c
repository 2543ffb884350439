#include "app/document/autosave.h"

#include "app/jobs/task.h"

enum {
    LULL_MS = 1500
};

struct Autosave {
    Workbench *workbench;
    Recovery *recovery; /* NULL until there is something to keep */
    char *label;        /* of the copy that points are added to; NULL if there is none */
    guint timer;
    bool is_failing; /* and the user has been told */
    GCancellable *listener;
};

/* A point, or the whole copy, or with neither its removal. */
typedef struct {
    Autosave *autosave;
    Recovery *recovery;
    Project *project;
    Run *point;
    char *label;
    size_t turn;
    bool with_problem, keeps;
    GError *error;
} Write;

static void write_free(void *data)
{
    Write *write = data;
    g_clear_pointer(&write->project, project_free);
    g_clear_pointer(&write->point, run_unref);
    g_free(write->label);
    g_clear_error(&write->error);
    g_free(write);
}

static void write_files(void *data)
{
    Write *write = data;
    if (write->point)
        recovery_write_point(write->recovery, write->label, write->turn, write->point,
                             write->with_problem, &write->error);
    else
        recovery_write_copy(write->recovery, write->project, &write->error);
}

static void report_failure(Autosave *autosave, const GError *cause)
{
    g_autoptr(GError) error = NULL;
    app_fail(&error, APP_ERROR_INPUT,
             _("Unsaved runs cannot be kept for recovery, so save them as a project. %s"),
             cause->message);
    g_clear_pointer(&autosave->label, g_free);
    if (!autosave->is_failing)
        changes_fail(autosave->workbench->changes, error);
    autosave->is_failing = true;
}

static void report_write(void *data)
{
    const Write *write = data;
    if (write->error)
        report_failure(write->autosave, write->error);
    else
        write->autosave->is_failing = false;
}

static void begin_write(Autosave *autosave, Write write)
{
    static const TaskKind WRITE = {write_files, report_write, write_free};
    write.autosave = autosave;
    write.recovery = autosave->recovery;
    task_run_in_turn(&WRITE, g_memdup2(&write, sizeof write), autosave->listener);
}

static void write_whole(Autosave *autosave)
{
    g_autoptr(GError) error = NULL;
    g_clear_handle_id(&autosave->timer, g_source_remove);
    if (!autosave->recovery)
        autosave->recovery = recovery_new(&error);
    if (!autosave->recovery) {
        report_failure(autosave, error);
        return;
    }
    Project *project = workbench_to_project(autosave->workbench);
    g_free(autosave->label);
    autosave->label = recovery_label(project);
    begin_write(autosave, (Write){.project = project});
}

static gboolean on_lull(void *data)
{
    Autosave *autosave = data;
    if (live_solve_state(autosave->workbench->live) == LIVE_SOLVING ||
        autosave->workbench->race->running)
        return G_SOURCE_CONTINUE;
    autosave->timer = 0;
    write_whole(autosave);
    return G_SOURCE_REMOVE;
}

void autosave_schedule(Autosave *autosave)
{
    g_clear_handle_id(&autosave->timer, g_source_remove);
    autosave->timer = g_timeout_add(LULL_MS, on_lull, autosave);
}

void autosave_add_point(Autosave *autosave, size_t turn)
{
    const Sweep *sweep = &autosave->workbench->sweep_job->sweep;
    Run *const *runs = sweep_job_finished_runs(autosave->workbench->sweep_job);
    if (turn == 0 || !autosave->label) {
        write_whole(autosave);
        return;
    }
    Run *run = runs[sweep_point_at_turn(sweep, turn)];
    const Run *before = runs[sweep_point_at_turn(sweep, turn - 1)];
    begin_write(autosave, (Write){.point = run_ref(run),
                                  .label = g_strdup(autosave->label),
                                  .turn = turn,
                                  .with_problem = run->problem != before->problem});
}

void autosave_discard(Autosave *autosave)
{
    g_clear_handle_id(&autosave->timer, g_source_remove);
    g_clear_pointer(&autosave->label, g_free);
    if (autosave->recovery)
        begin_write(autosave, (Write){0});
}

static void release_files(void *data)
{
    const Write *write = data;
    recovery_free(write->recovery, write->keeps);
}

/* After the writes that use it. */
static void release(Autosave *autosave, bool keep)
{
    static const TaskKind RELEASE = {release_files, NULL, write_free};
    const Write write = {.recovery = g_steal_pointer(&autosave->recovery), .keeps = keep};
    g_clear_handle_id(&autosave->timer, g_source_remove);
    g_clear_pointer(&autosave->label, g_free);
    if (write.recovery)
        task_run_in_turn(&RELEASE, g_memdup2(&write, sizeof write), NULL);
}

void autosave_adopt(Autosave *autosave, Recovery *orphan)
{
    release(autosave, false);
    autosave->recovery = orphan;
}

Autosave *autosave_new(Workbench *workbench)
{
    Autosave *autosave = g_new(Autosave, 1);
    *autosave = (Autosave){workbench, .listener = g_cancellable_new()};
    return autosave;
}

void autosave_free(Autosave *autosave, bool keep)
{
    release(autosave, keep);
    cancellable_drop(&autosave->listener);
    g_free(autosave);
}
