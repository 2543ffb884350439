/* FFTW plans, made safely from any thread.
 * Plans are estimated, not measured: measuring costs more than a solve and varies between runs. */
#pragma once

#include "core/base.h"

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

/* In place and forward, with the parts apart. Swapping them reverses the transform. */
fftw_plan fft_plan_split(Arena *arena, double *re, double *im, FftLines lines);
/* The least even size from `length` up with no prime factor over 7; 1 stays 1. */
size_t fft_quick_size(size_t length);
