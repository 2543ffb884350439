/* One frame of an image file, with its samples as the file has them. */
#pragma once

#include "app/arrays/raster.h"

enum {
    IMAGE_MAX_PIXELS = 1 << 27
};

typedef struct {
    NumberType type;
    size_t channels; /* 1 for grey; 3 for red, green and blue */
    bool has_alpha;  /* after the channels */
    double white;    /* the value that becomes 1; 1 for floating point and for counts */
} PixelFormat;

typedef struct {
    size_t height, width;
    PixelFormat format;
    uint8_t *samples; /* NULL if they were left in the file: see data_file_frame */
    GBytes *profile;  /* ICC, or NULL */
    PngColours colours;
    Spacing spacing;
    char *name; /* of its file, if it is one of a folder */
    /* Where samples that were left can be found. */
    char *path;
    size_t page;

} StoredImage;

bool stored_image_check_size(size_t height, size_t width, GError **error);
StoredImage *stored_image_new(size_t height, size_t width, PixelFormat format, GError **error);
/* One whose samples are to stay in its file. */
StoredImage *stored_image_outline(size_t height, size_t width, PixelFormat format);
/* From four bytes a pixel, with `stride` bytes a row. */
StoredImage *stored_image_from_rgba(const uint8_t *pixels, size_t height, size_t width,
                                    size_t stride, GError **error);
void stored_image_free(StoredImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StoredImage, stored_image_free)
/* A list that owns its images. */
GPtrArray *stored_images_new(void);

/* Drops any samples. It must be the only frame of that page of that file. */
void stored_image_leave_in_file(StoredImage *image, const char *path, size_t page);

size_t stored_image_pixel_size(const StoredImage *image);
uint8_t *stored_image_pixel(const StoredImage *image, size_t row, size_t column);
/* From Exif data, which start at their TIFF header; 0 if they state none. */
int exif_orientation(const uint8_t *bytes, size_t size);
/* Turns it upright, given the Orientation tag of TIFF and Exif. */
bool stored_image_orient(StoredImage *image, int orientation, GError **error);

/* Whether any pixel is not grey; is not opaque. Of one that was left in its file, whether any may
 * be. */
bool stored_image_has_colour(const StoredImage *image);
bool stored_image_has_transparency(const StoredImage *image);
/* h×w or h×w×3, in the stored units. Its `full_scale` is `white`, unless that is 1. */
Array *stored_image_values(const StoredImage *image, GError **error);
/* h×w, from 0 for transparent to 1 for opaque. */
Array *stored_image_alpha(const StoredImage *image, GError **error);
/* Of images of one size, with white as 1: h×w and ARRAY_REAL for one, and a stack for more, which
 * is SKIP_LEFT_IN_FILE if any of them is. Says in `notices` what that leaves out. */
Array *stored_images_luminance(const GPtrArray *images, GPtrArray *notices, GError **error);
