/* Undecimated, periodic wavelet frames. Level j filters the last approximation along both axes
 * with taps 2ʲ apart. The bands are three details a level (one for a single row), and then the
 * last approximation. */
#include "dictionaries/dictionary.h"

#include <string.h>

enum {
    MAX_TAPS = 4,
    ROW_BUFFERS = 6
};

typedef struct {
    size_t taps;
    double low[MAX_TAPS], high[MAX_TAPS];
} Filters;

typedef struct {
    Filters filters;
    double *approximation[2];
    double *across[2]; /* the low and high halves between the two axes */
    double *rows;      /* ROW_BUFFERS for each thread */
} Frame;

/* One level. Analysis reads `fine` and writes `bands`, which synthesis merges into `out`. */
typedef struct {
    const PdncgDictionary *dictionary;
    const Filters *filters;
    size_t step;
    double *fine, *out;
    double *bands[4];         /* low-low, low-high, high-low, high-high */
    const double *weights[4]; /* of each band in W M W*; none for an approximation on its way */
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
    self->rows = ARENA_NEW(&dictionary->arena, double,
                           ROW_BUFFERS *pdncg_team_size(dictionary->team) * dictionary->width);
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

SPECIALISED double *row_buffer(const Level *level, Span rows, size_t index)
{
    const Frame *self = level->dictionary->data;
    return self->rows + (rows.part * ROW_BUFFERS + index) * level->dictionary->width;
}

/* Row `r` of the first `count` bands, which is 2 or 4. */
SPECIALISED void split_both_ways(const Level *level, Span rows, size_t r, size_t count,
                                 double *const out[4])
{
    const Filters *filters = level->filters;
    const size_t height = level->dictionary->height;
    const size_t width = level->dictionary->width;
    double *low = row_buffer(level, rows, 4);
    double *high = row_buffer(level, rows, 5);
    if (height == 1) {
        split_row(filters, width, level->step, level->fine, out[0], out[1]);
        return;
    }
    split_run(filters, 0, width, level->fine + r * width, low, high);
    for (size_t tap = 1; tap < filters->taps; tap++)
        split_run(filters, tap, width, level->fine + (r + tap * level->step) % height * width, low,
                  high);
    split_row(filters, width, level->step, low, out[0], out[1]);
    if (count == 4)
        split_row(filters, width, level->step, high, out[2], out[3]);
}

SPECIALISED void merge_both_halves(const Level *level, size_t r, double *const in[4], double *out)
{
    const Frame *self = level->dictionary->data;
    const size_t width = level->dictionary->width;
    const bool is_row = level->dictionary->height == 1;
    merge_row(level->filters, width, level->step, in[0], in[1],
              is_row ? out : self->across[0] + r * width);
    if (!is_row)
        merge_row(level->filters, width, level->step, in[2], in[3], self->across[1] + r * width);
}

SPECIALISED void find_rows(const Level *level, size_t r, double *rows[4])
{
    for (size_t band = 0; band < 4; band++)
        rows[band] = level->bands[band] ? level->bands[band] + r * level->dictionary->width : NULL;
}

VECTORISED static Sums analyse_rows(const void *context, Span rows)
{
    for (size_t r = rows.begin; r < rows.end; r++) {
        double *out[4];
        find_rows(context, r, out);
        split_both_ways(context, rows, r, 4, out);
    }
    return (Sums){0};
}

VECTORISED static Sums approximate_rows(const void *context, Span rows)
{
    const Level *level = context;
    for (size_t r = rows.begin; r < rows.end; r++) {
        double *const out[4] = {level->bands[0] + r * level->dictionary->width,
                                row_buffer(level, rows, 1)};
        split_both_ways(level, rows, r, 2, out);
    }
    return (Sums){0};
}

/* Splits, weighs and merges each row while it is in cache. The coarser levels' result stands in
 * for the approximation. */
VECTORISED static Sums weigh_rows(const void *context, Span rows)
{
    const Level *level = context;
    const size_t width = level->dictionary->width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        double *row[4];
        for (size_t band = 0; band < 4; band++)
            row[band] = row_buffer(level, rows, band);
        split_both_ways(level, rows, r, 4, row);
        for (size_t band = 0; band < 4; band++) {
            if (!level->weights[band])
                continue;
            const double *weights = level->weights[band] + r * width;
            double *y = row[band];
#pragma omp simd
            for (size_t k = 0; k < width; k++)
                y[k] *= weights[k];
        }
        if (!level->weights[0])
            row[0] = level->bands[0] + r * width;
        merge_both_halves(level, r, row, level->out);
    }
    return (Sums){0};
}

VECTORISED static Sums merge_along_rows(const void *context, Span rows)
{
    const Level *level = context;
    for (size_t r = rows.begin; r < rows.end; r++) {
        double *in[4];
        find_rows(level, r, in);
        merge_both_halves(level, r, in, level->out);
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
        double *out = level->out + r * width;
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
    double *fine = j ? self->approximation[j % 2] : x;
    Level level = {dictionary, &self->filters, (size_t)1 << j, fine, fine};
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

/* Only the approximations are stored, each in the place of its level's first details. */
static void weigh(PdncgDictionary *dictionary, const Curvature *m, const double *x, double *y,
                  double *out)
{
    Level levels[MAX_LEVELS];
    for (size_t j = 0; j < dictionary->levels; j++) {
        Level *level = &levels[j];
        const bool is_last = j + 1 == dictionary->levels;
        *level = level_of(dictionary, j, (double *)x, y);
        for (size_t band = is_last ? 0 : 1; band < 4 && level->bands[band]; band++)
            level->weights[band] = m->xx + (level->bands[band] - y);
        level->fine = j ? levels[j - 1].bands[0] : (double *)x;
        level->out = j ? level->fine : out;
        level->bands[0] = level->bands[1];
        if (!is_last)
            run(level, approximate_rows);
    }
    for (size_t j = dictionary->levels; j-- > 0;) {
        run(&levels[j], weigh_rows);
        if (dictionary->height > 1)
            run(&levels[j], merge_down_columns);
    }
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
