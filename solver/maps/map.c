#include "maps/map.h"

#include "core/vector.h"

#include <math.h>

enum {
    POWER_ITERATIONS = 30
};
/* The power method approaches the norm from below. */
static const double NORM_MARGIN = 1.2;

Map *map_new(MapHome home, Map map)
{
    map.team = home.team;
    map.scratch = map.normal ? NULL : ARENA_NEW(home.arena, double, map.outputs);
    if (map.norm2 == 0)
        map.norm2 = map.is_isometry ? 1 : map.gram;
    Map *made = ARENA_NEW(home.arena, Map, 1);
    if (made)
        *made = map;
    return made;
}

void map_normal(Map *map, const double *x, double *out)
{
    if (map->normal) {
        map->normal(map, x, out);
    } else {
        map_forward(map, x, map->scratch);
        map_adjoint(map, map->scratch, out);
    }
}

void map_damp(Map *map, Damping damping, const double *x, double *out)
{
    if (map->damp) {
        map->damp(map, damping, x, out);
        return;
    }
    /* AᵀA/gram is a projection. */
    const double kept = pow(1 + map->gram / damping.rho, -damping.power);
    map_normal(map, x, out);
    vector_combine(map->team, map->inputs, out, 1, x, (kept - 1) / map->gram, out);
}

VECTORISED void damping_update(Damping *held, Damping wanted, const double *eigenvalues,
                               size_t count, double *factors)
{
    if (held->rho == wanted.rho && held->power == wanted.power)
        return;
    *held = wanted;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        factors[i] = wanted.rho / (wanted.rho + eigenvalues[i]);
    for (size_t i = 0; wanted.power < 1 && i < count; i++)
        factors[i] = sqrt(factors[i]);
}

void map_measure_norm(Map *map, double *a, double *b)
{
    if (map->norm2 > 0)
        return;
    vector_random_signs(map->inputs, a, 0);
    double length = sqrt((double)map->inputs);
    for (int i = 0; i < POWER_ITERATIONS && length > 0; i++) {
        vector_scale(map->team, map->inputs, b, 1 / length, a);
        map_normal(map, b, a);
        length = vector_norm(map->team, map->inputs, a);
    }
    map->norm2 = length > 0 ? NORM_MARGIN * length : 1;
}
