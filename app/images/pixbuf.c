/* JPEG and the other 8-bit formats, through GdkPixbuf. */
#include "app/images/codecs.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

enum {
    CHUNK = 1 << 16,
    START_OF_SCAN = 0xda,
};

static void on_size(GdkPixbufLoader *loader, int width, int height, GError **refusal)
{
    if (!*refusal && !(stored_image_check_size((size_t)height, (size_t)width, refusal) &&
                       app_check_memory(8.0 * height * width, _("this image"), refusal)))
        gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static GdkPixbuf *load(GdkPixbufLoader *loader, const ImageInput *input, GError **error)
{
    GError *refusal = NULL;
    g_autoptr(GError) cause = NULL;
    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &refusal);
    bool loaded = true;
    for (size_t at = 0; loaded && !refusal && at < input->size; at += CHUNK)
        loaded = !g_cancellable_is_cancelled(input->cancellable) &&
                 gdk_pixbuf_loader_write(loader, input->bytes + at, MIN(CHUNK, input->size - at),
                                         &cause);
    loaded = gdk_pixbuf_loader_close(loader, loaded ? &cause : NULL) && loaded;
    if (refusal)
        g_propagate_error(error, refusal);
    else if (loaded && gdk_pixbuf_loader_get_pixbuf(loader))
        return gdk_pixbuf_loader_get_pixbuf(loader);
    else if (cause)
        app_fail(error, APP_ERROR_INPUT, _("the image cannot be read (%s)"), cause->message);
    else if (!g_cancellable_set_error_if_cancelled(input->cancellable, error))
        app_fail(error, APP_ERROR_INPUT, _("the image is truncated or damaged"));
    return NULL;
}

/* GdkPixbuf has no grey: it repeats the value. */
static StoredImage *convert(GdkPixbuf *pixbuf, bool is_grey, GError **error)
{
    const PixelFormat format = {
        {'u', 1}, is_grey ? 1 : 3, !is_grey && gdk_pixbuf_get_has_alpha(pixbuf), 255};
    g_autoptr(StoredImage) image = stored_image_new(
        (size_t)gdk_pixbuf_get_height(pixbuf), (size_t)gdk_pixbuf_get_width(pixbuf), format, error);
    if (!image)
        return NULL;
    const size_t step = (size_t)gdk_pixbuf_get_n_channels(pixbuf),
                 stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf),
                 size = stored_image_pixel_size(image);
    const uint8_t *pixels = gdk_pixbuf_read_pixels(pixbuf);
    uint8_t *sample = image->samples;
    for (size_t row = 0; row < image->height; row++)
        for (size_t column = 0; column < image->width; column++)
            sample = mempcpy(sample, pixels + row * stride + column * step, size);
    const char *profile = gdk_pixbuf_get_option(pixbuf, "icc-profile");
    if (profile) {
        size_t length = 0;
        uint8_t *bytes = g_base64_decode(profile, &length);
        image->profile = g_bytes_new_take(bytes, length);
    }
    const char *orientation = gdk_pixbuf_get_option(pixbuf, "orientation");
    return !orientation || stored_image_orient(image, *orientation - '0', error)
               ? g_steal_pointer(&image)
               : NULL;
}

static bool read_pixbuf(const ImageInput *input, bool is_grey, GError **error)
{
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new();
    GdkPixbuf *pixbuf = load(loader, input, error);
    StoredImage *image = pixbuf ? convert(pixbuf, is_grey, error) : NULL;
    if (!image)
        return false;
    g_ptr_array_add(input->images, image);
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    if (!gdk_pixbuf_animation_is_static_image(gdk_pixbuf_loader_get_animation(loader)))
        notice(input->notices, _("Only the first frame of %s was read."), input->name);
    G_GNUC_END_IGNORE_DEPRECATIONS
    return true;
}

bool read_other_image(const ImageInput *input, GError **error)
{
    return read_pixbuf(input, false, error);
}

/* The loader leaves the missing rows of a truncated file unset, and says nothing. */
bool read_bmp(const ImageInput *input, GError **error)
{
    const NumberType word = {'u', 4, G_BYTE_ORDER == G_BIG_ENDIAN};
    return number_read(word, input->bytes + 2) > (double)input->size
               ? fail_truncated(error)
               : read_pixbuf(input, false, error);
}

/* Where the first scan begins. Walking the segments passes over a thumbnail. */
static size_t find_scan(const uint8_t *bytes, size_t size, bool *is_grey)
{
    size_t at = 2;
    while (at + 4 <= size && bytes[at] == 0xff && bytes[at + 1] != START_OF_SCAN) {
        const uint8_t marker = bytes[at + 1];
        const bool starts_frame = marker >> 4 == 0xc && (marker == 0xc0 || marker % 4 != 0);
        if (starts_frame && at + 9 < size)
            *is_grey = bytes[at + 9] == 1;
        at += marker == 0xff ? 1 : 2 + ((size_t)bytes[at + 2] << 8 | bytes[at + 3]);
    }
    return at;
}

/* The loader fills a truncated JPEG with grey and says nothing, so look for the end marker. */
bool jpeg_is_whole(const uint8_t *bytes, size_t size)
{
    const size_t at = find_scan(bytes, size, &(bool){false});
    return at < size && memmem(bytes + at, size - at, "\xff\xd9", 2);
}

bool read_jpeg(const ImageInput *input, GError **error)
{
    bool is_grey = false;
    find_scan(input->bytes, input->size, &is_grey);
    return jpeg_is_whole(input->bytes, input->size) ? read_pixbuf(input, is_grey, error)
                                                    : fail_truncated(error);
}
