#include "app/formats/picture.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <math.h>
#include <png.h>
#include <string.h>

/* libpng leaves by longjmp, so what must be freed lives here, in the frame above the setjmp. */
typedef struct {
    Input rest;
    Picture picture;
    uint8_t *pixels;
    GError **error;
} Decoding;

static void on_error(png_structp png, png_const_charp message)
{
    app_fail(png_get_error_ptr(png), APP_ERROR_INPUT, "the PNG is truncated or damaged (%s)",
             message);
    png_longjmp(png, 1);
}

static void on_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message)
{
}

static void take_bytes(png_structp png, png_bytep buffer, size_t size)
{
    Input *rest = png_get_io_ptr(png);
    if (size > rest->size)
        png_error(png, "it ends too soon");
    memcpy(buffer, rest->bytes, size);
    rest->bytes += size;
    rest->size -= size;
}

static bool decode_rows(png_structp png, png_infop info, Decoding *decoding)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    const size_t height = png_get_image_height(png, info), width = png_get_image_width(png, info);
    if (!picture_begin(&decoding->picture, height, width, decoding->error))
        return false;
    png_set_expand(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    const NumberType type = {'u', png_get_bit_depth(png, info) / 8U,
                             G_BYTE_ORDER == G_LITTLE_ENDIAN};
    const int colour_type = png_get_color_type(png, info);
    const PixelFormat format = {type, png_get_channels(png, info),
                                colour_type & PNG_COLOR_MASK_COLOR,
                                colour_type & PNG_COLOR_MASK_ALPHA, number_full_scale(type)};
    const size_t stride = png_get_rowbytes(png, info), held = passes > 1 ? height : 1;
    decoding->pixels = allocate(held, stride, "this image", decoding->error);
    if (!decoding->pixels)
        return false;
    for (int pass = 1; pass <= passes; pass++)
        for (size_t row = 0; row < height; row++) {
            uint8_t *pixels = decoding->pixels + row % held * stride;
            if (g_cancellable_set_error_if_cancelled(decoding->rest.cancellable, decoding->error))
                return false;
            png_read_row(png, pixels, NULL);
            if (pass == passes)
                picture_put(&decoding->picture, row, 0, pixels, width, &format);
        }
    png_read_end(png, NULL);
    return true;
}

static bool decode(png_structp png, png_infop info, Decoding *decoding)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, &decoding->rest, take_bytes);
    return decode_rows(png, info, decoding);
}

bool read_png(const Input *input, GError **error)
{
    Decoding decoding = {.rest = *input, .error = error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    const bool decoded =
        info ? decode(png, info, &decoding)
             : app_fail(error, APP_ERROR_LIMIT, "there is not enough memory for this image");
    png_destroy_read_struct(&png, &info, NULL);
    if (decoded)
        picture_finish(&decoding.picture, input->file);
    picture_clear(&decoding.picture);
    g_free(decoding.pixels);
    return decoded;
}

static void encode_rows(png_structp png, png_infop info, const Raster *raster, uint16_t *line)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, (png_uint_32)raster->width, (png_uint_32)raster->height, 16,
                 PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    const double *value = raster->values;
    for (size_t row = 0; row < raster->height; row++) {
        for (size_t column = 0; column < raster->width; column++) {
            const double share = fmin(1, fmax(0, (*value++ - raster->offset) / raster->range));
            line[column] = GUINT16_TO_BE((uint16_t)lround(share * UINT16_MAX));
        }
        png_write_row(png, (png_const_bytep)line);
    }
    png_write_end(png, NULL);
}

static bool encode(png_structp png, png_infop info, const Raster *raster, uint16_t *line)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    encode_rows(png, info, raster, line);
    return true;
}

bool write_png(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    FILE *stream = fopen(temporary, "wbe");
    if (!stream)
        return output_fail_errno(error);
    g_autofree uint16_t *line = g_new(uint16_t, raster->width);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    const bool encoded = info && encode(png, info, raster, line);
    png_destroy_write_struct(&png, &info);
    return output_close(stream, error) && (encoded || output_fail_errno(error));
}
