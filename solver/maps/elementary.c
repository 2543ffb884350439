/* Maps that pick, scale or mix single numbers. */
#include "core/vector.h"
#include "maps/map.h"

#include <math.h>
#include <string.h>

static void copy(Map *map, const double *in, double *out)
{
    vector_copy(map->team, map->inputs, out, in);
}

Map *map_identity(MapHome home, size_t n)
{
    return map_new(home, (Map){n, n, copy, copy, .normal = copy, .diagonal = copy,
                               .is_isometry = true, .gram = 1});
}

typedef struct {
    const int32_t *indices;
    double *counts; /* how often each input is picked */
} Selection;

static void gather(Map *map, const double *x, double *y)
{
    vector_gather(map->team, map->outputs, y, x, ((const Selection *)map->data)->indices);
}

static void scatter(Map *map, const double *y, double *x)
{
    const int32_t *indices = ((const Selection *)map->data)->indices;
    memset(x, 0, map->inputs * sizeof *x);
    for (size_t j = 0; j < map->outputs; j++)
        x[indices[j]] += y[j];
}

static void weigh_by_counts(Map *map, const double *x, double *out)
{
    vector_multiply(map->team, map->inputs, out, x, ((const Selection *)map->data)->counts);
}

Map *map_select(MapHome home, size_t inputs, const int32_t *indices, size_t count)
{
    double *counts = ARENA_NEW(home.arena, double, inputs);
    Selection *self = ARENA_NEW(home.arena, Selection, 1);
    if (!self)
        return NULL;
    *self = (Selection){indices, counts};
    double most = 0;
    for (size_t j = 0; j < count; j++)
        most = fmax(most, ++counts[indices[j]]);
    return map_new(home, (Map){inputs, count, gather, scatter, self, weigh_by_counts, scatter,
                               .is_isometry = most == 1 && count == inputs,
                               .gram = most == 1 ? 1 : 0, .norm2 = most});
}

static void scale(Map *map, const double *in, double *out)
{
    vector_multiply(map->team, map->inputs, out, in, map->data);
}

static void scale_twice(Map *map, const double *in, double *out)
{
    scale(map, in, out);
    vector_multiply(map->team, map->inputs, out, out, map->data);
}

Map *map_diagonal(MapHome home, const double *factors, size_t n)
{
    double most = 0;
    bool is_even = true;
    for (size_t i = 0; i < n; i++) {
        most = fmax(most, factors[i] * factors[i]);
        is_even &= factors[i] == factors[0];
    }
    return map_new(home, (Map){n, n, scale, scale, (void *)factors, scale_twice, scale_twice,
                               .gram = is_even ? most : 0, .norm2 = most});
}

static void reject(Map *map, const double *in, double *out)
{
    const double along = vector_dot(map->team, map->inputs, in, map->data);
    vector_combine(map->team, map->inputs, out, 1, in, -along, map->data);
}

Map *map_reject(MapHome home, const double *unit, size_t n)
{
    return map_new(home, (Map){n, n, reject, reject, (void *)unit, reject, copy, .norm2 = 1});
}

typedef struct {
    double matrix[3][3];
    size_t pixels;
    const double *in;
    double *out;
} Mixing;

VECTORISED static Sums mix_pixels(const void *context, Span span)
{
    const Mixing mix = *(const Mixing *)context;
    const size_t n = mix.pixels;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double a = mix.in[i];
        const double b = mix.in[n + i];
        const double c = mix.in[2 * n + i];
        mix.out[i] = mix.matrix[0][0] * a + mix.matrix[0][1] * b + mix.matrix[0][2] * c;
        mix.out[n + i] = mix.matrix[1][0] * a + mix.matrix[1][1] * b + mix.matrix[1][2] * c;
        mix.out[2 * n + i] = mix.matrix[2][0] * a + mix.matrix[2][1] * b + mix.matrix[2][2] * c;
    }
    return (Sums){0};
}

static void mix_planes(const Map *map, bool transposed, const double *in, double *out)
{
    const double(*matrix)[3] = map->data;
    Mixing mix = {.pixels = map->inputs / 3, .in = in, .out = out};
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
            mix.matrix[i][j] = transposed ? matrix[j][i] : matrix[i][j];
    team_for(map->team, mix.pixels, mix_pixels, &mix);
}

static void mix_forward(Map *map, const double *x, double *y)
{
    mix_planes(map, false, x, y);
}
static void mix_adjoint(Map *map, const double *y, double *x)
{
    mix_planes(map, true, y, x);
}

Map *map_mix(MapHome home, const double matrix[3][3], size_t pixels, double norm2)
{
    double *own = ARENA_NEW(home.arena, double, 9);
    if (own)
        memcpy(own, matrix, 9 * sizeof *own);
    return map_new(home,
                   (Map){3 * pixels, 3 * pixels, mix_forward, mix_adjoint, own, .norm2 = norm2});
}
