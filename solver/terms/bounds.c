#include "terms/bounds.h"

#include <float.h>
#include <math.h>

typedef struct {
    Bounds b;
    const double *x, *dx;
    double *out;
    double alpha, relaxation, least_force;
} Pass;

SPECIALISED double clamped(const Bounds *bounds, double z)
{
    const double raised = z > bounds->min ? z : bounds->min;
    return raised < bounds->max ? raised : bounds->max;
}

/* How far x + λ/σ lies outside the bounds. */
SPECIALISED double excess(const Bounds *bounds, double x, double g)
{
    const double shift = g * (bounds->c / bounds->sigma);
    const double below = x - bounds->min + shift;
    const double above = x - bounds->max + shift;
    return (below < 0 ? below : 0) + (above > 0 ? above : 0);
}

static Sums run(TeamJob job, Pass pass)
{
    return team_for(pass.b.team, pass.b.n, job, &pass);
}

VECTORISED static Sums project(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++)
        pass.out[i] = clamped(&pass.b, pass.x[i]);
    return (Sums){0};
}

void bounds_project(const Bounds *bounds, const double *x, double *out)
{
    run(project, (Pass){*bounds, x, .out = out});
}

VECTORISED static Sums linearise(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
    const double per_g = pass.b.c / pass.b.sigma;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++) {
        const double outside = excess(&pass.b, pass.x[i], pass.b.g[i]);
        const double shift = per_g * pass.b.g[i];
        pass.b.curvature[i] = outside != 0 ? pass.b.sigma : 0;
        pass.out[i] += pass.b.sigma * outside;
        sum += (outside - shift) * (outside + shift);
    }
    return (Sums){pass.b.sigma * sum / 2, 0};
}

double bounds_linearise(const Bounds *bounds, const double *x, double *gradient)
{
    return run(linearise, (Pass){*bounds, x, .out = gradient}).first;
}

VECTORISED static Sums along(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
    double change = 0;
    double slope = 0;
#pragma omp simd reduction(+ : change, slope)
    for (size_t i = span.begin; i < span.end; i++) {
        const double move = pass.alpha * pass.dx[i];
        const double before = excess(&pass.b, pass.x[i], pass.b.g[i]);
        const double after = excess(&pass.b, pass.x[i] + move, pass.b.g[i]);
        /* On one side, after − before is the move itself, which rounding would blur. */
        change += before * after > 0 ? move * (2 * before + move) : after * after - before * before;
        slope += after * pass.dx[i];
    }
    return (Sums){pass.b.sigma * change / 2, pass.b.sigma * slope};
}

Sums bounds_along(const Bounds *bounds, const double *x, const double *dx, double alpha)
{
    return run(along, (Pass){*bounds, x, dx, .alpha = alpha});
}

/* Only a bound that the Newton system knew of gets a multiplier: the overshoot of any other says
 * nothing about the force that would hold it. */
VECTORISED static Sums advance(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double before = excess(&pass.b, pass.x[i], pass.b.g[i]);
        const double after = before + pass.dx[i];
        const double g = before * after > 0 ? after * (pass.b.sigma / pass.b.c) : 0;
        pass.b.g[i] += pass.alpha * (g - pass.b.g[i]);
    }
    return (Sums){0};
}

void bounds_advance(const Bounds *bounds, const double *x, const double *dx, double alpha)
{
    run(advance, (Pass){*bounds, x, dx, .alpha = alpha});
}

VECTORISED static Sums miss(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
    const double per_g = pass.b.c / pass.b.sigma;
    double sum = 0;
    double count = 0;
#pragma omp simd reduction(+ : sum, count)
    for (size_t i = span.begin; i < span.end; i++) {
        const double gap =
            excess(&pass.b, pass.x[i] + pass.dx[i], pass.b.g[i]) - per_g * pass.b.g[i];
        sum += gap * gap;
        count += gap != 0 ? 1 : 0;
    }
    return (Sums){sum, count};
}

double bounds_miss(const Bounds *bounds, const double *x, const double *dx)
{
    const Sums sums = run(miss, (Pass){*bounds, x, dx});
    return sums.second > 0 ? sqrt(sums.first / sums.second) : 0;
}

VECTORISED static Sums count_released(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
    double count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t i = span.begin; i < span.end; i++) {
        const double before = excess(&pass.b, pass.x[i], pass.b.g[i]);
        const double after = before + pass.dx[i];
        const double least = pass.least_force / pass.b.sigma + 16 * DBL_EPSILON * fabs(pass.x[i]);
        count += before * after < 0 && fabs(after) > least ? 1 : 0;
    }
    return (Sums){count, 0};
}

double bounds_count_released(const Bounds *bounds, const double *x, const double *dx,
                             double least_force)
{
    return run(count_released, (Pass){*bounds, x, dx, .least_force = least_force}).first;
}

VECTORISED static Sums ascend(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double outside = excess(&pass.b, pass.x[i] + pass.alpha * pass.dx[i], pass.b.g[i]);
        pass.b.g[i] += pass.relaxation * (outside * (pass.b.sigma / pass.b.c) - pass.b.g[i]);
    }
    return (Sums){0};
}

void bounds_ascend(const Bounds *bounds, const double *x, const double *dx, double ahead,
                   double relaxation)
{
    run(ascend, (Pass){*bounds, x, dx, NULL, ahead, relaxation});
}
