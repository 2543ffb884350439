/* Cooley and Tukey's algorithm, by decimation in frequency. */
#include "core/quad-fft.h"

#include "core/fft.h"

#include <math.h>

enum {
    /* A radix p costs p operations a point. Beyond this, FFTW's other algorithms win. */
    LARGEST_RADIX = 127,
    MOST_STAGES = 64
};
static const double TURN = 2 * 3.14159265358979323846;

/* Transforms of `radix` points that lie `span` apart. */
typedef struct {
    size_t radix, span;
    double complex *twiddles; /* radix − 1 for each place in a span */
    double complex *roots;    /* of unity: an odd radix's matrix, for 0 < j, k ≤ radix/2 */
} FftStage;

struct QuadFft {
    size_t length, count;
    FftStage stages[MOST_STAGES];
    fftw_plan plans[2]; /* in place of the stages */
};

SPECIALISED ComplexQuad add(const ComplexQuad *a, const ComplexQuad *b)
{
    return (ComplexQuad){a->re + b->re, a->im + b->im};
}

SPECIALISED ComplexQuad subtract(const ComplexQuad *a, const ComplexQuad *b)
{
    return (ComplexQuad){a->re - b->re, a->im - b->im};
}

/* The points of one small transform. Going back, the twiddles come first, and the parts change
 * places, which conjugates every factor. */
typedef struct {
    ComplexQuad *first;
    size_t span;
    const double complex *twiddles; /* NULL where all are 1 */
    bool is_back;
} Points;

SPECIALISED ComplexQuad twiddled(const Points *at, size_t k, const ComplexQuad *z)
{
    if (k == 0 || !at->twiddles)
        return *z;
    const double re = creal(at->twiddles[k - 1]), im = cimag(at->twiddles[k - 1]);
    return (ComplexQuad){re * z->re - im * z->im, re * z->im + im * z->re};
}

SPECIALISED ComplexQuad get(const Points *at, size_t k)
{
    const ComplexQuad *z = at->first + k * at->span;
    return at->is_back ? twiddled(at, k, &(ComplexQuad){z->im, z->re})
                       : (ComplexQuad){z->re, z->im};
}

SPECIALISED void put(const Points *at, size_t k, const ComplexQuad *z)
{
    const ComplexQuad value = at->is_back ? (ComplexQuad){z->im, z->re} : twiddled(at, k, z);
    at->first[k * at->span].re = value.re;
    at->first[k * at->span].im = value.im;
}

/* Outputs k and radix − k are `even` ∓ i·`odd`. */
SPECIALISED void put_pair(const Points *at, size_t k, size_t radix, const ComplexQuad *even,
                          const ComplexQuad *odd)
{
    put(at, k, &(ComplexQuad){even->re + odd->im, even->im - odd->re});
    put(at, radix - k, &(ComplexQuad){even->re - odd->im, even->im + odd->re});
}

SPECIALISED void put_sum_and_difference(const Points *at, size_t k, const ComplexQuad *a,
                                        const ComplexQuad *b)
{
    const ComplexQuad sum = add(a, b), difference = subtract(a, b);
    put(at, 0, &sum);
    put(at, k, &difference);
}

SPECIALISED void transform_two(const Points *at)
{
    const ComplexQuad a = get(at, 0), b = get(at, 1);
    put_sum_and_difference(at, 1, &a, &b);
}

SPECIALISED void transform_four(const Points *at)
{
    const ComplexQuad a = get(at, 0), b = get(at, 1), c = get(at, 2), d = get(at, 3);
    const ComplexQuad evens = add(&a, &c), odds = add(&b, &d);
    const ComplexQuad even = subtract(&a, &c), odd = subtract(&b, &d);
    put_sum_and_difference(at, 2, &evens, &odds);
    put_pair(at, 1, 4, &even, &odd);
}

SPECIALISED void transform_odd(const Points *at, size_t radix, const double complex *roots,
                               ComplexQuad *sums, ComplexQuad *differences)
{
    const ComplexQuad first = get(at, 0);
    ComplexQuad total = first;
    for (size_t j = 0; j < radix / 2; j++) {
        const ComplexQuad a = get(at, j + 1), b = get(at, radix - 1 - j);
        sums[j] = add(&a, &b);
        differences[j] = subtract(&a, &b);
        total = add(&total, &sums[j]);
    }
    put(at, 0, &total);
    for (size_t k = 1; k <= radix / 2; k++) {
        ComplexQuad even = first, odd = {0};
        for (size_t j = 0; j < radix / 2; j++, roots++) {
            even.re += creal(*roots) * sums[j].re;
            even.im += creal(*roots) * sums[j].im;
            odd.re += cimag(*roots) * differences[j].re;
            odd.im += cimag(*roots) * differences[j].im;
        }
        put_pair(at, k, radix, &even, &odd);
    }
}

SPECIALISED void transform_points(const Points *at, size_t radix, const double complex *roots)
{
    ComplexQuad few[2][2], many[2][LARGEST_RADIX / 2];
    if (radix == 2)
        transform_two(at);
    else if (radix == 4)
        transform_four(at);
    else if (__builtin_constant_p(radix))
        transform_odd(at, radix, roots, few[0], few[1]);
    else
        transform_odd(at, radix, roots, many[0], many[1]);
}

SPECIALISED void run_radix(const FftStage *stage, size_t radix, bool is_back, ComplexQuad *line,
                           size_t length)
{
    const size_t span = stage->span;
    const double complex *twiddles = stage->twiddles, *roots = stage->roots;
    for (ComplexQuad *block = line; block < line + length; block += radix * span) {
        transform_points(&(Points){block, span, NULL, is_back}, radix, roots);
        for (size_t j = 1; j < span; j++)
            transform_points(&(Points){block + j, span, twiddles + j * (radix - 1), is_back}, radix,
                             roots);
    }
}

SPECIALISED void run_stage(const FftStage *stage, bool is_back, ComplexQuad *line, size_t length)
{
    if (stage->radix == 2)
        run_radix(stage, 2, is_back, line, length);
    else if (stage->radix == 3)
        run_radix(stage, 3, is_back, line, length);
    else if (stage->radix == 4)
        run_radix(stage, 4, is_back, line, length);
    else if (stage->radix == 5)
        run_radix(stage, 5, is_back, line, length);
    else
        run_radix(stage, stage->radix, is_back, line, length);
}

VECTORISED void quad_fft_forward(const QuadFft *fft, ComplexQuad *line)
{
    double *re = (double *)line, *im = re + QUAD;
    if (fft->plans[0])
        fftw_execute_split_dft(fft->plans[0], re, im, re, im);
    for (size_t i = 0; i < fft->count; i++)
        run_stage(&fft->stages[i], false, line, fft->length);
}

VECTORISED void quad_fft_backward(const QuadFft *fft, ComplexQuad *line)
{
    double *re = (double *)line, *im = re + QUAD;
    if (fft->plans[1])
        fftw_execute_split_dft(fft->plans[1], im, re, im, re);
    for (size_t i = fft->count; i-- > 0;)
        run_stage(&fft->stages[i], true, line, fft->length);
}

size_t quad_fft_place(const QuadFft *fft, size_t frequency)
{
    size_t place = 0;
    for (const FftStage *stage = fft->stages; stage < fft->stages + fft->count; stage++) {
        place += frequency % stage->radix * stage->span;
        frequency /= stage->radix;
    }
    return place + frequency;
}

static double complex root_of_unity(size_t power, size_t order)
{
    const double angle = TURN * (double)(power % order) / (double)order;
    return CMPLX(cos(angle), sin(angle));
}

static FftStage new_stage(Arena *arena, size_t radix, size_t span)
{
    const size_t half = radix / 2;
    const FftStage stage = {radix, span, ARENA_NEW(arena, double complex, (radix - 1) * span),
                            ARENA_NEW(arena, double complex, half *half)};
    for (size_t i = 0; !arena->failed && i < (radix - 1) * span; i++)
        stage.twiddles[i] =
            conj(root_of_unity(i / (radix - 1) * (i % (radix - 1) + 1), radix * span));
    for (size_t i = 0; !arena->failed && i < half * half; i++)
        stage.roots[i] = root_of_unity((i / half + 1) * (i % half + 1), radix);
    return stage;
}

QuadFft *quad_fft_new(Arena *arena, size_t length)
{
    QuadFft *fft = ARENA_NEW(arena, QuadFft, 1);
    if (!fft)
        return NULL;
    size_t left = fft->length = length;
    for (size_t factor = 2; factor <= LARGEST_RADIX; factor++)
        while (left % factor == 0) {
            const size_t radix = left % 4 == 0 ? 4 : factor;
            left /= radix;
            fft->stages[fft->count++] = new_stage(arena, radix, left);
        }
    if (left == 1)
        return fft;
    fft->count = 0;
    double *re = (double *)ARENA_NEW(arena, ComplexQuad, length);
    const FftLines lines = {length, 2 * (size_t)QUAD, QUAD, 1};
    if (re) {
        fft->plans[0] = fft_plan_split(arena, re, re + QUAD, lines);
        fft->plans[1] = fft_plan_split(arena, re + QUAD, re, lines);
    }
    return fft;
}
