/* JPEG, through libjpeg. GdkPixbuf would fill what is missing with grey, and say nothing. */
#include "app/images/codecs.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These need FILE and size_t first, and each other in this order. */
#include <jpeglib.h>

#include <jerror.h>

enum {
    EXIF_MARKER = JPEG_APP0 + 1,
    PROFILE_MARKER = JPEG_APP0 + 2,
};

static const char EXIF_NAME[] = "Exif\0";

/* libjpeg leaves by longjmp, so what must be freed lives here, in the frame above the setjmp. */
typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr reporter;
    jmp_buf escape;
    const ImageInput *input;
    StoredImage *image;
    GError **error;
} Decoding;

static void on_error(j_common_ptr jpeg)
{
    Decoding *decoding = jpeg->client_data;
    char text[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, text);
    app_fail(decoding->error, APP_ERROR_INPUT,
             _("the JPEG is truncated, damaged or of an unknown kind (%s)"), text);
    longjmp(decoding->escape, 1);
}

/* After these warnings the library would make up the rest of the picture. */
static void on_message(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        on_error(jpeg);
}

/* Adobe's programs, which write nearly all such files, store what each ink lets through. */
static void inks_to_light(const uint8_t *inks, size_t width, uint8_t *light)
{
    for (size_t i = 0; i < 3 * width; i++)
        light[i] = (uint8_t)((inks[i / 3 * 4 + i % 3] * inks[i / 3 * 4 + 3] + 127) / 255);
}

static bool decode_rows(Decoding *decoding)
{
    j_decompress_ptr jpeg = &decoding->jpeg;
    const StoredImage *image = decoding->image;
    jpeg_start_decompress(jpeg);
    const bool has_inks = jpeg->output_components == 4;
    JSAMPARRAY inks = has_inks ? jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                                         4 * jpeg->output_width, 1)
                               : NULL;
    for (size_t row = 0; row < image->height; row++) {
        JSAMPROW pixels = stored_image_pixel(image, row, 0);
        if (g_cancellable_set_error_if_cancelled(decoding->input->cancellable, decoding->error))
            return false;
        jpeg_read_scanlines(jpeg, inks ? inks : &pixels, 1);
        if (inks)
            inks_to_light(*inks, image->width, pixels);
    }
    if (has_inks)
        notice(decoding->input->notices, _("%s was converted to 8-bit RGB."),
               decoding->input->name);
    jpeg_finish_decompress(jpeg);
    return true;
}

/* JFIF's unit is none, an inch or a centimetre. */
static Spacing spacing_in(j_decompress_ptr jpeg)
{
    const double unit = jpeg->density_unit == 1 ? 25.4 : 10;
    return jpeg->density_unit || jpeg->X_density != jpeg->Y_density
               ? spacing_of(unit / jpeg->Y_density, unit / jpeg->X_density, jpeg->density_unit)
               : (Spacing){0};
}

static bool decode_image(Decoding *decoding)
{
    j_decompress_ptr jpeg = &decoding->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, decoding->input->bytes, decoding->input->size);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_save_markers(jpeg, PROFILE_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    const PixelFormat format = {{'u', 1}, jpeg->num_components == 1 ? 1 : 3, false, 255};
    if (jpeg->out_color_space == JCS_UNKNOWN)
        ERREXIT(jpeg, JERR_CONVERSION_NOTIMPL);
    /* One that lacks its closing mark is decoded, to say what is wrong. */
    const ImageInput *input = decoding->input;
    const bool is_spared = image_input_spares(input, jpeg->image_height, jpeg->image_width) &&
                           memcmp(input->bytes + input->size - 2, "\xff\xd9", 2) == 0;
    decoding->image =
        is_spared
            ? stored_image_outline(jpeg->image_height, jpeg->image_width, format)
            : stored_image_new(jpeg->image_height, jpeg->image_width, format, decoding->error);
    if (!decoding->image)
        return false;
    decoding->image->spacing = spacing_in(jpeg);
    JOCTET *profile = NULL;
    unsigned length = 0;
    if (jpeg_read_icc_profile(jpeg, &profile, &length))
        decoding->image->profile = g_bytes_new_with_free_func(profile, length, free, profile);
    int orientation = 0;
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker && !orientation;
         marker = marker->next)
        if (marker->data_length > sizeof EXIF_NAME &&
            memcmp(marker->data, EXIF_NAME, sizeof EXIF_NAME) == 0)
            orientation = exif_orientation(marker->data + sizeof EXIF_NAME,
                                           marker->data_length - sizeof EXIF_NAME);
    if (!is_spared && !decode_rows(decoding))
        return false;
    return stored_image_orient(decoding->image, orientation, decoding->error);
}

static bool decode(Decoding *decoding)
{
    if (setjmp(decoding->escape))
        return false;
    return decode_image(decoding);
}

bool read_jpeg(const ImageInput *input, GError **error)
{
    Decoding decoding = {.input = input, .error = error};
    decoding.jpeg.client_data = &decoding;
    decoding.jpeg.err = jpeg_std_error(&decoding.reporter);
    decoding.reporter.error_exit = on_error;
    decoding.reporter.emit_message = on_message;
    const bool decoded = decode(&decoding);
    jpeg_destroy_decompress(&decoding.jpeg);
    if (decoding.image)
        g_ptr_array_add(input->images, decoding.image);
    return decoded;
}
