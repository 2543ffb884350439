/* The complex FFT of four lines at once, one in each lane of a vector. No step then shuffles lanes,
 * and a radix such as 23 is vectorised too. Scanners favour such sizes, and FFTW is several times
 * slower at them: see docs/performance.md. */
#pragma once

#include "core/base.h"

enum {
    QUAD = 4
};

typedef double Quad __attribute__((vector_size(QUAD * sizeof(double))));
typedef struct {
    Quad re, im;
} ComplexQuad;

typedef struct QuadFft QuadFft;

/* Lives in the arena, which a failure marks. */
QuadFft *quad_fft_new(Arena *arena, size_t length);
/* Where the forward transform leaves a frequency. They are not put in order. */
size_t quad_fft_place(const QuadFft *fft, size_t frequency);
/* In place and unnormalised, on memory from an arena. Each is the adjoint of the other. */
void quad_fft_forward(const QuadFft *fft, ComplexQuad *line);
void quad_fft_backward(const QuadFft *fft, ComplexQuad *line);
