#include "core/fft.h"

#include <pthread.h>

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
