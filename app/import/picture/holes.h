/* Finding the pixels that a picture lacks. */
#pragma once

#include "app/import/picture/stored-picture.h"

/* Makes holes of the pixels that are not finite, fully transparent, or hidden by `mask`, which may
 * be NULL, and says how many there are. `*missing` is the mask's side, white or black; if it is
 * NULL, that is worked out and put there. */
bool holes_find(Import *import, StoredPicture *picture, const char *mask, char **missing);
