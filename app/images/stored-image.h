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
    char *name;       /* of its file, if it is one of a folder */
    /* Where samples that were left can be found, and what they were seen to have. */
    char *path;
    size_t page;
    bool had_colour, had_transparency;
} StoredImage;

bool stored_image_check_size(size_t height, size_t width, GError **error);
StoredImage *stored_image_new(size_t height, size_t width, PixelFormat format, GError **error);
/* From four bytes a pixel, with `stride` bytes a row. */
StoredImage *stored_image_from_rgba(const uint8_t *pixels, size_t height, size_t width,
                                    size_t stride, GError **error);
void stored_image_free(StoredImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StoredImage, stored_image_free)
/* A list that owns its images. */
GPtrArray *stored_images_new(void);

/* Drops the last image's samples if it is not the first, and all have more than `most_pixels`,
 * which may be 0 for no limit. It must be the only frame of that page of that file. */
void stored_images_spare_last(GPtrArray *images, size_t most_pixels, const char *path, size_t page);

size_t stored_image_pixel_size(const StoredImage *image);
uint8_t *stored_image_pixel(const StoredImage *image, size_t row, size_t column);
/* From Exif data, which start at their TIFF header; 0 if they state none. */
int exif_orientation(const uint8_t *bytes, size_t size);
/* Turns it upright, given the Orientation tag of TIFF and Exif. */
bool stored_image_orient(StoredImage *image, int orientation, GError **error);

/* Whether any pixel is not grey; is not opaque. */
bool stored_image_has_colour(const StoredImage *image);
bool stored_image_has_transparency(const StoredImage *image);
/* h×w or h×w×3, in the stored units. Its `full_scale` is `white`, unless that is 1. */
Array *stored_image_values(const StoredImage *image, GError **error);
/* h×w, from 0 for transparent to 1 for opaque. */
Array *stored_image_alpha(const StoredImage *image, GError **error);
/* Of images of one size, with white as 1: h×w and ARRAY_REAL for one, and a stack for more, which
 * is SKIP_LEFT_IN_FILE if any of them is. Says in `notices` what that leaves out. */
Array *stored_images_luminance(const GPtrArray *images, GPtrArray *notices, GError **error);
/* Has a raster in this image's stored units written with its depth and its profile. */
void stored_image_shape_output(const StoredImage *image, Raster *raster);
