/* The unitary DFT of a picture. Each output gives two readings: real and imaginary part. */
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

/* A real picture has the same information at k and −k, so they share what is read of either. */
static void count_readings(const PdncgOperatorSpec *spec, size_t count, Circulant *circulant)
{
    const RealFft *fft = &circulant->fft;
    for (size_t j = 0; j < count; j++) {
        const size_t output = spec->rows ? (size_t)spec->rows[j] : j;
        const size_t row = output / fft->width;
        const size_t column = output % fft->width;
        const size_t mirrored = column ? fft->width - column : 0;
        if (column < fft->columns)
            circulant->power[real_fft_index(fft, row, column)] += 0.5;
        if (mirrored < fft->columns)
            circulant->power[real_fft_index(fft, row ? fft->height - row : 0, mirrored)] += 0.5;
    }
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    Map *map = spectral_create(spec, NULL, &(SpectralDesign){source, tap, NULL, 2}, home, error);
    if (map) {
        count_readings(spec, map->outputs / 2, map->data);
        map->normal = circulant_normal;
        map->damp = circulant_damp;
    }
    return map;
}

static Map *create_complex(const PdncgOperatorSpec *spec, MapHome home)
{
    return map_complex_dft(home, (PdncgShape){spec->height, spec->width}, spec->rows,
                           spec->row_count);
}

const OperatorKind fourier_operator = {
    .info = {"fourier", "Fourier", PDNCG_DOMAIN_FOURIER, PDNCG_ENTRIES_NONE},
    .create = create,
    .create_complex = create_complex,
    .applies_rows = true,
};
