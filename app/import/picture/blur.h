/* A picture's PSF, and the background that it shares with a measured one. */
#pragma once

#include "app/import/picture/stored-picture.h"

/* Takes `background` from the picture, which is not binned yet, and returns in `*psf` the one that
 * `reference` names, binned. Either text may be NULL. */
bool blur_read(Import *import, StoredPicture *picture, const char *reference,
               const char *background, Grid *psf);
