/* The DFT of a complex picture, fused with the choice of its rows. */
#include "core/fft.h"
#include "maps/map.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t height, width;
    size_t stride;   /* of `grid`; it keeps the rows of a column off each other's cache sets */
    size_t *places;  /* of the readings in `grid` */
    double *counts;  /* how often each place is read */
    double *factors; /* of the damping last asked for */
    Damping damping;
    fftw_complex *grid;
    fftw_plan plans[2][2]; /* along rows or down columns; forward or backward */
    bool varies[2];        /* whether `counts` does so in that direction */
} Dft;

VECTORISED static void load(Dft *self, const double *x)
{
    const size_t n = self->height * self->width;
    for (size_t r = 0; r < self->height; r++) {
        double *row = (double *)(self->grid + r * self->stride);
        const double *re = x + r * self->width;
#pragma omp simd
        for (size_t k = 0; k < self->width; k++) {
            row[2 * k] = re[k];
            row[2 * k + 1] = re[n + k];
        }
    }
}

VECTORISED static void store(const Dft *self, double scale, double *x)
{
    const size_t n = self->height * self->width;
    for (size_t r = 0; r < self->height; r++) {
        const double *row = (const double *)(self->grid + r * self->stride);
        double *re = x + r * self->width;
#pragma omp simd
        for (size_t k = 0; k < self->width; k++) {
            re[k] = scale * row[2 * k];
            re[n + k] = scale * row[2 * k + 1];
        }
    }
}

static double unit_scale(const Dft *self)
{
    return 1 / sqrt((double)(self->height * self->width));
}

static void forward(Map *map, const double *x, double *y)
{
    Dft *self = map->data;
    const double scale = unit_scale(self);
    load(self, x);
    fftw_execute(self->plans[0][0]);
    fftw_execute(self->plans[1][0]);
    for (size_t j = 0; j < map->outputs / 2; j++) {
        y[2 * j] = scale * creal(self->grid[self->places[j]]);
        y[2 * j + 1] = scale * cimag(self->grid[self->places[j]]);
    }
}

static void adjoint(Map *map, const double *y, double *x)
{
    Dft *self = map->data;
    memset(self->grid, 0, self->height * self->stride * sizeof *self->grid);
    for (size_t j = 0; j < map->outputs / 2; j++)
        self->grid[self->places[j]] += CMPLX(y[2 * j], y[2 * j + 1]);
    fftw_execute(self->plans[1][1]);
    fftw_execute(self->plans[0][1]);
    store(self, unit_scale(self), x);
}

/* Where whole lines are read, the transform along them cancels. */
VECTORISED static void filter(Dft *self, const double *factors, const double *x, double *out)
{
    double *grid = (double *)self->grid;
    load(self, x);
    for (size_t axis = 0; axis < 2; axis++)
        if (self->varies[axis])
            fftw_execute(self->plans[axis][0]);
#pragma omp simd
    for (size_t i = 0; i < self->height * self->stride; i++) {
        grid[2 * i] *= factors[i];
        grid[2 * i + 1] *= factors[i];
    }
    for (size_t axis = 2; axis-- > 0;)
        if (self->varies[axis])
            fftw_execute(self->plans[axis][1]);
    const size_t length =
        (self->varies[0] ? self->width : 1) * (self->varies[1] ? self->height : 1);
    store(self, 1 / (double)length, out);
}

static void normal(Map *map, const double *x, double *out)
{
    Dft *self = map->data;
    filter(self, self->counts, x, out);
}

static void damp(Map *map, Damping damping, const double *x, double *out)
{
    Dft *self = map->data;
    damping_update(&self->damping, damping, self->counts, self->height * self->stride,
                   self->factors);
    filter(self, self->factors, x, out);
}

static void diagonal(Map *map, const double *weights, double *out)
{
    double sum = 0;
    for (size_t j = 0; j < map->outputs; j++)
        sum += weights[j];
    for (size_t i = 0; i < map->inputs; i++)
        out[i] = sum / (double)map->inputs;
}

static void find_variation(Dft *self)
{
    for (size_t r = 0; r < self->height; r++) {
        const double *row = self->counts + r * self->stride;
        for (size_t k = 0; k < self->width; k++) {
            self->varies[0] |= row[k] != row[0];
            self->varies[1] |= row[k] != self->counts[k];
        }
    }
}

Map *map_complex_dft(MapHome home, PdncgShape grid, const int32_t *rows, size_t count)
{
    Arena *arena = home.arena;
    const size_t n = grid.height * grid.width;
    const size_t stride = (grid.width + 3) / 8 * 8 + 4;
    count = rows ? count : n;
    Dft *self = ARENA_NEW(arena, Dft, 1);
    if (!self)
        return NULL;
    *self = (Dft){grid.height,
                  grid.width,
                  stride,
                  ARENA_NEW(arena, size_t, count),
                  ARENA_NEW(arena, double, grid.height *stride),
                  ARENA_NEW(arena, double, grid.height *stride),
                  .grid = ARENA_NEW(arena, fftw_complex, grid.height * stride)};
    for (size_t back = 0; back < 2; back++) {
        const int sign = back ? FFTW_BACKWARD : FFTW_FORWARD;
        self->plans[0][back] =
            fft_plan_lines(arena, self->grid, (FftLines){grid.width, 1, grid.height, stride}, sign);
        self->plans[1][back] =
            fft_plan_lines(arena, self->grid, (FftLines){grid.height, stride, grid.width, 1}, sign);
    }
    if (arena->failed)
        return NULL;
    double most = 0;
    for (size_t j = 0; j < count; j++) {
        const size_t row = rows ? (size_t)rows[j] : j;
        self->places[j] = row / grid.width * stride + row % grid.width;
        most = fmax(most, ++self->counts[self->places[j]]);
    }
    find_variation(self);
    return map_new(home, (Map){2 * n, 2 * count, forward, adjoint, self, normal, diagonal, damp,
                               .gram = most == 1 ? 1 : 0, .norm2 = most});
}
