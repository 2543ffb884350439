/* A multiscale Gabor tight frame. The longest window covers the signal, up to 2¹⁵ samples, and
 * each further scale halves it. Windows overlap by half, the signal is padded by half a window at
 * each end, and each slice gets a real FFT of twice its length. A band is slices × frequencies.
 * An image is taken as one signal, row after row. */
#include "core/fft.h"
#include "core/vector.h"
#include "dictionaries/dictionary.h"

#include <math.h>
#include <string.h>

enum {
    SHORTEST_WINDOW = 4,
    LONGEST_WINDOW = 1 << 15
};

typedef struct {
    size_t length;
    double *window; /* with the frame's normalisation */
    fftw_plan forward, backward;
} Scale;

typedef struct {
    double *padded;
    fftw_complex *bins;
    double *sum; /* this part's share of the synthesis */
} Scratch;

typedef struct {
    Scale scales[MAX_LEVELS];
    size_t scale_count, parts;
    Scratch scratch[TEAM_MAX_THREADS];
} Gabor;

/* With `x` it analyses, with `out` it synthesises, and with both it weighs by `m` in between. */
typedef struct {
    const PdncgDictionary *dictionary;
    const double *x;
    double *y;
    const Curvature *m;
    double *out;
} Pass;

static void create_scale(PdncgDictionary *dictionary, Scale *scale, size_t length)
{
    const Gabor *self = dictionary->data;
    const Scratch *scratch = &self->scratch[0];
    Arena *arena = &dictionary->arena;
    scale->length = length;
    scale->window = ARENA_NEW(arena, double, length);
    scale->forward =
        fft_plan_real(arena, 2 * length, 1, scratch->padded, scratch->bins, FFTW_FORWARD);
    scale->backward =
        fft_plan_real(arena, 2 * length, 1, scratch->padded, scratch->bins, FFTW_BACKWARD);
    const double norm = 1 / sqrt((double)(length * self->scale_count));
    for (size_t t = 0; scale->window && t < length / 2; t++) {
        const double s = sin(M_PI * ((double)t + 0.5) / (double)length);
        scale->window[t] = scale->window[length - 1 - t] = norm * sin(M_PI_2 * s * s);
    }
    dictionary_add_band(dictionary, (dictionary->n - 1) / larger(1, length / 2) + 2, length + 1);
}

static void create(PdncgDictionary *dictionary)
{
    Arena *arena = &dictionary->arena;
    Gabor *self = dictionary->data = ARENA_NEW(arena, Gabor, 1);
    if (!self)
        return;
    size_t longest = SHORTEST_WINDOW;
    while (longest < smaller(dictionary->n, LONGEST_WINDOW))
        longest *= 2;
    while (self->scale_count < dictionary->levels &&
           longest >> self->scale_count >= SHORTEST_WINDOW)
        self->scale_count++;
    self->parts = team_parts(dictionary->team, 28 * dictionary->n);
    for (size_t part = 0; part < self->parts; part++)
        self->scratch[part] = (Scratch){ARENA_NEW(arena, double, 2 * longest),
                                        ARENA_NEW(arena, fftw_complex, longest + 1),
                                        ARENA_NEW(arena, double, dictionary->n)};
    dictionary->group_size = 2;
    for (size_t s = 0; s < self->scale_count; s++)
        create_scale(dictionary, &self->scales[s], longest >> (self->scale_count - 1 - s));
}

/* The two end bins are real and have no mirror image, so they carry 1/√2 of the others' weight. */
static void scale_ends(double *bins, size_t length, double factor)
{
    bins[0] *= factor;
    bins[2 * length] *= factor;
    bins[1] = bins[2 * length + 1] = 0;
}

SPECIALISED void exchange_bins(const Pass *pass, size_t offset, size_t count, double *restrict bins)
{
    const size_t groups = pass->dictionary->groups;
    if (pass->m) {
        const double *xx = pass->m->xx + offset;
        const double *xy = pass->m->xy + offset;
        const double *yy = pass->m->yy + offset;
#pragma omp simd
        for (size_t k = 0; k < count; k++) {
            const double re = bins[2 * k];
            const double im = bins[2 * k + 1];
            bins[2 * k] = xx[k] * re + xy[k] * im;
            bins[2 * k + 1] = xy[k] * re + yy[k] * im;
        }
        return;
    }
    double *y = pass->y + offset;
    if (pass->x) {
        for (size_t k = 0; k < count; k++) {
            y[k] = bins[2 * k];
            y[groups + k] = bins[2 * k + 1];
        }
    } else {
        for (size_t k = 0; k < count; k++) {
            bins[2 * k] = y[k];
            bins[2 * k + 1] = y[groups + k];
        }
    }
}

VECTORISED static void pass_slice(const Pass *pass, const Scratch *scratch, size_t s, size_t slice)
{
    const Scale *scale = &((const Gabor *)pass->dictionary->data)->scales[s];
    const size_t length = scale->length;
    const size_t hop = length / 2;
    const size_t skipped = slice ? 0 : hop;
    const size_t start = slice * hop + skipped - hop;
    const size_t count = smaller(length - skipped, pass->dictionary->n - start);
    const double *window = scale->window + skipped;
    double *samples = scratch->padded + skipped;
    double *bins = (double *)scratch->bins;
    if (pass->x) {
        memset(scratch->padded, 0, skipped * sizeof(double));
        for (size_t t = 0; t < count; t++)
            samples[t] = window[t] * pass->x[start + t];
        memset(samples + count, 0, (2 * length - skipped - count) * sizeof(double));
        fftw_execute_dft_r2c(scale->forward, scratch->padded, scratch->bins);
        scale_ends(bins, length, M_SQRT1_2);
    }
    exchange_bins(pass, pass->dictionary->bands[s].offset + slice * (length + 1), length + 1, bins);
    if (pass->out) {
        scale_ends(bins, length, M_SQRT2);
        fftw_execute_dft_c2r(scale->backward, scratch->bins, scratch->padded);
        for (size_t t = 0; t < count; t++)
            scratch->sum[start + t] += 0.5 * window[t] * samples[t];
    }
}

/* A part takes the slices that begin in its span of the groups. */
static Sums pass_slices(const void *context, Span span)
{
    const Pass *pass = context;
    const Gabor *self = pass->dictionary->data;
    const Scratch *scratch = &self->scratch[span.part];
    if (pass->out)
        memset(scratch->sum, 0, pass->dictionary->n * sizeof(double));
    for (size_t s = 0; s < self->scale_count; s++) {
        const PdncgBand *band = &pass->dictionary->bands[s];
        for (size_t slice = 0; slice < band->height; slice++) {
            const size_t offset = band->offset + slice * band->width;
            if (offset >= span.begin && offset < span.end)
                pass_slice(pass, scratch, s, slice);
        }
    }
    return (Sums){0};
}

static void run(const Pass *pass)
{
    const PdncgDictionary *dictionary = pass->dictionary;
    const Gabor *self = dictionary->data;
    team_split(dictionary->team, self->parts, dictionary->groups, pass_slices, pass);
    if (!pass->out)
        return;
    vector_scale(dictionary->team, dictionary->n, pass->out, 1, self->scratch[0].sum);
    for (size_t part = 1; part < self->parts; part++)
        vector_combine(dictionary->team, dictionary->n, pass->out, 1, pass->out, 1,
                       self->scratch[part].sum);
}

static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    run(&(Pass){.dictionary = dictionary, .x = x, .y = y});
}
static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    run(&(Pass){.dictionary = dictionary, .y = (double *)y, .out = x});
}
static void weigh(PdncgDictionary *dictionary, const Curvature *m, const double *x, double *y,
                  double *out)
{
    run(&(Pass){.dictionary = dictionary, .x = x, .y = y, .m = m, .out = out});
}

const DictionaryKind gabor_dictionary = {
    .info = {"gabor", "Gabor frame", false, true, false, 6, 28},
    .create = create,
    .analyse = analyse,
    .synthesise = synthesise,
    .weigh = weigh,
};
