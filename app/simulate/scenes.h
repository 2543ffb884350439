/* Originals that the program draws. Pictures lie in [0, 1]; free them with g_free. */
#pragma once

#include "app/problem/problem.h"

/* Shepp and Logan's head, with Toft's higher contrast. */
double *scene_phantom(size_t side);
/* A boat on the sea: edges at all angles, smooth shading and fine detail. */
double *scene_harbour(size_t side);
/* Two overlapping pulses 60 dB apart, through 327 blocks of 8×100 random signs. */
Problem *scene_radar(GError **error);
