/* Four rows at a time share each load of x. */
#include "operators/dense-rows.h"

VECTORISED void dense_rows_read(const double *rows, size_t count, size_t n, const double *x,
                                double *readings)
{
    size_t r = 0;
    for (; r + 4 <= count; r += 4) {
        const double *row = rows + r * n;
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
        for (size_t i = 0; i < n; i++) {
            a += row[i] * x[i];
            b += row[n + i] * x[i];
            c += row[2 * n + i] * x[i];
            d += row[3 * n + i] * x[i];
        }
        readings[r] = a;
        readings[r + 1] = b;
        readings[r + 2] = c;
        readings[r + 3] = d;
    }
    for (; r < count; r++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < n; i++)
            sum += rows[r * n + i] * x[i];
        readings[r] = sum;
    }
}

VECTORISED void dense_rows_spread(const double *rows, size_t count, size_t n,
                                  const double *readings, double *x)
{
    size_t r = 0;
    for (; r + 4 <= count; r += 4) {
        const double *row = rows + r * n;
        const double a = readings[r];
        const double b = readings[r + 1];
        const double c = readings[r + 2];
        const double d = readings[r + 3];
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            x[i] += a * row[i] + b * row[n + i] + c * row[2 * n + i] + d * row[3 * n + i];
    }
    for (; r < count; r++) {
        const double reading = readings[r];
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            x[i] += reading * rows[r * n + i];
    }
}
