/* A rectangle of a picture, in pixels from its top left corner. */
#pragma once

#include "app/base/error.h"

typedef struct {
    size_t left, top, width, height; /* as a setting, no width means the whole picture */
} Region;

/* "X,Y,W,H" or "all" */
bool region_parse(const char *text, Region *region, GError **error);
char *region_text(Region region);
bool region_equal(Region a, Region b);

static inline size_t region_pixels(Region region)
{
    return region.width * region.height;
}
