#include "app/formats/picture.h"

bool picture_begin(Picture *picture, size_t height, size_t width, GError **error)
{
    if (height == 0 || width == 0)
        return app_fail(error, APP_ERROR_INPUT, "the image is empty");
    if (height > PICTURE_MAX_PIXELS / width)
        return app_fail(error, APP_ERROR_LIMIT,
                        "an image of %zu×%zu is over the limit of %d megapixels", height, width,
                        PICTURE_MAX_PIXELS / 1000000);
    picture->array = array_new("", ARRAY_REAL, 2, (size_t[]){height, width}, error);
    return picture->array != NULL;
}

void picture_put(Picture *picture, size_t row, size_t column, const uint8_t *pixels, size_t count,
                 const PixelFormat *format)
{
    const NumberType type = format->type;
    double *values = picture->array->values + row * picture->array->dims[1] + column;
    for (size_t i = 0; i < count; i++, pixels += format->channels * type.size) {
        double value = number_read(type, pixels);
        if (format->colour) {
            const double green = number_read(type, pixels + type.size),
                         blue = number_read(type, pixels + 2 * type.size);
            picture->had_colour |= value != green || value != blue;
            value = luminance(value, green, blue);
        }
        if (format->alpha)
            picture->had_transparency |=
                number_read(type, pixels + (format->colour ? 3 : 1) * type.size) < format->white;
        values[i] = value / format->white;
    }
}

bool picture_orient(Picture *picture, int orientation, GError **error)
{
    if (orientation < 2 || orientation > 8)
        return true;
    const size_t height = picture->array->dims[0], width = picture->array->dims[1];
    const bool transposed = orientation >= 5;
    const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
    const bool from_bottom =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    Array *upright =
        array_new("", ARRAY_REAL, 2,
                  transposed ? (size_t[]){width, height} : (size_t[]){height, width}, error);
    if (!upright)
        return false;
    for (size_t i = 0; i < height * width; i++) {
        const size_t row = from_bottom ? height - 1 - i / width : i / width;
        const size_t column = from_right ? width - 1 - i % width : i % width;
        upright->values[transposed ? column * height + row : row * width + column] =
            picture->array->values[i];
    }
    array_free(picture->array);
    picture->array = upright;
    return true;
}

void picture_add_notices(const Picture *picture, GPtrArray *notices)
{
    if (picture->had_colour)
        notice(notices, "Colour was converted to luminance.");
    if (picture->had_transparency)
        notice(notices, "Transparency was ignored.");
}

void picture_finish(Picture *picture, DataFile *file)
{
    picture_add_notices(picture, file->notices);
    g_ptr_array_add(file->arrays, g_steal_pointer(&picture->array));
}

void picture_clear(Picture *picture)
{
    g_clear_pointer(&picture->array, array_free);
}
