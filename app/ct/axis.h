/* What a sinogram of logarithms tells of its own geometry. */
#pragma once

#include "app/ct/sinogram.h"

typedef struct {
    double centre; /* NAN if the views cannot tell */
    /* Between the rays that run opposite ways along one line: 0 if they agree, and about 1 if they
     * are unrelated. NAN if there are no such rays. */
    double mismatch;
} Axis;

/* It must fall on the middle three quarters of the detector. */
Axis axis_find(const Sinogram *sinogram);
/* Gives evenly spaced angles over half a turn or a whole one, whichever the views speak for. */
void angles_guess(Sinogram *sinogram);
/* Whether the last view mirrors the first about as well as it should after half a turn. */
bool views_end_opposite(const Sinogram *sinogram);
/* Whether a fan's views agree far better if it turned the other way. */
bool angles_seem_reversed(const Sinogram *sinogram);
