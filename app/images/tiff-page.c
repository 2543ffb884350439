#include "app/images/tiff-page.h"

#include "app/images/imagej.h"

#include <math.h>
#include <string.h>

typedef struct {
    TIFF *tiff;
    const ImageInput *input;
    const char *description;
    size_t height, width, bits;
    size_t samples; /* in a pixel, the extra ones too */
    uint16_t photometric;
    NumberType type;
    uint8_t *pixels; /* with each sample widened to `type`; NULL if they stay in the file */
} Page;

uint16_t tiff_short_tag(TIFF *tiff, uint32_t tag, uint16_t fallback)
{
    uint16_t value = fallback;
    TIFFGetField(tiff, tag, &value);
    return value;
}

uint32_t tiff_long_tag(TIFF *tiff, uint32_t tag, uint32_t fallback)
{
    uint32_t value = fallback;
    TIFFGetField(tiff, tag, &value);
    return value;
}

/* False for YCbCr, CMYK and the like, which libtiff must convert. */
static bool describe_samples(Page *page)
{
    const uint16_t kind = tiff_short_tag(page->tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    page->type = (NumberType){(char)(kind == SAMPLEFORMAT_IEEEFP ? 'f'
                                     : kind == SAMPLEFORMAT_INT  ? 'i'
                                                                 : 'u'),
                              (page->bits + 7) / 8};
    const bool is_narrow = page->bits <= 16 && page->type.kind == 'u';
    return (page->bits % 8 == 0 || is_narrow) && page->bits <= 64 &&
           number_type_is_known(page->type) && kind <= SAMPLEFORMAT_VOID &&
           page->photometric <= (is_narrow ? PHOTOMETRIC_PALETTE : PHOTOMETRIC_RGB) &&
           page->samples >= (page->photometric == PHOTOMETRIC_RGB ? 3 : 1);
}

/* Signed and wider integers are counts, and like floating point have no white of their own. */
static double white_of(const Page *page)
{
    return number_full_scale(page->type) > 0 ? ldexp(1, (int)page->bits) - 1 : 1;
}

/* A strip or a tile, of one plane if the samples are stored apart. */
typedef struct {
    size_t height, width, samples, row_size;
    uint8_t *bytes;
} Piece;

static void place_row(const Page *page, const Piece *piece, const uint8_t *row, size_t count,
                      uint8_t *target)
{
    const size_t size = page->type.size, bits = page->bits;
    const size_t step = page->samples / piece->samples * size;
    if (bits % 8 == 0 && step == size) {
        memcpy(target, row, count * size);
        return;
    }
    for (size_t i = 0; i < count; i++, target += step) {
        unsigned value = 0;
        for (size_t bit = i * bits; bits % 8 && bit < (i + 1) * bits; bit++)
            value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
        if (bits % 8)
            number_write(page->type, value, target);
        else
            memcpy(target, row + i * size, size);
    }
}

static bool read_piece(const Page *page, const Piece *piece, size_t top, size_t left, size_t plane)
{
    TIFF *tiff = page->tiff;
    const size_t rows = MIN(piece->height, page->height - top);
    const tmsize_t room = (tmsize_t)(piece->height * piece->row_size);
    const tmsize_t got =
        TIFFIsTiled(tiff)
            ? TIFFReadEncodedTile(
                  tiff, TIFFComputeTile(tiff, (uint32_t)left, (uint32_t)top, 0, (uint16_t)plane),
                  piece->bytes, room)
            : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, (uint32_t)top, (uint16_t)plane),
                                   piece->bytes, room);
    if (got < (tmsize_t)(rows * piece->row_size))
        return false;
    for (size_t row = 0; row < rows; row++)
        place_row(page, piece, piece->bytes + row * piece->row_size,
                  MIN(piece->width, page->width - left) * piece->samples,
                  page->pixels + (((top + row) * page->width + left) * page->samples + plane) *
                                     page->type.size);
    return true;
}

static bool read_samples(const Page *page, GError **error)
{
    TIFF *tiff = page->tiff;
    const size_t strip = MIN(page->height, tiff_long_tag(tiff, TIFFTAG_ROWSPERSTRIP, UINT32_MAX));
    const bool apart = tiff_short_tag(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    Piece piece = {TIFFIsTiled(tiff) ? tiff_long_tag(tiff, TIFFTAG_TILELENGTH, 0) : strip,
                   TIFFIsTiled(tiff) ? tiff_long_tag(tiff, TIFFTAG_TILEWIDTH, 0) : page->width,
                   apart ? 1 : page->samples};
    piece.row_size = (piece.width * piece.samples * page->bits + 7) / 8;
    g_autofree uint8_t *bytes = piece.height && piece.width
                                    ? allocate(piece.height, piece.row_size, _("this image"), error)
                                    : NULL;
    piece.bytes = bytes;
    for (size_t plane = 0; bytes && plane < page->samples / piece.samples; plane++)
        for (size_t top = 0; top < page->height; top += piece.height)
            for (size_t left = 0; left < page->width; left += piece.width)
                if (g_cancellable_set_error_if_cancelled(page->input->cancellable, error) ||
                    !read_piece(page, &piece, top, left, plane))
                    return false;
    return bytes != NULL;
}

static Spacing spacing_in(TIFF *tiff)
{
    const uint16_t unit = tiff_short_tag(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    const double length = unit == RESUNIT_INCH ? 25.4 : unit == RESUNIT_CENTIMETER ? 10 : 1;
    float across = 0, down = 0;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    return spacing_of(length / down, length / across, length != 1);
}

static StoredImage *new_frame(const Page *page, PixelFormat format, GError **error)
{
    return page->pixels ? stored_image_new(page->height, page->width, format, error)
                        : stored_image_outline(page->height, page->width, format);
}

static bool add_frame(const Page *page, StoredImage *image, GError **error)
{
    uint32_t length = 0;
    const void *profile = NULL;
    g_ptr_array_add(page->input->images, image);
    if (TIFFGetField(page->tiff, TIFFTAG_ICCPROFILE, &length, &profile))
        image->profile = g_bytes_new(profile, length);
    image->spacing = spacing_in(page->tiff);
    return imagej_calibrate(image, page->description, page->input->name, page->input->notices,
                            error) &&
           stored_image_orient(
               image, tiff_short_tag(page->tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT), error);
}

/* ImageJ and tifffile mark measurements so, to have them shown inverted, and keep the values. */
static bool holds_darkness(const Page *page)
{
    return page->photometric == PHOTOMETRIC_MINISWHITE && number_full_scale(page->type) > 0 &&
           !imagej_wrote(page->description) &&
           !(page->bits == 1 && g_str_has_prefix(page->description, "{\"shape\""));
}

/* An associated alpha has been multiplied into the colours. */
static void divide_by_alpha(const StoredImage *image)
{
    const PixelFormat format = image->format;
    for (size_t i = 0; i < image->height * image->width; i++) {
        uint8_t *sample = stored_image_pixel(image, 0, i);
        const double alpha =
            number_read(format.type, sample + format.channels * format.type.size) / format.white;
        for (size_t channel = 0; alpha > 0 && alpha < 1 && channel < format.channels; channel++)
            sample += number_write(format.type, number_read(format.type, sample) / alpha, sample);
    }
}

/* Of the sample that follows the colours. */
static uint16_t extra_meaning(const Page *page)
{
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    return TIFFGetField(page->tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) && count > 0
               ? kinds[0]
               : EXTRASAMPLE_UNSPECIFIED;
}

/* Of the samples from `first` on. */
static bool add_samples(const Page *page, size_t first, bool has_alpha, GError **error)
{
    const PixelFormat format = {page->type, page->photometric == PHOTOMETRIC_RGB ? 3 : 1, has_alpha,
                                white_of(page)};
    StoredImage *image = new_frame(page, format, error);
    if (!image || !image->samples)
        return image && add_frame(page, image, error);
    const size_t size = stored_image_pixel_size(image);
    const bool inverted = holds_darkness(page);
    for (size_t i = 0; i < page->height * page->width; i++) {
        uint8_t *pixel = image->samples + i * size;
        memcpy(pixel, page->pixels + (i * page->samples + first) * page->type.size, size);
        if (inverted)
            number_write(page->type, format.white - number_read(page->type, pixel), pixel);
    }
    if (has_alpha && extra_meaning(page) == EXTRASAMPLE_ASSOCALPHA)
        divide_by_alpha(image);
    return add_frame(page, image, error);
}

static bool add_from_palette(const Page *page, bool has_alpha, GError **error)
{
    const uint16_t *map[3] = {0};
    if (!TIFFGetField(page->tiff, TIFFTAG_COLORMAP, &map[0], &map[1], &map[2]))
        return false;
    /* The entries have 16 bits, though old programs wrote 8. */
    unsigned used_bits = 0;
    for (size_t i = 0; i < (size_t)3 << page->bits; i++)
        used_bits |= map[i % 3][i / 3];
    const PixelFormat format = {
        {'u', used_bits > 255 ? 2 : 1}, 3, has_alpha, used_bits > 255 ? 65535 : 255};
    StoredImage *image = new_frame(page, format, error);
    if (!image || !image->samples)
        return image && add_frame(page, image, error);
    uint8_t *sample = image->samples;
    for (size_t i = 0; i < page->height * page->width; i++) {
        const uint8_t *pixel = page->pixels + i * page->samples * page->type.size;
        for (size_t channel = 0; channel < 3; channel++)
            sample += number_write(format.type,
                                   map[channel][(size_t)number_read(page->type, pixel)], sample);
        if (has_alpha)
            sample += number_write(format.type,
                                   number_read(page->type, pixel + page->type.size) * format.white /
                                       white_of(page),
                                   sample);
    }
    return add_frame(page, image, error);
}

static bool add_frames(const Page *page, GError **error)
{
    const char *name = page->input->name;
    GPtrArray *notices = page->input->notices;
    const size_t colours = page->photometric == PHOTOMETRIC_RGB ? 3 : 1;
    const bool has_alpha =
        page->samples > colours && extra_meaning(page) != EXTRASAMPLE_UNSPECIFIED;
    /* ImageJ saves measurements with their lookup table as a palette. */
    const bool has_palette =
        page->photometric == PHOTOMETRIC_PALETTE && !imagej_wrote(page->description);
    if (holds_darkness(page))
        notice(notices, _("%s stores white as 0, so its values were inverted."), name);
    else if (page->photometric == PHOTOMETRIC_MINISWHITE)
        notice(notices, _("%s asks to be shown inverted; its values were read as stored."), name);
    else if (page->photometric == PHOTOMETRIC_PALETTE && !has_palette)
        notice(notices, _("The lookup table of %s was ignored, and its values read as stored."),
               name);
    const bool is_stack = colours == 1 && !has_alpha && !has_palette;
    if (is_stack && page->samples > 1)
        notice(notices, _("The %zu samples in each pixel of %s are no colours, and became slices."),
               page->samples, name);
    else if (page->samples > colours + has_alpha)
        notice(notices, _("Samples of %s that are neither colour nor alpha were left out."), name);
    if (has_palette)
        return add_from_palette(page, has_alpha, error);
    for (size_t first = 0; first < (is_stack ? page->samples : 1); first++)
        if (!add_samples(page, first, has_alpha, error))
            return false;
    return true;
}

static bool add_converted(const Page *page, GError **error)
{
    const PixelFormat format = {{'u', 1}, 3, true, 255};
    g_autoptr(StoredImage) image = stored_image_new(page->height, page->width, format, error);
    uint32_t *pixels = image ? (uint32_t *)image->samples : NULL;
    /* Asking for the file's own orientation gives the rows as stored. */
    if (!pixels || !TIFFReadRGBAImageOriented(
                       page->tiff, (uint32_t)page->width, (uint32_t)page->height, pixels,
                       tiff_short_tag(page->tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT), 1))
        return false;
    for (size_t i = 0; i < page->height * page->width; i++)
        pixels[i] = GUINT32_TO_LE(pixels[i]);
    if (page->photometric != PHOTOMETRIC_YCBCR)
        notice(page->input->notices, _("%s was converted to 8-bit RGB."), page->input->name);
    return add_frame(page, g_steal_pointer(&image), error);
}

/* ImageJ and tifffile may describe only a stack's first page, and put the others right after it. */
static double stated_pages(const Page *page)
{
    const char *text = page->description;
    if (TIFFCurrentDirectory(page->tiff) > 0 || !TIFFLastDirectory(page->tiff))
        return 1;
    if (imagej_wrote(text))
        return imagej_number(text, "images", 1);
    if (!g_str_has_prefix(text, "{\"shape\": [") || !strstr(text, "\"truncated\": true"))
        return 1;
    double count = 1;
    for (char *at = strchr(text, '['); *at == '[' || *at == ',';)
        count *= g_ascii_strtod(at + 1, &at);
    return count / (double)(page->height * page->width * page->samples);
}

static bool add_undescribed_pages(const Page *page, GError **error)
{
    TIFF *tiff = page->tiff;
    const double pages = stated_pages(page);
    if (!(pages >= 2))
        return true;
    if (tiff_short_tag(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) != COMPRESSION_NONE ||
        TIFFIsTiled(tiff) || page->bits % 8 ||
        (page->samples > 1 &&
         tiff_short_tag(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE)) {
        notice(page->input->notices, _("%s speaks of %.0f pages, but holds only one."),
               page->input->name, pages);
        return true;
    }
    const size_t count = page->height * page->width * page->samples, size = page->type.size;
    const uint64_t start = TIFFGetStrileOffset(tiff, 0);
    if ((double)start + pages * (double)(count * size) > (double)page->input->size)
        return fail_truncated(error);
    for (size_t index = 1; index < (size_t)pages; index++) {
        const uint8_t *bytes = page->input->bytes + start + index * count * size;
        /* Sizes are powers of two, so this reverses the bytes of each sample. */
        const size_t reversal = TIFFIsByteSwapped(tiff) ? size - 1 : 0;
        for (size_t i = 0; i < count * size; i++)
            page->pixels[i] = bytes[i ^ reversal];
        if (g_cancellable_set_error_if_cancelled(page->input->cancellable, error) ||
            !add_frames(page, error))
            return false;
    }
    return true;
}

/* Whether the page is one frame, and all its pieces lie within the file. */
static bool can_stay_in_file(const Page *page)
{
    TIFF *tiff = page->tiff;
    const uint32_t pieces = TIFFIsTiled(tiff) ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
    for (uint32_t i = 0; i < pieces; i++)
        if ((double)TIFFGetStrileOffset(tiff, i) + (double)TIFFGetStrileByteCount(tiff, i) >
            (double)page->input->size)
            return false;
    return (page->samples == 1 || page->photometric == PHOTOMETRIC_RGB) &&
           !(stated_pages(page) >= 2);
}

bool tiff_read_page(TIFF *tiff, const ImageInput *input, const char *description, GError **error)
{
    Page page = {tiff,
                 input,
                 description,
                 tiff_long_tag(tiff, TIFFTAG_IMAGELENGTH, 0),
                 tiff_long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0),
                 tiff_short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                 tiff_short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, 1),
                 tiff_short_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)};
    if (!stored_image_check_size(page.height, page.width, error))
        return false;
    if (tiff_long_tag(tiff, TIFFTAG_IMAGEDEPTH, 1) > 1)
        notice(input->notices, _("Only the first layer of the volume in %s was read."),
               input->name);
    if (!describe_samples(&page))
        return add_converted(&page, error);
    if (image_input_spares(input, page.height, page.width) && can_stay_in_file(&page))
        return add_frames(&page, error);
    g_autofree uint8_t *pixels =
        allocate(page.height * page.width, page.samples * page.type.size, _("this image"), error);
    page.pixels = pixels;
    return pixels && read_samples(&page, error) && add_frames(&page, error) &&
           add_undescribed_pages(&page, error);
}
