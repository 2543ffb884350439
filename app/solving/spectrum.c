#include "app/solving/spectrum.h"

Spectrum *spectrum_new(int system, bool complete)
{
    Spectrum *spectrum = g_atomic_rc_box_new(Spectrum);
    *spectrum = (Spectrum){system, complete};
    return spectrum;
}

Spectrum *spectrum_ref(Spectrum *spectrum)
{
    return g_atomic_rc_box_acquire(spectrum);
}

static void spectrum_clear(void *data)
{
    Spectrum *spectrum = data;
    for (int side = 0; side < SIDE_COUNT; side++) {
        g_free(spectrum->values[side]);
        g_free(spectrum->shares[side]);
    }
}

void spectrum_unref(Spectrum *spectrum)
{
    g_atomic_rc_box_release_full(spectrum, spectrum_clear);
}

double spectrum_share(const Spectrum *spectrum, int side, size_t index)
{
    return spectrum->shares[side] ? spectrum->shares[side][index]
                                  : 1 / (double)spectrum->counts[side];
}

size_t spectrum_zeros(const Spectrum *spectrum, int side)
{
    const double *values = spectrum->values[side];
    const size_t count = spectrum->counts[side];
    size_t zeros = 0;
    while (zeros < count && values[zeros] <= 1e-14 * values[count - 1])
        zeros++;
    return zeros;
}
