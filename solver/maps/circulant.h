/* Maps of a real picture whose AᵀA is a circular convolution. */
#pragma once

#include "core/real-fft.h"
#include "maps/map.h"

/* A map that uses the two functions below has `data` that begins with this. */
typedef struct {
    RealFft fft;
    double *power;   /* the eigenvalues of AᵀA, laid out as the spectrum */
    double *factors; /* of the damping last asked for */
    Damping damping;
} Circulant;

void circulant_init(Circulant *self, MapHome home, PdncgShape grid);
void circulant_normal(Map *map, const double *x, double *out);
void circulant_damp(Map *map, Damping damping, const double *x, double *out);

/* Circular convolution with a kernel whose entry (`top`, `left`) stays in place. */
Map *map_circular(MapHome home, PdncgShape grid, const double *kernel, PdncgShape shape, size_t top,
                  size_t left);
