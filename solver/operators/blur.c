/* Circular convolution with a kernel centred on (rows / 2, columns / 2). */
#include "core/fft.h"
#include "core/vector.h"
#include "operators/operator.h"

#include <math.h>

typedef struct {
    RealFft fft;
    fftw_complex *response;
    double *damping, damping_rho;
} Blur;

typedef enum {
    BLUR_FORWARD,
    BLUR_ADJOINT,
    BLUR_NORMAL,
    BLUR_DAMP
} Direction;

static size_t wrap_from_centre(size_t i, size_t kernel_length, size_t length)
{
    return (i + length - kernel_length / 2 % length) % length;
}

static bool create(PdncgOperator *op, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &op->spec;
    if (!operator_take_entries(op, 1, error))
        return false;
    Blur *self = op->data = ARENA_NEW(&op->arena, Blur, 1);
    if (!self)
        return fail_memory(error);
    RealFft *fft = &self->fft;
    real_fft_init(fft, &op->arena, op->team, spec->height, spec->width);
    self->response = ARENA_NEW(&op->arena, fftw_complex, fft->height * fft->columns);
    self->damping = ARENA_NEW(&op->arena, double, fft->height * fft->columns);
    if (op->arena.failed)
        return fail_memory(error);
    for (size_t r = 0; r < spec->entry_rows; r++) {
        double *row = fft->grid + wrap_from_centre(r, spec->entry_rows, spec->height) * spec->width;
        for (size_t k = 0; k < spec->entry_columns; k++)
            row[wrap_from_centre(k, spec->entry_columns, spec->width)] +=
                spec->entries[r * spec->entry_columns + k];
    }
    real_fft_forward(fft);
    for (size_t i = 0; i < fft->height * fft->columns; i++)
        self->response[i] = fft->spectrum[i];
    return true;
}

SPECIALISED void filter(PdncgOperator *op, const double *in, double *out, Direction direction)
{
    Blur *self = op->data;
    RealFft *fft = &self->fft;
    vector_scale(op->team, op->n, fft->grid, 1, in);
    real_fft_forward(fft);
    for (size_t i = 0; i < fft->height * fft->columns; i++) {
        if (direction == BLUR_DAMP)
            fft->spectrum[i] *= self->damping[i];
        if (direction == BLUR_FORWARD || direction == BLUR_NORMAL)
            fft->spectrum[i] *= self->response[i];
        if (direction == BLUR_ADJOINT || direction == BLUR_NORMAL)
            fft->spectrum[i] *= conj(self->response[i]);
    }
    real_fft_backward(fft);
    vector_scale(op->team, op->n, out, 1 / (double)op->n, fft->grid);
}

static void forward(PdncgOperator *op, const double *x, double *outputs)
{
    filter(op, x, outputs, BLUR_FORWARD);
}
static void adjoint(PdncgOperator *op, const double *outputs, double *x)
{
    filter(op, outputs, x, BLUR_ADJOINT);
}
static void normal(PdncgOperator *op, const double *x, double *out)
{
    filter(op, x, out, BLUR_NORMAL);
}

static void damp(PdncgOperator *op, double rho, const double *x, double *out)
{
    Blur *self = op->data;
    for (size_t i = 0; rho != self->damping_rho && i < self->fft.height * self->fft.columns; i++)
        self->damping[i] = 1 / sqrt(1 + creal(self->response[i] * conj(self->response[i])) / rho);
    self->damping_rho = rho;
    filter(op, x, out, BLUR_DAMP);
}

static void destroy(PdncgOperator *op)
{
    real_fft_clear(&((Blur *)op->data)->fft);
}

const OperatorKind blur_operator = {
    .info = {"blur", "Blur", PDNCG_DOMAIN_PIXELS, PDNCG_ENTRIES_KERNEL},
    .create = create,
    .forward = forward,
    .adjoint = adjoint,
    .normal = normal,
    .damp = damp,
    .destroy = destroy,
};
