#include "app/base/output.h"
#include "app/images/codecs.h"

#include <math.h>
#include <png.h>
#include <string.h>

/* libpng leaves by longjmp, so what must be freed lives here, in the frame above the setjmp. */
typedef struct {
    ImageInput rest;
    bool may_spare; /* it has its closing chunk */
    StoredImage *image;
    GError **error;
} Decoding;

static void on_error(png_structp png, png_const_charp message)
{
    app_fail(png_get_error_ptr(png), APP_ERROR_INPUT, _("the PNG is truncated or damaged (%s)"),
             message);
    png_longjmp(png, 1);
}

static void on_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message)
{
}

static void take_bytes(png_structp png, png_bytep buffer, size_t size)
{
    ImageInput *rest = png_get_io_ptr(png);
    if (size > rest->size)
        png_error(png, _("it ends too soon"));
    memcpy(buffer, rest->bytes, size);
    rest->bytes += size;
    rest->size -= size;
}

static GBytes *profile_of(png_structp png, png_infop info)
{
    png_charp name = NULL;
    png_bytep profile = NULL;
    png_uint_32 length = 0;
    return png_get_iCCP(png, info, &name, &(int){0}, &profile, &length)
               ? g_bytes_new(profile, length)
               : NULL;
}

static PngColours colours_of(png_structp png, png_infop info)
{
    PngColours colours = {0};
    int32_t *xy = colours.chromaticities;
    int intent = 0;
    png_get_gAMA_fixed(png, info, &colours.gamma);
    png_get_cHRM_fixed(png, info, xy, xy + 1, xy + 2, xy + 3, xy + 4, xy + 5, xy + 6, xy + 7);
    colours.srgb = png_get_sRGB(png, info, &intent) ? intent + 1 : 0;
    return colours;
}

static Spacing spacing_in(png_structp png, png_infop info)
{
    png_uint_32 across = 0, down = 0;
    int unit = PNG_RESOLUTION_UNKNOWN;
    png_get_pHYs(png, info, &across, &down, &unit);
    return spacing_of(1000.0 / down, 1000.0 / across, unit == PNG_RESOLUTION_METER);
}

static bool decode_rows(png_structp png, png_infop info, Decoding *decoding)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    const size_t height = png_get_image_height(png, info), width = png_get_image_width(png, info);
    if (!stored_image_check_size(height, width, decoding->error))
        return false;
    png_set_expand(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    const NumberType type = {'u', png_get_bit_depth(png, info) / 8U,
                             G_BYTE_ORDER == G_LITTLE_ENDIAN};
    const int colour_type = png_get_color_type(png, info);
    const PixelFormat format = {type, colour_type & PNG_COLOR_MASK_COLOR ? 3 : 1,
                                colour_type & PNG_COLOR_MASK_ALPHA, number_full_scale(type)};
    const bool is_spared =
        decoding->may_spare && image_input_spares(&decoding->rest, height, width);
    decoding->image = is_spared ? stored_image_outline(height, width, format)
                                : stored_image_new(height, width, format, decoding->error);
    if (!decoding->image)
        return false;
    decoding->image->profile = profile_of(png, info);
    decoding->image->colours = colours_of(png, info);
    decoding->image->spacing = spacing_in(png, info);
    for (int pass = 0; !is_spared && pass < passes; pass++)
        for (size_t row = 0; row < height; row++) {
            if (g_cancellable_set_error_if_cancelled(decoding->rest.cancellable, decoding->error))
                return false;
            png_read_row(png, stored_image_pixel(decoding->image, row, 0), NULL);
        }
    /* Exif may also follow the pixels. */
    if (!is_spared)
        png_read_end(png, info);
    png_bytep exif = NULL;
    png_uint_32 length = 0;
    return !png_get_eXIf_1(png, info, &length, &exif) ||
           stored_image_orient(decoding->image, exif_orientation(exif, length), decoding->error);
}

/* libpng passes over the chunks of an animation. */
static bool is_animated(const ImageInput *input)
{
    const NumberType length = {'u', 4, G_BYTE_ORDER == G_LITTLE_ENDIAN};
    for (size_t at = 8; at + 8 <= input->size;
         at += 12 + (size_t)number_read(length, input->bytes + at))
        if (memcmp(input->bytes + at + 4, "fdAT", 4) == 0)
            return true;
    return false;
}

static bool decode(png_structp png, png_infop info, Decoding *decoding)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, &decoding->rest, take_bytes);
    return decode_rows(png, info, decoding);
}

bool read_png(const ImageInput *input, GError **error)
{
    Decoding decoding = {*input,
                         input->size > 8 && memcmp(input->bytes + input->size - 8, "IEND", 4) == 0,
                         .error = error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    const bool decoded = info ? decode(png, info, &decoding)
                              : app_fail(error, APP_ERROR_LIMIT,
                                         _("there is not enough memory for %s"), _("this image"));
    png_destroy_read_struct(&png, &info, NULL);
    if (decoding.image)
        g_ptr_array_add(input->images, decoding.image);
    if (decoded && decoding.image && decoding.image->samples && is_animated(input))
        notice(input->notices, _("Only the first frame of %s was read."), input->name);
    return decoded;
}

/* Some cameras pad their profiles. From version 4 on, a length is a multiple of 4. */
size_t profile_length_in_png(GBytes *profile)
{
    const size_t shortest = 132;
    size_t size = 0;
    const uint8_t *bytes = g_bytes_get_data(profile, &size);
    if (size < shortest)
        return 0;
    const size_t stated =
        (size_t)number_read((NumberType){'u', 4, G_BYTE_ORDER == G_LITTLE_ENDIAN}, bytes);
    return stated >= shortest && stated <= size && (bytes[8] < 4 || stated % 4 == 0) ? stated : 0;
}

static void state_colours(png_structp png, png_infop info, const Raster *raster)
{
    const PngColours *colours = &raster->colours;
    const int32_t *xy = colours->chromaticities;
    /* libpng objects to some widespread sRGB profiles, which must not cost the picture. */
    png_set_benign_errors(png, 1);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    if (colours->gamma)
        png_set_gAMA_fixed(png, info, colours->gamma);
    if (xy[1])
        png_set_cHRM_fixed(png, info, xy[0], xy[1], xy[2], xy[3], xy[4], xy[5], xy[6], xy[7]);
    if (raster->profile)
        png_set_iCCP(png, info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
                     g_bytes_get_data(raster->profile, NULL),
                     (png_uint_32)profile_length_in_png(raster->profile));
    else if (colours->srgb)
        png_set_sRGB(png, info, colours->srgb - 1);
}

/* PNG counts whole pixels in a metre, so of other sizes only the shape is kept. */
static void state_spacing(png_structp png, png_infop info, Spacing spacing)
{
    const double least = fmin(spacing.down, spacing.across),
                 most = fmax(spacing.down, spacing.across);
    const bool fits = most <= 20 && least > 1e-6;
    const double unit = fits ? 1000 : 1000 * most;
    if (least > 0)
        png_set_pHYs(png, info, (png_uint_32)lround(unit / spacing.across),
                     (png_uint_32)lround(unit / spacing.down),
                     fits && spacing.in_millimetres ? PNG_RESOLUTION_METER
                                                    : PNG_RESOLUTION_UNKNOWN);
}

static void encode_rows(png_structp png, png_infop info, const Raster *raster, uint8_t *line)
{
    const NumberType type = {'u', raster->type.size, G_BYTE_ORDER == G_LITTLE_ENDIAN};
    const int colour_type = (raster->channels == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                            (raster->alpha ? PNG_COLOR_MASK_ALPHA : 0);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, (png_uint_32)raster->width, (png_uint_32)raster->height,
                 8 * (int)type.size, colour_type, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    state_colours(png, info, raster);
    state_spacing(png, info, raster->spacing);
    png_write_info(png, info);
    for (size_t row = 0; row < raster->height; row++) {
        raster_store_row(raster, row, type, line);
        png_write_row(png, line);
    }
    png_write_end(png, NULL);
}

static bool encode(png_structp png, png_infop info, const Raster *raster, uint8_t *line)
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
    g_autofree uint8_t *line =
        g_malloc_n(raster->width, (raster_channels(raster) + 1) * raster->type.size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    const bool encoded = info && encode(png, info, raster, line);
    png_destroy_write_struct(&png, &info);
    return output_close(stream, error) && (encoded || output_fail_errno(error));
}
