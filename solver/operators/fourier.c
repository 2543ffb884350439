/* The unitary DFT of a real image. Each output gives two readings: real and imaginary part. */
#include "operators/spectral.h"

#include <math.h>

static size_t source(size_t i, size_t length)
{
    (void)length;
    return i;
}

static Tap tap(const RealFft *fft, const void *tables, size_t row, size_t column, size_t part)
{
    (void)tables;
    const FftPlace place = real_fft_place(fft, row, column);
    const double scale = 1 / sqrt((double)(fft->height * fft->width));
    const double complex weight =
        part == 0 ? CMPLX(scale, 0) : CMPLX(0, place.conjugate ? scale : -scale);
    return (Tap){{place.row, place.row}, place.column, {weight, 0}};
}

static bool create(PdncgOperator *op, PdncgError *error)
{
    return spectral_create(op, &(SpectralDesign){source, tap, NULL, 2}, error);
}

const OperatorKind fourier_operator = {
    .info = {"fourier", "Fourier", PDNCG_DOMAIN_FOURIER, PDNCG_ENTRIES_NONE},
    .samples_itself = true,
    .create = create,
    .forward = spectral_forward,
    .adjoint = spectral_adjoint,
    .destroy = spectral_destroy,
};
