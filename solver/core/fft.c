#include "core/fft.h"

#include <pthread.h>
#include <string.h>

static void make_planner_safe(void)
{
    fftw_make_planner_thread_safe();
}

/* FFTW's own lock also covers a host program that plans on other threads. */
static bool may_plan(const Arena *arena)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_planner_safe);
    return !arena->failed;
}

static void destroy_plan(void *plan)
{
    fftw_destroy_plan(plan);
}

static fftw_plan checked(Arena *arena, fftw_plan plan)
{
    arena->failed |= !plan;
    return plan && arena_adopt(arena, destroy_plan, plan) ? plan : NULL;
}

fftw_plan fft_plan_real(Arena *arena, size_t length, size_t count, double *real, fftw_complex *half,
                        int sign)
{
    if (!may_plan(arena))
        return NULL;
    const int n = (int)length;
    const int bins = n / 2 + 1;
    return checked(arena,
                   sign == FFTW_FORWARD
                       ? fftw_plan_many_dft_r2c(1, &n, (int)count, real, NULL, 1, n, half, NULL, 1,
                                                bins, FFTW_ESTIMATE | FFTW_DESTROY_INPUT)
                       : fftw_plan_many_dft_c2r(1, &n, (int)count, half, NULL, 1, bins, real, NULL,
                                                1, n, FFTW_ESTIMATE));
}

fftw_plan fft_plan_grid(Arena *arena, size_t height, size_t width, fftw_complex *in,
                        fftw_complex *out, int sign)
{
    if (!may_plan(arena))
        return NULL;
    return checked(arena, fftw_plan_dft_2d((int)height, (int)width, in, out, sign, FFTW_ESTIMATE));
}

fftw_plan fft_plan_lines(Arena *arena, fftw_complex *first, FftLines lines, int sign)
{
    if (!may_plan(arena))
        return NULL;
    const int n = (int)lines.length;
    const int stride = (int)lines.stride;
    const int distance = (int)lines.distance;
    return checked(arena, fftw_plan_many_dft(1, &n, (int)lines.count, first, NULL, stride, distance,
                                             first, NULL, stride, distance, sign, FFTW_ESTIMATE));
}

fftw_plan fft_plan_split(Arena *arena, double *re, double *im, FftLines lines)
{
    if (!may_plan(arena))
        return NULL;
    const fftw_iodim line = {(int)lines.length, (int)lines.stride, (int)lines.stride};
    const fftw_iodim many = {(int)lines.count, (int)lines.distance, (int)lines.distance};
    return checked(arena,
                   fftw_plan_guru_split_dft(1, &line, 1, &many, re, im, re, im, FFTW_ESTIMATE));
}

size_t fft_quick_size(size_t length)
{
    for (size_t size = length > 1 ? length + length % 2 : 1;; size += 2) {
        size_t rest = size;
        for (size_t factor = 2; factor <= 7; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

static fftw_plan plan_columns(const RealFft *fft, Arena *arena, Span columns, int sign)
{
    const FftLines lines = {fft->height, fft->columns, columns.end - columns.begin, 1};
    return fft_plan_lines(arena, fft->spectrum + columns.begin, lines, sign);
}

void real_fft_init(RealFft *fft, Arena *arena, PdncgTeam *team, size_t height, size_t width)
{
    *fft = (RealFft){.team = team, .height = height, .width = width, .columns = width / 2 + 1};
    fft->parts = smaller(team_parts(team, height * width), smaller(height, fft->columns));
    fft->grid = ARENA_NEW(arena, double, height *width);
    fft->spectrum = ARENA_NEW(arena, fftw_complex, height * fft->columns);
    for (size_t part = 0; part < fft->parts && !arena->failed; part++) {
        const Span rows = span_of(height, part, fft->parts);
        const Span columns = span_of(fft->columns, part, fft->parts);
        double *real = fft->grid + rows.begin * width;
        fftw_complex *half = fft->spectrum + rows.begin * fft->columns;
        FftPart *plans = &fft->plans[part];
        plans->rows = fft_plan_real(arena, width, rows.end - rows.begin, real, half, FFTW_FORWARD);
        plans->rows_back =
            fft_plan_real(arena, width, rows.end - rows.begin, real, half, FFTW_BACKWARD);
        plans->columns = plan_columns(fft, arena, columns, FFTW_FORWARD);
        plans->columns_back = plan_columns(fft, arena, columns, FFTW_BACKWARD);
    }
}

static Sums transform_rows(const void *context, Span span)
{
    fftw_execute(((const RealFft *)context)->plans[span.part].rows);
    return (Sums){0};
}

static Sums transform_columns(const void *context, Span span)
{
    fftw_execute(((const RealFft *)context)->plans[span.part].columns);
    return (Sums){0};
}

static Sums restore_columns(const void *context, Span span)
{
    fftw_execute(((const RealFft *)context)->plans[span.part].columns_back);
    return (Sums){0};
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
