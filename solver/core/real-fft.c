#include "core/real-fft.h"

#include <string.h>

void real_fft_init(RealFft *fft, Arena *arena, PdncgTeam *team, size_t height, size_t width)
{
    *fft = (RealFft){.team = team, .height = height, .width = width, .columns = width / 2 + 1};
    fft->parts = smaller(team_parts(team, height * width), smaller(height, fft->columns));
    fft->grid = ARENA_NEW(arena, double, height *width);
    fft->spectrum = ARENA_NEW(arena, fftw_complex, height * fft->columns);
    fft->down = quad_fft_new(arena, height);
    fft->rows = ARENA_NEW(arena, size_t, height);
    for (size_t row = 0; row < height && !arena->failed; row++)
        fft->rows[quad_fft_place(fft->down, row)] = row;
    for (size_t part = 0; part < fft->parts && !arena->failed; part++) {
        const Span rows = span_of(height, part, fft->parts);
        double *real = fft->grid + rows.begin * width;
        fftw_complex *half = fft->spectrum + rows.begin * fft->columns;
        FftPart *plans = &fft->plans[part];
        plans->rows = fft_plan_real(arena, width, rows.end - rows.begin, real, half, FFTW_FORWARD);
        plans->rows_back =
            fft_plan_real(arena, width, rows.end - rows.begin, real, half, FFTW_BACKWARD);
        plans->strip = ARENA_NEW(arena, ComplexQuad, height);
    }
}

static Sums transform_rows(const void *context, Span span)
{
    fftw_execute(((const RealFft *)context)->plans[span.part].rows);
    return (Sums){0};
}

/* Between `count` neighbouring columns and a strip, whose place i holds row `order[i]`, or row i.
 */
SPECIALISED void move_strip(const RealFft *fft, fftw_complex *first, size_t count,
                            const size_t *order, ComplexQuad *strip, bool is_load)
{
    const size_t height = fft->height, columns = fft->columns;
    for (size_t i = 0; i < height; i++) {
        fftw_complex *numbers = first + (order ? order[i] : i) * columns;
        Quad pairs[2] = {{0}};
        if (is_load) {
            for (size_t k = 0; count < QUAD && k < count; k++)
                memcpy((fftw_complex *)pairs + k, numbers + k, sizeof *numbers);
            if (count == QUAD) {
                memcpy(&pairs[0], numbers, sizeof(Quad));
                memcpy(&pairs[1], numbers + 2, sizeof(Quad));
            }
            strip[i].re = __builtin_shufflevector(pairs[0], pairs[1], 0, 4, 2, 6);
            strip[i].im = __builtin_shufflevector(pairs[0], pairs[1], 1, 5, 3, 7);
            continue;
        }
        pairs[0] = __builtin_shufflevector(strip[i].re, strip[i].im, 0, 4, 2, 6);
        pairs[1] = __builtin_shufflevector(strip[i].re, strip[i].im, 1, 5, 3, 7);
        for (size_t k = 0; count < QUAD && k < count; k++)
            memcpy(numbers + k, (const fftw_complex *)pairs + k, sizeof *numbers);
        if (count == QUAD) {
            memcpy(numbers, &pairs[0], sizeof(Quad));
            memcpy(numbers + 2, &pairs[1], sizeof(Quad));
        }
    }
}

SPECIALISED void transform_strip(const RealFft *fft, ComplexQuad *strip, size_t column,
                                 size_t count, bool is_back)
{
    move_strip(fft, fft->spectrum + column, count, is_back ? fft->rows : NULL, strip, true);
    (is_back ? quad_fft_backward : quad_fft_forward)(fft->down, strip);
    move_strip(fft, fft->spectrum + column, count, is_back ? NULL : fft->rows, strip, false);
}

VECTORISED static Sums transform_strips(const RealFft *fft, Span columns, bool is_back)
{
    ComplexQuad *strip = fft->plans[columns.part].strip;
    for (size_t column = columns.begin; fft->height > 1 && column < columns.end; column += QUAD)
        if (column + QUAD <= columns.end)
            transform_strip(fft, strip, column, QUAD, is_back);
        else
            transform_strip(fft, strip, column, columns.end - column, is_back);
    return (Sums){0};
}

static Sums transform_columns(const void *context, Span span)
{
    return transform_strips(context, span, false);
}

static Sums restore_columns(const void *context, Span span)
{
    return transform_strips(context, span, true);
}

static Sums restore_rows(const void *context, Span span)
{
    const RealFft *fft = context;
    /* FFTW wants Hermitian input, so the two self-conjugate bins must be real. */
    for (size_t row = span.begin; row < span.end; row++) {
        fftw_complex *half = fft->spectrum + row * fft->columns;
        half[0] = creal(half[0]);
        if (fft->width % 2 == 0)
            half[fft->columns - 1] = creal(half[fft->columns - 1]);
    }
    fftw_execute(fft->plans[span.part].rows_back);
    return (Sums){0};
}

void real_fft_forward(RealFft *fft)
{
    team_split(fft->team, fft->parts, fft->height, transform_rows, fft);
    team_split(fft->team, fft->parts, fft->columns, transform_columns, fft);
}

void real_fft_backward(RealFft *fft)
{
    team_split(fft->team, fft->parts, fft->columns, restore_columns, fft);
    team_split(fft->team, fft->parts, fft->height, restore_rows, fft);
}

FftPlace real_fft_place(const RealFft *fft, size_t row, size_t column)
{
    if (column < fft->columns)
        return (FftPlace){row, column, false};
    return (FftPlace){row ? fft->height - row : 0, fft->width - column, true};
}

void real_fft_zero_columns(RealFft *fft, Span columns)
{
    for (size_t row = 0; row < fft->height; row++)
        memset(fft->spectrum + real_fft_index(fft, row, columns.begin), 0,
               (columns.end - columns.begin) * sizeof(fftw_complex));
}
