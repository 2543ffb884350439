#include "terms/data-term.h"

#include "core/vector.h"

#include <math.h>

static double *take_weights(DataTerm *data, MapHome home, const double *weights)
{
    double *roots = ARENA_NEW(home.arena, double, data->m);
    if (!roots)
        return NULL;
    for (size_t j = 0; j < data->m; j++)
        roots[j] = sqrt(weights[j]);
    vector_multiply(home.team, data->m, data->b, data->b, roots);
    data->map = map_chain(home, map_diagonal(home, roots, data->m), data->map);
    return roots;
}

/* The best constant leaves the part of the residual that is orthogonal to a constant's readings. */
static void take_offset(DataTerm *data, MapHome home, const double *roots, size_t reading_size)
{
    double *unit = ARENA_NEW(home.arena, double, data->m);
    data->offset_slope = ARENA_NEW(home.arena, double, data->n);
    if (home.arena->failed)
        return;
    for (size_t j = 0; j < data->m; j += reading_size)
        unit[j] = roots ? roots[j] : 1;
    const double length = vector_norm(home.team, data->m, unit);
    vector_scale(home.team, data->m, unit, 1 / length, unit);
    const double along = vector_dot(home.team, data->m, unit, data->b);
    vector_combine(home.team, data->m, data->b, 1, data->b, -along, unit);
    data->offset_at_zero = along / length;
    map_adjoint(data->map, unit, data->offset_slope);
    vector_scale(home.team, data->n, data->offset_slope, 1 / length, data->offset_slope);
    data->map = map_chain(home, map_reject(home, unit, data->m), data->map);
}

static void measure_diagonal(DataTerm *data, Arena *arena, double *const work[2])
{
    Map *map = data->map;
    Arena brief = {0};
    double *ones = ARENA_NEW(&brief, double, data->m);
    data->diagonal = ARENA_NEW(arena, double, data->n);
    arena->failed |= brief.failed;
    if (!arena->failed) {
        vector_fill(data->m, ones, 1);
        map->diagonal(map, ones, data->diagonal);
        data->least_diagonal = INFINITY;
        for (size_t i = 0; i < data->n; i++) {
            /* One that came from an FFT can be below zero by rounding. */
            const double entry = data->diagonal[i] = data->diagonal[i] > 0 ? data->diagonal[i] : 0;
            data->least_diagonal = entry < data->least_diagonal ? entry : data->least_diagonal;
        }
        /* Random signs would not do: a few equal entries off the diagonal often cancel on them. */
        vector_random_reals(data->n, work[0], 0);
        map_normal(map, work[0], work[1]);
        vector_multiply(map->team, data->n, work[0], work[0], data->diagonal);
        data->is_diagonal = vector_combine(map->team, data->n, work[1], 1, work[1], -1, work[0]) <=
                            1e-28 * vector_dot(map->team, data->n, data->diagonal, data->diagonal);
    }
    arena_clear(&brief);
}

void data_term_init(DataTerm *data, Arena *arena, const PdncgProblem *problem,
                    double *const work[2])
{
    Map *map = problem->op->map;
    const MapHome home = {arena, map->team};
    *data = (DataTerm){map, map->inputs, map->outputs, ARENA_NEW(arena, double, map->outputs)};
    if (arena->failed)
        return;
    vector_copy(home.team, data->m, data->b, problem->b);
    const double *roots = problem->weights ? take_weights(data, home, problem->weights) : NULL;
    if (problem->fits_offset)
        take_offset(data, home, roots, problem->op->reading_size);
    data->channel = data->map == map ? problem->op->channel : NULL;
    if (!arena->failed && data->map->diagonal)
        measure_diagonal(data, arena, work);
}

void data_term_normal(const DataTerm *data, const double *x, double *out)
{
    if (data->is_diagonal)
        vector_multiply(data->map->team, data->n, out, x, data->diagonal);
    else
        map_normal(data->map, x, out);
}

bool data_term_can_solve(const DataTerm *data)
{
    return data->is_diagonal || (map_can_damp(data->map) && !data->map->damps_roughly);
}

VECTORISED void data_term_solve(const DataTerm *data, Map *map, double rho, const double *x,
                                double *out)
{
    if (!data->is_diagonal) {
        map_damp(map, (Damping){rho, 1}, x, out);
        return;
    }
    const double *diagonal = data->diagonal;
    const size_t n = map->inputs;
#pragma omp simd
    for (size_t i = 0; i < n; i++)
        out[i] = x[i] * rho / (rho + diagonal[i]);
}

double data_term_offset(const DataTerm *data, const double *x)
{
    if (!data->offset_slope)
        return 0;
    return data->offset_at_zero - vector_dot(data->map->team, data->n, data->offset_slope, x);
}
