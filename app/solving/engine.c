#include "app/solving/engine.h"

#include "app/restore/tile-grid.h"
#include "app/restore/weight.h"
#include "app/solving/penalties.h"
#include "app/solving/solver-cache.h"
#include "app/solving/tiled-solve.h"

#include <math.h>

enum {
    MOST_STEP_RITZ = 64,
    MOST_TIMINGS = 15
};

/* The solver never meets this one, so that another rule can stop it. */
static const double ENDLESS_TOLERANCE = 1e-16;
/* A run is timed again until this much is spent. */
static const double TIMING_SECONDS = 0.3;

struct Engine {
    SolverCache *cache;
    PdncgSolver *solver; /* the cache's, or NULL */
    size_t unknowns;
    bool (*cancelled)(void *data);
    void *cancel_data;
    const double *reference;
    double stop_error;
    bool has_iterate; /* worth starting from */
    PdncgSearch *search;
    TiledSolve *tiles; /* in place of the solver */
    Run *run;
    gint64 clock_started;
};

Engine *engine_new(void)
{
    Engine *engine = g_new0(Engine, 1);
    engine->cache = solver_cache_new();
    return engine;
}

static void abandon_run(Engine *engine)
{
    g_clear_pointer(&engine->search, pdncg_search_free);
    g_clear_pointer(&engine->tiles, tiled_solve_free);
    g_clear_pointer(&engine->run, run_unref);
}

void engine_free(Engine *engine)
{
    abandon_run(engine);
    solver_cache_free(engine->cache);
    g_free(engine);
}

void engine_set_cancel(Engine *engine, bool (*cancelled)(void *data), void *data)
{
    engine->cancelled = cancelled;
    engine->cancel_data = data;
    if (engine->solver)
        pdncg_solver_set_cancel(engine->solver, cancelled, data);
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
    engine->has_iterate = false;
    engine->solver = solver_cache_prepare(engine->cache, problem, settings, error);
    engine->unknowns = problem_unknowns(problem);
    if (engine->solver)
        pdncg_solver_set_cancel(engine->solver, engine->cancelled, engine->cancel_data);
    return engine->solver != NULL;
}

static void describe_run(Engine *engine)
{
    Run *run = engine->run;
    const Penalties penalties = penalties_for(run->problem, &run->asked);
    run->scale = *pdncg_solver_scale(engine->solver);
    run->used.model = model_text(&penalties.model);
    run->used.levels = penalties_levels(&penalties);
    run->used.threads = solver_cache_threads(engine->cache);
    /* A residual or a reference kept this run whole, and a replay has neither. */
    if (tile_side(run->problem, &run->used))
        run->used.tile = (int)MAX(run->problem->spec.height, run->problem->spec.width);
    warnings_extend(run->warnings, run->problem->warnings);
    fit_check_model(run);
}

/* The solver starts from the stored copy of (x, g), not its own, so that a replay is exact. */
static bool start_solve(Engine *engine, const Settings *settings, PdncgError *cause)
{
    Run *run = engine->run;
    PdncgSettings wanted = settings_for_library(settings);
    if (engine->stop_error > 0)
        wanted.tol = ENDLESS_TOLERANCE;
    if (run->start)
        iterate_give_to_solver(run->start, engine->solver);
    if (!pdncg_solver_start(engine->solver, &wanted, run->start != NULL, cause))
        return false;
    engine->has_iterate = run->start != NULL;
    settings_take_resolved(&run->used, pdncg_solver_settings(engine->solver));
    return true;
}

static bool start_search(Engine *engine, PdncgError *cause)
{
    const PdncgSettings *settings = pdncg_solver_settings(engine->solver);
    const double residual = engine->run->asked.residual;
    engine->search = residual > 0
                         ? pdncg_search_for_residual(engine->solver, settings, residual, cause)
                         : pdncg_search_new(engine->solver, settings, cause);
    return engine->search != NULL;
}

/* Cross-validation takes correlated noise for signal, so pictures and scans get no search. */
static Settings with_c_from_noise(const Problem *problem, const Settings *asked)
{
    Settings settings = *asked;
    if (asked->c == 0 && asked->residual == 0)
        settings.c = weight_from_noise(problem, asked);
    return settings;
}

/* Returns the side, or 0 to solve it whole. An error against a reference needs whole iterates. */
static size_t side_of_tiles(const Engine *engine, const Problem *problem, const Settings *settings)
{
    return engine->reference ? 0 : tile_side(problem, settings);
}

static bool begin_tiles(Engine *engine, Problem *problem, const Settings *settings, GError **error)
{
    abandon_run(engine);
    engine->has_iterate = false;
    engine->unknowns = problem_unknowns(problem);
    Run *run = engine->run = run_new(problem, settings);
    run->used.c = with_c_from_noise(problem, settings).c;
    warnings_extend(run->warnings, problem->warnings);
    engine->tiles = tiled_solve_new(run, side_of_tiles(engine, problem, settings), error);
    stop_clock(engine);
    if (!engine->tiles)
        abandon_run(engine);
    return engine->tiles != NULL;
}

/* A search begins with a solve, too, which checks the settings. */
static bool begin_run(Engine *engine, Problem *problem, const Settings *settings, Iterate *start,
                      GError **error)
{
    Run *run = engine->run = run_new(problem, settings);
    PdncgError cause;
    run->start = start ? iterate_ref(start) : NULL;
    run->warm = start != NULL;
    describe_run(engine);
    const Settings wanted = with_c_from_noise(problem, settings);
    const bool started =
        start_solve(engine, &wanted, &cause) && (wanted.c != 0 || start_search(engine, &cause));
    stop_clock(engine);
    if (started && solver_cache_check_room(engine->cache, error))
        return true;
    abandon_run(engine);
    if (!started)
        app_fail_from(error, &cause);
    return false;
}

/* Keeps what still means something once the objective has changed. */
static void adapt_start(const Engine *engine, Iterate *start, Shares shares)
{
    start->row.c = 0;
    if (shares == SHARES_DICTIONARIES)
        iterate_resize_dual(start, solver_cache_coefficients(engine->cache),
                            pdncg_solver_state(engine->solver)->dual_count);
}

bool engine_start(Engine *engine, Problem *problem, const Settings *settings, bool warm,
                  GError **error)
{
    start_clock(engine);
    if (side_of_tiles(engine, problem, settings))
        return begin_tiles(engine, problem, settings, error);
    const Shares shares = warm && engine->has_iterate
                              ? solver_cache_compare(engine->cache, problem, settings)
                              : SHARES_NOTHING;
    g_autoptr(Iterate) start =
        shares == SHARES_NOTHING
            ? NULL
            : iterate_from_solver(engine->solver, engine->unknowns, shares >= SHARES_DICTIONARIES);
    const double last_range = start ? pdncg_solver_scale(engine->solver)->range : 0;
    if (!prepare(engine, problem, settings, error))
        return false;
    const bool same_scale =
        start && fabs(log10(pdncg_solver_scale(engine->solver)->range / last_range)) < 1;
    if (same_scale && shares != SHARES_OBJECTIVE)
        adapt_start(engine, start, shares);
    return begin_run(engine, problem, settings, same_scale ? start : NULL, error);
}

bool engine_start_at(Engine *engine, Problem *problem, const Settings *settings, Iterate *start,
                     GError **error)
{
    start_clock(engine);
    if (side_of_tiles(engine, problem, settings))
        return begin_tiles(engine, problem, settings, error);
    return prepare(engine, problem, settings, error) &&
           begin_run(engine, problem, settings, start, error);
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
    /* Three digits of c could use up half of the 1% that a residual is promised to. */
    const int digits = run->asked.residual > 0 ? 5 : 3;
    number_parse(number_text(pdncg_search_best(engine->search), digits).text, &run->used.c);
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
    const StepCounts before = state->is_warm_up ? run_count_steps(run) : (StepCounts){0};
    const HistoryRow row = {
        .iteration = state->iteration,
        .stage = (int)state->stage,
        .pcg_iterations = state->pcg_iterations,
        .test_iterations = state->test_iterations,
        .warm_up_steps = state->is_warm_up ? (int)state->warm_up_steps - before.warm_up_steps : 0,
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
    if (engine->tiles)
        run->status = tiled_solve_step(engine->tiles, engine->cancelled, engine->cancel_data);
    else
        run->status = choosing ? try_next_c(engine) : pdncg_solver_step(engine->solver);
    stop_clock(engine);
    if (!choosing && !engine->tiles && run->status != PDNCG_CANCELLED &&
        run->status != PDNCG_FAILED)
        add_row(engine, pdncg_solver_state(engine->solver));
    return run->status;
}

const Run *engine_run(const Engine *engine)
{
    return engine->run;
}

static Iterate *iterate_of_tiles(const Engine *engine)
{
    Iterate *iterate = iterate_new();
    const GArray *history = engine->run->history;
    iterate->bytes = engine->unknowns * sizeof(double);
    iterate->x = g_memdup2(tiled_solve_x(engine->tiles), iterate->bytes);
    if (history->len > 0)
        iterate->row = g_array_index(history, HistoryRow, history->len - 1);
    return iterate;
}

Iterate *engine_iterate(Engine *engine, bool with_dual)
{
    if (engine->tiles)
        return iterate_of_tiles(engine);
    Iterate *iterate = iterate_from_solver(engine->solver, engine->unknowns, with_dual);
    const GArray *history = engine->run ? engine->run->history : NULL;
    if (!history || !history->len)
        return iterate;
    iterate->row = g_array_index(history, HistoryRow, history->len - 1);
    const PdncgState *state = pdncg_solver_state(engine->solver);
    if (state->pcg_iterations > 0 && state->status != PDNCG_CANCELLED) {
        iterate->pcg_residuals =
            g_memdup2(state->pcg_residuals, (size_t)(state->pcg_iterations + 1) * sizeof(double));
        iterate->ritz = g_new(double, MOST_STEP_RITZ);
        iterate->ritz_count = pdncg_solver_step_ritz(engine->solver, iterate->ritz, MOST_STEP_RITZ);
    }
    return iterate;
}

static void explain_failure(const Engine *engine, Run *run)
{
    const PdncgError *cause = pdncg_solver_error(engine->solver);
    if (cause->code == PDNCG_OK || cause->code == PDNCG_ERROR_NUMERIC)
        warnings_add(run->warnings,
                     _("The numbers overflowed; try c and μ nearer the scale of the data."));
    else
        warnings_add(run->warnings, "%c%s.", g_ascii_toupper(cause->message[0]),
                     cause->message + 1);
}

Run *engine_finish(Engine *engine)
{
    Run *run = g_steal_pointer(&engine->run);
    PdncgSolver *solver = engine->solver;
    if (run->status == PDNCG_RUNNING)
        run->status = PDNCG_CANCELLED;
    if (engine->tiles) {
        tiled_solve_finish(engine->tiles);
        abandon_run(engine);
        run->metrics = metrics_of(run->problem, run->x);
        return run;
    }
    if (engine->search) {
        run->used.c = pdncg_solver_settings(solver)->c;
        g_clear_pointer(&run->start, iterate_unref);
        run->start = iterate_from_solver(solver, engine->unknowns, true);
    }
    if (run->status == PDNCG_FAILED)
        explain_failure(engine, run);
    else if (engine->search)
        warnings_add(run->warnings, _("The search for c was stopped; this is the rough solution at "
                                      "the last value tried."));
    abandon_run(engine);
    run_take_result(run,
                    g_memdup2(pdncg_solver_state(solver)->x, engine->unknowns * sizeof(double)));
    run->objective = pdncg_solver_objective(solver, &run->penalty, &run->residual_norm);
    run->offset = pdncg_solver_state(solver)->offset;
    run->metrics = metrics_of(run->problem, run->x);
    if (run->status != PDNCG_CANCELLED && run->status != PDNCG_FAILED)
        fit_check_run(solver_cache_fit_check(engine->cache), run);
    return run;
}

/* Lowers each of `least` to the seconds that its step took. Returns the seconds in all, or NAN if
 * the steps could not be taken. */
static double time_steps(Engine *engine, const PdncgSettings *settings, guint count, double *least)
{
    const gint64 began = g_get_monotonic_time();
    gint64 last = began;
    if (!pdncg_solver_start(engine->solver, settings, false, NULL))
        return NAN;
    for (guint i = 0; i < count; i++) {
        if (pdncg_solver_step(engine->solver) != PDNCG_RUNNING)
            return NAN;
        const gint64 now = g_get_monotonic_time();
        least[i] = fmin(least[i], (double)(now - last) / G_USEC_PER_SEC);
        last = now;
    }
    return (double)(last - began) / G_USEC_PER_SEC;
}

void engine_time_again(Engine *engine, Run *run)
{
    const Settings exact = run_exact_settings(run);
    const guint count = run->history->len;
    PdncgSettings settings = settings_for_library(&exact);
    g_autofree double *least = g_new(double, count);
    double spent = 0;
    settings.tol = ENDLESS_TOLERANCE;
    engine->has_iterate = false;
    for (guint i = 0; i < count; i++)
        least[i] = INFINITY;
    for (int repeat = 0; repeat < MOST_TIMINGS && spent < TIMING_SECONDS; repeat++)
        spent += time_steps(engine, &settings, count, least);
    for (guint i = 0; i < count && !isnan(spent); i++) {
        run->seconds = (i > 0 ? run->seconds : 0) + least[i];
        g_array_index(run->history, HistoryRow, i).seconds = run->seconds;
    }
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

bool engine_visit(Engine *engine, Problem *problem, const Settings *used, const Iterate *iterate,
                  GError **error)
{
    if (tile_side(problem, used))
        return app_fail(error, APP_ERROR_LIMIT,
                        _("a picture in tiles has no one Newton system; choose a --region of it"));
    if (!prepare(engine, problem, used, error))
        return false;
    PdncgSettings settings = settings_for_library(used);
    settings.c = iterate->row.c > 0 ? iterate->row.c : used->c;
    settings.mu = iterate->row.mu > 0 ? iterate->row.mu : used->mu;
    settings.continuation = PDNCG_CONTINUATION_OFF;
    Iterate place = *iterate;
    place.row = (HistoryRow){.c = settings.c, .mu = settings.mu};
    iterate_give_to_solver(&place, engine->solver);
    PdncgError cause;
    engine->has_iterate = pdncg_solver_start(engine->solver, &settings, true, &cause);
    return engine->has_iterate || app_fail_from(error, &cause);
}

PdncgSolver *engine_solver(const Engine *engine)
{
    return engine->solver;
}
