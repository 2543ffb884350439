#include "app/solving/tiled-solve.h"

#include "app/restore/tile-grid.h"
#include "app/restore/weight.h"
#include "app/solving/solver-cache.h"

#include <math.h>
#include <stdatomic.h>

enum {
    MOST_THREADS = 4, /* unless more are asked for, as in the library */
    MOST_PASSES = 5,
    POLL_MICROSECONDS = 20000
};

/* Errors fall away from a seam, so seams within the promise of twice `tol` keep it for the whole.
 */
static const double ALLOWED_SEAM = 2;
/* The first pass goes by the readings, which are near the result unless noise outweighs it. */
static const double ALLOWED_SLACK = 1.25;

typedef struct {
    PdncgStatus status;
    double penalty, misfit; /* of the core */
    double level;           /* the solution's root mean square */
    double tol;
} TileOutcome;

typedef struct {
    size_t tile;
    int pass;
    double level;        /* the solve's, when the job was handed out */
    TileOutcome outcome; /* of the pass before, and then of this one */
    PixelPlanes solution;
    PdncgState state; /* only its numbers */

    GError *error;
} TileJob;

struct TiledSolve {
    Run *run;
    TileGrid *grid;
    Settings settings; /* of one tile */
    double level;      /* the result's root mean square, or in the first pass the readings' */
    GThreadPool *pool;
    GAsyncQueue *caches, *finished;
    GQueue waiting;
    int running, pass;
    atomic_bool is_cancelled;
    TileOutcome *outcomes;
    bool has_seams;
};

static double root_mean_square(const double *values, size_t count)
{
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 0; i < count; i++)
        squares += values[i] * values[i];
    return sqrt(squares / (double)count);
}

static bool poll_flag(void *data)
{
    return ((TiledSolve *)data)->is_cancelled;
}

static double misfit_in(const Problem *part, const double *x, Region core)
{
    size_t m = 0;
    g_autofree double *residual = problem_measure(part, x, &m, NULL);
    if (!residual)
        return NAN;
    for (size_t i = 0; i < m; i++)
        residual[i] -= part->b[i];
    const Region inside = picture_in_unknown(part);
    const size_t top = MAX(core.top, inside.top) - inside.top,
                 left = MAX(core.left, inside.left) - inside.left;
    g_auto(PixelPlanes) own = picture_readings(
        part, residual,
        (Region){left, top, MIN(core.left + core.width - inside.left, inside.width) - left,
                 MIN(core.top + core.height - inside.top, inside.height) - top});
    double squares = 0;
    for (size_t i = 0; i < own.planes * own.height * own.width; i++)
        squares += isnan(own.values[i]) ? 0 : own.values[i] * own.values[i];
    return squares;
}

/* Dark and bright tiles get the same absolute tolerance. A repeated one gets a finer one, in case
 * that and not its margin made the seam. */
static void solve_tile(TiledSolve *self, SolverCache *cache, TileJob *job)
{
    Region core;
    g_autoptr(Problem) part = tile_grid_problem(self->grid, job->tile, &core, &job->error);
    PdncgSolver *solver =
        part ? solver_cache_prepare(cache, part, &self->settings, &job->error) : NULL;
    if (!solver)
        return;
    PdncgSettings settings = settings_for_library(&self->settings);
    settings.tol =
        fmin(0.5, settings.tol *
                      fmin(job->level / (job->pass > 0 ? job->outcome.level
                                                       : root_mean_square(part->b, part->m)),
                           10) /
                      (job->pass > 0 ? 2 : 1));
    pdncg_solver_set_cancel(solver, poll_flag, self);
    PdncgError cause;
    if (!pdncg_solver_start(solver, &settings, false, &cause)) {
        app_fail_from(&job->error, &cause);
        return;
    }
    while (pdncg_solver_step(solver) == PDNCG_RUNNING)
        continue;
    job->state = *pdncg_solver_state(solver);
    if (job->state.status == PDNCG_FAILED)
        app_fail_from(&job->error, pdncg_solver_error(solver));
    if (job->state.status == PDNCG_FAILED || job->state.status == PDNCG_CANCELLED)
        return;
    job->solution =
        picture_unknown(part, g_memdup2(job->state.x, problem_unknowns(part) * sizeof(double)));
    job->outcome =
        (TileOutcome){job->state.status, penalty_in_region(job->solution, core, &self->settings),
                      misfit_in(part, job->solution.values, core),
                      root_mean_square(job->state.x, problem_unknowns(part)), settings.tol};
}

static void serve(void *job, void *data)
{
    TiledSolve *self = data;
    SolverCache *cache = g_async_queue_pop(self->caches);
    solve_tile(self, cache, job);
    g_async_queue_push(self->caches, cache);
    g_async_queue_push(self->finished, job);
}

static void job_free(TileJob *job)
{
    pixel_planes_clear(&job->solution);
    g_clear_error(&job->error);
    g_free(job);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TileJob, job_free)

static void enlist(TiledSolve *self, size_t tile)
{
    g_queue_push_tail(&self->waiting, GSIZE_TO_POINTER(tile));
    self->run->tiles++;
}

/* The library would take μ from each tile's own range. */
static void settle_settings(TiledSolve *self)
{
    Run *run = self->run;
    const PictureInfo *info = run->problem->picture;
    const double range = info->high > info->low ? info->high - info->low : fabs(info->high);
    const Model model = model_resolve(run->asked.model, false);
    run->scale = (PdncgScale){range > 0 ? range : 1, 1, 1, true};
    run->used.model = model_text(&model);
    if (run->used.mu == 0)
        number_parse(number_text(1e-4 * run->scale.range, 1).text, &run->used.mu);
    if (run->used.threads == 0)
        run->used.threads = (int)MIN(g_get_num_processors(), MOST_THREADS);
    self->settings = run->used;
    self->settings.threads = 1;
    /* A replay asks for the stages that were recorded, and tiles record none. */
    if (g_str_equal(self->settings.continuation, "custom") && self->settings.stages.count == 0)
        self->settings.continuation = "auto";
}

TiledSolve *tiled_solve_new(Run *run, size_t side, GError **error)
{
    TileGrid *grid =
        settings_check(&run->used, error) ? tile_grid_new(run->problem, side, error) : NULL;
    if (!grid)
        return NULL;
    const size_t count = tile_grid_count(grid);
    TiledSolve *self = g_new(TiledSolve, 1);
    *self = (TiledSolve){run,
                         grid,
                         .level = root_mean_square(run->problem->b, run->problem->m),
                         .caches = g_async_queue_new_full((GDestroyNotify)solver_cache_free),
                         .finished = g_async_queue_new_full((GDestroyNotify)job_free),
                         .outcomes = g_new0(TileOutcome, count)};
    settle_settings(self);
    for (int i = 0; i < run->used.threads; i++)
        g_async_queue_push(self->caches, solver_cache_new());
    /* With threads of its own, which start now, no later push can fail. */
    g_autoptr(GError) cause = NULL;
    self->pool = g_thread_pool_new(serve, self, run->used.threads, true, &cause);
    if (cause) {
        tiled_solve_free(self);
        app_fail(error, APP_ERROR_LIMIT, _("there is not enough memory for %s"), _("more threads"));
        return NULL;
    }
    for (size_t tile = 0; tile < count; tile++)
        enlist(self, tile);
    return self;
}

void tiled_solve_free(TiledSolve *self)
{
    self->is_cancelled = true;
    if (self->pool)
        g_thread_pool_free(self->pool, false, true);
    g_async_queue_unref(self->caches);
    g_async_queue_unref(self->finished);
    g_queue_clear(&self->waiting);
    tile_grid_free(self->grid);
    g_free(self->outcomes);
    g_free(self);
}

static void hand_out(TiledSolve *self)
{
    for (; self->running < self->run->used.threads && self->waiting.length > 0; self->running++) {
        TileJob *job = g_new(TileJob, 1);
        const size_t tile = GPOINTER_TO_SIZE(g_queue_pop_head(&self->waiting));
        *job = (TileJob){tile, self->pass, self->level, self->outcomes[tile]};
        g_thread_pool_push(self->pool, job, NULL);
    }
}

static void take_in(TiledSolve *self, const TileJob *job)
{
    Run *run = self->run;
    tile_grid_paste(self->grid, job->tile, job->solution);
    self->outcomes[job->tile] = job->outcome;
    const HistoryRow row = {.iteration = (int)run->history->len + 1,
                            .pcg_iterations = (int)job->state.total_pcg_iterations,
                            .preconditioned = job->state.preconditioned,
                            .seconds = run->seconds,
                            .c = run->used.c,
                            .mu = run->used.mu,
                            .objective =
                                run->used.c * job->outcome.penalty + job->outcome.misfit / 2,
                            .alpha = job->state.alpha,
                            .relative_step = job->state.relative_step,
                            .gradient_norm = job->state.gradient_norm,
                            .transforms = (double)job->state.transforms,
                            .truth_error = NAN,
                            .reference_error = NAN};
    g_array_append_val(run->history, row);
    run->pcg_iterations += row.pcg_iterations;
}

static PdncgStatus end_pass(TiledSolve *self)
{
    PdncgStatus status = PDNCG_CONVERGED;
    const size_t count = tile_grid_count(self->grid);
    for (size_t tile = 0; tile < count; tile++)
        if (self->outcomes[tile].status != PDNCG_CONVERGED)
            status = self->outcomes[tile].status;
    self->pass++;
    /* The tolerance is a share of the result, which may be far fainter than the readings. */
    self->level = root_mean_square(tile_grid_x(self->grid), problem_unknowns(self->run->problem));
    const double allowed = self->settings.tol * self->level;
    for (size_t tile = 0; status == PDNCG_CONVERGED && tile < count; tile++) {
        const TileOutcome *outcome = &self->outcomes[tile];
        const bool has_seam = tile_grid_seam(self->grid, tile) > ALLOWED_SEAM * allowed;
        if (!has_seam && outcome->tol * outcome->level <= ALLOWED_SLACK * allowed)
            continue;
        self->has_seams = self->pass == MOST_PASSES;
        if (self->has_seams)
            return PDNCG_LIMIT;
        if (has_seam)
            tile_grid_widen(self->grid, tile);
        enlist(self, tile);
    }
    return self->waiting.length > 0 ? PDNCG_RUNNING : status;
}

/* A cancelled step leaves the tiles in hand running, so that stepping may go on. */
PdncgStatus tiled_solve_step(TiledSolve *self, bool (*cancelled)(void *data), void *data)
{
    g_autoptr(TileJob) job = NULL;
    while (!job) {
        if (cancelled && cancelled(data))
            return PDNCG_CANCELLED;
        hand_out(self);
        job = g_async_queue_timeout_pop(self->finished, POLL_MICROSECONDS);
    }
    self->running--;
    if (job->error) {
        warnings_add(self->run->warnings, _("A tile could not be solved: %s."),
                     job->error->message);
        return PDNCG_FAILED;
    }
    hand_out(self);
    take_in(self, job);
    return self->running > 0 ? PDNCG_RUNNING : end_pass(self);
}

const double *tiled_solve_x(const TiledSolve *self)
{
    return tile_grid_x(self->grid);
}

void tiled_solve_finish(TiledSolve *self)
{
    Run *run = self->run;
    double misfit = 0;
    run->penalty = 0;
    for (size_t tile = 0; tile < tile_grid_count(self->grid); tile++) {
        misfit += self->outcomes[tile].misfit;
        run->penalty += self->outcomes[tile].penalty;
    }
    run->residual_norm = sqrt(misfit);
    run->objective = run->used.c * run->penalty + misfit / 2;
    run_take_result(run, tile_grid_steal_x(self->grid));
    if (self->has_seams)
        warnings_add(run->warnings, _("Some tiles still disagree where they meet, so seams may "
                                      "show. Try a larger --tile."));
    else if (run->status == PDNCG_CANCELLED && self->pass == 0)
        warnings_add(run->warnings,
                     _("This was stopped after %u of %ld tiles; the others are as they were "
                       "measured."),
                     run->history->len, run->tiles);
}
