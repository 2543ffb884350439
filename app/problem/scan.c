#include "app/problem/scan.h"

#include "app/ct/counts.h"
#include "app/ct/filtered-back-projection.h"
#include "app/problem/mask.h"

#include <math.h>
#include <string.h>

/* Fitted to three pictures with simulated noise: see docs/ct.md. */
static const double C_PER_NOISE = 0.7;

bool problem_is_scan(const Problem *problem)
{
    return problem_domain(problem) == PDNCG_DOMAIN_RAYS;
}

Problem *problem_from_sinogram(const Sinogram *sinogram, GError **error)
{
    if (!shape_check(sinogram->detectors, sinogram->detectors, error))
        return NULL;
    g_autoptr(Problem) problem =
        problem_new("radon", sinogram->detectors, sinogram->detectors, false);
    PdncgOperatorSpec *spec = &problem->spec;
    spec->angles = g_memdup2(sinogram->angles, sinogram->views * sizeof(double));
    spec->views = sinogram->views;
    spec->detectors = sinogram->detectors;
    spec->centre = sinogram->centre;
    memcpy(spec->fan, sinogram->fan, sizeof spec->fan);
    problem->m = sinogram_count(sinogram);
    problem->b = g_memdup2(sinogram->values, problem->m * sizeof(double));
    return problem_check(problem, error) ? g_steal_pointer(&problem) : NULL;
}

Sinogram *problem_sinogram(const Problem *problem, const double *readings, size_t series)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    Sinogram *sinogram =
        sinogram_new(spec->views, spec->detectors, g_new(double, problem_outputs(problem)));
    memcpy(sinogram->angles, spec->angles, spec->views * sizeof(double));
    sinogram->centre = spec->centre;
    memcpy(sinogram->fan, spec->fan, sizeof spec->fan);
    for (size_t i = 0; i < sinogram_count(sinogram); i++)
        sinogram->values[i] = NAN;
    const size_t count = problem_readings(problem), size = problem_reading_size(problem);
    for (size_t i = 0; i < count; i++)
        if (problem_weight(problem, series * count + i) > 0)
            sinogram->values[problem_row(problem, i)] = readings[(series * count + i) * size];
    return sinogram;
}

void problem_plan_scan(Problem *problem, double ratio)
{
    PdncgOperatorSpec *spec = &problem->spec;
    spec->detectors =
        (size_t)ceil(sqrt((double)(spec->height * spec->height + spec->width * spec->width)));
    /* The first view then runs through the middles of the pixels. */
    spec->detectors += (spec->detectors + spec->width) % 2;
    spec->centre = ((double)spec->detectors - 1) / 2;
    spec->views =
        (size_t)fmax(1, round(ratio * (double)problem_pixels(problem) / (double)spec->detectors));
    double *angles = g_new(double, spec->views);
    for (size_t view = 0; view < spec->views; view++)
        angles[view] = 180 * (double)view / (double)spec->views;
    spec->angles = angles;
}

Problem *problem_with_axis_shift(const Problem *scan, double shift, GError **error)
{
    Problem *problem = problem_copy(scan, error);
    if (problem)
        problem->spec.centre += shift;
    return problem;
}

/* Detail finer than a pixel counts as noise, and the second stride sees noise that a scintillator
 * has blurred. */
double scan_noise(const Problem *problem)
{
    if (!problem_is_scan(problem) || problem->is_simulated || problem->weights ||
        problem_planes(problem) > 1)
        return 0;
    g_autoptr(Sinogram) sinogram = problem_sinogram(problem, problem->b, 0);
    const double noise = sqrt(roughness_of(sinogram, 1) * roughness_of(sinogram, 2));
    return isnormal(noise) ? noise : 0;
}

/* The penalty must hold against the back-projection of the noise, which adds up over the views. */
double scan_choose_c(const Problem *problem)
{
    const double noise = scan_noise(problem);
    return noise > 0
               ? C_PER_NOISE * noise * sqrt((double)problem->m / (double)problem->spec.detectors)
               : 0;
}

bool problem_is_plain_scan(const Problem *problem)
{
    return problem_is_scan(problem) && !problem_is_complex(problem) && !problem->spec.permutation;
}

double *problem_filtered_back_projection(const Problem *problem, GError **error)
{
    const PdncgShape shape = {problem->spec.height, problem->spec.width};
    g_autofree double *x = g_new(double, problem_unknowns(problem));
    for (size_t channel = 0; channel < problem_channels(problem); channel++) {
        g_autoptr(Sinogram) sinogram = problem_sinogram(problem, problem->b, channel);
        if (!filtered_back_projection(sinogram, shape, x + channel * problem_pixels(problem),
                                      error))
            return NULL;
    }
    return g_steal_pointer(&x);
}
