/* Operators of the form: reorder the pixels, take a real FFT, and make each reading from two
 * entries of one column of the spectrum. Only the readings asked for are computed. */
#pragma once

#include "core/fft.h"
#include "operators/operator.h"

/* The reading is Re(weight[0]·V[row[0], column] + weight[1]·V[row[1], column]). */
typedef struct {
    size_t row[2], column;
    double complex weight[2];
} Tap;

typedef struct {
    /* Which sample of an axis goes to position `i` of the FFT's input. */
    size_t (*source)(size_t i, size_t length);
    /* Reading number `part` of the transform's output at (row, column). */
    Tap (*tap)(const RealFft *fft, const void *tables, size_t row, size_t column, size_t part);
    const void *tables;
    size_t readings_per_output;
} SpectralDesign;

bool spectral_create(PdncgOperator *op, const SpectralDesign *design, PdncgError *error);
void spectral_forward(PdncgOperator *op, const double *x, double *outputs);
void spectral_adjoint(PdncgOperator *op, const double *outputs, double *x);
void spectral_destroy(PdncgOperator *op);
