/* The least-norm solution by CGLS, which stays in the range of Aᵀ. */
#include "krylov/least-norm.h"

#include "core/vector.h"
#include "operators/operator.h"

#include <math.h>

void least_norm(Map *map, const double *b, int iterations, const LeastNormWork *work, double *x)
{
    PdncgTeam *team = map->team;
    map_adjoint(map, b, work->p);
    if (map->gram > 0) {
        vector_scale(team, map->inputs, x, 1 / map->gram, work->p);
        return;
    }
    vector_zero(team, map->inputs, x);
    vector_scale(team, map->outputs, work->residual, 1, b);
    double square = vector_dot(team, map->inputs, work->p, work->p);
    const double solved = 1e-20 * square;
    for (int i = 0; i < iterations && square > solved; i++) {
        map_forward(map, work->p, work->a_p);
        const double alpha = square / vector_dot(team, map->outputs, work->a_p, work->a_p);
        if (!isfinite(alpha))
            break;
        vector_combine(team, map->inputs, x, 1, x, alpha, work->p);
        vector_combine(team, map->outputs, work->residual, 1, work->residual, -alpha, work->a_p);
        map_adjoint(map, work->residual, work->gradient);
        const double next = vector_dot(team, map->inputs, work->gradient, work->gradient);
        vector_combine(team, map->inputs, work->p, 1, work->gradient, next / square, work->p);
        square = next;
    }
}

bool pdncg_least_norm(PdncgOperator *op, const double *b, int iterations, double *x,
                      PdncgError *error)
{
    Arena arena = {0};
    const LeastNormWork work = {
        ARENA_NEW(&arena, double, op->map->outputs), ARENA_NEW(&arena, double, op->map->outputs),
        ARENA_NEW(&arena, double, op->map->inputs), ARENA_NEW(&arena, double, op->map->inputs)};
    const bool allocated = !arena.failed;
    op->has_failed = false;
    if (allocated)
        least_norm(op->map, b, iterations, &work, x);
    arena_clear(&arena);
    if (op->has_failed)
        return fail(error, PDNCG_ERROR_CALLBACK, "the caller's operator failed");
    return allocated || fail_memory(error);
}
