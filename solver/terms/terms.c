#include "terms/terms.h"

#include "core/vector.h"

#include <math.h>

static Map *colour_map(MapHome home, size_t pixels, double chroma)
{
    const double luma = sqrt(1.0 / 3);
    const double a = chroma * sqrt(1.0 / 2);
    const double b = chroma * sqrt(1.0 / 6);
    const double matrix[3][3] = {{luma, luma, luma}, {a, 0, -a}, {b, -2 * b, b}};
    return map_mix(home, matrix, pixels, fmax(1, chroma * chroma));
}

static void init_penalties(Terms *terms, MapHome home, const PdncgProblem *problem, double *work)
{
    const Space *space = &terms->space;
    Map *colour = terms->chroma != 1 ? colour_map(home, space->pixels, terms->chroma) : NULL;
    double *g = terms->g;
    for (size_t t = 0; t < terms->count && !home.arena->failed; t++) {
        Map *map = problem->penalties[t].dictionary->map;
        map_measure_norm(map, work, terms->pixels);
        map = map_per_plane(home, map, space->planes);
        if (colour)
            map = map_chain(home, map, colour);
        if (!map)
            return;
        penalty_init(&terms->penalties[t], home.arena, problem->penalties[t], map, g);
        g += map->outputs;
    }
    if (terms->is_bounded)
        terms->bounds =
            (Bounds){terms->team,  space->n, problem->min,
                     problem->max, .g = g,   .curvature = ARENA_NEW(home.arena, double, space->n)};
}

void terms_init(Terms *terms, Arena *arena, const PdncgProblem *problem, double *work)
{
    PdncgOperator *op = problem->op;
    const MapHome home = {arena, op->map->team};
    *terms = (Terms){home.team,
                     op,
                     op->space,
                     .count = problem->penalty_count,
                     .is_bounded = isfinite(problem->min) || isfinite(problem->max),
                     .chroma = problem->chroma,
                     .pixels = ARENA_NEW(arena, double, op->space.n)};
    terms->dual_count = terms->is_bounded ? op->space.n : 0;
    for (size_t t = 0; t < terms->count; t++) {
        PdncgDictionary *dictionary = problem->penalties[t].dictionary;
        terms->penalties[t].dictionary = dictionary;
        terms->dual_count += op->space.planes * dictionary_coefficients(dictionary);
    }
    terms_forget_failure(terms);
    terms->g = ARENA_NEW(arena, double, terms->dual_count);
    if (terms->chroma != 1)
        terms->to_luma_chroma = colour_map(home, op->space.pixels, 1);
    data_term_init(&terms->data, arena, problem, (double *const[]){work, terms->pixels});
    init_penalties(terms, home, problem, work);
}

bool terms_have_failed(const Terms *terms)
{
    bool has_failed = terms->op->has_failed;
    for (size_t t = 0; t < terms->count; t++)
        has_failed |= terms->penalties[t].dictionary->has_failed;
    return has_failed;
}

bool terms_explain_failure(const Terms *terms, PdncgError *error)
{
    return fail(error, PDNCG_ERROR_CALLBACK, "the caller's %s failed",
                terms->op->has_failed ? "operator" : "dictionary");
}

void terms_forget_failure(const Terms *terms)
{
    terms->op->has_failed = false;
    for (size_t t = 0; t < terms->count; t++)
        terms->penalties[t].dictionary->has_failed = false;
}

void terms_set_stage(Terms *terms, double c, double mu)
{
    terms->bounds.c = c;
    for (size_t t = 0; t < terms->count; t++) {
        terms->penalties[t].c = c * terms->penalties[t].kappa;
        terms->penalties[t].mu = mu;
    }
}

void terms_analyse(Terms *terms, const double *x)
{
    for (size_t t = 0; t < terms->count; t++)
        map_forward(terms->penalties[t].map, x, terms->penalties[t].y);
}

void terms_analyse_step(Terms *terms, const double *dx)
{
    terms->transforms += (long)terms->count;
    for (size_t t = 0; t < terms->count; t++)
        map_forward(terms->penalties[t].map, dx, terms->penalties[t].dy);
}

void terms_reset_dual(const Terms *terms)
{
    for (size_t t = 0; t < terms->count; t++)
        penalty_reset_dual(&terms->penalties[t]);
}

void terms_limit_dual(const Terms *terms)
{
    for (size_t t = 0; t < terms->count; t++)
        penalty_limit_dual(&terms->penalties[t]);
}

double terms_linearise(Terms *terms, const double *x, double reach, double *gradient)
{
    double value = terms->is_bounded ? bounds_linearise(&terms->bounds, x, gradient) : 0;
    terms->transforms += (long)terms->count;
    for (Penalty *penalty = terms->penalties; penalty < terms->penalties + terms->count;
         penalty++) {
        penalty_soften(penalty, reach * sqrt(penalty->map->norm2));
        value += penalty->c * penalty_linearise(penalty);
        map_adjoint(penalty->map, penalty->dy, terms->pixels);
        vector_combine(terms->team, terms->space.n, gradient, 1, gradient, 1, terms->pixels);
    }
    return value;
}

Sums terms_along(const Terms *terms, const double *x, const double *dx, double alpha)
{
    Sums total = terms->is_bounded ? bounds_along(&terms->bounds, x, dx, alpha) : (Sums){0};
    for (size_t t = 0; t < terms->count; t++) {
        const Sums sums = penalty_along(&terms->penalties[t], alpha);
        total.first += sums.first;
        total.second += sums.second;
    }
    return total;
}

void terms_advance(const Terms *terms, const double *x, const double *dx, double alpha)
{
    if (terms->is_bounded)
        bounds_advance(&terms->bounds, x, dx, alpha);
    for (size_t t = 0; t < terms->count; t++)
        penalty_advance(&terms->penalties[t], alpha);
}

void terms_pull(Terms *terms, const double *start, double *out)
{
    const size_t n = terms->space.n;
    terms->transforms += (long)terms->count;
    for (size_t t = 0; t < terms->count; t++) {
        const Penalty *penalty = &terms->penalties[t];
        map_adjoint(penalty->map, penalty->g, terms->pixels);
        vector_combine(terms->team, n, out, 1, t ? out : start, penalty->c, terms->pixels);
    }
    if (terms->is_bounded)
        vector_combine(terms->team, n, out, 1, out, terms->bounds.c, terms->bounds.g);
}
