#include "app/solving/engine.h"

#include "app/solving/metrics.h"
#include "app/solving/solver-cache.h"

#include <math.h>

enum {
    MOST_STEP_RITZ = 64
};

struct Engine {
    SolverCache cache;
    bool (*cancelled)(void *data);
    void *cancel_data;
    const double *reference;
    double stop_error;
    bool has_iterate; /* worth starting from */
    PdncgSearch *search;
    Run *run;
    gint64 clock_started;
};

Engine *engine_new(void)
{
    return g_new0(Engine, 1);
}

static void abandon_run(Engine *engine)
{
    g_clear_pointer(&engine->search, pdncg_search_free);
    g_clear_pointer(&engine->run, run_unref);
}

void engine_free(Engine *engine)
{
    abandon_run(engine);
    solver_cache_clear(&engine->cache);
    g_free(engine);
}

void engine_set_cancel(Engine *engine, bool (*cancelled)(void *data), void *data)
{
    engine->cancelled = cancelled;
    engine->cancel_data = data;
    if (engine->cache.solver)
        pdncg_solver_set_cancel(engine->cache.solver, cancelled, data);
}

void engine_set_reference(Engine *engine, const double *reference, double stop_error)
{
    engine->reference = reference;
    engine->stop_error = stop_error;
}

static void start_clock(Engine *engine)
{
    engine->clock_started = g_get_monotonic_time();
}

static void stop_clock(Engine *engine)
{
    engine->run->seconds +=
        (double)(g_get_monotonic_time() - engine->clock_started) / G_USEC_PER_SEC;
}

static bool prepare(Engine *engine, Problem *problem, const Settings *settings, GError **error)
{
    abandon_run(engine);
    engine->has_iterate &= solver_cache_fits(&engine->cache, problem, settings);
    if (!solver_cache_prepare(&engine->cache, problem, settings, error))
        return false;
    pdncg_solver_set_cancel(engine->cache.solver, engine->cancelled, engine->cancel_data);
    return true;
}

static void warn(Run *run, const char *sentence)
{
    warnings_add(run->warnings, "%s", sentence);
}

static void describe_run(Engine *engine)
{
    Run *run = engine->run;
    const PdncgDictionaryInfo *model = pdncg_dictionary_find(engine->cache.model.name);
    run->scale = *pdncg_solver_scale(engine->cache.solver);
    run->used.model = model->name;
    run->used.levels = engine->cache.model.levels;
    run->used.threads = (int)pdncg_team_size(engine->cache.team);
    warnings_extend(run->warnings, run->problem->warnings);
    if (!run->scale.mean_is_measured)
        warn(run, model->is_variation
                      ? "The readings do not measure the mean brightness, and total variation "
                        "cannot recover it, so this is the solution of zero mean."
                      : "The readings do not measure the mean brightness, so the model alone "
                        "decides it.");
    if (!run->problem->is_signal && !model->suits_images)
        warn(run, "This model is made for signals, so it takes the picture as one long row.");
}

/* The solver starts from the stored copy of (x, g), not its own, so that a replay is exact. */
static bool start_solve(Engine *engine, const Settings *settings, PdncgError *cause)
{
    Run *run = engine->run;
    PdncgSettings wanted = settings_for_library(settings);
    if (engine->stop_error > 0)
        wanted.tol = 1e-16;
    if (run->start)
        solver_cache_set_iterate(&engine->cache, run->start);
    if (!pdncg_solver_start(engine->cache.solver, &wanted, run->start != NULL, cause))
        return false;
    engine->has_iterate = run->start != NULL;
    settings_take_resolved(&run->used, pdncg_solver_settings(engine->cache.solver));
    return true;
}

/* Takes `start`. A search begins with a solve, too, which checks the settings. */
static bool begin_run(Engine *engine, const Settings *settings, Iterate *start, GError **error)
{
    Run *run = engine->run = run_new(engine->cache.problem, settings);
    PdncgError cause;
    run->start = start;
    run->warm = start != NULL;
    describe_run(engine);
    bool started = start_solve(engine, settings, &cause);
    if (started && settings->c == 0) {
        engine->search = pdncg_search_new(engine->cache.solver,
                                          pdncg_solver_settings(engine->cache.solver), &cause);
        started = engine->search != NULL;
    }
    stop_clock(engine);
    if (started)
        return true;
    abandon_run(engine);
    app_fail_from(error, &cause);
    return false;
}

/* The present iterate, as far as it means anything for the new problem and model. */
static Iterate *carry_iterate(const Engine *engine, const Problem *problem,
                              const Settings *settings)
{
    const SolverCache *cache = &engine->cache;
    const PdncgDictionarySpec model = solver_cache_model(problem, settings);
    if (!engine->has_iterate || !solver_cache_has_model(cache, &model))
        return NULL;
    Iterate *start = solver_cache_copy_iterate(cache, true);
    if (problem != cache->problem)
        start->row.c = 0;
    return start;
}

bool engine_start(Engine *engine, Problem *problem, const Settings *settings, bool warm,
                  GError **error)
{
    start_clock(engine);
    g_autoptr(Iterate) start = warm ? carry_iterate(engine, problem, settings) : NULL;
    const double last_range = start ? pdncg_solver_scale(engine->cache.solver)->range : 0;
    if (!prepare(engine, problem, settings, error))
        return false;
    const bool same_scale =
        start && fabs(log10(pdncg_solver_scale(engine->cache.solver)->range / last_range)) < 1;
    return begin_run(engine, settings, same_scale ? g_steal_pointer(&start) : NULL, error);
}

bool engine_is_choosing(const Engine *engine)
{
    return engine->search != NULL;
}

static PdncgStatus try_next_c(Engine *engine)
{
    Run *run = engine->run;
    const PdncgStatus status = pdncg_search_step(engine->search);
    size_t count = 0;
    const PdncgTrial *trials = pdncg_search_trials(engine->search, &count);
    g_array_append_vals(g_array_set_size(run->trials, 0), trials, (guint)count);
    number_parse(number_text(pdncg_search_best(engine->search), 3).text, &run->used.c);
    if (status != PDNCG_CONVERGED)
        return status;
    /* The search only picks the number. The solve is then the one that typing it would give. */
    g_clear_pointer(&engine->search, pdncg_search_free);
    const Settings exact = run_exact_settings(run);
    return start_solve(engine, &exact, NULL) ? PDNCG_RUNNING : PDNCG_FAILED;
}

static void add_row(Engine *engine, const PdncgState *state)
{
    Run *run = engine->run;
    const Problem *problem = run->problem;
    const size_t n = problem_unknowns(problem);
    const HistoryRow row = {
        .iteration = state->iteration,
        .stage = (int)state->stage,
        .pcg_iterations = state->pcg_iterations,
        .preconditioned = state->preconditioned,
        .seconds = run->seconds,
        .c = state->c,
        .mu = state->mu,
        .objective = state->objective,
        .alpha = state->alpha,
        .relative_step = state->relative_step,
        .gradient_norm = state->gradient_norm,
        .transforms = (double)state->transforms,
        .truth_error = problem->truth ? relative_distance(n, state->x, problem->truth) : NAN,
        .reference_error =
            engine->reference ? relative_distance(n, state->x, engine->reference) : NAN,
    };
    g_array_append_val(run->history, row);
    run->pcg_iterations = state->total_pcg_iterations;
    engine->has_iterate = true;
    if (engine->stop_error <= 0)
        return;
    run->reached = row.reference_error <= engine->stop_error;
    if (run->reached)
        run->status = PDNCG_CONVERGED;
    else if (run->status == PDNCG_CONVERGED)
        run->status = PDNCG_STALLED;
}

PdncgStatus engine_step(Engine *engine)
{
    Run *run = engine->run;
    if (run->status != PDNCG_RUNNING && run->status != PDNCG_CANCELLED)
        return run->status;
    const bool choosing = engine_is_choosing(engine);
    start_clock(engine);
    run->status = choosing ? try_next_c(engine) : pdncg_solver_step(engine->cache.solver);
    stop_clock(engine);
    if (!choosing && run->status != PDNCG_CANCELLED && run->status != PDNCG_FAILED)
        add_row(engine, pdncg_solver_state(engine->cache.solver));
    return run->status;
}

const Run *engine_run(const Engine *engine)
{
    return engine->run;
}

Iterate *engine_iterate(Engine *engine, bool with_dual)
{
    Iterate *iterate = solver_cache_copy_iterate(&engine->cache, with_dual);
    const GArray *history = engine->run ? engine->run->history : NULL;
    if (!history || !history->len)
        return iterate;
    iterate->row = g_array_index(history, HistoryRow, history->len - 1);
    const PdncgState *state = pdncg_solver_state(engine->cache.solver);
    if (state->pcg_iterations > 0 && state->status != PDNCG_CANCELLED) {
        iterate->pcg_residuals =
            g_memdup2(state->pcg_residuals, (size_t)(state->pcg_iterations + 1) * sizeof(double));
        iterate->ritz = g_new(double, MOST_STEP_RITZ);
        iterate->ritz_count =
            pdncg_solver_step_ritz(engine->cache.solver, iterate->ritz, MOST_STEP_RITZ);
    }
    return iterate;
}

Run *engine_finish(Engine *engine)
{
    Run *run = g_steal_pointer(&engine->run);
    PdncgSolver *solver = engine->cache.solver;
    if (run->status == PDNCG_RUNNING)
        run->status = PDNCG_CANCELLED;
    if (engine->search) {
        run->used.c = pdncg_solver_settings(solver)->c;
        g_clear_pointer(&run->start, iterate_unref);
        run->start = solver_cache_copy_iterate(&engine->cache, true);
        warn(run,
             "The search for c was stopped; this is the rough solution at the last value tried.");
    }
    abandon_run(engine);
    run->x =
        g_memdup2(pdncg_solver_state(solver)->x, problem_unknowns(run->problem) * sizeof(double));
    run->objective = pdncg_solver_objective(solver, &run->penalty, &run->residual_norm);
    run->metrics = metrics_of(run->problem, run->x);
    if (run->status != PDNCG_CANCELLED && run->status != PDNCG_FAILED)
        fit_check_run(engine->cache.fit_check, run);
    return run;
}

Run *engine_solve(Engine *engine, Problem *problem, const Settings *settings, bool warm,
                  GError **error)
{
    if (!engine_start(engine, problem, settings, warm, error))
        return NULL;
    while (engine_step(engine) == PDNCG_RUNNING)
        continue;
    return engine_finish(engine);
}

/* `used` with its stages as the schedule, so that no default can have changed since. */
static Settings pinned_down(const Settings *used)
{
    Settings settings = *used;
    settings.continuation = "custom";
    return settings;
}

Run *engine_replay(Engine *engine, const Run *run, GError **error)
{
    const Settings settings = pinned_down(&run->used);
    start_clock(engine);
    /* A run that stopped at an error ignored its tolerance; no error is small enough here. */
    const double stop_error = engine->stop_error;
    engine->stop_error = run->reached ? G_MINDOUBLE : stop_error;
    const bool started =
        prepare(engine, run->problem, &settings, error) &&
        begin_run(engine, &settings, run->start ? iterate_ref(run->start) : NULL, error);
    while (started && engine->run->history->len < run->history->len &&
           engine_step(engine) == PDNCG_RUNNING)
        continue;
    engine->stop_error = stop_error;
    if (started && run->reached && engine->run->history->len == run->history->len) {
        engine->run->reached = true;
        engine->run->status = run->status;
    }
    return started ? engine_finish(engine) : NULL;
}

bool engine_visit(Engine *engine, Problem *problem, const Settings *used, const Iterate *iterate,
                  GError **error)
{
    if (!prepare(engine, problem, used, error))
        return false;
    PdncgSettings settings = settings_for_library(used);
    settings.c = iterate->row.c > 0 ? iterate->row.c : used->c;
    settings.mu = iterate->row.mu > 0 ? iterate->row.mu : used->mu;
    settings.continuation = PDNCG_CONTINUATION_OFF;
    Iterate place = *iterate;
    place.row = (HistoryRow){.c = settings.c, .mu = settings.mu};
    solver_cache_set_iterate(&engine->cache, &place);
    PdncgError cause;
    engine->has_iterate = pdncg_solver_start(engine->cache.solver, &settings, true, &cause);
    return engine->has_iterate || app_fail_from(error, &cause);
}

PdncgSolver *engine_solver(const Engine *engine)
{
    return engine->cache.solver;
}
PdncgOperator *engine_operator(const Engine *engine)
{
    return engine->cache.op;
}
PdncgDictionary *engine_dictionary(const Engine *engine)
{
    return engine->cache.dictionary;
}
