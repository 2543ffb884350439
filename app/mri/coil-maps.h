/* How strongly, and with what phase, each coil sees each pixel. */
#pragma once

#include "app/mri/coil-data.h"

/* A block of k-space in which all was measured. */
typedef struct {
    size_t place;         /* of its middle */
    size_t height, width; /* odd, or 0 if not even the middle was measured */
} KspaceCentre;

/* The block around the strongest frequencies, no larger than maps need for pictures that will be
 * cropped to `height` × `width`. */
KspaceCentre kspace_find_centre(const CoilData *scan, size_t height, size_t width);
/* The coils' pictures from the tapered centre, normalised. */
CoilData *maps_estimate(const CoilData *scan, KspaceCentre centre);
/* Scales the maps to a root sum of squares of 1 wherever that is not 0, which gives the picture the
 * units of the coils' own. Returns whether they were far from it. */
bool maps_normalise(CoilData *maps);
