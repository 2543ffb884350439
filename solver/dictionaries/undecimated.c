/* Undecimated, periodic wavelet frames. Level j filters the last approximation along both axes
 * with taps 2ʲ apart. The bands are three details a level (one for a single row), and then the
 * last approximation. */
#include "dictionaries/dictionary.h"

#include <string.h>

enum {
    MAX_TAPS = 4
};

typedef struct {
    size_t taps;
    double low[MAX_TAPS], high[MAX_TAPS];
} Filters;

typedef struct {
    Filters filters;
    double *approximation[2];
    double *across[2]; /* the low and high halves between the two axes */
} Frame;

/* One level. Analysis reads `fine` and writes `bands`; synthesis does the reverse. */
typedef struct {
    const PdncgDictionary *dictionary;
    const Filters *filters;
    size_t step;
    double *fine;
    double *bands[4];         /* low-low, low-high, high-low, high-high */
    const double *weights[4]; /* where set, analysis multiplies the band by these */
} Level;

static void create(PdncgDictionary *dictionary, const double *low, size_t taps)
{
    Frame *self = dictionary->data = ARENA_NEW(&dictionary->arena, Frame, 1);
    if (!self)
        return;
    Filters *filters = &self->filters;
    filters->taps = taps;
    for (size_t t = 0; t < taps; t++) {
        filters->low[t] = low[t];
        filters->high[t] = (t % 2 ? -1 : 1) * low[taps - 1 - t];
    }
    for (size_t i = 0; i < 2; i++) {
        self->approximation[i] = ARENA_NEW(&dictionary->arena, double, dictionary->n);
        self->across[i] = ARENA_NEW(&dictionary->arena, double, dictionary->n);
    }
    for (size_t band = 0; band <= dictionary->levels * (dictionary->height > 1 ? 3 : 1); band++)
        dictionary_add_band(dictionary, dictionary->height, dictionary->width);
}

static void create_haar(PdncgDictionary *dictionary)
{
    create(dictionary, (const double[]){0.5, 0.5}, 2);
}

static void create_daubechies(PdncgDictionary *dictionary)
{
    /* Two vanishing moments: (1 + √3, 3 + √3, 3 − √3, 1 − √3) / 8. */
    const double root = 1.7320508075688772;
    create(dictionary,
           (const double[]){(1 + root) / 8, (3 + root) / 8, (3 - root) / 8, (1 - root) / 8}, 4);
}

/* One tap of the filter pair over a run of samples. The first tap overwrites. */
SPECIALISED void split_run(const Filters *filters, size_t tap, size_t count, const double *in,
                           double *low, double *high)
{
    const double l = filters->low[tap];
    const double h = filters->high[tap];
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        low[k] = l * in[k] + (tap ? low[k] : 0);
        high[k] = h * in[k] + (tap ? high[k] : 0);
    }
}

SPECIALISED void merge_run(const Filters *filters, size_t tap, size_t count, const double *low,
                           const double *high, double *out)
{
    const double l = filters->low[tap];
    const double h = filters->high[tap];
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        out[k] = l * low[k] + h * high[k] + (tap ? out[k] : 0);
}

SPECIALISED void split_row(const Filters *filters, size_t width, size_t step, const double *in,
                           double *low, double *high)
{
    split_run(filters, 0, width, in, low, high);
    for (size_t tap = 1; tap < filters->taps; tap++) {
        const size_t shift = tap * step % width;
        split_run(filters, tap, width - shift, in + shift, low, high);
        split_run(filters, tap, shift, in, low + width - shift, high + width - shift);
    }
}

SPECIALISED void merge_row(const Filters *filters, size_t width, size_t step, const double *low,
                           const double *high, double *out)
{
    merge_run(filters, 0, width, low, high, out);
    for (size_t tap = 1; tap < filters->taps; tap++) {
        const size_t shift = tap * step % width;
        merge_run(filters, tap, width - shift, low, high, out + shift);
        merge_run(filters, tap, shift, low + width - shift, high + width - shift, out);
    }
}

SPECIALISED void split_both_ways(const Level *level, size_t r, double *low, double *high)
{
    const Filters *filters = level->filters;
    const size_t height = level->dictionary->height;
    const size_t width = level->dictionary->width;
    const size_t at = r * width;
    split_run(filters, 0, width, level->fine + at, low, high);
    for (size_t tap = 1; tap < filters->taps; tap++)
        split_run(filters, tap, width, level->fine + (r + tap * level->step) % height * width, low,
                  high);
    split_row(filters, width, level->step, low, level->bands[0] + at, level->bands[1] + at);
    split_row(filters, width, level->step, high, level->bands[2] + at, level->bands[3] + at);
}

VECTORISED static Sums analyse_rows(const void *context, Span rows)
{
    const Level *level = context;
    const Frame *self = level->dictionary->data;
    const Filters *filters = level->filters;
    const size_t width = level->dictionary->width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        if (level->dictionary->height == 1)
            split_row(filters, width, level->step, level->fine, level->bands[0], level->bands[1]);
        else
            split_both_ways(level, r, self->across[0] + rows.begin * width,
                            self->across[1] + rows.begin * width);
        for (size_t band = 0; band < 4; band++) {
            double *y = level->bands[band];
            const double *weights = level->weights[band];
            if (!weights)
                continue;
#pragma omp simd
            for (size_t i = r * width; i < (r + 1) * width; i++)
                y[i] *= weights[i];
        }
    }
    return (Sums){0};
}

VECTORISED static Sums merge_along_rows(const void *context, Span rows)
{
    const Level *level = context;
    const Frame *self = level->dictionary->data;
    const Filters *filters = level->filters;
    const size_t width = level->dictionary->width;
    for (size_t at = rows.begin * width; at < rows.end * width; at += width) {
        if (level->dictionary->height == 1) {
            merge_row(filters, width, level->step, level->bands[0], level->bands[1], level->fine);
            break;
        }
        merge_row(filters, width, level->step, level->bands[0] + at, level->bands[1] + at,
                  self->across[0] + at);
        merge_row(filters, width, level->step, level->bands[2] + at, level->bands[3] + at,
                  self->across[1] + at);
    }
    return (Sums){0};
}

VECTORISED static Sums merge_down_columns(const void *context, Span rows)
{
    const Level *level = context;
    const Frame *self = level->dictionary->data;
    const Filters *filters = level->filters;
    const size_t height = level->dictionary->height;
    const size_t width = level->dictionary->width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        double *out = level->fine + r * width;
        merge_run(filters, 0, width, self->across[0] + r * width, self->across[1] + r * width, out);
        for (size_t tap = 1; tap < filters->taps; tap++) {
            const size_t at = (r + height - tap * level->step % height) % height * width;
            merge_run(filters, tap, width, self->across[0] + at, self->across[1] + at, out);
        }
    }
    return (Sums){0};
}

static Level level_of(const PdncgDictionary *dictionary, size_t j, double *x, double *y)
{
    const Frame *self = dictionary->data;
    const size_t details = dictionary->height > 1 ? 3 : 1;
    Level level = {
        dictionary, &self->filters, (size_t)1 << j, j ? self->approximation[j % 2] : x, {NULL}};
    level.bands[0] = j + 1 == dictionary->levels ? y + dictionary->groups - dictionary->n
                                                 : self->approximation[(j + 1) % 2];
    for (size_t band = 0; band < details; band++)
        level.bands[band + 1] = y + (j * details + band) * dictionary->n;
    return level;
}

static void run(const Level *level, TeamJob job)
{
    const PdncgDictionary *dictionary = level->dictionary;
    team_split(dictionary->team, team_parts(dictionary->team, 4 * dictionary->n),
               dictionary->height, job, level);
}

static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    for (size_t j = 0; j < dictionary->levels; j++) {
        const Level level = level_of(dictionary, j, (double *)x, y);
        run(&level, analyse_rows);
    }
}

static void merge_levels(const PdncgDictionary *dictionary, const Filters *filters, const double *y,
                         double *x)
{
    for (size_t j = dictionary->levels; j-- > 0;) {
        Level level = level_of(dictionary, j, x, (double *)y);
        level.filters = filters;
        run(&level, merge_along_rows);
        if (dictionary->height > 1)
            run(&level, merge_down_columns);
    }
}

static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    merge_levels(dictionary, &((const Frame *)dictionary->data)->filters, y, x);
}

static void weigh(PdncgDictionary *dictionary, const Curvature *m, const double *x, double *y,
                  double *out)
{
    for (size_t j = 0; j < dictionary->levels; j++) {
        Level level = level_of(dictionary, j, (double *)x, y);
        for (size_t band = j + 1 < dictionary->levels; band < 4 && level.bands[band]; band++)
            level.weights[band] = m->xx + (level.bands[band] - y);
        run(&level, analyse_rows);
    }
    synthesise(dictionary, y, out);
}

/* Moves the weights of one 2 × 2 cell's three details from `y` to the stencil. */
static void take_cell(const PdncgDictionary *dictionary, size_t i, double *y,
                      const Stencil *stencil)
{
    const size_t n = dictionary->n;
    const double across = y[i] / 16;
    const double down = y[n + i] / 16;
    const double both = y[2 * n + i] / 16;
    y[i] = y[n + i] = y[2 * n + i] = 0;
    stencil->east[i] += down - across - both;
    stencil->east[i + dictionary->width] += down - across - both;
    stencil->south[i] += across - down - both;
    stencil->south[i + 1] += across - down - both;
    stencil->cross[i] = stencil->slant[i] = both - across - down;
}

/* Cells that wrap round the edge are left to the rest. Merging with squared taps gives its
 * diagonal. */
static void split_haar(PdncgDictionary *dictionary, const Curvature *m, double *y,
                       const Stencil *stencil, double *rest)
{
    static const Filters SQUARED = {2, {0.25, 0.25}, {0.25, 0.25}};
    const size_t width = dictionary->width;
    memcpy(y, m->xx, dictionary->groups * sizeof *y);
    memset(stencil->east, 0, dictionary->n * sizeof *y);
    memset(stencil->south, 0, dictionary->n * sizeof *y);
    for (size_t k = 0; dictionary->height == 1 && k + 1 < width; k++) {
        stencil->east[k] = -y[k] / 4;
        y[k] = 0;
    }
    for (size_t r = 0; r + 1 < dictionary->height; r++)
        for (size_t k = 0; k + 1 < width; k++)
            take_cell(dictionary, r * width + k, y, stencil);
    merge_levels(dictionary, &SQUARED, y, rest);
}

const DictionaryKind haar_frame_dictionary = {
    .info = {"haar-frame", "Haar frame", true, true, false, 3, 10},
    .create = create_haar,
    .analyse = analyse,
    .synthesise = synthesise,
    .weigh = weigh,
    .split = split_haar,
};

const DictionaryKind wavelet_dictionary = {
    .info = {"wavelet", "Daubechies frame", true, true, false, 3, 10},
    .create = create_daubechies,
    .analyse = analyse,
    .synthesise = synthesise,
    .weigh = weigh,
};
