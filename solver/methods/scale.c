/* Reads the data's units from A and b, so that defaults work at any scale. */
#include "core/eigenvalues.h"
#include "core/vector.h"
#include "krylov/least-norm.h"
#include "methods/solver.h"

#include <math.h>

enum {
    PROBED_UNKNOWNS = 4096,
    MOST_PROBES = 16,
    ESTIMATE_ITERATIONS = 8
};
static const double LARGEST_SCALE = 1e40;
/* A constant whose gain is below this share of the others' is measured only by rounding. */
static const double UNSEEN_GAIN = 1e-20;
/* The same for eigenvalues found beside larger ones, which are no more exact than this. */
static const double UNSEEN_EIGENVALUE = 1e-14;

static void remove_means(const Space *space, double *v)
{
    for (double *plane = v; plane < v + space->n; plane += space->pixels)
        vector_add_constant(space->pixels, plane, -vector_mean(space->pixels, plane));
}

/* Probes of zero mean leave out the one huge eigenvalue that 0/1 patterns have. */
static void measure_gain(PdncgSolver *solver)
{
    const size_t n = solver->n;
    PdncgScale *scale = &solver->scale;
    scale->gain = solver->terms.data.map->gram;
    scale->fill = (double)solver->m / (double)n;
    if (scale->gain > 0)
        return;
    double moments[3] = {0};
    for (size_t probe = 0; probe < smaller(MOST_PROBES, PROBED_UNKNOWNS / n + 1); probe++) {
        vector_random_signs(n, solver->dx, probe);
        remove_means(&solver->terms.space, solver->dx);
        data_term_normal(&solver->terms.data, solver->dx, solver->gradient);
        remove_means(&solver->terms.space, solver->gradient);
        moments[0] += vector_dot(solver->team, n, solver->dx, solver->dx);
        moments[1] += vector_dot(solver->team, n, solver->dx, solver->gradient);
        moments[2] += vector_dot(solver->team, n, solver->gradient, solver->gradient);
    }
    if (moments[1] != 0) {
        scale->gain = moments[2] / moments[1];
        scale->fill = moments[1] / moments[0] / scale->gain;
    }
}

/* AᵀA on the planes' constants. The diagonal comes from the readings, where zero stays exact. */
static void gather_constants(PdncgSolver *solver, double *matrix)
{
    const Space *space = &solver->terms.space;
    Map *map = solver->terms.data.map;
    for (size_t p = 0; p < space->planes; p++) {
        vector_zero(solver->team, solver->n, solver->dx);
        vector_fill(space->pixels, solver->dx + p * space->pixels, 1);
        map_forward(map, solver->dx, solver->a_dx);
        if (space->planes > 1)
            map_adjoint(map, solver->a_dx, solver->gradient);
        for (size_t q = 0; q < space->planes; q++)
            matrix[p * space->planes + q] =
                q == p ? vector_dot(solver->team, solver->m, solver->a_dx, solver->a_dx) /
                             (double)space->pixels
                       : vector_mean(space->pixels, solver->gradient + q * space->pixels);
    }
}

static bool penalties_see_constants(const Terms *terms)
{
    bool sees = terms->is_bounded;
    for (size_t t = 0; t < terms->count; t++)
        sees |= !terms->penalties[t].dictionary->kind->info.is_variation;
    return sees;
}

static bool measure_means(PdncgSolver *solver, PdncgError *error)
{
    PdncgScale *scale = &solver->scale;
    const size_t planes = solver->terms.space.planes;
    double gains[PDNCG_MAX_PLANES];
    double *mixtures = solver->system.unseen;
    gather_constants(solver, mixtures);
    if (!check_finite(mixtures, planes * planes, "the gain of constant", NULL)) {
        scale->gain = INFINITY;
        return true;
    }
    if (!eigenvalues_find(planes, mixtures, NULL, true, gains, error))
        return false;
    const double most = solver->mean_gain = gains[planes - 1];
    size_t unseen = 0;
    while (unseen < planes &&
           gains[unseen] <= fmax(UNSEEN_GAIN * scale->gain, UNSEEN_EIGENVALUE * most))
        unseen++;
    scale->mean_is_measured = unseen == 0;
    solver->system.unseen_count = penalties_see_constants(&solver->terms) ? 0 : unseen;
    /* Where A sees nothing but the mean, the probes found only rounding. */
    if (scale->gain <= UNSEEN_EIGENVALUE * most) {
        scale->gain = most > 0 ? most : 1;
        scale->fill = 1 / (double)solver->n;
    }
    return true;
}

static void measure_range(PdncgSolver *solver)
{
    const LeastNormWork work = {solver->residual, solver->a_dx, solver->gradient, solver->pcg->p};
    least_norm(solver->terms.data.map, solver->terms.data.b, ESTIMATE_ITERATIONS, &work,
               solver->dx);
    double least = solver->dx[0];
    double most = least;
    for (size_t i = 1; i < solver->n; i++) {
        least = solver->dx[i] < least ? solver->dx[i] : least;
        most = solver->dx[i] > most ? solver->dx[i] : most;
    }
    const double size = fmax(fabs(least), fabs(most));
    solver->scale.range = most - least > 1e-9 * size ? most - least : size > 0 ? size : 1;
}

static bool is_moderate(double value)
{
    return value >= 1 / LARGEST_SCALE && value <= LARGEST_SCALE;
}

bool scale_measure(PdncgSolver *solver, PdncgError *error)
{
    double largest = 0;
    for (size_t i = 0; i < solver->m; i++)
        largest = fmax(largest, fabs(solver->terms.data.b[i]));
    measure_gain(solver);
    if (!measure_means(solver, error))
        return false;
    if ((largest > 0 && !is_moderate(largest)) || !is_moderate(solver->scale.gain))
        return fail(error, PDNCG_ERROR_NUMERIC,
                    "the readings or the matrix are too large or too small to compute with; "
                    "rescale them to between 1e-20 and 1e20");
    measure_range(solver);
    return true;
}
