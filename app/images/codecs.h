/* The reader and the writer of each image format. */
#pragma once

#include "app/images/stored-image.h"

typedef struct {
    const char *path, *name;
    const uint8_t *bytes;
    size_t size;
    GCancellable *cancellable;
    GPtrArray *images; /* receives at least one StoredImage, all of one size */
    GPtrArray *notices;
    size_t
        most_pixels; /* unless 0, the frames of a stack that come after so many stay in the file */
    size_t frames_before; /* in the other files of its folder */
    const size_t *page;   /* of a TIFF, the only one that is wanted; or NULL */
} ImageInput;

/* Whether the next frame stays in the file, so that its header is all that need be read. */
static inline bool image_input_spares(const ImageInput *input, size_t height, size_t width)
{
    const size_t before = input->frames_before + input->images->len;
    return input->most_pixels && before > 0 && (before + 1) * height * width > input->most_pixels;
}

typedef bool (*ImageReader)(const ImageInput *input, GError **error);

bool read_png(const ImageInput *input, GError **error);
bool read_tiff(const ImageInput *input, GError **error);
bool read_jpeg(const ImageInput *input, GError **error);
bool read_bmp(const ImageInput *input, GError **error);
bool read_netpbm(const ImageInput *input, GError **error);
/* Whatever else GdkPixbuf has a loader for. */
bool read_other_image(const ImageInput *input, GError **error);

bool looks_like_netpbm(const uint8_t *bytes, size_t size);

/* The length that an ICC profile states, or 0 if libpng would refuse it: newer versions then give
 * up on the whole picture. */
size_t profile_length_in_png(GBytes *profile);

/* Each is an OutputWriter of a Raster whose type and range are settled. */
bool write_png(const char *temporary, const void *data, GError **error);
bool write_jpeg(const char *temporary, const void *data, GError **error);
bool write_tiff(const char *temporary, const void *data, GError **error);
