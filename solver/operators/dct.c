/* The orthonormal DCT-II, from a real FFT of the same size (Makhoul's reordering), which is
 * several times faster than FFTW's own DCT. */
#include "operators/spectral.h"

#include <math.h>

typedef struct {
    const double complex *down, *across;
} Twiddles;

/* Even samples in order, then odd samples backwards. */
static size_t source(size_t i, size_t length)
{
    return 2 * i < length ? 2 * i : 2 * (length - i) - 1;
}

static const double complex *make_twiddles(Arena *arena, size_t length)
{
    double complex *twiddles = ARENA_NEW(arena, double complex, length);
    for (size_t k = 0; twiddles && k < length; k++) {
        const double angle = M_PI_2 * (double)k / (double)length;
        twiddles[k] = sqrt((k ? 2 : 1) / (double)length) * CMPLX(cos(angle), -sin(angle));
    }
    return twiddles;
}

static Tap tap(const RealFft *fft, const void *tables, size_t row, size_t column, size_t part)
{
    (void)part;
    const Twiddles *twiddles = tables;
    const FftPlace direct = real_fft_place(fft, row, column);
    const FftPlace mirrored = real_fft_place(fft, row ? fft->height - row : 0, column);
    const double complex first = 0.5 * twiddles->across[column] * twiddles->down[row];
    const double complex second = 0.5 * twiddles->across[column] * conj(twiddles->down[row]);
    return (Tap){
        {direct.row, mirrored.row},
        direct.column,
        {direct.conjugate ? conj(first) : first, direct.conjugate ? conj(second) : second}};
}

static bool has_repeats(const PdncgOperatorSpec *spec, Arena *arena)
{
    bool *seen = spec->rows ? ARENA_NEW(arena, bool, spec->height * spec->width) : NULL;
    for (size_t j = 0; seen && j < spec->row_count; j++) {
        if (seen[spec->rows[j]])
            return true;
        seen[spec->rows[j]] = true;
    }
    return false;
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const Twiddles twiddles = {make_twiddles(home.arena, spec->height),
                               make_twiddles(home.arena, spec->width)};
    const SpectralDesign design = {source, tap, &twiddles, 1};
    Map *map = spectral_create(spec, spec->permutation, &design, home, error);
    if (map && !has_repeats(spec, home.arena))
        map->gram = map->norm2 = 1;
    return map;
}

const OperatorKind dct_operator = {
    .info = {"dct", "DCT", PDNCG_DOMAIN_COSINES, PDNCG_ENTRIES_NONE},
    .create = create,
    .applies_rows = true,
    .applies_permutation = true,
};
