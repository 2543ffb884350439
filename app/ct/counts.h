/* From what a detector stored to line integrals. A reading that cannot be used becomes NAN. */
#pragma once

#include "app/ct/sinogram.h"

/* The outermost detectors, which see past the object unless it is wider than the beam. */
typedef struct {
    double level;       /* of the two sides together */
    double brighter;    /* the greater of the two sides' levels */
    bool are_bright;    /* above the rest, as counts are and logarithms are not */
    bool has_negatives; /* more than a few, in the whole sinogram */
    bool show_air;      /* level, and alike on both sides */
    bool is_near_zero;  /* the level is too small to matter, or lost in its noise */
} Edges;

Edges edges_of(const Sinogram *sinogram);

/* The deviation of white noise that would make views as rough as they are within the object,
 * between detectors `stride` apart. NAN if nothing is within it. */
double roughness_of(const Sinogram *sinogram, size_t stride);

/* −log((counts − dark)/(flat − dark)), with one flat and dark for each detector. */
void take_logarithms(Sinogram *sinogram, const double *flat, const double *dark);
/* Leaves out detectors that are stuck, views that are blank, and lone zeros within the object. */
void mark_dead_readings(Sinogram *sinogram);
