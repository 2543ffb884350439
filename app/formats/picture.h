/* Turning the pixels of any image file into one array of luminance. */
#pragma once

#include "app/arrays/filler.h"
#include "app/formats/data-file.h"

enum {
    PICTURE_MAX_PIXELS = 1 << 27
};

typedef struct {
    NumberType type;
    size_t channels; /* grey or red, green and blue; then alpha, if any; then others */
    bool colour, alpha;
    double white; /* the value that becomes 1 */
} PixelFormat;

typedef struct {
    Array *array;
    bool had_colour, had_transparency;
} Picture;

bool picture_begin(Picture *picture, size_t height, size_t width, GError **error);
void picture_put(Picture *picture, size_t row, size_t column, const uint8_t *pixels, size_t count,
                 const PixelFormat *format);
/* Turns it upright, given the Orientation tag of TIFF and Exif. */
bool picture_orient(Picture *picture, int orientation, GError **error);
void picture_add_notices(const Picture *picture, GPtrArray *notices);
/* Moves the array to the file. */
void picture_finish(Picture *picture, DataFile *file);
void picture_clear(Picture *picture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Picture, picture_clear)
