/* FFTW plans, made safely from any thread, and a 2-D real transform that a team shares.
 * Plans are estimated, not measured: measuring costs more than a solve and varies between runs. */
#pragma once

#include "core/team.h"

#include <complex.h>
#include <fftw3.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

/* Plans live in the arena. Each returns NULL and marks it as failed if it cannot plan. */
fftw_plan fft_plan_real(Arena *arena, size_t length, size_t count, double *real, fftw_complex *half,
                        int sign);
fftw_plan fft_plan_grid(Arena *arena, size_t height, size_t width, fftw_complex *in,
                        fftw_complex *out, int sign);

typedef struct {
    size_t length, stride;  /* within a line */
    size_t count, distance; /* of the lines */
} FftLines;

/* In place. */
fftw_plan fft_plan_lines(Arena *arena, fftw_complex *first, FftLines lines, int sign);
/* In place and forward, with the parts apart. Swapping them reverses the transform. */
fftw_plan fft_plan_split(Arena *arena, double *re, double *im, FftLines lines);
/* The least even size from `length` up with no prime factor over 7; 1 stays 1. */
size_t fft_quick_size(size_t length);

typedef struct {
    fftw_plan rows, rows_back, columns, columns_back;
} FftPart;

typedef struct {
    PdncgTeam *team;
    size_t height, width;
    size_t columns; /* of the half spectrum: width / 2 + 1 */
    size_t parts;   /* part p transforms the columns span_of(columns, p, parts) */
    double *grid;
    fftw_complex *spectrum;
    FftPart plans[TEAM_MAX_THREADS];
} RealFft;

void real_fft_init(RealFft *fft, Arena *arena, PdncgTeam *team, size_t height, size_t width);
/* `grid` to `spectrum`, unnormalised. */
void real_fft_forward(RealFft *fft);
/* `spectrum` to `grid`, unnormalised; the spectrum is lost. */
void real_fft_backward(RealFft *fft);

static inline size_t real_fft_index(const RealFft *fft, size_t row, size_t column)
{
    return row * fft->columns + column;
}

/* The backward transform counts a column twice when its mirror image is not stored. Weighting by
 * this turns it into the adjoint of the forward one. */
static inline double real_fft_share(const RealFft *fft, size_t column)
{
    return column == 0 || 2 * column == fft->width ? 1 : 0.5;
}

/* Where a frequency of the full spectrum is stored, and whether as its conjugate. */
typedef struct {
    size_t row, column;
    bool conjugate;
} FftPlace;

FftPlace real_fft_place(const RealFft *fft, size_t row, size_t column);
void real_fft_zero_columns(RealFft *fft, Span columns);
