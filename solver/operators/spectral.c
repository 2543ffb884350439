#include "operators/spectral.h"

#include "core/vector.h"

typedef struct {
    double complex weight[2];
    uint32_t index[2];
    uint32_t reading;
    float share;
} StoredTap;

typedef struct {
    RealFft fft;
    int32_t *to_grid, *from_grid;
    StoredTap *taps; /* grouped by the part that transforms their column */
    size_t first_tap[TEAM_MAX_THREADS + 1];
} Spectral;

typedef struct {
    Spectral *self;
    const double *in;
    double *out;
} Pass;

static void order_pixels(const PdncgOperator *op, const SpectralDesign *design, Spectral *self)
{
    const size_t height = op->spec.height;
    const size_t width = op->spec.width;
    for (size_t row = 0, i = 0; row < height; row++) {
        const size_t start = design->source(row, height) * width;
        for (size_t column = 0; column < width; column++, i++) {
            const size_t source = start + design->source(column, width);
            const int32_t pixel =
                op->spec.permutation ? op->spec.permutation[source] : (int32_t)source;
            self->to_grid[i] = pixel;
            self->from_grid[pixel] = (int32_t)i;
        }
    }
}

static FftPlace output_of(const PdncgOperator *op, size_t number)
{
    const size_t output = op->spec.rows ? (size_t)op->spec.rows[number] : number;
    return (FftPlace){output / op->spec.width, output % op->spec.width, false};
}

static void store_taps(const PdncgOperator *op, const SpectralDesign *design, Spectral *self)
{
    const RealFft *fft = &self->fft;
    const size_t each = design->readings_per_output;
    size_t count = 0;
    for (size_t part = 0; part < fft->parts; part++) {
        const Span columns = span_of(fft->columns, part, fft->parts);
        for (size_t number = 0; number < op->outputs / each; number++) {
            const FftPlace at = output_of(op, number);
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

bool spectral_create(PdncgOperator *op, const SpectralDesign *design, PdncgError *error)
{
    op->outputs = (op->spec.rows ? op->spec.row_count : op->n) * design->readings_per_output;
    if (op->outputs > UINT32_MAX)
        return fail(error, PDNCG_ERROR_ARGUMENT, "there are too many readings");
    Spectral *self = op->data = ARENA_NEW(&op->arena, Spectral, 1);
    if (!self)
        return fail_memory(error);
    real_fft_init(&self->fft, &op->arena, op->team, op->spec.height, op->spec.width);
    self->to_grid = ARENA_NEW(&op->arena, int32_t, op->n);
    self->from_grid = ARENA_NEW(&op->arena, int32_t, op->n);
    self->taps = ARENA_NEW(&op->arena, StoredTap, op->outputs);
    if (op->arena.failed)
        return fail_memory(error);
    order_pixels(op, design, self);
    store_taps(op, design, self);
    return true;
}

void spectral_destroy(PdncgOperator *op)
{
    real_fft_clear(&((Spectral *)op->data)->fft);
}

static double real_product(double complex a, double complex b)
{
    return creal(a) * creal(b) - cimag(a) * cimag(b);
}

static Sums read_taps(const void *context, Span columns)
{
    const Pass *pass = context;
    const Spectral *self = pass->self;
    const fftw_complex *spectrum = self->fft.spectrum;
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
    fftw_complex *spectrum = self->fft.spectrum;
    real_fft_zero_columns(&self->fft, columns);
    const StoredTap *end = self->taps + self->first_tap[columns.part + 1];
    for (const StoredTap *tap = self->taps + self->first_tap[columns.part]; tap < end; tap++) {
        const double value = pass->in[tap->reading] * (double)tap->share;
        spectrum[tap->index[0]] += value * conj(tap->weight[0]);
        spectrum[tap->index[1]] += value * conj(tap->weight[1]);
    }
    return (Sums){0};
}

void spectral_forward(PdncgOperator *op, const double *x, double *outputs)
{
    Spectral *self = op->data;
    vector_gather(op->team, op->n, self->fft.grid, x, self->to_grid);
    real_fft_forward(&self->fft);
    team_split(op->team, self->fft.parts, self->fft.columns, read_taps,
               &(Pass){self, NULL, outputs});
}

void spectral_adjoint(PdncgOperator *op, const double *outputs, double *x)
{
    Spectral *self = op->data;
    team_split(op->team, self->fft.parts, self->fft.columns, spread_taps,
               &(Pass){self, outputs, NULL});
    real_fft_backward(&self->fft);
    vector_gather(op->team, op->n, x, self->fft.grid, self->from_grid);
}
