/* The least-norm solution by CGLS, which stays in the range of Aᵀ. */
#include "analysis/least-norm.h"

#include "core/vector.h"

#include <math.h>

void least_norm(PdncgOperator *op, const double *b, int iterations, const LeastNormWork *work,
                double *x)
{
    PdncgTeam *team = op->team;
    pdncg_operator_adjoint(op, b, work->p);
    if (op->gram > 0) {
        vector_scale(team, op->n, x, 1 / op->gram, work->p);
        return;
    }
    vector_zero(team, op->n, x);
    vector_scale(team, op->m, work->residual, 1, b);
    double square = vector_dot(team, op->n, work->p, work->p);
    const double solved = 1e-20 * square;
    for (int i = 0; i < iterations && square > solved; i++) {
        pdncg_operator_forward(op, work->p, work->a_p);
        const double alpha = square / vector_dot(team, op->m, work->a_p, work->a_p);
        if (!isfinite(alpha))
            break;
        vector_combine(team, op->n, x, 1, x, alpha, work->p);
        vector_combine(team, op->m, work->residual, 1, work->residual, -alpha, work->a_p);
        pdncg_operator_adjoint(op, work->residual, work->gradient);
        const double next = vector_dot(team, op->n, work->gradient, work->gradient);
        vector_combine(team, op->n, work->p, 1, work->gradient, next / square, work->p);
        square = next;
    }
}

bool pdncg_least_norm(PdncgOperator *op, const double *b, int iterations, double *x,
                      PdncgError *error)
{
    Arena arena = {0};
    const LeastNormWork work = {ARENA_NEW(&arena, double, op->m), ARENA_NEW(&arena, double, op->m),
                                ARENA_NEW(&arena, double, op->n), ARENA_NEW(&arena, double, op->n)};
    const bool allocated = !arena.failed;
    if (allocated)
        least_norm(op, b, iterations, &work, x);
    arena_clear(&arena);
    return allocated || fail_memory(error);
}
