#include "app/images/stored-image.h"

#include <math.h>
#include <string.h>

bool stored_image_check_size(size_t height, size_t width, GError **error)
{
    if (height == 0 || width == 0)
        return app_fail(error, APP_ERROR_INPUT, _("the image is empty"));
    return height <= IMAGE_MAX_PIXELS / width ||
           app_fail(error, APP_ERROR_LIMIT,
                    _("an image of %zu×%zu is over the limit of %d megapixels"), height, width,
                    IMAGE_MAX_PIXELS / 1000000);
}

StoredImage *stored_image_new(size_t height, size_t width, PixelFormat format, GError **error)
{
    if (!stored_image_check_size(height, width, error))
        return NULL;
    StoredImage image = {height, width, format};
    image.samples =
        allocate(height * width, stored_image_pixel_size(&image), _("this image"), error);
    return image.samples ? g_memdup2(&image, sizeof image) : NULL;
}

StoredImage *stored_image_outline(size_t height, size_t width, PixelFormat format)
{
    return g_memdup2(&(StoredImage){height, width, format}, sizeof(StoredImage));
}

StoredImage *stored_image_from_rgba(const uint8_t *pixels, size_t height, size_t width,
                                    size_t stride, GError **error)
{
    StoredImage *image =
        stored_image_new(height, width, (PixelFormat){{'u', 1}, 3, true, 255}, error);
    for (size_t row = 0; image && row < height; row++)
        memcpy(stored_image_pixel(image, row, 0), pixels + row * stride, 4 * width);
    return image;
}

void stored_image_free(StoredImage *image)
{
    g_free(image->samples);
    g_bytes_unref(image->profile);
    g_free(image->name);
    g_free(image->path);
    g_free(image);
}

GPtrArray *stored_images_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)stored_image_free);
}

size_t stored_image_pixel_size(const StoredImage *image)
{
    return (image->format.channels + image->format.has_alpha) * image->format.type.size;
}

uint8_t *stored_image_pixel(const StoredImage *image, size_t row, size_t column)
{
    return image->samples + (row * image->width + column) * stored_image_pixel_size(image);
}

/* Exif is a TIFF with no pixels: a header, then a directory with 12 bytes for each tag. */
int exif_orientation(const uint8_t *bytes, size_t size)
{
    const int orientation_tag = 0x112;
    if (size < 8)
        return 0;
    const bool swapped = (*bytes == 'M') == (G_BYTE_ORDER == G_LITTLE_ENDIAN);
    const NumberType half = {'u', 2, swapped}, word = {'u', 4, swapped};
    const size_t start = (size_t)number_read(word, bytes + 4);
    const size_t tags = start <= size - 2 ? (size_t)number_read(half, bytes + start) : 0;
    for (size_t i = 0, at = start + 2; i < tags && at + 12 <= size; i++, at += 12)
        if (number_read(half, bytes + at) == orientation_tag)
            return (int)number_read(half, bytes + at + 8);
    return 0;
}

bool stored_image_orient(StoredImage *image, int orientation, GError **error)
{
    if (orientation < 2 || orientation > 8)
        return true;
    const size_t height = image->height, width = image->width;
    const size_t size = stored_image_pixel_size(image);
    const bool transposed = orientation >= 5;
    const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
    const bool from_bottom =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    if (transposed) {
        image->height = width;
        image->width = height;
        image->spacing =
            (Spacing){image->spacing.across, image->spacing.down, image->spacing.in_millimetres};
    }
    if (!image->samples)
        return true;
    uint8_t *upright = allocate(height * width, size, _("this image"), error);
    if (!upright)
        return false;
    for (size_t i = 0; i < height * width; i++) {
        const size_t row = from_bottom ? height - 1 - i / width : i / width;
        const size_t column = from_right ? width - 1 - i % width : i % width;
        memcpy(upright + (transposed ? column * height + row : row * width + column) * size,
               image->samples + i * size, size);
    }
    g_free(image->samples);
    image->samples = upright;
    return true;
}

static double sample(const StoredImage *image, size_t pixel, size_t channel)
{
    const NumberType type = image->format.type;
    return number_read(type, stored_image_pixel(image, 0, pixel) + channel * type.size);
}

static double opacity(const StoredImage *image, size_t pixel)
{
    const PixelFormat *format = &image->format;
    return format->has_alpha ? fmin(1, sample(image, pixel, format->channels) / format->white) : 1;
}

bool stored_image_has_colour(const StoredImage *image)
{
    if (!image->samples)
        return image->format.channels == 3;
    const size_t size = image->format.type.size;
    for (size_t i = 0; image->format.channels == 3 && i < image->height * image->width; i++) {
        const uint8_t *red = stored_image_pixel(image, 0, i);
        if (memcmp(red, red + size, 2 * size) != 0)
            return true;
    }
    return false;
}

bool stored_image_has_transparency(const StoredImage *image)
{
    if (!image->samples)
        return image->format.has_alpha;
    for (size_t i = 0; image->format.has_alpha && i < image->height * image->width; i++)
        if (opacity(image, i) < 1)
            return true;
    return false;
}

Array *stored_image_values(const StoredImage *image, GError **error)
{
    const size_t channels = image->format.channels;
    Array *array = array_new("", ARRAY_REAL, channels > 1 ? 3 : 2,
                             (size_t[]){image->height, image->width, channels}, error);
    if (!array)
        return NULL;
    array->full_scale = image->format.white == 1 ? 0 : image->format.white;
    array->roles[2] = channels > 1 ? ARRAY_AXIS_CHANNELS : ARRAY_AXIS_UNSTATED;
    for (size_t i = 0; i < image->height * image->width; i++)
        for (size_t channel = 0; channel < channels; channel++)
            array->values[i * channels + channel] = sample(image, i, channel);
    return array;
}

Array *stored_image_alpha(const StoredImage *image, GError **error)
{
    Array *array = array_new("", ARRAY_REAL, 2, (size_t[]){image->height, image->width}, error);
    for (size_t i = 0; array && i < image->height * image->width; i++)
        array->values[i] = opacity(image, i);
    return array;
}

static double brightness(const StoredImage *image, size_t pixel)
{
    double value = sample(image, pixel, 0);
    if (image->format.channels == 3)
        value = luminance(value, sample(image, pixel, 1), sample(image, pixel, 2));
    return value / image->format.white;
}

void stored_image_leave_in_file(StoredImage *image, const char *path, size_t page)
{
    image->path = g_strdup(path);
    image->page = page;
    g_clear_pointer(&image->samples, g_free);
}

static Array *luminance_of(const GPtrArray *images, const size_t dims[3], GError **error)
{
    g_autoptr(Array) array = images->len > 1 ? array_new("", ARRAY_SMALL, 3, dims, error)
                                             : array_new("", ARRAY_REAL, 2, dims + 1, error);
    if (!array)
        return NULL;
    Filler filler = filler_start(array, false);
    for (guint frame = 0; frame < images->len; frame++)
        for (size_t i = 0; i < dims[1] * dims[2]; i++)
            if (!filler_put(&filler, brightness(images->pdata[frame], i), 0, error))
                return NULL;
    return g_steal_pointer(&array);
}

Array *stored_images_luminance(const GPtrArray *images, GPtrArray *notices, GError **error)
{
    const StoredImage *first = images->pdata[0];
    const size_t dims[] = {images->len, first->height, first->width};
    bool had_colour = false, had_transparency = false, is_left = false;
    for (guint frame = 0; frame < images->len; frame++) {
        const StoredImage *image = images->pdata[frame];
        had_colour = had_colour || stored_image_has_colour(image);
        had_transparency = had_transparency || stored_image_has_transparency(image);
        is_left |= !image->samples;
    }
    g_autoptr(Array) array = is_left ? array_new_skipped("", SKIP_LEFT_IN_FILE, 3, dims)
                                     : luminance_of(images, dims, error);
    if (!array)
        return NULL;
    if (is_left)
        array->slice_kind = ARRAY_REAL;
    array->roles[0] = images->len > 1 ? ARRAY_AXIS_SLICES : ARRAY_AXIS_UNSTATED;
    if (had_colour)
        notice(notices, _("Colour was converted to luminance."));
    if (had_transparency)
        notice(notices, _("Transparency was ignored."));
    return g_steal_pointer(&array);
}
