#include "app/mri/coil-mixing.h"

#include <math.h>
#include <string.h>

enum {
    POWER_ITERATIONS = 100,
    SIGNAL_REACH = 24, /* frequencies in which the signal is far above the noise */
};

/* Σ v·vᴴ over the places, as coils × coils. */
static double complex *covariance_of(const CoilData *scan)
{
    const size_t coils = scan->coils, n = coil_data_pixels(scan);
    double complex *sums = g_new0(double complex, coils *coils);
    g_autofree double *power = coil_data_power(scan);
    for (size_t i = 0; i < n; i++)
        for (size_t a = 0; power[i] > 0 && a < coils; a++)
            for (size_t b = 0; b < coils; b++)
                sums[a * coils + b] += scan->values[a * n + i] * conj(scan->values[b * n + i]);
    return sums;
}

static double trace_of(const double complex *matrix, size_t side)
{
    double trace = 0;
    for (size_t i = 0; i < side; i++)
        trace += creal(matrix[i * side + i]);
    return trace;
}

static void add_multiple(double complex *sum, double complex factor, const double complex *term,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * term[i];
}

/* `matrix` has a row for each of the `count` new coils. */
static void mix(CoilData *scan, const double complex *matrix, size_t count)
{
    const size_t n = coil_data_pixels(scan);
    g_autofree double complex *old = scan->values;
    scan->values = g_new0(double complex, count *n);
    for (size_t i = 0; i < count * scan->coils; i++)
        if (matrix[i] != 0)
            add_multiple(scan->values + i / scan->coils * n, matrix[i], old + i % scan->coils * n,
                         n);
    scan->coils = count;
}

/* The inverse of the Cholesky factor, by elimination on the covariance and the identity alike. */
bool coils_whiten(CoilData *scan, CoilData *maps, const CoilData *noise)
{
    const size_t coils = scan->coils;
    if (noise->coils != coils || coil_data_pixels(noise) < 4 * coils)
        return false;
    g_autofree double complex *covariance = covariance_of(noise),
                              *matrix = g_new0(double complex, coils *coils);
    const double mean = trace_of(covariance, coils) / (double)coils;
    for (size_t k = 0; k < coils; k++) {
        const double pivot = creal(covariance[k * coils + k]);
        if (!(pivot > 1e-8 * mean) || !isfinite(mean))
            return false;
        matrix[k * coils + k] = 1;
        for (size_t i = k + 1; i < coils; i++) {
            const double complex factor = -covariance[i * coils + k] / pivot;
            add_multiple(covariance + i * coils, factor, covariance + k * coils, coils);
            add_multiple(matrix + i * coils, factor, matrix + k * coils, coils);
        }
        for (size_t i = 0; i < coils; i++)
            matrix[k * coils + i] *= sqrt(mean / pivot);
    }
    mix(scan, matrix, coils);
    mix(maps, matrix, coils);
    return true;
}

static double complex inner(const double complex *a, const double complex *b, size_t count)
{
    double complex sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * conj(b[i]);
    return sum;
}

/* Finds row `known` of an orthonormal basis by the power method, and returns the energy along it.
 * A row that has not converged is still orthogonal to the others, which is all that must hold. */
static double next_component(const double complex *covariance, size_t coils, double complex *rows,
                             size_t known)
{
    double complex *row = rows + known * coils;
    g_autofree double complex *next = g_new(double complex, coils);
    for (size_t i = 0; i < coils; i++)
        next[i] = cexp(I * (double)((i + 1) * (i + known + 1)));
    /* The shift keeps the row from vanishing once the coils have no energy left. */
    const double trace = trace_of(covariance, coils), shift = 1e-6;
    for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
        for (const double complex *other = rows; other < row; other += coils)
            add_multiple(next, -inner(next, other, coils), other, coils);
        const double norm = sqrt(creal(inner(next, next, coils)));
        for (size_t i = 0; i < coils; i++) {
            row[i] = next[i] / norm;
            next[i] = shift * row[i];
        }
        for (size_t i = 0; i < coils; i++)
            add_multiple(next, row[i] / trace, covariance + i * coils, coils);
    }
    return creal(inner(next, row, coils)) - shift;
}

double coils_compress(CoilData *scan, CoilData *maps, size_t least, double share)
{
    const size_t coils = scan->coils;
    if (least >= coils)
        return 1;
    g_autoptr(CoilData) centre = coil_data_copy(scan);
    kspace_taper(centre, coil_data_peak(scan), MIN(SIGNAL_REACH, (scan->height + 1) / 2),
                 MIN(SIGNAL_REACH, (scan->width + 1) / 2));
    g_autofree double complex *covariance = covariance_of(centre),
                              *rows = g_new(double complex, coils *coils);
    size_t count = 0;
    double held = 0;
    for (; count < coils && (count < least || held < share); count++)
        held += next_component(covariance, coils, rows, count);
    if (count == coils || !isfinite(held))
        return 1;
    mix(scan, rows, count);
    mix(maps, rows, count);
    return held;
}
