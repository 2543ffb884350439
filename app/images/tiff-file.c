#include "app/base/output.h"
#include "app/images/tiff-page.h"

#include <math.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFF, TIFFClose)

typedef struct {
    char text[200];
    bool doubts_jpeg;
} Complaint;

G_GNUC_PRINTF(4, 0)
static int on_error(G_GNUC_UNUSED TIFF *tiff, void *data, G_GNUC_UNUSED const char *module,
                    const char *format, va_list arguments)
{
    Complaint *first = data;
    if (first && !*first->text)
        g_vsnprintf(first->text, sizeof first->text, format, arguments);
    return 1;
}

/* Where libjpeg makes up the rest of a strip, libtiff only warns. Some sound files draw the same
 * warnings, so they are no ground for refusal. */
static int on_warning(G_GNUC_UNUSED TIFF *tiff, void *data, const char *module,
                      G_GNUC_UNUSED const char *format, G_GNUC_UNUSED va_list arguments)
{
    Complaint *complaint = data;
    if (complaint && g_strcmp0(module, "JPEGLib") == 0)
        complaint->doubts_jpeg = true;
    return 1;
}

/* With handlers of its own, since the library's global ones print and are shared by all threads. */
static TIFF *open_tiff(const char *path, const char *mode, Complaint *complaint)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, complaint);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, complaint);
    TIFF *tiff = TIFFOpenExt(path, mode, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

static bool is_preview(TIFF *tiff)
{
    return tiff_long_tag(tiff, TIFFTAG_SUBFILETYPE, 0) & FILETYPE_REDUCEDIMAGE;
}

/* Whether the frames from `start` on have the size of the first. */
static bool fits_stack(const GPtrArray *images, guint start)
{
    const StoredImage *first = images->pdata[0], *image = images->pdata[start];
    return image->height == first->height && image->width == first->width;
}

static bool is_mask(TIFF *tiff)
{
    return (tiff_long_tag(tiff, TIFFTAG_SUBFILETYPE, 0) & FILETYPE_MASK) ||
           tiff_short_tag(tiff, TIFFTAG_PHOTOMETRIC, 0) == PHOTOMETRIC_MASK;
}

static bool read_pages(TIFF *tiff, const ImageInput *input, GError **error)
{
    const char *text = "";
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text);
    g_autofree char *description = g_strdup(text);
    if (input->page)
        return TIFFSetDirectory(tiff, (tdir_t)*input->page) &&
               tiff_read_page(tiff, input, description, error);
    size_t left_out = 0;
    for (bool more = true; more;) {
        const guint start = input->images->len;
        const bool is_spared =
            image_input_spares(input, tiff_long_tag(tiff, TIFFTAG_IMAGELENGTH, 0),
                               tiff_long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0));
        more = !TIFFLastDirectory(tiff);
        if (!(is_preview(tiff) || is_mask(tiff)) || (!more && start == 0)) {
            if (!tiff_read_page(tiff, input, description, error))
                return false;
            if (!fits_stack(input->images, start) && ++left_out)
                g_ptr_array_set_size(input->images, (gint)start);
        } else if (is_mask(tiff)) {
            notice(input->notices, _("A page of %s is a transparency mask, and was left out."),
                   input->name);
        }
        if (is_spared && input->images->len == start + 1)
            stored_image_leave_in_file(input->images->pdata[start], input->path,
                                       TIFFCurrentDirectory(tiff));
        if (more && !TIFFReadDirectory(tiff))
            return false;
    }
    if (left_out)
        notice(input->notices,
               ngettext("%zu page of %s differs in size from the first, and was left out.",
                        "%zu pages of %s differ in size from the first, and were left out.",
                        left_out),
               left_out, input->name);
    return true;
}

bool read_tiff(const ImageInput *input, GError **error)
{
    Complaint complaint = {0};
    /* Mapped: otherwise libtiff 4.5.0 refuses small uncompressed tiles when it converts them. */
    g_autoptr(TIFF) tiff = open_tiff(input->path, "r", &complaint);
    GError *cause = NULL;
    if (tiff && read_pages(tiff, input, &cause)) {
        if (complaint.doubts_jpeg)
            notice(input->notices,
                   _("The JPEG data in %s may be damaged, and parts of the picture wrong."),
                   input->name);
        return true;
    }
    g_autofree char *text = g_utf8_make_valid(complaint.text, -1);
    if (cause)
        g_propagate_error(error, cause);
    else if (*text)
        app_fail(error, APP_ERROR_INPUT,
                 _("the TIFF is truncated, damaged or of an unknown kind (%s)"), text);
    else
        app_fail(error, APP_ERROR_INPUT, _("the image is truncated or damaged"));
    return false;
}

/* A scanner's whole number of dots to the inch stays one. */
static void state_spacing(TIFF *tiff, Spacing spacing)
{
    const bool in_inches = fabs(remainder(25.4 / spacing.across, 1)) < 0.02;
    const double unit = !spacing.in_millimetres ? 1 : in_inches ? 25.4 : 10;
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT,
                 !spacing.in_millimetres ? RESUNIT_NONE
                 : in_inches             ? RESUNIT_INCH
                                         : RESUNIT_CENTIMETER);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, unit / spacing.across);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, unit / spacing.down);
}

static void describe_page(TIFF *tiff, const Raster *raster)
{
    const size_t channels = raster_channels(raster), colours = channels == 3 ? 3 : 1;
    const size_t samples = channels + (raster->alpha != NULL);
    const char kind = raster->type.kind;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)raster->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)raster->height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * (int)raster->type.size);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, (int)samples);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                 kind == 'f'   ? SAMPLEFORMAT_IEEEFP
                 : kind == 'i' ? SAMPLEFORMAT_INT
                               : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 colours == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    if (samples > colours) {
        g_autofree uint16_t *extras = g_new0(uint16_t, samples - colours);
        if (raster->alpha)
            extras[samples - colours - 1] = EXTRASAMPLE_UNASSALPHA;
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, (int)(samples - colours), extras);
    }
    if (raster->spacing.across > 0)
        state_spacing(tiff, raster->spacing);
    if (raster->profile)
        TIFFSetField(tiff, TIFFTAG_ICCPROFILE, (uint32_t)g_bytes_get_size(raster->profile),
                     g_bytes_get_data(raster->profile, NULL));
}

bool write_tiff(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    const size_t pixel_size =
        (raster_channels(raster) + (raster->alpha != NULL)) * raster->type.size;
    /* A plain TIFF ends at 4 GiB, tags included; fewer programs open a BigTIFF. */
    const bool is_big = (double)(raster_pixels(raster) * pixel_size) > 4e9;
    g_autoptr(TIFF) tiff = open_tiff(temporary, is_big ? "w8" : "w", NULL);
    if (!tiff)
        return output_fail_errno(error);
    g_autofree uint8_t *line = g_malloc_n(raster->width, pixel_size);
    for (size_t slice = 0; slice < raster_slices(raster); slice++) {
        describe_page(tiff, raster);
        for (size_t row = 0; row < raster->height; row++) {
            raster_store_row(raster, slice * raster->height + row, raster->type, line);
            if (TIFFWriteScanline(tiff, line, (uint32_t)row, 0) < 0)
                return output_fail_errno(error);
        }
        if (!TIFFWriteDirectory(tiff))
            return output_fail_errno(error);
    }
    return true;
}
