#include "app/restore/weight.h"

#include "app/base/portable-math.h"
#include "app/problem/scan.h"
#include "app/restore/noise.h"

#include <math.h>

/* Fitted to photographs with simulated noise and blur, as docs/pictures.md describes. */
static const double PER_NOISE = 1.33, FLAT_POWER = 0.75, LEAST_FLAT = 0.05;
static const double PER_BLURRED_NOISE = 0.85;
/* No PSF is exact. What it gets wrong acts as noise of this share of the picture's contrast. */
static const double PSF_ERROR = 0.01;

/* The squared length of each group, of the planes as the penalty sees them. Free with g_free. */
static double *group_squares(PdncgDictionary *dictionary, PixelPlanes x, double chroma)
{
    const size_t groups = pdncg_dictionary_groups(dictionary), pixels = x.height * x.width;
    const size_t count = groups * pdncg_dictionary_group_size(dictionary);
    g_autofree double *y = g_new(double, count), *seen = g_new(double, pixels);
    double *squares = g_new0(double, groups);
    for (size_t plane = 0; plane < x.planes; plane++) {
        for (size_t i = 0; i < pixels; i++) {
            const double *p = x.values + i, value = p[plane * pixels];
            const double mean = x.planes == 3 ? (p[0] + p[pixels] + p[2 * pixels]) / 3 : value;
            seen[i] = mean + chroma * (value - mean);
        }
        pdncg_dictionary_analyse(dictionary, seen, y);
        for (const double *part = y; part < y + count; part += groups)
            for (size_t i = 0; i < groups; i++)
                squares[i] += part[i] * part[i];
    }
    return squares;
}

/* Over all groups if `part` is NULL. NAN on failure. */
static double penalty_of(Penalty penalty, PixelPlanes x, const Region *part,
                         const Settings *settings)
{
    const int levels = pdncg_dictionary_find(penalty.name)->default_levels ? settings->levels : 0;
    PdncgDictionary *dictionary =
        pdncg_dictionary_new(&(PdncgDictionarySpec){sizeof(PdncgDictionarySpec), penalty.name,
                                                    x.height, x.width, levels},
                             NULL, NULL);
    if (!dictionary)
        return NAN;
    g_autofree double *squares = group_squares(dictionary, x, settings->chroma);
    const size_t groups = pdncg_dictionary_groups(dictionary);
    pdncg_dictionary_free(dictionary);
    const Region summed = part ? *part : (Region){0, 0, groups, 1};
    const double mu = settings->mu;
    double sum = 0;
    for (size_t band = 0; band < groups; band += part ? x.height * x.width : groups)
        for (size_t row = summed.top; row < summed.top + summed.height; row++)
            for (size_t column = summed.left; column < summed.left + summed.width; column++)
                sum += sqrt(mu * mu + squares[band + row * x.width + column]) - mu;
    return penalty.kappa * sum;
}

double penalty_in_region(PixelPlanes x, Region part, const Settings *settings)
{
    return penalty_of(model_resolve(settings->model, false).penalties[0], x, &part, settings);
}

/* Another model gets the c at which it penalises white noise as much as total variation does. */
static double against_variation(const Settings *settings)
{
    const Model model = model_resolve(settings->model, false);
    if (g_str_equal(model_text(&model), "itv"))
        return 1;
    const size_t side = 128;
    g_auto(PixelPlanes) noise = {g_new(double, side *side), 1, side, side};
    Random random = random_start(1, STREAM_NOISE);
    for (size_t i = 0; i < side * side; i++)
        noise.values[i] = random_gaussian(&random);
    Settings unsmoothed = *settings;
    unsmoothed.mu = 0;
    double own = 0;
    for (size_t i = 0; i < model.count; i++)
        own += penalty_of(model.penalties[i], noise, NULL, &unsmoothed);
    return own > 0 ? penalty_of((Penalty){"itv", 1}, noise, NULL, &unsmoothed) / own : 1;
}

static Noise noise_of(const Problem *problem)
{
    return problem->picture->noise.contrast > 0 ? problem->picture->noise : noise_measure(problem);
}

static double blurred_noise(Noise noise)
{
    const double correlation = sqrt(noise.fine / noise.finest);
    return hypot(correlation * noise.fine, PSF_ERROR * noise.contrast);
}

static double for_blur(const Problem *problem, Noise noise)
{
    double squares = 0;
    for (size_t i = 0; i < problem_entries(problem); i++)
        squares += problem->spec.entries[i] * problem->spec.entries[i];
    return PER_BLURRED_NOISE * sqrt(squares) * blurred_noise(noise);
}

double expected_misfit(const Problem *problem)
{
    if (!problem->picture)
        return scan_noise(problem);
    return problem->spec.entries ? blurred_noise(noise_of(problem)) : 0;
}

static double for_picture(const Problem *problem)
{
    const Noise noise = noise_of(problem);
    const double known = (double)problem_readings(problem) / (double)problem_outputs(problem);
    const double base = problem->spec.entries ? for_blur(problem, noise)
                                              : PER_NOISE * noise.strongest *
                                                    pow(fmax(noise.flat, LEAST_FLAT), FLAT_POWER);
    return base * sqrt(known);
}

double weight_from_noise(const Problem *problem, const Settings *settings)
{
    double c = problem->picture ? for_picture(problem) : scan_choose_c(problem);
    if (c > 0)
        number_parse(number_text(c * against_variation(settings), 3).text, &c);
    return c;
}
