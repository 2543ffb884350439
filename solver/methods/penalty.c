/* Each loop is written once, for pairs. For single numbers the second part is the constant 0. */
#include "methods/penalty.h"

#include <float.h>
#include <math.h>

typedef struct {
    Penalty p;
    Curvature m;
    size_t groups;
    double number;
} Pass;

#define SECOND(array) (pairs ? (array)[pass.groups + i] : 0)

SPECIALISED void put(double *array, size_t i, size_t groups, bool pairs, double first,
                     double second)
{
    array[i] = first;
    if (pairs)
        array[groups + i] = second;
}

SPECIALISED double at_least(double value, double least)
{
    return value > least ? value : least;
}

/* Makes a team job of a loop, compiled once for pairs and once for single numbers. */
#define AS_JOB(loop)                                                                               \
    VECTORISED static Sums loop##_job(const void *context, Span span)                              \
    {                                                                                              \
        const Pass *pass = context;                                                                \
        return pass->p.dictionary->group_size == 2 ? loop(*pass, span, true)                       \
                                                   : loop(*pass, span, false);                     \
    }

static Sums run(TeamJob job, const Penalty *penalty, const Curvature *m, double number)
{
    const PdncgDictionary *dictionary = penalty->dictionary;
    const Pass pass = {*penalty, m ? *m : (Curvature){0}, dictionary->groups, number};
    return team_for(dictionary->team, dictionary->groups, job, &pass);
}

SPECIALISED Sums value(Pass pass, Span span, bool pairs)
{
    const double mu = pass.p.mu;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++) {
        const double square = pass.p.y[i] * pass.p.y[i] + SECOND(pass.p.y) * SECOND(pass.p.y);
        sum += square / (sqrt(mu * mu + square) + mu);
    }
    return (Sums){sum, 0};
}
AS_JOB(value)

double penalty_value(const Penalty *penalty)
{
    return run(value_job, penalty, NULL, 0).first;
}

VECTORISED void penalty_set_dual(const Penalty *penalty, const float *g)
{
    const size_t count = dictionary_coefficients(penalty->dictionary);
    for (size_t i = 0; i < count; i++)
        penalty->g[i] = (1 - (double)FLT_EPSILON) * g[i];
}

SPECIALISED Sums reset_dual(Pass pass, Span span, bool pairs)
{
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double y1 = pass.p.y[i];
        const double y2 = SECOND(pass.p.y);
        const double d = 1 / sqrt(pass.p.mu * pass.p.mu + y1 * y1 + y2 * y2);
        put(pass.p.g, i, pass.groups, pairs, d * y1, d * y2);
    }
    return (Sums){0};
}
AS_JOB(reset_dual)

void penalty_reset_dual(const Penalty *penalty)
{
    run(reset_dual_job, penalty, NULL, 0);
}

SPECIALISED Sums linearise(Pass pass, Span span, bool pairs)
{
    const double c = pass.p.c;
    const double mu = pass.p.mu;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++) {
        const double square = pass.p.y[i] * pass.p.y[i] + SECOND(pass.p.y) * SECOND(pass.p.y);
        const double root = sqrt(mu * mu + square);
        const double d = 1 / root;
        const double u1 = d * pass.p.y[i];
        const double u2 = d * SECOND(pass.p.y);
        const double g1 = pass.p.g[i];
        const double g2 = SECOND(pass.p.g);
        /* 1 − g·u is at least 1 − |u| ≥ (μD)²/2, which rounding alone would lose. */
        const double least = mu * d * mu * d / 2;
        pass.m.xx[i] = c * d * at_least(1 - g1 * u1, least);
        if (pairs) {
            pass.m.xy[i] = -c * d * (g1 * u2 + g2 * u1) / 2;
            pass.m.yy[i] = c * d * at_least(1 - g2 * u2, least);
        }
        put(pass.p.dy, i, pass.groups, pairs, c * u1, c * u2);
        sum += square / (root + mu);
    }
    return (Sums){sum, 0};
}
AS_JOB(linearise)

double penalty_linearise(const Penalty *penalty, const Curvature *m)
{
    return run(linearise_job, penalty, m, 0).first;
}

SPECIALISED Sums along(Pass pass, Span span, bool pairs)
{
    const double alpha = pass.number;
    const double mu = pass.p.mu;
    double change = 0;
    double slope = 0;
#pragma omp simd reduction(+ : change, slope)
    for (size_t i = span.begin; i < span.end; i++) {
        const double y1 = pass.p.y[i];
        const double y2 = SECOND(pass.p.y);
        const double d1 = pass.p.dy[i];
        const double d2 = SECOND(pass.p.dy);
        const double z1 = y1 + alpha * d1;
        const double z2 = y2 + alpha * d2;
        const double before = sqrt(mu * mu + y1 * y1 + y2 * y2);
        const double after = sqrt(mu * mu + z1 * z1 + z2 * z2);
        /* after − before would lose a small change in rounding. */
        change += ((y1 + z1) * d1 + (y2 + z2) * d2) / (after + before);
        slope += (z1 * d1 + z2 * d2) / after;
    }
    return (Sums){pass.p.c * alpha * change, pass.p.c * slope};
}
AS_JOB(along)

Sums penalty_along(const Penalty *penalty, double alpha)
{
    return run(along_job, penalty, NULL, alpha);
}

SPECIALISED Sums advance(Pass pass, Span span, bool pairs)
{
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double y1 = pass.p.y[i];
        const double y2 = SECOND(pass.p.y);
        const double d1 = pass.p.dy[i];
        const double d2 = SECOND(pass.p.dy);
        const double d = 1 / sqrt(pass.p.mu * pass.p.mu + y1 * y1 + y2 * y2);
        const double growth = d * (y1 * d1 + y2 * d2);
        const double g1 = d * (y1 + d1 - pass.p.g[i] * growth);
        const double g2 = d * (y2 + d2 - SECOND(pass.p.g) * growth);
        const double shrink = 1 / at_least(pairs ? sqrt(g1 * g1 + g2 * g2) : fabs(g1), 1);
        put(pass.p.g, i, pass.groups, pairs, shrink * g1, shrink * g2);
        put(pass.p.y, i, pass.groups, pairs, y1 + pass.number * d1, y2 + pass.number * d2);
    }
    return (Sums){0};
}
AS_JOB(advance)

void penalty_advance(const Penalty *penalty, double alpha)
{
    run(advance_job, penalty, NULL, alpha);
}

SPECIALISED Sums softened(Pass pass, Span span, bool pairs)
{
    const double mu = pass.p.mu;
    double count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t i = span.begin; i < span.end; i++) {
        const double y1 = pass.p.y[i];
        const double y2 = SECOND(pass.p.y);
        const double d = 1 / sqrt(mu * mu + y1 * y1 + y2 * y2);
        const double along = d * (pass.p.g[i] * y1 + SECOND(pass.p.g) * y2);
        const double now = (pairs ? 1 : 0) + at_least(1 - along, 64 * DBL_EPSILON);
        const double before = pass.m.xx[i] + (pairs ? pass.m.yy[i] : 0);
        count += before > pass.number * pass.p.c * d * now ? 1 : 0;
    }
    return (Sums){count, 0};
}
AS_JOB(softened)

double penalty_softened_share(const Penalty *penalty, const Curvature *m)
{
    return run(softened_job, penalty, m, 2).first / (double)penalty->dictionary->groups;
}

/* The proximal step shortens v to |v| − s·t, where t/√(1 + t²) + s·t = |v|. At the minimiser
 * t = |y|/μ, so one Newton step from there is enough, kept above a bound on the root. PDHG then
 * has the same minimiser as the other methods, at almost the cost of a plain projection. */
SPECIALISED Sums ascend(Pass pass, Span span, bool pairs)
{
    const double step = pass.number / pass.p.c;
    const double s = step * pass.p.mu;
    const double per_mu = 1 / pass.p.mu;
    const double linear_shrink = s / (1 + s);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++) {
        const double y1 = pass.p.y[i];
        const double y2 = SECOND(pass.p.y);
        const double v1 = pass.p.g[i] + step * (2 * y1 - pass.p.dy[i]);
        const double v2 = SECOND(pass.p.g) + step * (2 * y2 - SECOND(pass.p.dy));
        const double v = at_least(pairs ? sqrt(v1 * v1 + v2 * v2) : fabs(v1), 1e-150);
        const double t = per_mu * (pairs ? sqrt(y1 * y1 + y2 * y2) : fabs(y1));
        const double root = sqrt(1 + t * t);
        const double cube = s * root * (1 + t * t);
        const double newton = (v * cube - s * t * t * t) / (1 + cube);
        const double shrink = 1 - at_least(newton, at_least(linear_shrink * v, v - 1)) / v;
        put(pass.p.g, i, pass.groups, pairs, shrink * v1, shrink * v2);
        sum += root - 1;
    }
    return (Sums){pass.p.mu * sum, 0};
}
AS_JOB(ascend)

double penalty_ascend(const Penalty *penalty, double sigma)
{
    return run(ascend_job, penalty, NULL, sigma).first;
}

SPECIALISED Sums weigh(Pass pass, Span span, bool pairs)
{
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++) {
        const double d1 = pass.p.dy[i];
        const double d2 = SECOND(pass.p.dy);
        const double xy = pairs ? pass.m.xy[i] : 0;
        put(pass.p.dy, i, pass.groups, pairs, pass.m.xx[i] * d1 + xy * d2,
            pairs ? xy * d1 + pass.m.yy[i] * d2 : 0);
    }
    return (Sums){0};
}
AS_JOB(weigh)

void penalty_weigh(const PdncgDictionary *dictionary, const Curvature *m, double *coefficients)
{
    run(weigh_job, &(Penalty){.dictionary = dictionary, .dy = coefficients}, m, 0);
}
