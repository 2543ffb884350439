#include "terms/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_CHROMA = 2;
static const double WIDEST_FACTOR = 1e12;

static bool is_colour(const Space *space)
{
    return space->channels == 3 && !space->is_complex;
}

static bool check_factor(double value, const char *name, PdncgError *error)
{
    return (value >= 1 / WIDEST_FACTOR && value <= WIDEST_FACTOR) ||
           fail(error, PDNCG_ERROR_ARGUMENT, "%s must be from %g to %g", name, 1 / WIDEST_FACTOR,
                WIDEST_FACTOR);
}

PdncgProblem *pdncg_problem_new(PdncgOperator *op, const double *b, PdncgError *error)
{
    const size_t m = op->map->outputs;
    if (!check_finite(b, m, "reading", error))
        return NULL;
    PdncgProblem *problem = malloc(sizeof *problem + m * sizeof *b);
    if (!problem) {
        fail_memory(error);
        return NULL;
    }
    *problem =
        (PdncgProblem){op, memcpy(problem + 1, b, m * sizeof *b), .min = -INFINITY, .max = INFINITY,
                       .chroma = is_colour(&op->space) ? DEFAULT_CHROMA : 1};
    return problem;
}

void pdncg_problem_free(PdncgProblem *problem)
{
    if (problem)
        free(problem->weights);
    free(problem);
}

bool pdncg_problem_add_penalty(PdncgProblem *problem, PdncgDictionary *dictionary, double kappa,
                               PdncgError *error)
{
    const PdncgOperator *op = problem->op;
    if (dictionary->height != op->space.height || dictionary->width != op->space.width ||
        dictionary->team != op->map->team)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the operator and the dictionary must have the same shape and team");
    if (problem->penalty_count == PDNCG_MAX_PENALTIES)
        return fail(error, PDNCG_ERROR_ARGUMENT, "a problem has at most %d penalties",
                    PDNCG_MAX_PENALTIES);
    if (!check_factor(kappa, "a penalty's weight", error))
        return false;
    problem->penalties[problem->penalty_count++] = (PenaltySpec){dictionary, kappa};
    return true;
}

static bool check_weights(const double *weights, size_t count, PdncgError *error)
{
    bool any = false;
    for (size_t j = 0; j < count; j++) {
        if (weights[j] < 0)
            return fail(error, PDNCG_ERROR_ARGUMENT, "weight %zu is negative", j);
        any |= weights[j] > 0;
    }
    return check_finite(weights, count, "weight", error) &&
           (any || fail(error, PDNCG_ERROR_ARGUMENT, "every weight is zero"));
}

bool pdncg_problem_set_weights(PdncgProblem *problem, const double *weights, size_t count,
                               PdncgError *error)
{
    const PdncgOperator *op = problem->op;
    const size_t m = op->map->outputs;
    const size_t readings = m / op->reading_size;
    if (count == 0 || (count != readings && count * op->repeats != readings))
        return fail(error, PDNCG_ERROR_ARGUMENT, "there are %zu weights for %zu readings", count,
                    readings);
    if (!check_weights(weights, count, error))
        return false;
    if (!problem->weights)
        problem->weights = malloc(m * sizeof *weights);
    for (size_t j = 0; problem->weights && j < m; j++)
        problem->weights[j] = weights[j / op->reading_size % count];
    return problem->weights || fail_memory(error);
}

bool pdncg_problem_set_bounds(PdncgProblem *problem, double min, double max, PdncgError *error)
{
    if (!(min < INFINITY && max > -INFINITY))
        return fail(error, PDNCG_ERROR_ARGUMENT, "a bound is not a finite number");
    if (min > max)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the minimum, %g, is above the maximum, %g", min,
                    max);
    if (problem->op->space.is_complex && (isfinite(min) || isfinite(max)))
        return fail(error, PDNCG_ERROR_ARGUMENT, "a complex unknown cannot have bounds");
    problem->min = min;
    problem->max = max;
    return true;
}

bool pdncg_problem_set_chroma(PdncgProblem *problem, double chroma, PdncgError *error)
{
    if (!check_factor(chroma, "chroma", error))
        return false;
    problem->chroma = is_colour(&problem->op->space) ? chroma : 1;
    return true;
}

void pdncg_problem_set_offset(PdncgProblem *problem, bool fit)
{
    problem->fits_offset = fit;
}
