#include "app/simulate/scenes.h"

#include "app/base/portable-math.h"

#include <math.h>

enum {
    SHAKE = 7 /* pixels along each axis */
};

typedef struct {
    double value, half_width, half_height, x, y, degrees;
} Ellipse;

/* In tenths, so that sums are exact. */
static const Ellipse head[] = {
    {10, 0.69, 0.92, 0, 0, 0},       {-8, 0.6624, 0.874, 0, -0.0184, 0},
    {-2, 0.11, 0.31, 0.22, 0, -18},  {-2, 0.16, 0.41, -0.22, 0, 18},
    {1, 0.21, 0.25, 0, 0.35, 0},     {1, 0.046, 0.046, 0, 0.1, 0},
    {1, 0.046, 0.046, 0, -0.1, 0},   {1, 0.046, 0.023, -0.08, -0.605, 0},
    {1, 0.023, 0.023, 0, -0.606, 0}, {1, 0.023, 0.046, 0.06, -0.605, 0},
};

double *scene_phantom(size_t side)
{
    double *pixels = g_new0(double, side *side);
    const double step = 2 / (double)(side - 1);
    for (const Ellipse *ellipse = head; ellipse < head + G_N_ELEMENTS(head); ellipse++) {
        const double sine = portable_sin(ellipse->degrees / 360),
                     cosine = portable_cos(ellipse->degrees / 360);
        for (size_t row = 0; row < side; row++)
            for (size_t column = 0; column < side; column++) {
                const double x = (double)column * step - 1 - ellipse->x;
                const double y = 1 - (double)row * step - ellipse->y;
                const double u = (x * cosine + y * sine) / ellipse->half_width;
                const double v = (y * cosine - x * sine) / ellipse->half_height;
                if (u * u + v * v <= 1)
                    pixels[row * side + column] += ellipse->value;
            }
    }
    for (size_t i = 0; i < side * side; i++)
        pixels[i] /= 10;
    return pixels;
}

static bool in_disc(double x, double y, double radius)
{
    return x * x + y * y < radius * radius;
}

/* These take x and y in [0, 1] from the top left, and are negative where they draw nothing. */
static double boat(double x, double y)
{
    if (y > 0.72 && y < 0.82 && fabs(x - 0.38) < 0.27 - 0.8 * (y - 0.72)) {
        const double porthole = x - 0.38 - 0.09 * round((x - 0.38) / 0.09);
        return fabs(x - 0.38) < 0.14 && in_disc(porthole, y - 0.765, 0.018) ? 0.85 : 0.08;
    }
    if (fabs(x - 0.38) < 0.007 && y > 0.14 && y <= 0.72)
        return 0.12;
    if (y > 0.18 && y < 0.69 && x > 0.395 && x < 0.395 + 0.3 * (y - 0.18) * (2.2 - y))
        return y > 0.5 && y < 0.56 ? 0.35 : 1 - 0.6 * (x - 0.395);
    return y < 0.69 && x < 0.365 && x > 0.365 - 0.52 * (y - 0.26) ? 0.88 : -1;
}

static double lighthouse(double x, double y)
{
    const double across = fabs(x - 0.84);
    if (y > 0.27 && y < 0.33 && across < 0.7 * (y - 0.27))
        return 0.1;
    if (y < 0.33 || y > 0.6 || across > 0.025 + 0.07 * (y - 0.33))
        return -1;
    return (int)((y - 0.33) / 0.045) % 2 ? 0.2 : 0.95;
}

/* A grey level, and what multiplies it in red, green and blue. */
typedef struct {
    double level, tint[3];
} Paint;

static Paint harbour(double x, double y)
{
    const double level = fmax(boat(x, y), lighthouse(x, y));
    if (level >= 0.5)
        return (Paint){level, {1, 0.97, 0.88}};
    if (level >= 0)
        return (Paint){level, {2.6, 0.6, 0.5}};
    if (y > 0.65)
        return (Paint){0.42 - 0.5 * (y - 0.65) +
                           0.05 * portable_sin(4 / (y - 0.4) + 0.2 * portable_sin(5 * x)),
                       {0.45, 1.05, 1.45}};
    if (y > 0.57 + 1.3 * (x - 0.88) * (x - 0.88))
        return (Paint){0.22, {0.9, 1.5, 0.6}};
    return in_disc(x - 0.16, y - 0.17, 0.08) ? (Paint){1, {1, 0.92, 0.6}}
                                             : (Paint){0.5 + 0.4 * y, {0.8, 1.02, 1.3}};
}

static double *draw_harbour(size_t side, size_t planes)
{
    const size_t fine = 3, n = side * side;
    double *pixels = g_new0(double, n *planes);
    const double step = 1 / (double)(fine * side);
    for (size_t row = 0; row < fine * side; row++)
        for (size_t column = 0; column < fine * side; column++) {
            const Paint paint = harbour(((double)column + 0.5) * step, ((double)row + 0.5) * step);
            for (size_t k = 0; k < planes; k++)
                pixels[k * n + row / fine * side + column / fine] +=
                    paint.level * (planes > 1 ? paint.tint[k] : 1);
        }
    for (size_t i = 0; i < n * planes; i++)
        pixels[i] /= (double)(fine * fine);
    return pixels;
}

double *scene_harbour(size_t side)
{
    return draw_harbour(side, 1);
}

double *scene_harbour_in_colour(size_t side)
{
    return draw_harbour(side, 3);
}

double *scene_stars(size_t side)
{
    const size_t pixels_per_star = 60;
    double *pixels = g_new0(double, side *side);
    Random random = random_start(1, STREAM_PATTERN);
    for (size_t star = 0; star < side * side / pixels_per_star; star++) {
        const size_t place = (size_t)(random_uniform(&random) * (double)(side * side));
        pixels[place] = 0.3 + 0.7 * random_uniform(&random);
    }
    return pixels;
}

static Problem *shaken_problem(const char *operator_name, size_t side, double *truth)
{
    Problem *problem = problem_new(operator_name, side, side, false);
    double *kernel = g_new0(double, SHAKE *SHAKE);
    for (size_t i = 0; i < SHAKE; i++)
        kernel[i * SHAKE + i] = 1.0 / SHAKE;
    problem->spec.entries = kernel;
    problem->spec.entry_rows = problem->spec.entry_columns = SHAKE;
    problem->truth = truth;
    return problem;
}

Problem *scene_shaken_photo(size_t side, bool wraps_round, GError **error)
{
    const double noise = 0.003;
    const size_t wide = side + SHAKE - 1;
    g_autoptr(Problem) real = shaken_problem("convolution", wide, scene_harbour(wide));
    real->b = problem_measure(real, real->truth, &real->m, error);
    if (!real->b)
        return NULL;
    Random random = random_start(1, STREAM_NOISE);
    for (size_t i = 0; i < real->m; i++)
        real->b[i] += noise * random_gaussian(&random);
    if (!wraps_round)
        return g_steal_pointer(&real);
    Problem *wrapped = shaken_problem("blur", side, g_new(double, side *side));
    for (size_t i = 0; i < side * side; i++)
        wrapped->truth[i] = real->truth[(i / side + SHAKE / 2) * wide + i % side + SHAKE / 2];
    wrapped->b = g_steal_pointer(&real->b);
    wrapped->m = real->m;
    return wrapped;
}

/* It lasts 0.6 of the record from `start`, and rises and falls as sin² over 0.2. */
static double pulse(size_t sample, size_t n, double start, double frequency, double phase)
{
    const double time = (double)sample / (double)n - start;
    const double ramp = portable_sin(fmax(0, fmin(fmin(time, 0.6 - time), 0.2)) / 0.8);
    return ramp * ramp * portable_sin(frequency * (double)sample + phase);
}

Problem *scene_radar(GError **error)
{
    const size_t n = 1 << 15;
    const double weak = 1e-3;
    g_autoptr(Problem) problem = problem_new("blocks", 1, n, true);
    problem->sample_rate = 5e9;
    problem->spec.block_count = 327;
    problem->spec.entry_rows = 8;
    problem->spec.entry_columns = 100;
    Random random = random_start(1, STREAM_PATTERN);
    int8_t *signs = g_malloc(problem_entries(problem));
    for (size_t i = 0; i < problem_entries(problem); i++)
        signs[i] = random_sign(&random);
    problem->spec.small_entries = signs;

    problem->truth = g_new(double, n);
    for (size_t i = 0; i < n; i++)
        problem->truth[i] = pulse(i, n, 0.1, 0.1372, 0.21) + weak * pulse(i, n, 0.3, 0.3519, 0.64);
    problem->b = problem_measure(problem, problem->truth, &problem->m, error);
    if (!problem->b)
        return NULL;
    /* The noise is as strong as the weak pulse. */
    double energy = 0;
    for (size_t i = 0; i < problem->m; i++)
        energy += problem->b[i] * problem->b[i];
    for (size_t i = 0; i < problem->m; i++)
        problem->b[i] += weak * sqrt(energy / (double)problem->m) * random_gaussian(&random);
    return g_steal_pointer(&problem);
}
