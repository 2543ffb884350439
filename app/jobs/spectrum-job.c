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

typedef struct {
    Run *run;
    GPtrArray *points; /* Iterate: where each system of the run is formed */
} Subject;

struct SpectrumJob {
    Changes *changes;
    GCancellable *listener;
    GCancellable *cancellable; /* of the task in hand; NULL if there is none */
    Engine *engine;            /* NULL while a task has it */
    Subject subjects[2];       /* the run shown, and its ghost */
    Subject *in_hand;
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
    Spectrum *spectrum;
} SpectrumTask;

static void task_free(void *data)
{
    SpectrumTask *task = data;
    g_clear_pointer(&task->engine, engine_free);
    g_object_unref(task->cancellable);
    problem_unref(task->problem);
    iterate_unref(task->iterate);
    spectrum_unref(task->spectrum);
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
    Spectrum *spectrum = task->spectrum;
    Engine *engine = task->engine;
    engine_set_cancel(engine, is_cancelled, task->cancellable);
    task->used.threads = 1;
    if (!engine_visit(engine, task->problem, &task->used, task->iterate, NULL))
        return;
    for (int side = 0; side < SIDE_COUNT && !is_cancelled(task->cancellable); side++) {
        size_t count = spectrum->complete ? problem_unknowns(task->problem) : RITZ_VALUES;
        double *values = spectrum->values[side] = g_new(double, count);
        double *shares = spectrum->shares[side] = spectrum->complete ? NULL : g_new(double, count);
        if (spectrum->complete
                ? pdncg_solver_spectrum(engine_solver(engine), side, values, NULL)
                : pdncg_solver_density(engine_solver(engine), side, values, shares, &count, NULL))
            spectrum->counts[side] = count;
    }
}

static bool is_known(const Run *run, const Iterate *iterate, bool complete)
{
    const Spectrum *found = run_find_spectrum(run, iterate->row.iteration + 1);
    return found && (found->complete || !complete);
}

/* The last system comes first. */
static Iterate *unknown_point(const Subject *subject, bool complete)
{
    const guint count = subject->points->len, stride = count / MOST_SYSTEMS + 1;
    if (count == 0 || (complete && problem_unknowns(subject->run->problem) > AUTOMATIC_SPECTRUM))
        return NULL;
    for (guint turn = 0; turn < count; turn += stride) {
        Iterate *point = subject->points->pdata[(turn + count - 1) % count];
        if (!is_known(subject->run, point, complete))
            return point;
    }
    return NULL;
}

typedef struct {
    Iterate *point; /* NULL if there is nothing to do */
    size_t subject;
    bool complete;
} Turn;

/* Ritz values of every system come before any complete spectrum. */
static Turn next_turn(const SpectrumJob *job)
{
    const Subject *shown = &job->subjects[0];
    if (job->viewers == 0 || (job->busy && g_get_monotonic_time() < job->rests_until))
        return (Turn){0};
    if (shown->points->len > 0 && job->requested && !is_known(shown->run, job->requested, true))
        return (Turn){job->requested, 0, true};
    const Turn turns[] = {{unknown_point(shown, false)},
                          {unknown_point(shown, true), 0, true},
                          {unknown_point(&job->subjects[1], false), 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(turns); i++)
        if (turns[i].point)
            return turns[i];
    return (Turn){0};
}

static void keep_spectra(void *data);

static void begin_next(SpectrumJob *job)
{
    static const TaskKind SPECTRA = {compute_spectra, keep_spectra, task_free};
    const Turn turn = job->cancellable || job->timer ? (Turn){0} : next_turn(job);
    if (!turn.point)
        return;
    job->in_hand = &job->subjects[turn.subject];
    SpectrumTask *task = g_new(SpectrumTask, 1);
    job->cancellable = g_cancellable_new();
    *task = (SpectrumTask){job,
                           g_steal_pointer(&job->engine),
                           g_object_ref(job->cancellable),
                           problem_ref(job->in_hand->run->problem),
                           job->in_hand->run->used,
                           iterate_ref(turn.point),
                           spectrum_new(turn.point->row.iteration + 1, turn.complete)};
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
    if (is_wanted)
        run_keep_spectrum(job->in_hand->run, task->spectrum);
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
    for (size_t i = 0; i < G_N_ELEMENTS(job->subjects); i++)
        job->subjects[i].points = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    return job;
}

void spectrum_job_free(SpectrumJob *job)
{
    spectrum_job_set_runs(job, NULL, NULL, true);
    cancellable_drop(&job->listener);
    cancellable_drop(&job->cancellable);
    g_clear_pointer(&job->engine, engine_free);
    for (size_t i = 0; i < G_N_ELEMENTS(job->subjects); i++)
        g_ptr_array_unref(job->subjects[i].points);
    g_free(job);
}

static void list_points(GPtrArray *points, const Run *run)
{
    if (run->tiles || run->history->len == 0 || run_is_first_order(run))
        return;
    /* No Newton system is solved until the warm-up is over. */
    const int batches = (int)run_warm_up_rows(run);
    if (!run->x && run->history->len == (guint)batches)
        return;
    if (run->start && !batches) {
        g_ptr_array_add(points, iterate_ref(run->start));
    } else if (!run->warm && !batches) {
        const HistoryRow *first = &g_array_index(run->history, HistoryRow, 0);
        Iterate *zero = iterate_new();
        zero->row = (HistoryRow){.c = first->c, .mu = first->mu};
        zero->x = g_new0(double, problem_unknowns(run->problem));
        g_ptr_array_add(points, zero);
    }
    for (guint i = 0; i < timeline_length(run); i++) {
        g_autoptr(Iterate) frame = timeline_frame(run, i);
        if (frame->row.iteration >= batches && !frame->is_rounded)
            g_ptr_array_add(points, g_steal_pointer(&frame));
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

static void set_subject(SpectrumJob *job, Subject *subject, Run *run, bool rests)
{
    g_autoptr(Run) former = subject->run;
    const bool is_same = is_same_solve(former, run);
    if (job->in_hand == subject && (rests || !is_same))
        g_cancellable_cancel(job->cancellable);
    for (guint i = 0; is_same && former != run && i < former->spectra->len; i++)
        run_keep_spectrum(run, former->spectra->pdata[i]);
    subject->run = run ? run_ref(run) : NULL;
    g_ptr_array_set_size(subject->points, 0);
    if (run && !rests)
        list_points(subject->points, run);
}

void spectrum_job_set_runs(SpectrumJob *job, Run *run, Run *ghost, bool busy)
{
    const bool rests = busy && !needs_help(run);
    if (!is_same_solve(job->subjects[0].run, run))
        g_clear_pointer(&job->requested, iterate_unref);
    set_subject(job, &job->subjects[0], run, rests);
    set_subject(job, &job->subjects[1], ghost, busy);
    job->busy = busy;
    g_clear_handle_id(&job->timer, g_source_remove);
    if (!run || rests)
        return;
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

bool spectrum_job_is_working(const SpectrumJob *job)
{
    return job->cancellable || next_turn(job).point;
}
