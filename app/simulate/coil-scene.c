#include "app/simulate/coil-scene.h"

#include "app/base/portable-math.h"
#include "app/simulate/scenes.h"

#include <math.h>

/* In half widths of the picture. */
static const double RING_RADIUS = 1.3;

/* The field of a wire that runs along the body: it falls off with the distance, and turns round the
 * wire. The maps have a root sum of squares of 1, so one coil alone adds only a phase. */
static void fill_maps(double *maps, size_t pixels, size_t coils, double x, double y)
{
    double power = 0;
    for (size_t coil = 0; coil < coils; coil++) {
        const double turns = ((double)coil + 0.5) / (double)coils;
        const double across = x - RING_RADIUS * portable_cos(turns),
                     down = y - RING_RADIUS * portable_sin(turns);
        const double squared = across * across + down * down + 0.1, fall = squared * sqrt(squared);
        double *map = maps + 2 * coil * pixels;
        map[0] = across / fall;
        map[1] = down / fall;
        power += map[0] * map[0] + map[1] * map[1];
    }
    for (size_t coil = 0; coil < coils; coil++) {
        double *map = maps + 2 * coil * pixels;
        map[0] /= sqrt(power);
        map[1] /= sqrt(power);
    }
}

Problem *scene_coils(size_t side, size_t coils, double noise, GError **error)
{
    const size_t pixels = side * side;
    g_autoptr(Problem) problem = problem_new("fourier", side, side, false);
    g_autofree double *head = scene_phantom(side);
    double *maps = g_new(double, 2 * coils * pixels);
    problem->spec.sensitivities = maps;
    problem->spec.coils = coils;
    problem->spec.is_complex = true;
    problem->truth = g_new(double, 2 * pixels);
    for (size_t row = 0, i = 0; row < side; row++)
        for (size_t column = 0; column < side; column++, i++) {
            const double x = 2 * (double)column / (double)side - 1,
                         y = 2 * (double)row / (double)side - 1, turns = 0.1 * x + 0.15 * y * y;
            fill_maps(maps + 2 * i, pixels, coils, x, y);
            problem->truth[i] = head[i] * portable_cos(turns);
            problem->truth[pixels + i] = head[i] * portable_sin(turns);
        }
    problem->b = problem_measure(problem, problem->truth, &problem->m, error);
    Random random = random_start(1, STREAM_NOISE);
    for (size_t i = 0; problem->b && i < problem->m; i++)
        problem->b[i] += noise / G_SQRT2 * random_gaussian(&random);
    return problem->b ? g_steal_pointer(&problem) : NULL;
}
