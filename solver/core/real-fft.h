/* A 2-D real transform that a team shares. */
#pragma once

#include "core/fft.h"
#include "core/quad-fft.h"
#include "core/team.h"

typedef struct {
    fftw_plan rows, rows_back;
    ComplexQuad *strip; /* four columns */
} FftPart;

typedef struct {
    PdncgTeam *team;
    size_t height, width;
    size_t columns; /* of the half spectrum: width / 2 + 1 */
    size_t parts;   /* part p transforms the columns span_of(columns, p, parts) */
    double *grid;
    fftw_complex *spectrum;
    const QuadFft *down;
    size_t *rows; /* the frequency at each place of a strip */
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
