/* Pictures to restore, and the plain arithmetic to check them with. */
#pragma once

#include "app/restore/picture-problem.h"
#include "app/solving/engine.h"
#include "tests/app/support/helpers.h"

/* Seeded discs of several colours on a slope, within [0.2, 0.8]. */
PixelPlanes scene_new(size_t planes, size_t height, size_t width);
/* Adds noise of this deviation: white noise, averaged over squares of that side. */
void scene_add_noise(PixelPlanes scene, double deviation, size_t side);
/* The part of the convolution that needs nothing outside the scene, summed directly. */
PixelPlanes scene_blur(PixelPlanes scene, Grid psf);
double scene_error(PixelPlanes a, PixelPlanes b);
/* Writes it as `shape` asks, which may be NULL. */
void scene_write(const char *path, PixelPlanes scene, const Raster *shape);
/* A picture's content, of a copy. */
Problem *scene_content(PixelPlanes scene);
Run *must_solve(Problem *content, const char *assignments);
