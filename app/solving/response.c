#include "app/solving/response.h"

#include "app/base/portable-math.h"
#include "app/solving/readings.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1e-9;

typedef struct {
    const Problem *problem;
    PdncgOperator *op;
    double *x, *readings;
} Probe;

/* Measures the first plane of `x` in every channel. */
static double *measure(const Probe *probe)
{
    const Problem *problem = probe->problem;
    const size_t pixels = problem_pixels(problem);
    const size_t step = problem_is_complex(problem) ? 2 : 1;
    for (size_t plane = step; plane < problem_planes(problem); plane += step)
        memcpy(probe->x + plane * pixels, probe->x, pixels * sizeof(double));
    pdncg_operator_forward(probe->op, probe->x, probe->readings);
    return readings_weighted(problem, probe->readings);
}

void response_remove_constants(const Response *response, const Problem *problem, double *vector)
{
    readings_project_out(problem, vector, response->flat);
    if (response->offset)
        readings_project_out(problem, vector, response->offset);
}

static void measure_constants(Response *response, const Probe *probe)
{
    const Problem *problem = probe->problem;
    for (size_t i = 0; i < problem_pixels(problem); i++)
        probe->x[i] = 1;
    response->flat = measure(probe);
    response->offset = readings_weighted(problem, NULL);
    const double size = readings_norm(problem, response->offset);
    readings_project_out(problem, response->offset, response->flat);
    if (readings_norm(problem, response->offset) <= ROUNDING * size)
        g_clear_pointer(&response->offset, g_free);
}

static double serial_correlation(const Response *response, const Probe *probe)
{
    g_autofree double *readings = measure(probe);
    response_remove_constants(response, probe->problem, readings);
    return readings_serial_evidence(probe->problem, readings).correlation;
}

/* A slope, and then single pixels. A transform's outputs for the first pixel are all alike. */
static void measure_order(Response *response, const Probe *probe)
{
    const size_t pixels = problem_pixels(probe->problem);
    const size_t spikes[] = {0, pixels / 3, pixels - 1};
    const double chance = fmax(0.05, 3 / sqrt((double)readings_count(probe->problem)));
    for (size_t i = 0; i < pixels; i++)
        probe->x[i] = (double)i / (double)pixels - 0.5;
    const double of_slope = serial_correlation(response, probe);
    response->follows_place = of_slope > 0.5;
    response->is_incoherent = fabs(of_slope) < chance;
    for (size_t k = 0; response->is_incoherent && k < G_N_ELEMENTS(spikes); k++) {
        memset(probe->x, 0, pixels * sizeof(double));
        probe->x[spikes[k]] = 1;
        g_autofree double *column = measure(probe);
        readings_project_out(probe->problem, column, response->flat);
        response->is_incoherent =
            fabs(readings_serial_evidence(probe->problem, column).correlation) < chance;
    }
}

static void measure_spread(Response *response, const Probe *probe)
{
    const Problem *problem = probe->problem;
    Random random = random_start(1, STREAM_NOISE);
    for (size_t i = 0; i < problem_pixels(problem); i++)
        probe->x[i] = random_sign(&random);
    g_autofree double *white = measure(probe), *b = readings_weighted(problem, problem->b);
    response_remove_constants(response, problem, white);
    response_remove_constants(response, problem, b);
    response->white_spread = readings_norm(problem, b) / readings_norm(problem, white);
}

static double brightest_level(const Response *response, const Problem *problem)
{
    if (!response->follows_place || problem_reading_size(problem) != 1)
        return 0;
    g_autofree double *b = readings_weighted(problem, problem->b);
    double least = 0, most = 0;
    for (size_t i = 0; i < problem->m; i++) {
        if (response->flat[i] < 0)
            return 0;
        const double level = response->flat[i] > 0 ? b[i] / response->flat[i] : 0;
        least = MIN(least, level);
        most = MAX(most, level);
    }
    /* Noise takes a black place a little below zero. */
    return least > -0.1 * most ? most : 0;
}

/* Of a cosine with this many half turns along each series. With none it is an offset, which gathers
 * at the one pixel where every Hadamard, cosine or Fourier pattern is positive. */
static Spot find_spot(const Probe *probe, int half_turns)
{
    const Problem *problem = probe->problem;
    const size_t pixels = problem_pixels(problem), size = problem_reading_size(problem);
    const size_t length = problem_readings(problem);
    const double pace = G_PI * half_turns / (double)length;
    for (size_t i = 0; i < problem->m; i++)
        probe->readings[i] = i % size ? 0 : cos(pace * ((double)(i / size % length) + 0.5));
    pdncg_operator_adjoint(probe->op, probe->readings, probe->x);
    double mean = 0;
    for (size_t i = 0; i < pixels; i++)
        mean += probe->x[i];
    mean /= (double)pixels;
    Spot spot = {g_new(bool, pixels)};
    for (size_t i = 0; i < pixels; i++)
        if (fabs(probe->x[i] - mean) > fabs(probe->x[spot.strongest] - mean))
            spot.strongest = i;
    const double edge = 0.3 * fabs(probe->x[spot.strongest] - mean);
    size_t area = 0;
    for (size_t i = 0; i < pixels; i++)
        area += spot.pixels[i] = fabs(probe->x[i] - mean) >= edge;
    if (20 * area > pixels)
        g_clear_pointer(&spot.pixels, g_free);
    return spot;
}

Response *response_measure(const Problem *problem, PdncgOperator *op)
{
    g_autofree double *x = g_new0(double, problem_unknowns(problem));
    g_autofree double *readings = g_new(double, problem->m);
    const Probe probe = {problem, op, x, readings};
    Response *response = g_new0(Response, 1);
    measure_constants(response, &probe);
    measure_order(response, &probe);
    measure_spread(response, &probe);
    response->brightest = brightest_level(response, problem);
    if (response->offset)
        response->offset_spot = find_spot(&probe, 0);
    if (!response->follows_place)
        response->drift_spot = find_spot(&probe, 1);
    return response;
}

void response_free(Response *response)
{
    g_free(response->flat);
    g_free(response->offset);
    g_free(response->offset_spot.pixels);
    g_free(response->drift_spot.pixels);
    g_free(response);
}
