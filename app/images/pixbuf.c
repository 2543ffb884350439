/* GIF, BMP and other 8-bit formats, through GdkPixbuf. */
#include "app/images/codecs.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

enum {
    CHUNK = 1 << 16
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

static StoredImage *convert(GdkPixbuf *pixbuf, GError **error)
{
    const PixelFormat format = {{'u', 1}, 3, gdk_pixbuf_get_has_alpha(pixbuf), 255};
    StoredImage *image = stored_image_new((size_t)gdk_pixbuf_get_height(pixbuf),
                                          (size_t)gdk_pixbuf_get_width(pixbuf), format, error);
    if (!image)
        return NULL;
    const size_t stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf);
    for (size_t row = 0; row < image->height; row++)
        memcpy(stored_image_pixel(image, row, 0), gdk_pixbuf_read_pixels(pixbuf) + row * stride,
               image->width * stored_image_pixel_size(image));
    const char *profile = gdk_pixbuf_get_option(pixbuf, "icc-profile");
    if (profile) {
        size_t length = 0;
        uint8_t *bytes = g_base64_decode(profile, &length);
        image->profile = g_bytes_new_take(bytes, length);
    }
    return image;
}

bool read_other_image(const ImageInput *input, GError **error)
{
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new();
    GdkPixbuf *pixbuf = load(loader, input, error);
    StoredImage *image = pixbuf ? convert(pixbuf, error) : NULL;
    if (!image)
        return false;
    g_ptr_array_add(input->images, image);
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    if (!gdk_pixbuf_animation_is_static_image(gdk_pixbuf_loader_get_animation(loader)))
        notice(input->notices, _("Only the first frame of %s was read."), input->name);
    G_GNUC_END_IGNORE_DEPRECATIONS
    return true;
}

/* The loader leaves the missing rows of a truncated file unset, and says nothing. */
bool read_bmp(const ImageInput *input, GError **error)
{
    const NumberType word = {'u', 4, G_BYTE_ORDER == G_BIG_ENDIAN};
    return number_read(word, input->bytes + 2) > (double)input->size
               ? fail_truncated(error)
               : read_other_image(input, error);
}
