#include "maps/circulant.h"

#include "core/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    Circulant circulant;
    fftw_complex *response;
    const double *kernel;
    PdncgShape shape;
    size_t top, left;
} Convolver;

static size_t bins_of(const Circulant *self)
{
    return self->fft.height * self->fft.columns;
}

void circulant_init(Circulant *self, MapHome home, PdncgShape grid)
{
    real_fft_init(&self->fft, home.arena, home.team, grid.height, grid.width);
    self->power = ARENA_NEW(home.arena, double, bins_of(self));
    self->factors = ARENA_NEW(home.arena, double, bins_of(self));
}

static void to_spectrum(Map *map, const double *x)
{
    RealFft *fft = &((Circulant *)map->data)->fft;
    vector_copy(map->team, map->inputs, fft->grid, x);
    real_fft_forward(fft);
}

static void from_spectrum(Map *map, double *out)
{
    RealFft *fft = &((Circulant *)map->data)->fft;
    real_fft_backward(fft);
    vector_scale(map->team, map->inputs, out, 1 / (double)map->inputs, fft->grid);
}

VECTORISED static void filter(Map *map, const double *factors, const double *x, double *out)
{
    const Circulant *self = map->data;
    double *spectrum = (double *)self->fft.spectrum;
    const size_t bins = bins_of(self);
    to_spectrum(map, x);
#pragma omp simd
    for (size_t i = 0; i < bins; i++) {
        spectrum[2 * i] *= factors[i];
        spectrum[2 * i + 1] *= factors[i];
    }
    from_spectrum(map, out);
}

void circulant_normal(Map *map, const double *x, double *out)
{
    filter(map, ((const Circulant *)map->data)->power, x, out);
}

void circulant_damp(Map *map, Damping damping, const double *x, double *out)
{
    Circulant *self = map->data;
    damping_update(&self->damping, damping, self->power, bins_of(self), self->factors);
    filter(map, self->factors, x, out);
}

VECTORISED static void convolve(Map *map, const fftw_complex *response, double sign,
                                const double *in, double *out)
{
    const Circulant *self = map->data;
    const size_t bins = bins_of(self);
    to_spectrum(map, in);
    for (size_t i = 0; i < bins; i++)
        self->fft.spectrum[i] *= CMPLX(creal(response[i]), sign * cimag(response[i]));
    from_spectrum(map, out);
}

static void forward(Map *map, const double *x, double *y)
{
    convolve(map, ((const Convolver *)map->data)->response, 1, x, y);
}
static void adjoint(Map *map, const double *y, double *x)
{
    convolve(map, ((const Convolver *)map->data)->response, -1, y, x);
}

/* Sets the response to that of the kernel, or of its squares. */
static void take_kernel(Convolver *self, bool squared)
{
    RealFft *fft = &self->circulant.fft;
    const size_t down = fft->height - self->top % fft->height;
    const size_t across = fft->width - self->left % fft->width;
    memset(fft->grid, 0, fft->height * fft->width * sizeof(double));
    for (size_t r = 0; r < self->shape.height; r++) {
        double *row = fft->grid + (r + down) % fft->height * fft->width;
        for (size_t k = 0; k < self->shape.width; k++) {
            const double entry = self->kernel[r * self->shape.width + k];
            row[(k + across) % fft->width] += squared ? entry * entry : entry;
        }
    }
    real_fft_forward(fft);
    memcpy(self->response, fft->spectrum, bins_of(&self->circulant) * sizeof *self->response);
}

static void diagonal(Map *map, const double *weights, double *out)
{
    take_kernel(map->data, true);
    adjoint(map, weights, out);
    take_kernel(map->data, false);
}

Map *map_circular(MapHome home, PdncgShape grid, const double *kernel, PdncgShape shape, size_t top,
                  size_t left)
{
    Convolver *self = ARENA_NEW(home.arena, Convolver, 1);
    if (!self)
        return NULL;
    *self = (Convolver){.kernel = kernel, .shape = shape, .top = top, .left = left};
    circulant_init(&self->circulant, home, grid);
    const size_t bins = bins_of(&self->circulant);
    self->response = ARENA_NEW(home.arena, fftw_complex, bins);
    if (home.arena->failed)
        return NULL;
    take_kernel(self, false);
    double most = 0;
    for (size_t i = 0; i < bins; i++) {
        self->circulant.power[i] = creal(self->response[i] * conj(self->response[i]));
        most = fmax(most, self->circulant.power[i]);
    }
    const size_t n = grid.height * grid.width;
    return map_new(home, (Map){n, n, forward, adjoint, self, circulant_normal, diagonal,
                               circulant_damp, .is_filter = true, .norm2 = most});
}
