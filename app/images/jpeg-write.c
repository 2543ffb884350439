#include "app/base/output.h"
#include "app/images/codecs.h"

#include <math.h>
#include <setjmp.h>
#include <stdio.h>

/* These need FILE and size_t first, and each other in this order. */
#include <jpeglib.h>

#include <jerror.h>

/* High enough that the file does not put back the artefacts that were just removed. */
enum {
    QUALITY = 95
};

/* libjpeg leaves by longjmp, so what must be freed lives here, in the frame above the setjmp. */
typedef struct {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr reporter;
    jmp_buf escape;
    GError **error;
} Encoding;

static void on_error(j_common_ptr jpeg)
{
    Encoding *encoding = jpeg->client_data;
    char text[JMSG_LENGTH_MAX];
    if (jpeg->err->msg_code == JERR_FILE_WRITE) {
        output_fail_errno(encoding->error);
    } else {
        jpeg->err->format_message(jpeg, text);
        app_fail(encoding->error, APP_ERROR_INPUT, "%s", text);
    }
    longjmp(encoding->escape, 1);
}

/* JFIF holds whole dots an inch, or else only their ratio. */
static void set_density(j_compress_ptr jpeg, Spacing spacing)
{
    if (!(spacing.down > 0))
        return;
    const double least = fmin(spacing.down, spacing.across),
                 most = fmax(spacing.down, spacing.across);
    jpeg->density_unit = spacing.in_millimetres && 25.4 / least < UINT16_MAX && 25.4 / most >= 50;
    const double unit = jpeg->density_unit ? 25.4 : 1e4 * least;
    jpeg->X_density = (UINT16)fmax(1, round(unit / spacing.across));
    jpeg->Y_density = (UINT16)fmax(1, round(unit / spacing.down));
}

static void encode_image(j_compress_ptr jpeg, const Raster *raster, FILE *file)
{
    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, file);
    jpeg->image_height = (JDIMENSION)MIN(raster->height, JPEG_MAX_DIMENSION + 1);
    jpeg->image_width = (JDIMENSION)MIN(raster->width, JPEG_MAX_DIMENSION + 1);
    jpeg->input_components = (int)raster_channels(raster);
    jpeg->in_color_space = jpeg->input_components == 3 ? JCS_RGB : JCS_GRAYSCALE;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    /* Colour is kept at every pixel. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    set_density(jpeg, raster->spacing);
    jpeg_start_compress(jpeg, TRUE);
    if (raster->profile)
        jpeg_write_icc_profile(jpeg, g_bytes_get_data(raster->profile, NULL),
                               (unsigned)g_bytes_get_size(raster->profile));
    JSAMPARRAY samples = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                                 jpeg->image_width * jpeg->input_components, 1);
    for (size_t row = 0; row < raster->height; row++) {
        raster_store_row(raster, row, raster->type, *samples);
        jpeg_write_scanlines(jpeg, samples, 1);
    }
    jpeg_finish_compress(jpeg);
}

static bool encode(Encoding *encoding, const Raster *raster, FILE *file)
{
    if (setjmp(encoding->escape))
        return false;
    encode_image(&encoding->jpeg, raster, file);
    return true;
}

bool write_jpeg(const char *temporary, const void *data, GError **error)
{
    FILE *file = fopen(temporary, "wb");
    if (!file)
        return output_fail_errno(error);
    Encoding encoding = {.error = error};
    encoding.jpeg.client_data = &encoding;
    encoding.jpeg.err = jpeg_std_error(&encoding.reporter);
    encoding.reporter.error_exit = on_error;
    const bool encoded = encode(&encoding, data, file);
    jpeg_destroy_compress(&encoding.jpeg);
    const bool closed = fclose(file) == 0;
    return encoded && (closed || output_fail_errno(error));
}
