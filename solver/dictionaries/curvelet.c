/* A curvelet tight frame, by wrapping. Smooth windows cut the spectrum into a low-pass disc and
 * rings an octave wide, and each ring into wedges whose number doubles at every other ring, which
 * is the parabolic scaling. A wedge is wrapped onto a small rectangle and transformed back. The
 * image is real, so wedges cover half the plane and the coefficients are complex. */
#include "core/real-fft.h"
#include "core/vector.h"
#include "dictionaries/dictionary.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    COARSEST_WEDGES = 8,
    MOST_WEDGES = 32,
    WINDOWS_AT_A_POINT = 4
};

typedef struct {
    int row, column; /* signed frequencies, and then the place in the wrapped rectangle */
    uint32_t bin;
    bool conjugate;
    double weight;
} Sample;

typedef struct {
    Sample *samples;
    size_t count;
    PdncgBand band;
    fftw_plan to_space, to_frequency;
} Wedge;

typedef struct {
    RealFft fft;
    Wedge wedges[MAX_BANDS];
    size_t first_wedge[MAX_LEVELS + 2]; /* of each ring; ring 0 is the disc */
    fftw_complex *wrapped, *spatial;
} Curvelet;

typedef struct {
    size_t wedge;
    double energy;
} Share;

/* Rises smoothly from 0 to 1, with rise(t) + rise(1 − t) = 1. */
static double rise(double t)
{
    const double s = sin(M_PI_2 * t * t * (3 - 2 * t));
    return s * s;
}

/* The squared windows at a frequency; they sum to 1 over it and its mirror image. */
static size_t windows_at(const PdncgDictionary *dictionary, int row, int column, Share *shares)
{
    const Curvelet *self = dictionary->data;
    const double v = 2.0 * row / (double)dictionary->height;
    const double u = 2.0 * column / (double)dictionary->width;
    const double rings = (double)dictionary->levels;
    const double octave =
        fmin(rings, fmax(0, rings + 0.5 + log2(fmax(fmax(fabs(u), fabs(v)), 1e-9))));
    const double turn = atan2(v, u) / (2 * M_PI) + 1;
    size_t count = 0;
    for (size_t side = 0; side < 2; side++) {
        const size_t ring = (size_t)octave + side;
        const double radial = rise(1 - fabs(octave - (double)ring));
        if (ring == 0)
            shares[count++] = (Share){0, radial / 2};
        if (ring == 0 || ring > dictionary->levels || radial == 0)
            continue;
        const size_t wedges = self->first_wedge[ring + 1] - self->first_wedge[ring];
        const double position = turn * 2 * (double)wedges;
        for (size_t k = (size_t)position; k <= (size_t)position + 1; k++) {
            const double angular = rise(1 - fabs(position - (double)k));
            if (k % (2 * wedges) < wedges && angular > 0)
                shares[count++] =
                    (Share){self->first_wedge[ring] + k % (2 * wedges), radial * angular};
        }
    }
    return count;
}

static int signed_frequency(size_t index, size_t length)
{
    return 2 * index <= length ? (int)index : (int)index - (int)length;
}

/* Counts each wedge's samples, and stores them once it has room. */
static void collect_samples(const PdncgDictionary *dictionary, double *energy)
{
    Curvelet *self = dictionary->data;
    for (size_t i = 0; i < dictionary->n; i++) {
        const size_t r = i / dictionary->width;
        const size_t k = i % dictionary->width;
        const size_t mirror = (dictionary->height - r) % dictionary->height * dictionary->width +
                              (dictionary->width - k) % dictionary->width;
        const FftPlace place = real_fft_place(&self->fft, r, k);
        Sample sample = {
            signed_frequency(r, dictionary->height), signed_frequency(k, dictionary->width),
            (uint32_t)real_fft_index(&self->fft, place.row, place.column), place.conjugate, 0};
        Share shares[WINDOWS_AT_A_POINT];
        size_t count = windows_at(dictionary, sample.row, sample.column, shares);
        for (size_t s = 0; s < count; s++) {
            Wedge *wedge = &self->wedges[shares[s].wedge];
            if (wedge->samples) {
                sample.weight = sqrt(2 * shares[s].energy / (energy[i] + energy[mirror]));
                wedge->samples[wedge->count] = sample;
            } else {
                energy[i] += shares[s].energy;
            }
            wedge->count++;
        }
    }
}

static size_t smooth_length(size_t least)
{
    for (size_t length = least;; length++) {
        size_t rest = length;
        for (size_t factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return length;
    }
}

typedef struct {
    int least, most;
} Extent;

static size_t widen(Extent *extent, int value)
{
    extent->least = value < extent->least ? value : extent->least;
    extent->most = value > extent->most ? value : extent->most;
    return (size_t)(extent->most - extent->least) + 1;
}

/* Wrapping keeps samples apart if the rectangle spans all the wedge's lines and its longest line.
 * The lines are rows or columns. */
static PdncgBand wrapping(const Wedge *wedge, bool by_rows, Extent *lines, size_t line_count)
{
    const Extent empty = {INT_MAX, INT_MIN};
    Extent all = empty;
    size_t across = 1;
    size_t along = 1;
    for (size_t i = 0; i < line_count; i++)
        lines[i] = empty;
    for (const Sample *sample = wedge->samples; sample < wedge->samples + wedge->count; sample++) {
        const int line = by_rows ? sample->row : sample->column;
        across = widen(&all, line);
        along = larger(along, widen(&lines[line < 0 ? line + (int)line_count : line],
                                    by_rows ? sample->column : sample->row));
    }
    return (PdncgBand){0, smooth_length(by_rows ? across : along),
                       smooth_length(by_rows ? along : across)};
}

static int wrap(int frequency, size_t length)
{
    return (frequency % (int)length + (int)length) % (int)length;
}

static size_t wrap_wedge(PdncgDictionary *dictionary, Wedge *wedge, Extent *lines)
{
    const PdncgBand a = wrapping(wedge, true, lines, dictionary->height);
    const PdncgBand b = wrapping(wedge, false, lines, dictionary->width);
    PdncgBand *band = &wedge->band;
    *band = a.height * a.width <= b.height * b.width ? a : b;
    band->offset = dictionary_add_band(dictionary, band->height, band->width);
    const size_t area = band->height * band->width;
    for (Sample *sample = wedge->samples; sample < wedge->samples + wedge->count; sample++) {
        sample->row = wrap(sample->row, band->height);
        sample->column = wrap(sample->column, band->width);
        sample->weight /= sqrt((double)area * (double)dictionary->n);
    }
    return area;
}

static size_t wedge_count(const PdncgDictionary *dictionary)
{
    return ((const Curvelet *)dictionary->data)->first_wedge[dictionary->levels + 1];
}

static void create(PdncgDictionary *dictionary)
{
    Arena *arena = &dictionary->arena;
    Curvelet *self = dictionary->data = ARENA_NEW(arena, Curvelet, 1);
    double *energy = ARENA_NEW(arena, double, dictionary->n);
    Extent *lines = ARENA_NEW(arena, Extent, larger(dictionary->height, dictionary->width));
    if (arena->failed)
        return;
    dictionary->group_size = 2;
    real_fft_init(&self->fft, arena, dictionary->team, dictionary->height, dictionary->width);
    self->first_wedge[1] = 1;
    for (size_t ring = 1; ring <= dictionary->levels; ring++)
        self->first_wedge[ring + 1] =
            self->first_wedge[ring] + smaller((size_t)COARSEST_WEDGES << ring / 2, MOST_WEDGES);
    Wedge *const end = self->wedges + wedge_count(dictionary);
    collect_samples(dictionary, energy);
    for (Wedge *wedge = self->wedges; wedge < end; wedge++) {
        wedge->samples = ARENA_NEW(arena, Sample, wedge->count);
        wedge->count = 0;
    }
    if (arena->failed)
        return;
    collect_samples(dictionary, energy);
    size_t largest = 0;
    for (Wedge *wedge = self->wedges; wedge < end; wedge++)
        if (wedge->count)
            largest = larger(largest, wrap_wedge(dictionary, wedge, lines));
    self->wrapped = ARENA_NEW(arena, fftw_complex, largest);
    self->spatial = ARENA_NEW(arena, fftw_complex, largest);
    for (Wedge *wedge = self->wedges; wedge < end; wedge++) {
        if (!wedge->count)
            continue;
        wedge->to_space = fft_plan_grid(arena, wedge->band.height, wedge->band.width, self->wrapped,
                                        self->spatial, FFTW_BACKWARD);
        wedge->to_frequency = fft_plan_grid(arena, wedge->band.height, wedge->band.width,
                                            self->spatial, self->wrapped, FFTW_FORWARD);
    }
}

static size_t wrapped_index(const Wedge *wedge, const Sample *sample)
{
    return (size_t)sample->row * wedge->band.width + (size_t)sample->column;
}

static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    Curvelet *self = dictionary->data;
    vector_scale(dictionary->team, dictionary->n, self->fft.grid, 1, x);
    real_fft_forward(&self->fft);
    for (const Wedge *wedge = self->wedges; wedge < self->wedges + wedge_count(dictionary);
         wedge++) {
        const size_t area = wedge->band.height * wedge->band.width;
        if (!area)
            continue;
        memset(self->wrapped, 0, area * sizeof(fftw_complex));
        for (const Sample *sample = wedge->samples; sample < wedge->samples + wedge->count;
             sample++) {
            const double complex value = sample->weight * self->fft.spectrum[sample->bin];
            self->wrapped[wrapped_index(wedge, sample)] = sample->conjugate ? conj(value) : value;
        }
        fftw_execute(wedge->to_space);
        for (size_t i = 0; i < area; i++) {
            y[wedge->band.offset + i] = creal(self->spatial[i]);
            y[dictionary->groups + wedge->band.offset + i] = cimag(self->spatial[i]);
        }
    }
}

static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    Curvelet *self = dictionary->data;
    RealFft *fft = &self->fft;
    real_fft_zero_columns(fft, span_of(fft->columns, 0, 1));
    for (const Wedge *wedge = self->wedges; wedge < self->wedges + wedge_count(dictionary);
         wedge++) {
        if (!wedge->count)
            continue;
        for (size_t i = 0; i < wedge->band.height * wedge->band.width; i++)
            self->spatial[i] =
                CMPLX(y[wedge->band.offset + i], y[dictionary->groups + wedge->band.offset + i]);
        fftw_execute(wedge->to_frequency);
        for (const Sample *sample = wedge->samples; sample < wedge->samples + wedge->count;
             sample++) {
            const double complex value =
                sample->weight * self->wrapped[wrapped_index(wedge, sample)];
            fft->spectrum[sample->bin] += sample->conjugate ? conj(value) : value;
        }
    }
    for (size_t r = 0; r < fft->height; r++)
        for (size_t k = 0; k < fft->columns; k++)
            fft->spectrum[real_fft_index(fft, r, k)] *= real_fft_share(fft, k);
    real_fft_backward(fft);
    vector_scale(dictionary->team, dictionary->n, x, 1, fft->grid);
}

const DictionaryKind curvelet_dictionary = {
    .info = {"curvelet", "Curvelet frame", true, false, false, 4, 12},
    .create = create,
    .analyse = analyse,
    .synthesise = synthesise,
};
