/* Maps of complex numbers, as maps of twice as many reals. */
#include "maps/map.h"

#include <math.h>

VECTORISED static void multiply(size_t n, const double *factors, double sign, const double *in,
                                double *out)
{
#pragma omp simd
    for (size_t i = 0; i < n; i++) {
        const double re = factors[2 * i];
        const double im = sign * factors[2 * i + 1];
        out[i] = re * in[i] - im * in[n + i];
        out[n + i] = re * in[n + i] + im * in[i];
    }
}

static void multiply_forward(Map *map, const double *x, double *y)
{
    multiply(map->inputs / 2, map->data, 1, x, y);
}
static void multiply_adjoint(Map *map, const double *y, double *x)
{
    multiply(map->inputs / 2, map->data, -1, y, x);
}

static void multiply_diagonal(Map *map, const double *weights, double *out)
{
    const double *factors = map->data;
    const size_t n = map->inputs / 2;
    for (size_t i = 0; i < n; i++) {
        const double re = factors[2 * i] * factors[2 * i];
        const double im = factors[2 * i + 1] * factors[2 * i + 1];
        out[i] = re * weights[i] + im * weights[n + i];
        out[n + i] = re * weights[n + i] + im * weights[i];
    }
}

Map *map_complex_diagonal(MapHome home, const double *factors, size_t n)
{
    return map_new(home, (Map){2 * n, 2 * n, multiply_forward, multiply_adjoint, (void *)factors,
                               .diagonal = multiply_diagonal});
}

/* From the real outputs of the two planes to complex ones. */
static void interleave(Map *map, const double *planes, double *pairs)
{
    const size_t n = map->inputs / 2;
    for (size_t j = 0; j < n; j++) {
        pairs[2 * j] = planes[j];
        pairs[2 * j + 1] = planes[n + j];
    }
}

static void separate(Map *map, const double *pairs, double *planes)
{
    const size_t n = map->inputs / 2;
    for (size_t j = 0; j < n; j++) {
        planes[j] = pairs[2 * j];
        planes[n + j] = pairs[2 * j + 1];
    }
}

/* From the complex outputs u and v of the two planes to u + iv. */
static void add_turned(Map *map, const double *u, double *sum)
{
    const double *v = u + map->outputs;
    for (size_t j = 0; j < map->outputs; j += 2) {
        sum[j] = u[j] - v[j + 1];
        sum[j + 1] = u[j + 1] + v[j];
    }
}

static void spread_turned(Map *map, const double *sum, double *u)
{
    double *v = u + map->outputs;
    for (size_t j = 0; j < map->outputs; j += 2) {
        u[j] = sum[j];
        u[j + 1] = v[j] = sum[j + 1];
        v[j + 1] = -sum[j];
    }
}

Map *map_complexify(MapHome home, Map *map, bool has_complex_outputs)
{
    if (home.arena->failed)
        return NULL;
    const size_t m = map->outputs;
    const Map join =
        has_complex_outputs
            ? (Map){2 * m, m, add_turned, spread_turned, .gram = 2}
            : (Map){
                  2 * m,    2 * m, interleave, separate, .diagonal = separate, .is_isometry = true,
                  .gram = 1};
    Map *both = map_per_plane(home, map, 2);
    return map_chain(home, map_new(home, join), both);
}
