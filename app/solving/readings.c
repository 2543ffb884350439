#include "app/solving/readings.h"

#include <math.h>

size_t readings_count(const Problem *problem)
{
    return problem->m / problem_reading_size(problem);
}

double *readings_weighted(const Problem *problem, const double *values)
{
    const size_t count = readings_count(problem), size = problem_reading_size(problem);
    double *vector = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        vector[i] = values ? values[i * size] : 1;
    for (size_t i = 0; problem->weights && i < count; i++)
        vector[i] *= sqrt(problem_weight(problem, i));
    return vector;
}

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

double readings_norm(const Problem *problem, const double *vector)
{
    return sqrt(dot(readings_count(problem), vector, vector));
}

void readings_project_out(const Problem *problem, double *vector, const double *direction)
{
    const size_t length = problem_readings(problem);
    for (size_t s = 0; s < problem_series(problem); s++, vector += length, direction += length) {
        const double size = dot(length, direction, direction);
        const double share = size > 0 ? dot(length, vector, direction) / size : 0;
        for (size_t i = 0; i < length; i++)
            vector[i] -= share * direction[i];
    }
}

/* Neighbours that err together add up to more than the plain variance says. So the variance is
 * also taken from √count batches, after the fit, and the larger one counts. */
Evidence readings_evidence(size_t count, const double *vector, const double *pattern)
{
    const double sum = dot(count, vector, pattern), pattern_size = dot(count, pattern, pattern);
    if (sum == 0 || pattern_size == 0)
        return (Evidence){0};
    const double slope = sum / pattern_size;
    const size_t batch = (size_t)ceil(sqrt((double)count));
    double plain = 0, batched = 0;
    for (size_t first = 0; first < count; first += batch) {
        const size_t end = MIN(count, first + batch);
        double left = 0;
#pragma omp simd reduction(+ : plain, left)
        for (size_t i = first; i < end; i++) {
            plain += (vector[i] * pattern[i]) * (vector[i] * pattern[i]);
            left += (vector[i] - slope * pattern[i]) * pattern[i];
        }
        batched += left * left;
    }
    return (Evidence){sum / sqrt(pattern_size * dot(count, vector, vector)),
                      fabs(sum) / sqrt(fmax(plain, batched))};
}

Evidence readings_serial_evidence(const Problem *problem, const double *vector)
{
    return readings_evidence(readings_count(problem) - 1, vector + 1, vector);
}
