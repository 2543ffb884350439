#include "app/jobs/spectrum-job.h"

#include "app/jobs/task.h"
#include "app/jobs/timeline.h"
#include "app/solving/engine.h"

enum {
    RITZ_VALUES = 32,
    MOST_SYSTEMS = 40,
    SETTLING_MS = 120, /* a slider that rests this long may have been let go */
    REST_RATIO = 4,    /* beside a solve, it rests this many times as long as it worked */
};

struct SpectrumJob {
    Changes *changes;
    GCancellable *listener;
    GCancellable *cancellable; /* of the task in hand; NULL if there is none */
    Engine *engine;            /* NULL while a task has it */
    Run *run;
    GPtrArray *points; /* Iterate: where each system of the run is formed */
    GArray *spectra;
    Iterate *requested;
    int viewers;
    bool busy;
    gint64 began_at, rests_until;
    guint timer;
};

typedef struct {
    SpectrumJob *job;
    Engine *engine;
    GCancellable *cancellable;
    Problem *problem;
    Settings used;
    Iterate *iterate;
    Spectrum spectrum;
} SpectrumTask;

static void spectrum_clear(void *data)
{
    Spectrum *spectrum = data;
    g_free(spectrum->values[0]);
    g_free(spectrum->values[1]);
}

static void task_free(void *data)
{
    SpectrumTask *task = data;
    g_clear_pointer(&task->engine, engine_free);
    g_object_unref(task->cancellable);
    problem_unref(task->problem);
    iterate_unref(task->iterate);
    spectrum_clear(&task->spectrum);
    g_free(task);
}

static bool is_cancelled(void *data)
{
    return g_cancellable_is_cancelled(data);
}

/* A failure leaves the spectrum empty, so that it is not tried again. */
static void compute_spectra(void *data)
{
    SpectrumTask *task = data;
    Spectrum *spectrum = &task->spectrum;
    Engine *engine = task->engine;
    engine_set_cancel(engine, is_cancelled, task->cancellable);
    task->used.threads = 1;
    if (!engine_visit(engine, task->problem, &task->used, task->iterate, NULL))
        return;
    for (int pencil = 0; pencil < 2 && !is_cancelled(task->cancellable); pencil++) {
        size_t count = spectrum->complete ? problem_unknowns(task->problem) : RITZ_VALUES;
        double *values = spectrum->values[pencil] = g_new(double, count);
        if (spectrum->complete
                ? pdncg_solver_spectrum(engine_solver(engine), pencil, values, NULL)
                : pdncg_solver_ritz(engine_solver(engine), pencil, values, &count, NULL))
            spectrum->counts[pencil] = count;
    }
}

/* The index at which the system is, or would go. */
static guint place_of(const SpectrumJob *job, int system, const Spectrum **found)
{
    const Spectrum *spectra = (const Spectrum *)job->spectra->data;
    guint index = 0;
    while (index < job->spectra->len && spectra[index].system < system)
        index++;
    *found = index < job->spectra->len && spectra[index].system == system ? &spectra[index] : NULL;
    return index;
}

static bool is_known(const SpectrumJob *job, const Iterate *iterate, bool complete)
{
    const Spectrum *found = NULL;
    place_of(job, iterate->row.iteration + 1, &found);
    return found && (found->complete || !complete);
}

/* Ritz values of every system come before any complete spectrum, and the last system first. */
static Iterate *next_point(const SpectrumJob *job, bool *complete)
{
    const guint count = job->points->len, stride = count / MOST_SYSTEMS + 1;
    if (job->viewers == 0 || count == 0 || (job->busy && g_get_monotonic_time() < job->rests_until))
        return NULL;
    *complete = true;
    if (job->requested && !is_known(job, job->requested, true))
        return job->requested;
    const bool is_small = problem_unknowns(job->run->problem) <= AUTOMATIC_SPECTRUM;
    for (int pass = 0; pass <= is_small; pass++) {
        *complete = pass;
        for (guint turn = 0; turn < count; turn += stride) {
            Iterate *point = job->points->pdata[(turn + count - 1) % count];
            if (!is_known(job, point, *complete))
                return point;
        }
    }
    return NULL;
}

static void keep_spectra(void *data);

static void begin_next(SpectrumJob *job)
{
    static const TaskKind SPECTRA = {compute_spectra, keep_spectra, task_free};
    bool complete = false;
    Iterate *point = job->cancellable || job->timer ? NULL : next_point(job, &complete);
    if (!point)
        return;
    SpectrumTask *task = g_new(SpectrumTask, 1);
    job->cancellable = g_cancellable_new();
    *task = (SpectrumTask){job,
                           g_steal_pointer(&job->engine),
                           g_object_ref(job->cancellable),
                           problem_ref(job->run->problem),
                           job->run->used,
                           iterate_ref(point),
                           {point->row.iteration + 1, complete}};

    job->began_at = g_get_monotonic_time();

    task_run(&SPECTRA, task, job->listener);
}

static void keep_spectra(void *data)
{
    SpectrumTask *task = data;
    SpectrumJob *job = task->job;
    const bool is_wanted = !is_cancelled(task->cancellable);
    const gint64 now = g_get_monotonic_time();
    job->engine = g_steal_pointer(&task->engine);
    g_clear_object(&job->cancellable);
    job->rests_until = now + REST_RATIO * (now - job->began_at);
    if (is_wanted) {
        const Spectrum *old = NULL;
        const guint index = place_of(job, task->spectrum.system, &old);
        if (old)
            g_array_remove_index(job->spectra, index);
        g_array_insert_val(job->spectra, index, task->spectrum);
        task->spectrum = (Spectrum){0};
    }
    begin_next(job);
    if (is_wanted)
        changes_emit(job->changes, CHANGED_SPECTRA);
}

static void on_settled(void *data)
{
    SpectrumJob *job = data;
    job->timer = 0;
    begin_next(job);
}

SpectrumJob *spectrum_job_new(Changes *changes)
{
    SpectrumJob *job = g_new0(SpectrumJob, 1);
    job->changes = changes;
    job->engine = engine_new();
    job->listener = g_cancellable_new();
    job->points = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    job->spectra = g_array_new(FALSE, FALSE, sizeof(Spectrum));
    g_array_set_clear_func(job->spectra, spectrum_clear);
    return job;
}

void spectrum_job_free(SpectrumJob *job)
{
    spectrum_job_set_run(job, NULL, true);
    cancellable_drop(&job->listener);
    cancellable_drop(&job->cancellable);
    g_clear_pointer(&job->engine, engine_free);
    g_ptr_array_unref(job->points);
    g_array_unref(job->spectra);
    g_free(job);
}

static void list_points(SpectrumJob *job, const Run *run)
{
    if (run->history->len == 0 || run_is_first_order(run))
        return;
    /* No Newton system is solved until the warm-up is over. */
    const int batches = (int)run_warm_up_rows(run);
    if (!run->x && run->history->len == (guint)batches)
        return;
    if (run->start && !batches) {
        g_ptr_array_add(job->points, iterate_ref(run->start));
    } else if (!run->warm && !batches) {
        const HistoryRow *first = &g_array_index(run->history, HistoryRow, 0);
        Iterate *zero = iterate_new();
        zero->row = (HistoryRow){.c = first->c, .mu = first->mu};
        zero->x = g_new0(double, problem_unknowns(run->problem));
        g_ptr_array_add(job->points, zero);
    }
    for (guint i = 0; i < timeline_length(run); i++) {
        g_autoptr(Iterate) frame = timeline_frame(run, i);
        if (frame->row.iteration >= batches)
            g_ptr_array_add(job->points, g_steal_pointer(&frame));
    }
}

/* Copies of a run in progress share their first iterate. */
static bool is_same_solve(const Run *a, const Run *b)
{
    return a == b || (a && b && a->iterates->len > 0 && b->iterates->len > 0 &&
                      a->iterates->pdata[0] == b->iterates->pdata[0]);
}

/* Flexible PCG yields no Ritz values, which would leave the plot empty through a long solve. */
static bool needs_help(const Run *run)
{
    const GPtrArray *kept = run ? run->iterates : NULL;
    const Iterate *last = kept && kept->len > 0 ? kept->pdata[kept->len - 1] : NULL;
    return last && !run->x && last->ritz_count == 0 && last->row.seconds > 0.5;
}

void spectrum_job_set_run(SpectrumJob *job, Run *run, bool busy)
{
    const bool is_same = is_same_solve(job->run, run);
    const bool rests = busy && !needs_help(run);
    if (rests || !is_same)
        g_cancellable_cancel(job->cancellable);
    if (!is_same) {
        g_array_set_size(job->spectra, 0);
        g_clear_pointer(&job->requested, iterate_unref);
    }
    Run *former = job->run;
    job->run = run ? run_ref(run) : NULL;
    g_clear_pointer(&former, run_unref);
    job->busy = busy;
    g_ptr_array_set_size(job->points, 0);
    g_clear_handle_id(&job->timer, g_source_remove);
    if (!run || rests || run->tiles)
        return;
    list_points(job, run);
    if (busy)
        begin_next(job);
    else
        job->timer = g_timeout_add_once(SETTLING_MS, on_settled, job);
}

void spectrum_job_watch(SpectrumJob *job, int change)
{
    job->viewers += change;
    if (job->viewers == 0)
        g_cancellable_cancel(job->cancellable);
    begin_next(job);
}

void spectrum_job_request_complete(SpectrumJob *job, Iterate *iterate)
{
    g_clear_pointer(&job->requested, iterate_unref);
    job->requested = iterate_ref(iterate);
    begin_next(job);
    changes_emit(job->changes, CHANGED_SPECTRA);
}

const GArray *spectrum_job_spectra(const SpectrumJob *job)
{
    return job->spectra;
}

bool spectrum_job_is_working(const SpectrumJob *job)
{
    bool complete = false;
    return job->cancellable || next_point(job, &complete);
}
