#include "app/formats/picture.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <math.h>
#include <string.h>
#include <tiffio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFF, TIFFClose)

typedef struct {
    char text[200];
} Complaint;

G_GNUC_PRINTF(4, 0)
static int on_message(G_GNUC_UNUSED TIFF *tiff, void *data, G_GNUC_UNUSED const char *module,
                      const char *format, va_list arguments)
{
    Complaint *first = data;
    if (first && !*first->text)
        g_vsnprintf(first->text, sizeof first->text, format, arguments);
    return 1;
}

/* With handlers of its own, since the library's global ones print and are shared by all threads. */
static TIFF *open_tiff(const char *path, const char *mode, Complaint *complaint)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, complaint);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFF *tiff = TIFFOpenExt(path, mode, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

static uint16_t short_tag(TIFF *tiff, uint32_t tag, uint16_t fallback)
{
    uint16_t value = fallback;
    TIFFGetField(tiff, tag, &value);
    return value;
}

static uint32_t long_tag(TIFF *tiff, uint32_t tag, uint32_t fallback)
{
    uint32_t value = fallback;
    TIFFGetField(tiff, tag, &value);
    return value;
}

/* False for palettes, YCbCr, CMYK and the like, which libtiff must convert. */
static bool describe_samples(TIFF *tiff, PixelFormat *format)
{
    const uint16_t bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    const uint16_t kind = short_tag(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    const uint16_t photometric = short_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    format->type = (NumberType){(char)(kind == SAMPLEFORMAT_IEEEFP ? 'f'
                                       : kind == SAMPLEFORMAT_INT  ? 'i'
                                                                   : 'u'),
                                (bits + 7U) / 8};
    format->channels = short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    format->colour = photometric == PHOTOMETRIC_RGB;
    format->alpha = format->channels == (format->colour ? 4 : 2);
    format->white =
        kind == SAMPLEFORMAT_IEEEFP ? 1 : ldexp(1, bits - (kind == SAMPLEFORMAT_INT)) - 1;
    const bool is_packed = bits > 8 && bits < 16 && kind == SAMPLEFORMAT_UINT;
    return (bits % 8 == 0 || is_packed) && bits <= 64 && number_type_is_known(format->type) &&
           kind <= SAMPLEFORMAT_VOID && photometric <= PHOTOMETRIC_RGB &&
           format->channels >= (format->colour ? 3 : 1);
}

/* A strip or a tile, with room for its pixels and for one plane of them. */
typedef struct {
    size_t height, width, planes;
    uint8_t *pixels, *plane;
} Piece;

/* Widens a camera's samples of 9 to 15 bits in place, last first. Each row begins on a byte. */
static void unpack(uint8_t *bytes, size_t rows, size_t samples, size_t bits)
{
    const size_t row_bits = (samples * bits + 7) / 8 * 8;
    for (size_t i = rows * samples; i-- > 0;) {
        const size_t first = i / samples * row_bits + i % samples * bits;
        uint16_t value = 0;
        for (size_t bit = first; bit < first + bits; bit++)
            value = (uint16_t)(value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1));
        memcpy(bytes + i * sizeof value, &value, sizeof value);
    }
}

static bool read_piece(TIFF *tiff, const Piece *piece, const PixelFormat *format, uint32_t row,
                       uint32_t column)
{
    const size_t size = format->type.size, count = piece->height * piece->width;
    const tmsize_t bytes = (tmsize_t)(count * size * format->channels / piece->planes);
    const size_t bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    uint8_t *target = piece->planes > 1 ? piece->plane : piece->pixels;
    for (size_t plane = 0; plane < piece->planes; plane++) {
        const tmsize_t got =
            TIFFIsTiled(tiff)
                ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, column, row, 0, (uint16_t)plane),
                                      target, bytes)
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, row, (uint16_t)plane), target,
                                       bytes);
        if (got < 0)
            return false;
        if (bits % 8)
            unpack(target, piece->height, piece->width * format->channels / piece->planes, bits);
        for (size_t i = 0; piece->planes > 1 && i < count; i++)
            memcpy(piece->pixels + (i * piece->planes + plane) * size, target + i * size, size);
    }
    return true;
}

/* This and read_converted leave `error` unset where libtiff has the cause. */
static bool read_samples(TIFF *tiff, Picture *picture, const PixelFormat *format,
                         GCancellable *cancellable, GError **error)
{
    const size_t height = picture->array->dims[0], width = picture->array->dims[1];
    const size_t size = format->channels * format->type.size;
    const size_t strip = MIN(height, long_tag(tiff, TIFFTAG_ROWSPERSTRIP, UINT32_MAX));
    Piece piece = {
        TIFFIsTiled(tiff) ? long_tag(tiff, TIFFTAG_TILELENGTH, 0) : strip,
        TIFFIsTiled(tiff) ? long_tag(tiff, TIFFTAG_TILEWIDTH, 0) : width,
        short_tag(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE ? format->channels : 1};
    const size_t count = piece.height * piece.width;
    g_autofree uint8_t *memory =
        count ? allocate(count, size + (piece.planes > 1 ? format->type.size : 0), "this image",
                         error)
              : NULL;
    if (!memory)
        return false;
    piece.pixels = memory;
    piece.plane = memory + count * size;
    for (size_t top = 0; top < height; top += piece.height)
        for (size_t left = 0; left < width; left += piece.width) {
            if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
                !read_piece(tiff, &piece, format, (uint32_t)top, (uint32_t)left))
                return false;
            for (size_t row = 0; row < MIN(piece.height, height - top); row++)
                picture_put(picture, top + row, left, memory + row * piece.width * size,
                            MIN(piece.width, width - left), format);
        }
    if (short_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) == PHOTOMETRIC_MINISWHITE)
        for (size_t i = 0; i < height * width; i++)
            picture->array->values[i] = 1 - picture->array->values[i];
    return true;
}

static bool read_converted(TIFF *tiff, Picture *picture, int orientation, GError **error)
{
    const size_t height = picture->array->dims[0], width = picture->array->dims[1];
    g_autofree uint32_t *pixels = allocate(height * width, sizeof *pixels, "this image", error);
    /* Asking for the file's own orientation gives the rows as stored. */
    if (!pixels ||
        !TIFFReadRGBAImageOriented(tiff, (uint32_t)width, (uint32_t)height, pixels, orientation, 1))
        return false;
    for (size_t i = 0; i < height * width; i++)
        pixels[i] = GUINT32_TO_LE(pixels[i]);
    const PixelFormat format = {{'u', 1}, 4, true, true, 255};
    picture_put(picture, 0, 0, (const uint8_t *)pixels, height * width, &format);
    return true;
}

static bool read_first_page(TIFF *tiff, const Input *input, GError **error)
{
    g_auto(Picture) picture = {0};
    PixelFormat format;
    const int orientation = short_tag(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    if (!picture_begin(&picture, long_tag(tiff, TIFFTAG_IMAGELENGTH, 0),
                       long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0), error) ||
        !(describe_samples(tiff, &format)
              ? read_samples(tiff, &picture, &format, input->cancellable, error)
              : read_converted(tiff, &picture, orientation, error)) ||
        !picture_orient(&picture, orientation, error))
        return false;
    picture_finish(&picture, input->file);
    if (!TIFFLastDirectory(tiff))
        notice(input->file->notices, "Only the first page of %s was read.", input->file->name);
    return true;
}

bool read_tiff(const Input *input, GError **error)
{
    Complaint complaint = {0};
    g_autoptr(TIFF) tiff = open_tiff(input->file->path, "rm", &complaint);
    GError *cause = NULL;
    if (tiff && read_first_page(tiff, input, &cause))
        return true;
    g_autofree char *text = g_utf8_make_valid(complaint.text, -1);
    if (cause)
        g_propagate_error(error, cause);
    else
        app_fail(error, APP_ERROR_INPUT,
                 "the TIFF is truncated, damaged or of an unknown kind (%s)", text);
    return false;
}

bool write_tiff(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    g_autoptr(TIFF) tiff = open_tiff(temporary, "w", NULL);
    if (!tiff)
        return output_fail_errno(error);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)raster->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)raster->height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 32);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    g_autofree float *line = g_new(float, raster->width);
    for (size_t row = 0; row < raster->height; row++) {
        for (size_t column = 0; column < raster->width; column++)
            line[column] = (float)raster->values[row * raster->width + column];
        if (TIFFWriteScanline(tiff, line, (uint32_t)row, 0) < 0)
            return output_fail_errno(error);
    }
    return TIFFFlush(tiff) || output_fail_errno(error);
}
