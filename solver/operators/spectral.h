/* Operators of the form: reorder the pixels, take a real FFT, and make each reading from two
 * entries of one column of the spectrum. Only the readings asked for are computed. */
#pragma once

#include "maps/circulant.h"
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

/* Applies the spec's `rows` and its own `permutation`, which may be NULL. The map's `data` begins
 * with a Circulant whose eigenvalues the caller may fill in. */
Map *spectral_create(const PdncgOperatorSpec *spec, const int32_t *permutation,
                     const SpectralDesign *design, MapHome home, PdncgError *error);
