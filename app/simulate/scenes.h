/* Originals that the program draws. Pictures lie in [0, 1]; free them with g_free. */
#pragma once

#include "app/problem/problem.h"

/* Shepp and Logan's head, with Toft's higher contrast. */
double *scene_phantom(size_t side);
/* A boat on the sea: edges at all angles, smooth shading and fine detail. */
double *scene_harbour(size_t side);
/* Three planes: red, green and blue. */
double *scene_harbour_in_colour(size_t side);
/* Single bright pixels on black. */
double *scene_stars(size_t side);
/* The harbour through a diagonal shake, with light from beyond the frame, as a camera records it.
 * The same readings are posed with a circular blur if `wraps_round`, which does not fit them. */
Problem *scene_shaken_photo(size_t side, bool wraps_round, GError **error);
/* Two overlapping pulses 60 dB apart, through 327 blocks of 8×100 random signs. */
Problem *scene_radar(GError **error);
