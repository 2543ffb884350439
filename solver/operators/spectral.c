#include "operators/spectral.h"

#include "core/vector.h"

typedef struct {
    double complex weight[2];
    uint32_t index[2];
    uint32_t reading;
    float share;
} StoredTap;

typedef struct {
    Circulant circulant;
    int32_t *to_grid, *from_grid;
    StoredTap *taps; /* grouped by the part that transforms their column */
    size_t first_tap[TEAM_MAX_THREADS + 1];
} Spectral;

typedef struct {
    Spectral *self;
    const double *in;
    double *out;
} Pass;

static void order_pixels(const int32_t *permutation, const SpectralDesign *design, Spectral *self)
{
    const size_t height = self->circulant.fft.height;
    const size_t width = self->circulant.fft.width;
    for (size_t row = 0, i = 0; row < height; row++) {
        const size_t start = design->source(row, height) * width;
        for (size_t column = 0; column < width; column++, i++) {
            const size_t source = start + design->source(column, width);
            const int32_t pixel = permutation ? permutation[source] : (int32_t)source;
            self->to_grid[i] = pixel;
            self->from_grid[pixel] = (int32_t)i;
        }
    }
}

static size_t output_count(const PdncgOperatorSpec *spec)
{
    return spec->rows ? spec->row_count : spec->height * spec->width;
}

static FftPlace output_of(const PdncgOperatorSpec *spec, size_t number)
{
    const size_t output = spec->rows ? (size_t)spec->rows[number] : number;
    return (FftPlace){output / spec->width, output % spec->width, false};
}

static void store_taps(const PdncgOperatorSpec *spec, const SpectralDesign *design, Spectral *self)
{
    const RealFft *fft = &self->circulant.fft;
    const size_t each = design->readings_per_output;
    size_t count = 0;
    for (size_t part = 0; part < fft->parts; part++) {
        const Span columns = span_of(fft->columns, part, fft->parts);
        for (size_t number = 0; number < output_count(spec); number++) {
            const FftPlace at = output_of(spec, number);
            const size_t column = real_fft_place(fft, at.row, at.column).column;
            for (size_t k = 0; k < each && column >= columns.begin && column < columns.end; k++) {
                const Tap tap = design->tap(fft, design->tables, at.row, at.column, k);
                self->taps[count++] = (StoredTap){
                    .weight = {tap.weight[0], tap.weight[1]},
                    .index = {(uint32_t)real_fft_index(fft, tap.row[0], tap.column),
                              (uint32_t)real_fft_index(fft, tap.row[1], tap.column)},
                    .reading = (uint32_t)(number * each + k),
                    .share = (float)real_fft_share(fft, tap.column),
                };
            }
        }
        self->first_tap[part + 1] = count;
    }
}

static double real_product(double complex a, double complex b)
{
    return creal(a) * creal(b) - cimag(a) * cimag(b);
}

static Sums read_taps(const void *context, Span columns)
{
    const Pass *pass = context;
    const Spectral *self = pass->self;
    const fftw_complex *spectrum = self->circulant.fft.spectrum;
    const StoredTap *end = self->taps + self->first_tap[columns.part + 1];
    for (const StoredTap *tap = self->taps + self->first_tap[columns.part]; tap < end; tap++)
        pass->out[tap->reading] = real_product(tap->weight[0], spectrum[tap->index[0]]) +
                                  real_product(tap->weight[1], spectrum[tap->index[1]]);
    return (Sums){0};
}

static Sums spread_taps(const void *context, Span columns)
{
    const Pass *pass = context;
    Spectral *self = pass->self;
    fftw_complex *spectrum = self->circulant.fft.spectrum;
    real_fft_zero_columns(&self->circulant.fft, columns);
    const StoredTap *end = self->taps + self->first_tap[columns.part + 1];
    for (const StoredTap *tap = self->taps + self->first_tap[columns.part]; tap < end; tap++) {
        const double value = pass->in[tap->reading] * (double)tap->share;
        spectrum[tap->index[0]] += value * conj(tap->weight[0]);
        spectrum[tap->index[1]] += value * conj(tap->weight[1]);
    }
    return (Sums){0};
}

static void forward(Map *map, const double *x, double *outputs)
{
    Spectral *self = map->data;
    vector_gather(map->team, map->inputs, self->circulant.fft.grid, x, self->to_grid);
    real_fft_forward(&self->circulant.fft);
    team_split(map->team, self->circulant.fft.parts, self->circulant.fft.columns, read_taps,
               &(Pass){self, NULL, outputs});
}

static void adjoint(Map *map, const double *outputs, double *x)
{
    Spectral *self = map->data;
    team_split(map->team, self->circulant.fft.parts, self->circulant.fft.columns, spread_taps,
               &(Pass){self, outputs, NULL});
    real_fft_backward(&self->circulant.fft);
    vector_gather(map->team, map->inputs, x, self->circulant.fft.grid, self->from_grid);
}

Map *spectral_create(const PdncgOperatorSpec *spec, const int32_t *permutation,
                     const SpectralDesign *design, MapHome home, PdncgError *error)
{
    const size_t n = spec->height * spec->width;
    const size_t outputs = output_count(spec) * design->readings_per_output;
    if (outputs > UINT32_MAX) {
        fail(error, PDNCG_ERROR_ARGUMENT, "there are too many readings");
        return NULL;
    }
    Spectral *self = ARENA_NEW(home.arena, Spectral, 1);
    if (!self)
        return NULL;
    circulant_init(&self->circulant, home, (PdncgShape){spec->height, spec->width});
    self->to_grid = ARENA_NEW(home.arena, int32_t, n);
    self->from_grid = ARENA_NEW(home.arena, int32_t, n);
    self->taps = ARENA_NEW(home.arena, StoredTap, outputs);
    if (home.arena->failed)
        return NULL;
    order_pixels(permutation, design, self);
    store_taps(spec, design, self);
    return map_new(home, (Map){n, outputs, forward, adjoint, self});
}
