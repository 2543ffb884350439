#include "app/document/source-job.h"

#include "app/import/import.h"
#include "app/jobs/task.h"

typedef struct {
    SourceJob *job;
    GCancellable *cancellable;
    size_t slice;
    Source *former, *source;
    GError *error;
} Request;

struct SourceJob {
    Changes *changes;
    Setup *setup;
    guint gesture;        /* one for all, so that leafing through a volume lists one run */
    GCancellable *active; /* of the request in hand; or NULL */
    Request *waiting;
    size_t slice;
};

static void request_free(void *data)
{
    Request *request = data;
    g_clear_object(&request->cancellable);
    g_clear_pointer(&request->former, source_unref);
    g_clear_pointer(&request->source, source_unref);
    g_clear_error(&request->error);
    g_free(request);
}

static void open_files(void *data)
{
    Request *request = data;
    request->source =
        source_open_slice(request->former, request->slice, request->cancellable, &request->error);
}

static void take_source(void *data);

static void begin_next(SourceJob *job)
{
    static const TaskKind OPEN = {open_files, take_source, request_free};
    if (job->active || !job->waiting)
        return;
    Request *request = g_steal_pointer(&job->waiting);
    job->active = g_cancellable_new();
    request->cancellable = g_object_ref(job->active);
    request->former = source_ref(setup_source(job->setup));
    task_run(&OPEN, request, job->active);
}

static void take_source(void *data)
{
    const Request *request = data;
    SourceJob *job = request->job;
    g_clear_object(&job->active);
    if (request->source)
        setup_set_slice(job->setup, request->source, job->gesture);
    else if (!job->waiting)
        changes_fail(job->changes, request->error);
    begin_next(job);
    changes_emit(job->changes, CHANGED_SLICE);
}

static void ask(SourceJob *job, size_t slice)
{
    g_clear_pointer(&job->waiting, request_free);
    job->waiting = g_new(Request, 1);
    *job->waiting = (Request){job, .slice = slice};
    job->slice = slice;
    begin_next(job);
    changes_emit(job->changes, CHANGED_SLICE);
}

void source_job_open_slice(SourceJob *job, size_t slice)
{
    const Source *source = setup_source(job->setup);
    if (source && source->slices.count > 1 &&
        MIN(slice, source->slices.count - 1) != source_job_slice(job))
        ask(job, MIN(slice, source->slices.count - 1));
}

size_t source_job_slice(const SourceJob *job)
{
    const Source *source = setup_source(job->setup);
    return job->active || !source ? job->slice : source->slices.index;
}

bool source_job_is_working(const SourceJob *job)
{
    return job->active != NULL;
}

void source_job_cancel(SourceJob *job)
{
    cancellable_drop(&job->active);
    g_clear_pointer(&job->waiting, request_free);
}

SourceJob *source_job_new(Changes *changes, Setup *setup)
{
    SourceJob *job = g_new(SourceJob, 1);
    *job = (SourceJob){changes, setup, setup_new_gesture(setup)};
    return job;
}

void source_job_free(SourceJob *job)
{
    source_job_cancel(job);
    g_free(job);
}
