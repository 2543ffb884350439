/* JPEG and the other 8-bit formats, through gdk-pixbuf. */
#include "app/formats/picture.h"
#include "app/formats/readers.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

enum {
    CHUNK = 1 << 16
};

typedef struct {
    Picture picture;
    GError *refusal;
} Loading;

static void on_size(GdkPixbufLoader *loader, int width, int height, Loading *loading)
{
    if (!loading->picture.array && !loading->refusal &&
        !picture_begin(&loading->picture, (size_t)height, (size_t)width, &loading->refusal))
        gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static bool load(GdkPixbufLoader *loader, const Input *input, const Loading *loading,
                 GError **error)
{
    bool loaded = true;
    for (size_t at = 0; loaded && !loading->refusal && at < input->size; at += CHUNK)
        loaded =
            !g_cancellable_is_cancelled(input->cancellable) &&
            gdk_pixbuf_loader_write(loader, input->bytes + at, MIN(CHUNK, input->size - at), error);
    return gdk_pixbuf_loader_close(loader, loaded ? error : NULL) && loaded;
}

static bool convert(GdkPixbuf *pixbuf, Picture *picture, GError **error)
{
    const size_t height = (size_t)gdk_pixbuf_get_height(pixbuf),
                 width = (size_t)gdk_pixbuf_get_width(pixbuf);
    if (!picture->array || picture->array->dims[0] != height || picture->array->dims[1] != width)
        return app_fail(error, APP_ERROR_INPUT, "the image is damaged");
    const PixelFormat format = {{'u', 1},
                                (size_t)gdk_pixbuf_get_n_channels(pixbuf),
                                true,
                                gdk_pixbuf_get_has_alpha(pixbuf),
                                255};
    for (size_t row = 0; row < height; row++)
        picture_put(picture, row, 0,
                    gdk_pixbuf_read_pixels(pixbuf) + row * (size_t)gdk_pixbuf_get_rowstride(pixbuf),
                    width, &format);
    const char *orientation = gdk_pixbuf_get_option(pixbuf, "orientation");
    return !orientation || picture_orient(picture, *orientation - '0', error);
}

bool read_other_image(const Input *input, GError **error)
{
    Loading loading = {0};
    g_autoptr(GError) cause = NULL;
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new();
    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &loading);
    GdkPixbuf *pixbuf =
        load(loader, input, &loading, &cause) ? gdk_pixbuf_loader_get_pixbuf(loader) : NULL;
    bool read = false;
    if (loading.refusal)
        g_propagate_error(error, loading.refusal);
    else if (pixbuf)
        read = convert(pixbuf, &loading.picture, error);
    else if (!g_cancellable_set_error_if_cancelled(input->cancellable, error))
        app_fail(error, APP_ERROR_INPUT, "the image cannot be read (%s)",
                 cause ? cause->message : "it is damaged");
    if (read)
        picture_finish(&loading.picture, input->file);
    picture_clear(&loading.picture);
    return read;
}

bool read_netpbm(const Input *input, GError **error)
{
    if (!read_other_image(input, error))
        return false;
    const size_t channels = input->bytes[1] == '6' ? 3 : 1;
    const size_t pixels = array_count(input->file->arrays->pdata[0]);
    const uint8_t *header_end =
        input->bytes + input->size - MIN(input->size, 2 * channels * pixels);
    if (header_end > input->bytes && g_ascii_isspace(header_end[-1]))
        notice(input->file->notices, "%s was read at 8 bits; PNG and TIFF are read at full depth.",
               input->file->name);
    return true;
}

/* The loader fills a truncated JPEG with grey and says nothing, so look for the end marker. Walking
 * the segments passes over the one in a thumbnail. */
bool jpeg_is_whole(const uint8_t *bytes, size_t size)
{
    const uint8_t start_of_scan = 0xda;
    size_t at = 2;
    while (at + 4 <= size && bytes[at] == 0xff && bytes[at + 1] != start_of_scan)
        at += bytes[at + 1] == 0xff ? 1 : 2 + ((size_t)bytes[at + 2] << 8 | bytes[at + 3]);
    return at < size && memmem(bytes + at, size - at, "\xff\xd9", 2);
}

bool read_jpeg(const Input *input, GError **error)
{
    return jpeg_is_whole(input->bytes, input->size) ? read_other_image(input, error)
                                                    : fail_truncated(error);
}
