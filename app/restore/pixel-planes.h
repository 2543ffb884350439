/* A picture as planes of pixels, in which NaN marks a hole. */
#pragma once

#include "app/arrays/array.h"
#include "app/settings/region.h"

typedef struct {
    double *values; /* from g_malloc; plane by plane and row by row */
    size_t planes, height, width;
} PixelPlanes;

/* Filled with zeros. It has no values if they would not fit in memory. */
PixelPlanes pixel_planes_new(size_t planes, size_t height, size_t width, GError **error);
void pixel_planes_clear(PixelPlanes *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PixelPlanes, pixel_planes_clear)

static inline double *pixel_planes_row(PixelPlanes self, size_t plane, size_t row)
{
    return self.values + (plane * self.height + row) * self.width;
}

/* A copy of a part that lies within it. */
PixelPlanes pixel_planes_crop(PixelPlanes self, Region part);
/* Copies a part of `from` to (top, left) in `to`. */
void pixel_planes_paste(PixelPlanes to, size_t top, size_t left, PixelPlanes from, Region part);
/* A copy of the given size that has `self` at (top, left), and its edges continued around it. */
PixelPlanes pixel_planes_extend(PixelPlanes self, size_t top, size_t left, PdncgShape size);
/* Replaces each square of that side by the mean of its pixels that are no holes. */
void pixel_planes_bin(PixelPlanes *self, size_t side);
void pixel_planes_hide(PixelPlanes self, size_t pixel);
/* Makes a hole in every plane wherever one is not finite. Returns how many holes there are. */
size_t pixel_planes_settle_holes(PixelPlanes self);
