#include "app/workbench/analyst.h"

#include "app/solving/engine.h"
#include "app/workbench/lane.h"
#include "app/workbench/portrait.h"
#include "app/workbench/timeline.h"

#include <stdatomic.h>

enum {
    RITZ_VALUES = 32,
    MOST_SYSTEMS = 40,
    SETTLING_MS = 120, /* a slider that rests this long may have been let go */
    REST_RATIO = 4,    /* beside a solve, it rests this many times as long as it worked */
};

struct Analyst {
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
    Analyst *analyst;
    Problem *problem;
    Settings used;
    Iterate *iterate;
    Spectrum spectrum;
} Study;

static void spectrum_clear(void *data)
{
    Spectrum *spectrum = data;
    g_free(spectrum->values[0]);
    g_free(spectrum->values[1]);
}

static void study_free(void *data)
{
    Study *study = data;
    problem_unref(study->problem);
    iterate_unref(study->iterate);
    spectrum_clear(&study->spectrum);
    g_free(study);
}

static bool is_cancelled(void *data)
{
    return atomic_load(&((Analyst *)data)->cancelled);
}

/* A failure leaves the spectrum empty, so that it is not tried again. */
static void study_system(void *data)
{
    Study *study = data;
    Spectrum *spectrum = &study->spectrum;
    Engine *engine = study->analyst->engine;
    study->used.threads = 1;
    if (!engine_visit(engine, study->problem, &study->used, study->iterate, NULL))
        return;
    for (int pencil = 0; pencil < 2 && !is_cancelled(study->analyst); pencil++) {
        size_t count = spectrum->complete ? problem_unknowns(study->problem) : RITZ_VALUES;
        double *values = spectrum->values[pencil] = g_new(double, count);
        if (spectrum->complete
                ? pdncg_solver_spectrum(engine_solver(engine), pencil, values, NULL)
                : pdncg_solver_ritz(engine_solver(engine), pencil, values, &count, NULL))
            spectrum->counts[pencil] = count;
    }
}

/* The index at which the system is, or would go. */
static guint place_of(const Analyst *analyst, int system, const Spectrum **found)
{
    const Spectrum *spectra = (const Spectrum *)analyst->spectra->data;
    guint index = 0;
    while (index < analyst->spectra->len && spectra[index].system < system)
        index++;
    *found =
        index < analyst->spectra->len && spectra[index].system == system ? &spectra[index] : NULL;
    return index;
}

static bool is_known(const Analyst *analyst, const Iterate *iterate, bool complete)
{
    const Spectrum *found = NULL;
    place_of(analyst, iterate->row.iteration + 1, &found);
    return found && (found->complete || !complete);
}

/* Ritz values of every system come before any complete spectrum, and the last system first. */
static Iterate *next_point(const Analyst *analyst, bool *complete)
{
    const guint count = analyst->points->len, stride = count / MOST_SYSTEMS + 1;
    if (analyst->viewers == 0 || count == 0 ||
        (analyst->busy && g_get_monotonic_time() < analyst->rests_until))
        return NULL;
    *complete = true;
    if (analyst->requested && !is_known(analyst, analyst->requested, true))
        return analyst->requested;
    const bool is_small = problem_unknowns(analyst->run->problem) <= AUTOMATIC_SPECTRUM;
    for (int pass = 0; pass <= is_small; pass++) {
        *complete = pass;
        for (guint turn = 0; turn < count; turn += stride) {
            Iterate *point = analyst->points->pdata[(turn + count - 1) % count];
            if (!is_known(analyst, point, *complete))
                return point;
        }
    }
    return NULL;
}

static void file_study(void *data);

static void begin_next(Analyst *analyst)
{
    static const TaskKind STUDY = {study_system, file_study, study_free};
    bool complete = false;
    Iterate *point = analyst->working || analyst->timer ? NULL : next_point(analyst, &complete);
    if (!point)
        return;
    Study *study = g_new(Study, 1);
    *study = (Study){analyst,
                     problem_ref(analyst->run->problem),
                     analyst->run->used,
                     iterate_ref(point),
                     {point->row.iteration + 1, complete}};
    analyst->working = true;
    analyst->began_at = g_get_monotonic_time();
    atomic_store(&analyst->cancelled, false);
    lane_push(analyst->lane, &STUDY, study);
}

static void file_study(void *data)
{
    Study *study = data;
    Analyst *analyst = study->analyst;
    const bool is_wanted = !is_cancelled(analyst);
    const gint64 now = g_get_monotonic_time();
    analyst->working = false;
    analyst->rests_until = now + REST_RATIO * (now - analyst->began_at);
    if (is_wanted) {
        const Spectrum *old = NULL;
        const guint index = place_of(analyst, study->spectrum.system, &old);
        if (old)
            g_array_remove_index(analyst->spectra, index);
        g_array_insert_val(analyst->spectra, index, study->spectrum);
        study->spectrum = (Spectrum){0};
    }
    begin_next(analyst);
    if (is_wanted)
        changes_emit(analyst->changes, CHANGED_SPECTRA);
}

static void on_settled(void *data)
{
    Analyst *analyst = data;
    analyst->timer = 0;
    begin_next(analyst);
}

Analyst *analyst_new(Changes *changes)
{
    Analyst *analyst = g_new0(Analyst, 1);
    analyst->changes = changes;
    analyst->engine = engine_new();
    engine_set_cancel(analyst->engine, is_cancelled, analyst);
    analyst->lane = lane_new(true);
    analyst->points = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    analyst->spectra = g_array_new(FALSE, FALSE, sizeof(Spectrum));
    g_array_set_clear_func(analyst->spectra, spectrum_clear);
    return analyst;
}

void analyst_free(Analyst *analyst)
{
    analyst_set_run(analyst, NULL, true);
    lane_free(analyst->lane);
    engine_free(analyst->engine);
    g_ptr_array_unref(analyst->points);
    g_array_unref(analyst->spectra);
    g_free(analyst);
}

static void list_points(Analyst *analyst, const Run *run)
{
    if (run->history->len == 0 || run_is_first_order(run))
        return;
    if (run->start) {
        g_ptr_array_add(analyst->points, iterate_ref(run->start));
    } else if (!run->warm) {
        const HistoryRow *first = &g_array_index(run->history, HistoryRow, 0);
        Iterate *zero = iterate_new();
        zero->row = (HistoryRow){.c = first->c, .mu = first->mu};
        zero->x = g_new0(double, problem_unknowns(run->problem));
        g_ptr_array_add(analyst->points, zero);
    }
    for (guint i = 0; i < timeline_length(run); i++)
        g_ptr_array_add(analyst->points, timeline_frame(run, i));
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

void analyst_set_run(Analyst *analyst, Run *run, bool busy)
{
    const bool is_same = is_same_solve(analyst->run, run);
    const bool rests = busy && !needs_help(run);
    if (rests || !is_same)
        atomic_store(&analyst->cancelled, true);
    if (!is_same) {
        g_array_set_size(analyst->spectra, 0);
        g_clear_pointer(&analyst->requested, iterate_unref);
    }
    Run *former = analyst->run;
    analyst->run = run ? run_ref(run) : NULL;
    g_clear_pointer(&former, run_unref);
    analyst->busy = busy;
    g_ptr_array_set_size(analyst->points, 0);
    g_clear_handle_id(&analyst->timer, g_source_remove);
    if (!run || rests)
        return;
    list_points(analyst, run);
    if (busy)
        begin_next(analyst);
    else
        analyst->timer = g_timeout_add_once(SETTLING_MS, on_settled, analyst);
}

void analyst_watch(Analyst *analyst, int change)
{
    analyst->viewers += change;
    if (analyst->viewers == 0)
        atomic_store(&analyst->cancelled, true);
    begin_next(analyst);
}

void analyst_request_complete(Analyst *analyst, Iterate *iterate)
{
    g_clear_pointer(&analyst->requested, iterate_unref);
    analyst->requested = iterate_ref(iterate);
    begin_next(analyst);
    changes_emit(analyst->changes, CHANGED_SPECTRA);
}

const GArray *analyst_spectra(const Analyst *analyst)
{
    return analyst->spectra;
}

bool analyst_is_working(const Analyst *analyst)
{
    bool complete = false;
    return analyst->working || next_point(analyst, &complete);
}
