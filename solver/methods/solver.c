/* The public stepping interface. */
#include "methods/solver.h"

#include "core/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void allocate(PdncgSolver *solver, PdncgDictionary *dictionary)
{
    Arena *arena = &solver->arena;
    const size_t coefficients = dictionary_coefficients(dictionary);
    solver->b = ARENA_NEW(arena, double, solver->m);
    solver->residual = ARENA_NEW(arena, double, solver->m);
    solver->a_dx = ARENA_NEW(arena, double, solver->m);
    solver->x = ARENA_NEW(arena, double, solver->n);
    solver->dx = ARENA_NEW(arena, double, solver->n);
    solver->gradient = ARENA_NEW(arena, double, solver->n);
    solver->penalty = (Penalty){.dictionary = dictionary,
                                .y = ARENA_NEW(arena, double, coefficients),
                                .dy = ARENA_NEW(arena, double, coefficients),
                                .g = ARENA_NEW(arena, double, coefficients)};
    system_init(&solver->system, arena, solver->op, dictionary, solver->penalty.dy);
    solver->preconditioner = (Preconditioner){.system = &solver->system, .cancel = &solver->cancel};
    solver->pcg = pcg_new(arena, solver->team, solver->n);
}

static bool set_up(PdncgSolver *solver, PdncgDictionary *dictionary, const double *b,
                   PdncgError *error)
{
    const PdncgOperator *op = solver->op;
    if (dictionary->height != op->spec.height || dictionary->width != op->spec.width ||
        dictionary->team != op->team)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the operator and the dictionary must have the same shape and team");
    if (!check_finite(b, op->m, "reading", error))
        return false;
    allocate(solver, dictionary);
    if (solver->arena.failed)
        return fail_memory(error);
    memcpy(solver->b, b, op->m * sizeof *b);
    if (!scale_measure(solver, error))
        return false;
    solver->system.zero_mean =
        !solver->scale.mean_is_measured && dictionary->kind->info.is_variation;
    solver->state = (PdncgState){.status = PDNCG_FAILED, .x = solver->x, .g = solver->penalty.g};
    return true;
}

PdncgSolver *pdncg_solver_new(PdncgOperator *op, PdncgDictionary *dictionary, const double *b,
                              PdncgError *error)
{
    PdncgSolver *solver = calloc(1, sizeof *solver);
    if (!solver) {
        fail_memory(error);
        return NULL;
    }
    solver->op = op;
    solver->team = op->team;
    solver->n = op->n;
    solver->m = op->m;
    if (set_up(solver, dictionary, b, error))
        return solver;
    pdncg_solver_free(solver);
    return NULL;
}

void pdncg_solver_free(PdncgSolver *solver)
{
    if (solver)
        arena_clear(&solver->arena);
    free(solver);
}

double pdncg_solver_bytes(const PdncgDictionarySpec *spec)
{
    const PdncgDictionaryInfo *info = pdncg_dictionary_find(spec->name);
    if (!info)
        return 0;
    const double n = (double)spec->height * (double)spec->width;
    const double levels = spec->levels && info->redundancy > 1 && info->default_levels
                              ? (double)spec->levels / info->default_levels
                              : 1;
    /* The Cholesky factor grows as n·log n, and its fronts as n. */
    const double factor = info->is_variation ? 16 + 1.3 * log2(n + 1) : 0;
    return sizeof(double) * n * (16 + 4.5 * info->redundancy * levels + factor);
}

void pdncg_solver_set_cancel(PdncgSolver *solver, bool (*cancelled)(void *data), void *data)
{
    solver->cancel = (Cancel){cancelled, data};
}

/* y, the residual and ‖x‖ from x itself, free of the rounding that updates gather. */
static void refresh(PdncgSolver *solver)
{
    if (solver->system.zero_mean)
        vector_remove_mean(solver->n, solver->x);
    pdncg_dictionary_analyse(solver->system.dictionary, solver->x, solver->penalty.y);
    pdncg_operator_forward(solver->op, solver->x, solver->residual);
    vector_combine(solver->team, solver->m, solver->residual, 1, solver->residual, -1, solver->b);
    solver->x_norm = solver->peak_norm = vector_norm(solver->team, solver->n, solver->x);
}

static void reset(PdncgSolver *solver)
{
    const size_t coefficients = dictionary_coefficients(solver->system.dictionary);
    vector_zero(solver->team, solver->n, solver->x);
    vector_zero(solver->team, coefficients, solver->penalty.y);
    vector_zero(solver->team, coefficients, solver->penalty.g);
    vector_scale(solver->team, solver->m, solver->residual, -1, solver->b);
    solver->x_norm = solver->peak_norm = 0;
    solver->origin = (PdncgStage){0};
}

bool pdncg_solver_start(PdncgSolver *solver, const PdncgSettings *settings, bool warm,
                        PdncgError *error)
{
    warm = warm && solver->origin.mu > 0;
    solver->state.status = PDNCG_FAILED;
    if (!settings_resolve(solver, settings, warm, error))
        return false;
    const bool first_order = solver->settings.method == PDNCG_METHOD_PDHG;
    preconditioner_reserve(&solver->preconditioner, &solver->arena,
                           solver->settings.preconditioner);
    if (first_order && !solver->pdhg.checkpoint)
        solver->pdhg.checkpoint = ARENA_NEW(&solver->arena, double, solver->n);
    if (solver->arena.failed)
        return fail_memory(error);
    if (warm)
        refresh(solver);
    else
        reset(solver);
    solver->system.rho = solver->settings.rho * solver->scale.gain;
    solver->system.transforms = 0;
    stopping_begin_stage(solver, 0);
    if (first_order)
        pdhg_begin(solver);
    solver->state = (PdncgState){.c = solver->penalty.c,
                                 .mu = solver->penalty.mu,
                                 .x = solver->x,
                                 .g = solver->penalty.g,
                                 .pcg_residuals = solver->pcg_residuals};
    return true;
}

void pdncg_solver_set_iterate(PdncgSolver *solver, const double *x, const float *g, double c,
                              double mu)
{
    Penalty *penalty = &solver->penalty;
    memmove(solver->x, x, solver->n * sizeof *x);
    solver->origin = (PdncgStage){.c = c, .mu = mu};
    solver->state.status = PDNCG_FAILED;
    penalty->mu = mu;
    if (g) {
        penalty_set_dual(penalty, g);
    } else {
        refresh(solver);
        penalty_reset_dual(penalty);
    }
}

PdncgStatus pdncg_solver_step(PdncgSolver *solver)
{
    PdncgState *state = &solver->state;
    if (state->status != PDNCG_RUNNING && state->status != PDNCG_CANCELLED)
        return state->status;
    const bool first_order = solver->settings.method == PDNCG_METHOD_PDHG;
    const size_t stage = solver->progress.stage;
    state->status = first_order ? pdhg_step(solver) : newton_step(solver);
    if (state->status == PDNCG_CANCELLED || state->status == PDNCG_FAILED)
        return state->status;
    solver->peak_norm = fmax(solver->peak_norm, solver->x_norm);
    if (solver->x_norm < 1e-2 * solver->peak_norm)
        refresh(solver);
    solver->origin = solver->stages[stage];
    state->iteration++;
    state->stage = stage;
    state->c = solver->origin.c;
    state->mu = solver->origin.mu;
    state->preconditioned = !first_order && solver->origin.precondition &&
                            solver->settings.preconditioner != PDNCG_PRECONDITIONER_NONE;
    state->transforms = solver->system.transforms;
    if (state->status == PDNCG_RUNNING && state->iteration >= solver->settings.max_iterations)
        state->status = PDNCG_LIMIT;
    return state->status;
}

const PdncgState *pdncg_solver_state(const PdncgSolver *solver)
{
    return &solver->state;
}
const PdncgScale *pdncg_solver_scale(const PdncgSolver *solver)
{
    return &solver->scale;
}
const PdncgSettings *pdncg_solver_settings(const PdncgSolver *solver)
{
    return &solver->settings;
}

double pdncg_solver_objective(PdncgSolver *solver, double *penalty, double *residual_norm)
{
    Penalty last = solver->penalty;
    last.mu = solver->settings.mu;
    const double smoothed = penalty_value(&last);
    const double norm = vector_norm(solver->team, solver->m, solver->residual);
    if (penalty)
        *penalty = smoothed;
    if (residual_norm)
        *residual_norm = norm;
    return solver->settings.c * smoothed + norm * norm / 2;
}

const char *pdncg_status_name(PdncgStatus status)
{
    static const char *const NAMES[] = {"running", "converged", "limit",
                                        "stalled", "cancelled", "failed"};
    return (size_t)status < COUNT_OF(NAMES) ? NAMES[status] : "unknown";
}
