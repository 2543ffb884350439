/* The DFT of a complex picture, fused with the choice of its rows. */
#include "core/quad-fft.h"
#include "maps/map.h"

#include <math.h>
#include <string.h>

/* `grid` holds strips of four columns. Bands of four rows are turned into `band` one at a time. */
typedef struct {
    size_t height, width;
    size_t strips, stride; /* an odd stride keeps the strips off each other's cache sets */
    size_t *places;        /* of the readings' real parts in `grid` */
    Quad *counts;          /* how often each place is read: see count_readings */
    Quad *factors;         /* of the damping last asked for */
    Damping damping;
    ComplexQuad *grid, *band;
    const QuadFft *down, *along;
    bool varies_down, varies_along; /* whether `counts` does */
} Dft;

VECTORISED static void load(Dft *self, const double *x)
{
    const size_t n = self->height * self->width, whole = self->width / QUAD, stride = self->stride;
    for (size_t r = 0; r < self->height; r++) {
        const double *re = x + r * self->width;
        ComplexQuad *to = self->grid + r;
        for (size_t s = 0; s < whole; s++, re += QUAD, to += stride) {
            memcpy(&to->re, re, sizeof(Quad));
            memcpy(&to->im, re + n, sizeof(Quad));
        }
        for (size_t k = 0; k < self->width % QUAD; k++) {
            to->re[k] = re[k];
            to->im[k] = re[n + k];
        }
    }
}

VECTORISED static void store(const Dft *self, double scale, double *x)
{
    const size_t n = self->height * self->width, whole = self->width / QUAD, stride = self->stride;
    for (size_t r = 0; r < self->height; r++) {
        double *re = x + r * self->width;
        const ComplexQuad *from = self->grid + r;
        for (size_t s = 0; s < whole; s++, re += QUAD, from += stride) {
            const Quad real = scale * from->re, imaginary = scale * from->im;
            memcpy(re, &real, sizeof real);
            memcpy(re + n, &imaginary, sizeof imaginary);
        }
        for (size_t k = 0; k < self->width % QUAD; k++) {
            re[k] = scale * from->re[k];
            re[n + k] = scale * from->im[k];
        }
    }
}

/* Of the real or the imaginary parts of four ComplexQuads. */
SPECIALISED void transpose(const Quad *from, Quad *to)
{
    const Quad a = __builtin_shufflevector(from[0], from[2], 0, 4, 2, 6);
    const Quad b = __builtin_shufflevector(from[0], from[2], 1, 5, 3, 7);
    const Quad c = __builtin_shufflevector(from[4], from[6], 0, 4, 2, 6);
    const Quad d = __builtin_shufflevector(from[4], from[6], 1, 5, 3, 7);
    to[0] = __builtin_shufflevector(a, c, 0, 1, 4, 5);
    to[2] = __builtin_shufflevector(b, d, 0, 1, 4, 5);
    to[4] = __builtin_shufflevector(a, c, 2, 3, 6, 7);
    to[6] = __builtin_shufflevector(b, d, 2, 3, 6, 7);
}

VECTORISED static void turn_blocks(size_t count, const ComplexQuad *from, size_t from_step,
                                   ComplexQuad *to, size_t to_step)
{
    for (size_t i = 0; i < count; i++, from += from_step, to += to_step) {
        transpose((const Quad *)from, (Quad *)to);
        transpose((const Quad *)from + 1, (Quad *)to + 1);
    }
}

VECTORISED static void multiply(size_t count, const Quad *factors, ComplexQuad *line)
{
    for (size_t i = 0; i < count; i++) {
        line[i].re *= factors[i];
        line[i].im *= factors[i];
    }
}

/* A line goes forward, or back, or both with a product between. */
typedef struct {
    bool goes_forward, goes_back;
    const Quad *factors;
} Trip;

static void travel(Trip trip, const QuadFft *fft, size_t length, size_t first_factor,
                   ComplexQuad *line)
{
    if (trip.goes_forward)
        quad_fft_forward(fft, line);
    if (trip.factors)
        multiply(length, trip.factors + first_factor, line);
    if (trip.goes_back)
        quad_fft_backward(fft, line);
}

static void transform_columns(Dft *self, Trip trip)
{
    for (size_t s = 0; s < self->strips; s++)
        travel(trip, self->down, self->height, 0, self->grid + s * self->stride);
}

static void transform_rows(Dft *self, Trip trip)
{
    for (size_t top = 0; top < self->height; top += QUAD) {
        turn_blocks(self->strips, self->grid + top, self->stride, self->band, QUAD);
        travel(trip, self->along, self->width, top / QUAD * self->width, self->band);
        turn_blocks(self->strips, self->band, QUAD, self->grid + top, self->stride);
    }
}

static double unit_scale(const Dft *self)
{
    return 1 / sqrt((double)(self->height * self->width));
}

static void forward(Map *map, const double *x, double *y)
{
    Dft *self = map->data;
    const double scale = unit_scale(self), *grid = (const double *)self->grid;
    load(self, x);
    transform_columns(self, (Trip){.goes_forward = true});
    transform_rows(self, (Trip){.goes_forward = true});
    for (size_t j = 0; j < map->outputs / 2; j++) {
        y[2 * j] = scale * grid[self->places[j]];
        y[2 * j + 1] = scale * grid[self->places[j] + QUAD];
    }
}

static void adjoint(Map *map, const double *y, double *x)
{
    Dft *self = map->data;
    double *grid = memset(self->grid, 0, self->strips * self->stride * sizeof *self->grid);
    for (size_t j = 0; j < map->outputs / 2; j++) {
        grid[self->places[j]] += y[2 * j];
        grid[self->places[j] + QUAD] += y[2 * j + 1];
    }
    transform_rows(self, (Trip){.goes_back = true});
    transform_columns(self, (Trip){.goes_back = true});
    store(self, unit_scale(self), x);
}

/* Where whole lines are read, the transform along them cancels. */
static void filter(Dft *self, const Quad *factors, const double *x, double *out)
{
    const bool both = self->varies_along && self->varies_down;
    load(self, x);
    if (both)
        transform_columns(self, (Trip){.goes_forward = true});
    (self->varies_along ? transform_rows : transform_columns)(self, (Trip){true, true, factors});
    if (both)
        transform_columns(self, (Trip){.goes_back = true});
    const size_t length =
        self->varies_along ? self->width * (both ? self->height : 1) : self->height;
    store(self, 1 / (double)length, out);
}

static void normal(Map *map, const double *x, double *out)
{
    Dft *self = map->data;
    filter(self, self->counts, x, out);
}

static size_t quads_of_counts(const Dft *self)
{
    return self->varies_along ? (self->height + QUAD - 1) / QUAD * self->width : self->height;
}

static void damp(Map *map, Damping damping, const double *x, double *out)
{
    Dft *self = map->data;
    damping_update(&self->damping, damping, (const double *)self->counts,
                   QUAD * quads_of_counts(self), (double *)self->factors);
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

/* Lays `plain`, which goes row by row, out as the bands are; or as one strip, if it does not vary
 * along rows. */
static void lay_out_counts(Dft *self, Arena *arena, const double *plain)
{
    const size_t width = self->width;
    for (size_t i = 0; i < self->height * width; i++) {
        self->varies_along |= plain[i] != plain[i / width * width];
        self->varies_down |= plain[i] != plain[i % width];
    }
    self->counts = ARENA_NEW(arena, Quad, quads_of_counts(self));
    self->factors = ARENA_NEW(arena, Quad, quads_of_counts(self));
    for (size_t r = 0; !arena->failed && r < self->height; r++) {
        for (size_t k = 0; self->varies_along && k < width; k++)
            self->counts[r / QUAD * width + k][r % QUAD] = plain[r * width + k];
        if (!self->varies_along)
            self->counts[r] += plain[r * width];
    }
}

/* Returns the greatest count. */
static double count_readings(Dft *self, Arena *arena, const int32_t *rows, size_t count)
{
    Arena brief = {0};
    double most = 0, *plain = ARENA_NEW(&brief, double, self->height * self->width);
    arena->failed |= brief.failed;
    for (size_t j = 0; !arena->failed && j < count; j++) {
        const size_t output = rows ? (size_t)rows[j] : j;
        const size_t row = quad_fft_place(self->down, output / self->width);
        const size_t column = quad_fft_place(self->along, output % self->width);
        self->places[j] = (column / QUAD * self->stride + row) * 2 * QUAD + column % QUAD;
        most = fmax(most, ++plain[row * self->width + column]);
    }
    if (!arena->failed)
        lay_out_counts(self, arena, plain);
    arena_clear(&brief);
    return most;
}

Map *map_complex_dft(MapHome home, PdncgShape grid, const int32_t *rows, size_t count)
{
    Arena *arena = home.arena;
    const size_t n = grid.height * grid.width, strips = (grid.width + QUAD - 1) / QUAD;
    const size_t stride = (grid.height + QUAD - 1) / QUAD * QUAD + 1;
    count = rows ? count : n;
    Dft *self = ARENA_NEW(arena, Dft, 1);
    if (!self)
        return NULL;
    *self = (Dft){grid.height,
                  grid.width,
                  strips,
                  stride,
                  ARENA_NEW(arena, size_t, count),
                  .grid = ARENA_NEW(arena, ComplexQuad, strips * stride),
                  .band = ARENA_NEW(arena, ComplexQuad, strips * QUAD),
                  .down = quad_fft_new(arena, grid.height),
                  .along = quad_fft_new(arena, grid.width)};
    const double most = count_readings(self, arena, rows, count);
    return map_new(home, (Map){2 * n, 2 * count, forward, adjoint, self, normal, diagonal, damp,
                               .gram = most == 1 ? 1 : 0, .norm2 = most});
}
