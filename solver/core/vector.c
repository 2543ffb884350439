#include "core/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    double *out;
    const double *a, *b;
    double alpha, beta;
    const int32_t *index;
} Operands;

VECTORISED static Sums dot_span(const void *context, Span span)
{
    const Operands v = *(const Operands *)context;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++)
        sum += v.a[i] * v.b[i];
    return (Sums){sum, 0};
}

double vector_dot(PdncgTeam *team, size_t n, const double *a, const double *b)
{
    return team_for(team, n, dot_span, &(Operands){.a = a, .b = b}).first;
}

double vector_norm(PdncgTeam *team, size_t n, const double *a)
{
    return sqrt(vector_dot(team, n, a, a));
}

VECTORISED static Sums combine_span(const void *context, Span span)
{
    const Operands v = *(const Operands *)context;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.begin; i < span.end; i++) {
        const double value = v.alpha * v.a[i] + v.beta * v.b[i];
        v.out[i] = value;
        sum += value * value;
    }
    return (Sums){sum, 0};
}

double vector_combine(PdncgTeam *team, size_t n, double *out, double alpha, const double *a,
                      double beta, const double *b)
{
    return team_for(team, n, combine_span, &(Operands){out, a, b, alpha, beta, NULL}).first;
}

void vector_scale(PdncgTeam *team, size_t n, double *out, double alpha, const double *a)
{
    vector_combine(team, n, out, alpha, a, 0, a);
}

static Sums copy_span(const void *context, Span span)
{
    const Operands *v = context;
    memcpy(v->out + span.begin, v->a + span.begin, (span.end - span.begin) * sizeof(double));
    return (Sums){0};
}

void vector_copy(PdncgTeam *team, size_t n, double *out, const double *a)
{
    team_for(team, n, copy_span, &(Operands){.out = out, .a = a});
}

VECTORISED static Sums multiply_span(const void *context, Span span)
{
    const Operands v = *(const Operands *)context;
#pragma omp simd
    for (size_t i = span.begin; i < span.end; i++)
        v.out[i] = v.a[i] * v.b[i];
    return (Sums){0};
}

void vector_multiply(PdncgTeam *team, size_t n, double *out, const double *a, const double *b)
{
    team_for(team, n, multiply_span, &(Operands){.out = out, .a = a, .b = b});
}

static Sums gather_span(const void *context, Span span)
{
    const Operands v = *(const Operands *)context;
    for (size_t i = span.begin; i < span.end; i++)
        v.out[i] = v.a[v.index[i]];
    return (Sums){0};
}

void vector_gather(PdncgTeam *team, size_t n, double *out, const double *a, const int32_t *index)
{
    team_for(team, n, gather_span, &(Operands){.out = out, .a = a, .index = index});
}

VECTORISED double vector_mean(size_t n, const double *a)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < n; i++)
        sum += a[i];
    return sum / (double)n;
}

VECTORISED void vector_add_constant(size_t n, double *a, double constant)
{
    for (size_t i = 0; i < n; i++)
        a[i] += constant;
}

void vector_fill(size_t n, double *out, double value)
{
    for (size_t i = 0; i < n; i++)
        out[i] = value;
}

/* Knuth's 64-bit linear congruential generator, whose top bits are the good ones. */
static void draw(size_t n, double *out, uint64_t seed, bool signs)
{
    uint64_t state = (seed + 1) * 0x9e3779b97f4a7c15U;
    for (size_t i = 0; i < n; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        out[i] = signs ? 1 - 2 * (double)(int)(state >> 63)
                       : sqrt(3) * (1 - ((double)(int)(state >> 34) + 0.5) * 0x1p-29);
    }
}

void vector_random_signs(size_t n, double *out, uint64_t seed)
{
    draw(n, out, seed, true);
}

void vector_random_reals(size_t n, double *out, uint64_t seed)
{
    draw(n, out, seed, false);
}

static Sums zero_span(const void *context, Span span)
{
    memset(((const Operands *)context)->out + span.begin, 0,
           (span.end - span.begin) * sizeof(double));
    return (Sums){0};
}

void vector_zero(PdncgTeam *team, size_t n, double *out)
{
    team_for(team, n, zero_span, &(Operands){.out = out});
}
