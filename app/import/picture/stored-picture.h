/* One picture of a file with all its channels, and what must be known to write it back. */
#pragma once

#include "app/import/variables.h"
#include "app/problem/picture-info.h"
#include "app/restore/pixel-planes.h"

typedef struct {
    PixelPlanes pixels; /* with white as 1 */
    PixelPlanes alpha;  /* with no values if it is opaque */
    bool is_complex;
    Spacing spacing;
    PictureInfo info; /* its profile is borrowed from the file */
} StoredPicture;

/* Of a stack it takes the slice that --slice names. */
bool stored_picture_read(Import *import, Variable variable, StoredPicture *picture);
/* The picture that a flag names, as one finite plane. */
bool stored_picture_read_plane(Import *import, const char *reference, const char *flag,
                               Variable *variable, StoredPicture *picture);
void stored_picture_clear(StoredPicture *picture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StoredPicture, stored_picture_clear)
