/* A picture's PSF, and the background that it shares with a measured one. */
#pragma once

#include "app/import/picture/stored-picture.h"

/* The texts of the flags, each of which may be NULL. */
typedef struct {
    const char *psf, *origin, *background;
} BlurFlags;

/* Takes the background from the picture, which is not binned yet, and returns the PSF, binned. */
bool blur_read(Import *import, StoredPicture *picture, BlurFlags flags, Grid *psf);
