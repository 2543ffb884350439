/* Point-spread functions. Each sums to one, and is centred at (rows / 2, columns / 2). */
#pragma once

#include "app/problem/picture-info.h"
#include "app/restore/pixel-planes.h"
#include "app/settings/settings.h"

/* Whether the text of --psf is a shape, and not a file. */
bool psf_is_shape(const char *text);
/* Sets the blur, its size and its angle from gaussian:SIGMA, disc:RADIUS or motion:LENGTH:DEGREES.
 */
bool psf_parse_shape(const char *text, Settings *settings, GError **error);
/* The settings' shape, in the binned pixels; or the picture's own PSF; or one with no values. */
Grid psf_for_settings(const PictureInfo *info, const Settings *settings);
/* Whether its light gathers round the corners, as where a Fourier transform has its origin. */
bool psf_is_at_corner(PixelPlanes pixels);
/* Moves the first pixel to the centre, as fftshift does. */
bool psf_move_to_centre(PixelPlanes *pixels, GError **error);
/* Bins a measured one about its centre, trims an empty frame, and scales it. Fails if its sum is
 * zero, and then has no values. */
Grid psf_from_pixels(PixelPlanes pixels, size_t bin, GError **error);
