/* The public stepping interface. */
#include "methods/solver.h"

#include "core/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void allocate(PdncgSolver *solver, const PdncgProblem *problem)
{
    Arena *arena = &solver->arena;
    solver->residual = ARENA_NEW(arena, double, solver->m);
    solver->a_dx = ARENA_NEW(arena, double, solver->m);
    solver->x = ARENA_NEW(arena, double, solver->n);
    solver->dx = ARENA_NEW(arena, double, solver->n);
    solver->gradient = ARENA_NEW(arena, double, solver->n);
    terms_init(&solver->terms, arena, problem, solver->dx);
    solver->within_bounds =
        solver->terms.is_bounded ? ARENA_NEW(arena, double, solver->n) : solver->x;
    system_init(&solver->system, arena, &solver->terms);
    solver->preconditioner =
        (Preconditioner){&solver->system, &solver->cancel, .inner_kind = PDNCG_PRECONDITIONER_NONE};
    solver->pcg = pcg_new(arena, solver->team, solver->n);
}

static void reset_state(PdncgSolver *solver, PdncgStatus status)
{
    solver->state = (PdncgState){.status = status,
                                 .c = solver->stages[0].c,
                                 .mu = solver->stages[0].mu,
                                 .x = solver->within_bounds,
                                 .g = solver->terms.g,
                                 .pcg_residuals = solver->pcg_residuals,
                                 .dual_count = solver->terms.dual_count};
}

static bool set_up(PdncgSolver *solver, const PdncgProblem *problem, PdncgError *error)
{
    const Map *map = problem->op->map;
    if (problem->penalty_count == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the problem has no penalty");
    solver->team = map->team;
    solver->n = map->inputs;
    solver->m = map->outputs;
    allocate(solver, problem);
    if (solver->arena.failed)
        return fail_memory(error);
    reset_state(solver, PDNCG_FAILED);
    fail(&solver->error, PDNCG_ERROR_ARGUMENT, "the solver has not been started");
    const bool is_measured = scale_measure(solver, error);
    return terms_have_failed(&solver->terms) ? terms_explain_failure(&solver->terms, error)
                                             : is_measured;
}

PdncgSolver *pdncg_solver_for(const PdncgProblem *problem, PdncgError *error)
{
    PdncgSolver *solver = calloc(1, sizeof *solver);
    if (solver ? set_up(solver, problem, error) : fail_memory(error))
        return solver;
    pdncg_solver_free(solver);
    return NULL;
}

PdncgSolver *pdncg_solver_new(PdncgOperator *op, PdncgDictionary *dictionary, const double *b,
                              PdncgError *error)
{
    PdncgProblem *problem = pdncg_problem_new(op, b, error);
    PdncgSolver *solver = problem && pdncg_problem_add_penalty(problem, dictionary, 1, error)
                              ? pdncg_solver_for(problem, error)
                              : NULL;
    pdncg_problem_free(problem);
    return solver;
}

void pdncg_solver_free(PdncgSolver *solver)
{
    if (solver)
        arena_clear(&solver->arena);
    free(solver);
}

/* The Cholesky factor grows as n·log n, and its fronts as n. */
static double bytes_needed(double pixels, double planes, double coefficients, double factors)
{
    return sizeof(double) * (pixels * (19 * planes + factors * (16 + 1.3 * log2(pixels + 1))) +
                             coefficients * (2.5 + 3 * planes));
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
    return bytes_needed(n, 1, n * info->redundancy * levels, info->is_variation);
}

double pdncg_problem_bytes(const PdncgProblem *problem)
{
    const Space *space = &problem->op->space;
    double coefficients = 0;
    size_t factors = 0;
    for (size_t t = 0; t < problem->penalty_count; t++) {
        const PdncgDictionary *dictionary = problem->penalties[t].dictionary;
        coefficients += (double)dictionary_coefficients(dictionary);
        if (dictionary->kind->stencil)
            factors = smaller(space->planes, MOST_FACTORS);
    }
    return bytes_needed((double)space->pixels, (double)space->planes, coefficients,
                        (double)factors) +
           5.0 * sizeof(double) * (double)problem->op->map->outputs;
}

void pdncg_solver_set_cancel(PdncgSolver *solver, bool (*cancelled)(void *data), void *data)
{
    solver->cancel = (Cancel){cancelled, data};
}

void solver_refresh(PdncgSolver *solver)
{
    const DataTerm *data = &solver->terms.data;
    system_drop_unseen(&solver->system, solver->x);
    terms_analyse(&solver->terms, solver->x);
    terms_limit_dual(&solver->terms);
    map_forward(data->map, solver->x, solver->residual);
    vector_combine(solver->team, solver->m, solver->residual, 1, solver->residual, -1, data->b);
    solver->x_norm = solver->peak_norm = vector_norm(solver->team, solver->n, solver->x);
    solver->is_stale = false;
}

static void reset(PdncgSolver *solver)
{
    Terms *terms = &solver->terms;
    vector_zero(solver->team, solver->n, solver->x);
    vector_zero(solver->team, terms->dual_count, terms->g);
    for (size_t t = 0; t < terms->count; t++)
        vector_zero(solver->team, terms->penalties[t].map->outputs, terms->penalties[t].y);
    vector_scale(solver->team, solver->m, solver->residual, -1, terms->data.b);
    solver->x_norm = solver->peak_norm = 0;
    solver->is_stale = false;
    solver->origin = (PdncgStage){0};
}

/* Projecting brings x no further from the minimiser, which is within the bounds. */
static void publish_x(PdncgSolver *solver)
{
    if (solver->terms.is_bounded)
        bounds_project(&solver->terms.bounds, solver->x, solver->within_bounds);
    solver->state.offset = data_term_offset(&solver->terms.data, solver->within_bounds);
}

void solver_publish(PdncgSolver *solver, size_t stage)
{
    publish_x(solver);
    solver->origin = solver->stages[stage];
    solver->state.stage = stage;
    solver->state.c = solver->origin.c;
    solver->state.mu = solver->origin.mu;
}

bool pdncg_solver_start(PdncgSolver *solver, const PdncgSettings *settings, bool warm,
                        PdncgError *error)
{
    warm = warm && solver->origin.mu > 0;
    solver->state.status = PDNCG_FAILED;
    terms_forget_failure(&solver->terms);
    if (!settings_resolve(solver, settings, warm, error))
        return false;
    preconditioner_reserve(&solver->preconditioner, &solver->arena,
                           solver->settings.preconditioner);
    if (warm)
        solver_refresh(solver);
    else
        reset(solver);
    solver->system.rho = solver->settings.rho * solver->scale.gain;
    solver->system.share = preconditioner_share(solver->settings.preconditioner, &solver->system);
    solver->terms.transforms = 0;
    solver->has_given_up_inner_cg = false;
    stopping_begin_stage(solver, 0);
    solver->warm_up.is_running = false;
    if (solver->settings.warm_up == PDNCG_WARM_UP_ON)
        warm_up_begin(solver);
    else if (solver->method->begin)
        solver->method->begin(solver);
    if (solver->arena.failed)
        return fail_memory(error);
    if (terms_have_failed(&solver->terms))
        return terms_explain_failure(&solver->terms, error);
    reset_state(solver, PDNCG_RUNNING);
    publish_x(solver);
    return true;
}

void pdncg_solver_set_iterate(PdncgSolver *solver, const double *x, const float *g, double c,
                              double mu)
{
    Terms *terms = &solver->terms;
    memmove(solver->x, x, solver->n * sizeof *x);
    solver->origin = (PdncgStage){.c = c, .mu = mu};
    solver->state.status = PDNCG_FAILED;
    for (size_t i = 0; i < terms->dual_count; i++)
        terms->g[i] = g ? g[i] : 0;
    if (!g) {
        terms_set_stage(terms, c, mu);
        terms_analyse(terms, solver->x);
        terms_reset_dual(terms);
    }
    publish_x(solver);
}

PdncgStatus pdncg_solver_step(PdncgSolver *solver)
{
    PdncgState *state = &solver->state;
    if (state->status != PDNCG_RUNNING && state->status != PDNCG_CANCELLED)
        return state->status;
    const size_t stage = solver->progress.stage;
    const bool is_warm_up = solver->warm_up.is_running;
    state->status = is_warm_up ? warm_up_step(solver) : solver->method->step(solver);
    if (terms_have_failed(&solver->terms)) {
        terms_explain_failure(&solver->terms, &solver->error);
        state->status = PDNCG_FAILED;
    } else if (state->status == PDNCG_FAILED) {
        fail(&solver->error, PDNCG_ERROR_NUMERIC, "the numbers overflowed");
    }
    if (state->status == PDNCG_CANCELLED || state->status == PDNCG_FAILED)
        return state->status;
    solver->peak_norm = fmax(solver->peak_norm, solver->x_norm);
    if (solver->x_norm < 1e-2 * solver->peak_norm)
        solver_refresh(solver);
    solver_publish(solver, stage);
    state->iteration++;
    state->is_warm_up = is_warm_up;
    state->preconditioned = !is_warm_up && solver->method->has_schedule &&
                            solver->origin.precondition &&
                            solver->settings.preconditioner != PDNCG_PRECONDITIONER_NONE;
    state->transforms = solver->terms.transforms;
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
const PdncgError *pdncg_solver_error(const PdncgSolver *solver)
{
    return &solver->error;
}

/* It works in the vectors of a step, so that asking changes nothing. */
double pdncg_solver_objective(PdncgSolver *solver, double *penalty, double *residual_norm)
{
    const Terms *terms = &solver->terms;
    double sum = 0;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        map_forward(p->map, solver->within_bounds, p->dy);
        sum += p->kappa * penalty_value(p, p->dy, solver->settings.mu);
    }
    map_forward(terms->data.map, solver->within_bounds, solver->a_dx);
    const double misfit =
        vector_combine(solver->team, solver->m, solver->a_dx, 1, solver->a_dx, -1, terms->data.b);
    if (penalty)
        *penalty = sum;
    if (residual_norm)
        *residual_norm = sqrt(misfit);
    return solver->settings.c * sum + misfit / 2;
}

const char *pdncg_status_name(PdncgStatus status)
{
    static const char *const NAMES[] = {"running", "converged", "limit",
                                        "stalled", "cancelled", "failed"};
    return (size_t)status < COUNT_OF(NAMES) ? NAMES[status] : "unknown";
}
