#include "app/jobs/spectrum-job.h"

#include "app/jobs/lane.h"
#include "app/jobs/timeline.h"
#include "app/solving/engine.h"

#include <stdatomic.h>

enum {
    RITZ_VALUES = 32,
    MOST_SYSTEMS = 40,
    SETTLING_MS = 120, /* a slider that rests this long may have been let go */
    REST_RATIO = 4,    /* beside a solve, it rests this many times as long as it worked */
};

struct SpectrumJob {
    Changes *changes;
    Lane *lane;
    Engine *engine; /* the lane's */
    Run *run;
    GPtrArray *points; /* Iterate: where each system of the run is formed */
    GArray *spectra;
    Iterate *requested;
    int viewers;
    bool busy, working;
    gint64 began_at, rests_until;
    guint timer;
    atomic_bool cancelled;
};

typedef struct {
    SpectrumJob *spectrum_job;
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
    problem_unref(task->problem);
    iterate_unref(task->iterate);
    spectrum_clear(&task->spectrum);
    g_free(task);
}

static bool is_cancelled(void *data)
{
    return atomic_load(&((SpectrumJob *)data)->cancelled);
}

/* A failure leaves the spectrum empty, so that it is not tried again. */
static void compute_spectra(void *data)
{
    SpectrumTask *task = data;
    Spectrum *spectrum = &task->spectrum;
    Engine *engine = task->spectrum_job->engine;
    task->used.threads = 1;
    if (!engine_visit(engine, task->problem, &task->used, task->iterate, NULL))
        return;
    for (int pencil = 0; pencil < 2 && !is_cancelled(task->spectrum_job); pencil++) {
        size_t count = spectrum->complete ? problem_unknowns(task->problem) : RITZ_VALUES;
        double *values = spectrum->values[pencil] = g_new(double, count);
        if (spectrum->complete
                ? pdncg_solver_spectrum(engine_solver(engine), pencil, values, NULL)
                : pdncg_solver_ritz(engine_solver(engine), pencil, values, &count, NULL))
            spectrum->counts[pencil] = count;
    }
}

/* The index at which the system is, or would go. */
static guint place_of(const SpectrumJob *spectrum_job, int system, const Spectrum **found)
{
    const Spectrum *spectra = (const Spectrum *)spectrum_job->spectra->data;
    guint index = 0;
    while (index < spectrum_job->spectra->len && spectra[index].system < system)
        index++;
    *found = index < spectrum_job->spectra->len && spectra[index].system == system ? &spectra[index]
                                                                                   : NULL;
    return index;
}

static bool is_known(const SpectrumJob *spectrum_job, const Iterate *iterate, bool complete)
{
    const Spectrum *found = NULL;
    place_of(spectrum_job, iterate->row.iteration + 1, &found);
    return found && (found->complete || !complete);
}

/* Ritz values of every system come before any complete spectrum, and the last system first. */
static Iterate *next_point(const SpectrumJob *spectrum_job, bool *complete)
{
    const guint count = spectrum_job->points->len, stride = count / MOST_SYSTEMS + 1;
    if (spectrum_job->viewers == 0 || count == 0 ||
        (spectrum_job->busy && g_get_monotonic_time() < spectrum_job->rests_until))
        return NULL;
    *complete = true;
    if (spectrum_job->requested && !is_known(spectrum_job, spectrum_job->requested, true))
        return spectrum_job->requested;
    const bool is_small = problem_unknowns(spectrum_job->run->problem) <= AUTOMATIC_SPECTRUM;
    for (int pass = 0; pass <= is_small; pass++) {
        *complete = pass;
        for (guint turn = 0; turn < count; turn += stride) {
            Iterate *point = spectrum_job->points->pdata[(turn + count - 1) % count];
            if (!is_known(spectrum_job, point, *complete))
                return point;
        }
    }
    return NULL;
}

static void keep_spectra(void *data);

static void begin_next(SpectrumJob *spectrum_job)
{
    static const TaskKind STUDY = {compute_spectra, keep_spectra, task_free};
    bool complete = false;
    Iterate *point =
        spectrum_job->working || spectrum_job->timer ? NULL : next_point(spectrum_job, &complete);
    if (!point)
        return;
    SpectrumTask *task = g_new(SpectrumTask, 1);
    *task = (SpectrumTask){spectrum_job,
                           problem_ref(spectrum_job->run->problem),
                           spectrum_job->run->used,
                           iterate_ref(point),
                           {point->row.iteration + 1, complete}};
    spectrum_job->working = true;
    spectrum_job->began_at = g_get_monotonic_time();
    atomic_store(&spectrum_job->cancelled, false);
    lane_push(spectrum_job->lane, &STUDY, task);
}

static void keep_spectra(void *data)
{
    SpectrumTask *task = data;
    SpectrumJob *spectrum_job = task->spectrum_job;
    const bool is_wanted = !is_cancelled(spectrum_job);
    const gint64 now = g_get_monotonic_time();
    spectrum_job->working = false;
    spectrum_job->rests_until = now + REST_RATIO * (now - spectrum_job->began_at);
    if (is_wanted) {
        const Spectrum *old = NULL;
        const guint index = place_of(spectrum_job, task->spectrum.system, &old);
        if (old)
            g_array_remove_index(spectrum_job->spectra, index);
        g_array_insert_val(spectrum_job->spectra, index, task->spectrum);
        task->spectrum = (Spectrum){0};
    }
    begin_next(spectrum_job);
    if (is_wanted)
        changes_emit(spectrum_job->changes, CHANGED_SPECTRA);
}

static void on_settled(void *data)
{
    SpectrumJob *spectrum_job = data;
    spectrum_job->timer = 0;
    begin_next(spectrum_job);
}

SpectrumJob *spectrum_job_new(Changes *changes)
{
    SpectrumJob *spectrum_job = g_new0(SpectrumJob, 1);
    spectrum_job->changes = changes;
    spectrum_job->engine = engine_new();
    engine_set_cancel(spectrum_job->engine, is_cancelled, spectrum_job);
    spectrum_job->lane = lane_new(true);
    spectrum_job->points = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    spectrum_job->spectra = g_array_new(FALSE, FALSE, sizeof(Spectrum));
    g_array_set_clear_func(spectrum_job->spectra, spectrum_clear);
    return spectrum_job;
}

void spectrum_job_free(SpectrumJob *spectrum_job)
{
    spectrum_job_set_run(spectrum_job, NULL, true);
    lane_free(spectrum_job->lane);
    engine_free(spectrum_job->engine);
    g_ptr_array_unref(spectrum_job->points);
    g_array_unref(spectrum_job->spectra);
    g_free(spectrum_job);
}

static void list_points(SpectrumJob *spectrum_job, const Run *run)
{
    if (run->history->len == 0 || run_is_first_order(run))
        return;
    if (run->start) {
        g_ptr_array_add(spectrum_job->points, iterate_ref(run->start));
    } else if (!run->warm) {
        const HistoryRow *first = &g_array_index(run->history, HistoryRow, 0);
        Iterate *zero = iterate_new();
        zero->row = (HistoryRow){.c = first->c, .mu = first->mu};
        zero->x = g_new0(double, problem_unknowns(run->problem));
        g_ptr_array_add(spectrum_job->points, zero);
    }
    for (guint i = 0; i < timeline_length(run); i++)
        g_ptr_array_add(spectrum_job->points, timeline_frame(run, i));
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

void spectrum_job_set_run(SpectrumJob *spectrum_job, Run *run, bool busy)
{
    const bool is_same = is_same_solve(spectrum_job->run, run);
    const bool rests = busy && !needs_help(run);
    if (rests || !is_same)
        atomic_store(&spectrum_job->cancelled, true);
    if (!is_same) {
        g_array_set_size(spectrum_job->spectra, 0);
        g_clear_pointer(&spectrum_job->requested, iterate_unref);
    }
    Run *former = spectrum_job->run;
    spectrum_job->run = run ? run_ref(run) : NULL;
    g_clear_pointer(&former, run_unref);
    spectrum_job->busy = busy;
    g_ptr_array_set_size(spectrum_job->points, 0);
    g_clear_handle_id(&spectrum_job->timer, g_source_remove);
    if (!run || rests)
        return;
    list_points(spectrum_job, run);
    if (busy)
        begin_next(spectrum_job);
    else
        spectrum_job->timer = g_timeout_add_once(SETTLING_MS, on_settled, spectrum_job);
}

void spectrum_job_watch(SpectrumJob *spectrum_job, int change)
{
    spectrum_job->viewers += change;
    if (spectrum_job->viewers == 0)
        atomic_store(&spectrum_job->cancelled, true);
    begin_next(spectrum_job);
}

void spectrum_job_request_complete(SpectrumJob *spectrum_job, Iterate *iterate)
{
    g_clear_pointer(&spectrum_job->requested, iterate_unref);
    spectrum_job->requested = iterate_ref(iterate);
    begin_next(spectrum_job);
    changes_emit(spectrum_job->changes, CHANGED_SPECTRA);
}

const GArray *spectrum_job_spectra(const SpectrumJob *spectrum_job)
{
    return spectrum_job->spectra;
}

bool spectrum_job_is_working(const SpectrumJob *spectrum_job)
{
    bool complete = false;
    return spectrum_job->working || next_point(spectrum_job, &complete);
}
