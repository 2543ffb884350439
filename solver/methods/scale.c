/* Reads the data's units from A and b, so that defaults work at any scale. */
#include "analysis/least-norm.h"
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

enum {
    PROBED_UNKNOWNS = 4096,
    MOST_PROBES = 16,
    ESTIMATE_ITERATIONS = 8
};
static const double LARGEST_SCALE = 1e40;

/* Probes of zero mean leave out the one huge eigenvalue that 0/1 patterns have. */
static void measure_gain(PdncgSolver *solver)
{
    const size_t n = solver->n;
    PdncgScale *scale = &solver->scale;
    scale->gain = solver->op->gram;
    scale->fill = (double)solver->m / (double)n;
    if (scale->gain > 0)
        return;
    double moments[3] = {0};
    for (size_t probe = 0; probe < smaller(MOST_PROBES, PROBED_UNKNOWNS / n + 1); probe++) {
        vector_random_signs(n, solver->dx, probe);
        vector_remove_mean(n, solver->dx);
        operator_normal(solver->op, solver->dx, solver->gradient);
        vector_remove_mean(n, solver->gradient);
        moments[0] += vector_dot(solver->team, n, solver->dx, solver->dx);
        moments[1] += vector_dot(solver->team, n, solver->dx, solver->gradient);
        moments[2] += vector_dot(solver->team, n, solver->gradient, solver->gradient);
    }
    if (moments[1] != 0) {
        scale->gain = moments[2] / moments[1];
        scale->fill = moments[1] / moments[0] / scale->gain;
    }
}

static void measure_mean(PdncgSolver *solver)
{
    PdncgScale *scale = &solver->scale;
    for (size_t i = 0; i < solver->n; i++)
        solver->dx[i] = 1;
    pdncg_operator_forward(solver->op, solver->dx, solver->a_dx);
    const double gain =
        vector_dot(solver->team, solver->m, solver->a_dx, solver->a_dx) / (double)solver->n;
    scale->mean_is_measured = gain > 1e-20 * scale->gain;
    /* Where A sees nothing but the mean, the probes found only rounding. */
    if (scale->gain <= 1e-20 * gain) {
        scale->gain = gain > 0 ? gain : 1;
        scale->fill = 1 / (double)solver->n;
    }
}

static void measure_range(PdncgSolver *solver)
{
    const LeastNormWork work = {solver->residual, solver->a_dx, solver->gradient, solver->pcg->p};
    least_norm(solver->op, solver->b, ESTIMATE_ITERATIONS, &work, solver->dx);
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
        largest = fmax(largest, fabs(solver->b[i]));
    measure_gain(solver);
    measure_mean(solver);
    if ((largest > 0 && !is_moderate(largest)) || !is_moderate(solver->scale.gain))
        return fail(error, PDNCG_ERROR_NUMERIC,
                    "the readings or the matrix are too large or too small to compute with; "
                    "rescale them to between 1e-20 and 1e20");
    measure_range(solver);
    return true;
}
