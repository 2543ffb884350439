/* TIFF files as cameras, ImageJ and tifffile write them. */
#include "tests/app/support/array-checks.h"

#include <string.h>
#include <tiffio.h>

enum {
    HEIGHT = 3,
    WIDTH = 5,
    PIXELS = HEIGHT * WIDTH,
};

static void begin_page(TIFF *tiff, uint32_t width, int bits, int samples, int kind, int photometric)
{
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, HEIGHT);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, kind);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, photometric);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
}

static void end_page(TIFF *tiff, void *bytes, size_t size)
{
    g_assert_cmpint(TIFFWriteRawStrip(tiff, 0, bytes, (tmsize_t)size), ==, size);
    g_assert_true(TIFFWriteDirectory(tiff));
}

static DataFile *close_and_read(TIFF *tiff)
{
    TIFFClose(tiff);
    return must_read("a.tif");
}

/* Samples count up from 80. */
static DataFile *counting_file(NumberType type, int photometric, const char *description,
                               size_t pages)
{
    TIFF *tiff = TIFFOpen("a.tif", type.swapped == (G_BYTE_ORDER == G_LITTLE_ENDIAN) ? "wb" : "wl");
    begin_page(tiff, WIDTH, 8 * (int)type.size, 1,
               type.kind == 'f'   ? SAMPLEFORMAT_IEEEFP
               : type.kind == 'i' ? SAMPLEFORMAT_INT
                                  : SAMPLEFORMAT_UINT,
               photometric);
    TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description);
    g_autofree uint8_t *bytes = g_malloc(pages * PIXELS * type.size);
    for (size_t i = 0; i < pages * PIXELS; i++)
        number_write(type, 80 + (double)i, bytes + i * type.size);
    end_page(tiff, bytes, pages * PIXELS * type.size);
    return close_and_read(tiff);
}

static void test_units(void)
{
    static const struct {
        NumberType type;
        int photometric;
        const char *description;
        double first, step;
        const char *notice;
    } cases[] = {
        {{'i', 2}, PHOTOMETRIC_MINISBLACK, "", 80, 1},
        {{'i', 4, true}, PHOTOMETRIC_MINISBLACK, "", 80, 1},
        {{'u', 4}, PHOTOMETRIC_MINISBLACK, "", 80, 1},
        {{'f', 8, true}, PHOTOMETRIC_MINISBLACK, "", 80, 1},
        {{'u', 2}, PHOTOMETRIC_MINISBLACK, "", 80 / 65535.0, 1 / 65535.0, "divided by 65535"},
        {{'f', 4}, PHOTOMETRIC_MINISWHITE, "", 80, 1, "as stored"},
        {{'i', 2}, PHOTOMETRIC_MINISWHITE, "", 80, 1, "as stored"},
        {{'u', 1}, PHOTOMETRIC_MINISWHITE, "ImageJ=1.53\n", 80 / 255.0, 1 / 255.0, "as stored"},
        {{'u', 1}, PHOTOMETRIC_MINISWHITE, "", 175 / 255.0, -1 / 255.0, "were inverted"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(DataFile) file =
            counting_file(cases[i].type, cases[i].photometric, cases[i].description, 1);
        assert_counts(must_find(file, "", "3×5"), cases[i].first, cases[i].step);
        g_assert_true(cases[i].notice ? has_notice(file->notices, cases[i].notice)
                                      : file->notices->len == 0);
    }
}

static void test_one_directory_stacks(void)
{
    static const char *const descriptions[] = {"ImageJ=1.53\nimages=4\n",
                                               "{\"shape\": [4, 3, 5], \"truncated\": true}"};
    for (size_t i = 0; i < 4; i++) {
        g_autoptr(DataFile) file = counting_file((NumberType){'f', 4, i % 2},
                                                 PHOTOMETRIC_MINISBLACK, descriptions[i / 2], 4);
        assert_counts(must_find(file, "", "4×3×5"), 80, 1);
    }
    g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(get_file("a.tif"));
    *(char *)memmem(bytes->data, bytes->len, "4, 3, 5", 7) = '9';
    put_file("short.tif", bytes->data, bytes->len);
    assert_unreadable("short.tif", APP_ERROR_INPUT, "truncated");
}

static void test_pages(void)
{
    TIFF *tiff = TIFFOpen("a.tif", "w");
    for (size_t page = 0; page < 5; page++) {
        begin_page(tiff, page == 0 || page == 3 ? 2 : WIDTH, 1, 1, SAMPLEFORMAT_UINT,
                   PHOTOMETRIC_MINISBLACK);
        TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, page == 0 ? FILETYPE_REDUCEDIMAGE : 0);
        end_page(tiff, (uint8_t[]){0, (uint8_t)(0x80 >> page), 0}, HEIGHT);
    }
    g_autoptr(DataFile) file = close_and_read(tiff);
    const Array *stack = must_find(file, "", "3×3×5");
    g_assert_true(stack->kind == ARRAY_SMALL && stack->roles[0] == ARRAY_AXIS_SLICES);
    for (size_t i = 0; i < array_count(stack); i++)
        g_assert_cmpfloat(array_get(stack, i), ==, i % PIXELS == WIDTH + ((size_t)1 << i / PIXELS));
    g_assert_true(has_notice(file->notices, "1 page of a.tif differs in size"));
    g_autoptr(GBytes) bytes = get_file("a.tif");
    put_file("cut.tif", g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes) - 60);
    assert_unreadable("cut.tif", APP_ERROR_INPUT, "truncated");
}

static DataFile *two_sample_file(uint16_t meaning)
{
    TIFF *tiff = TIFFOpen("a.tif", "w");
    begin_page(tiff, WIDTH, 8, 2, SAMPLEFORMAT_UINT, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &meaning);
    uint8_t samples[2 * PIXELS];
    for (size_t i = 0; i < sizeof samples; i++)
        samples[i] = (uint8_t)(i / 2 + i % 2 * PIXELS);
    end_page(tiff, samples, sizeof samples);
    return close_and_read(tiff);
}

static void test_extra_samples(void)
{
    g_autoptr(DataFile) stack = two_sample_file(EXTRASAMPLE_UNSPECIFIED);
    assert_counts(must_find(stack, "", "2×3×5"), 0, 1 / 255.0);
    g_assert_true(has_notice(stack->notices, "became slices"));
    g_autoptr(DataFile) clear = two_sample_file(EXTRASAMPLE_UNASSALPHA);
    assert_counts(must_find(clear, "", "3×5"), 0, 1 / 255.0);
    g_autoptr(Array) alpha = stored_image_alpha(clear->images->pdata[0], NULL);
    assert_counts(alpha, PIXELS / 255.0, 1 / 255.0);
    g_autoptr(DataFile) multiplied = two_sample_file(EXTRASAMPLE_ASSOCALPHA);
    for (size_t i = 0; i < PIXELS; i++)
        g_assert_cmpfloat_with_epsilon(array_get(must_find(multiplied, "", "3×5"), i),
                                       (double)i / (double)(i + PIXELS), 0.51 / 255);
}

/* A palette, which we look up, and CMYK, which libtiff converts. */
static void test_small_tiles(void)
{
    uint16_t map[256];
    uint8_t indices[16 * 16], inks[4 * 16 * 16] = {0};
    for (size_t i = 0; i < 256; i++) {
        map[i] = (uint16_t)(1000 + 3 * i);
        indices[i] = (uint8_t)(i / 16 * WIDTH + i % 16);
        inks[4 * i + 3] = (uint8_t)(255 - indices[i]);
    }
    for (int is_cmyk = 0; is_cmyk < 2; is_cmyk++) {
        TIFF *tiff = TIFFOpen("a.tif", "w");
        begin_page(tiff, WIDTH, 8, is_cmyk ? 4 : 1, SAMPLEFORMAT_UINT,
                   is_cmyk ? PHOTOMETRIC_SEPARATED : PHOTOMETRIC_PALETTE);
        if (!is_cmyk)
            TIFFSetField(tiff, TIFFTAG_COLORMAP, map, map, map);
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, 16);
        TIFFSetField(tiff, TIFFTAG_TILELENGTH, 16);
        g_assert_cmpint(TIFFWriteTile(tiff, is_cmyk ? inks : indices, 0, 0, 0, 0), >, 0);
        g_autoptr(DataFile) file = close_and_read(tiff);
        assert_counts(must_find(file, "", "3×5"), is_cmyk ? 0 : 1000 / 65535.0,
                      is_cmyk ? 1 / 255.0 : 3 / 65535.0);
    }
}

/* libtiff's manual promises its conversion for only the first four orientations. */
static void test_converted_orientations(void)
{
    uint8_t greys[PIXELS], inks[4 * PIXELS] = {0};
    for (size_t i = 0; i < PIXELS; i++) {
        greys[i] = (uint8_t)(10 * i);
        inks[4 * i + 3] = (uint8_t)(255 - greys[i]);
    }
    for (int orientation = 1; orientation <= 8; orientation++) {
        g_autoptr(GPtrArray) files =
            g_ptr_array_new_with_free_func((GDestroyNotify)data_file_unref);
        for (int is_cmyk = 0; is_cmyk < 2; is_cmyk++) {
            TIFF *tiff = TIFFOpen("a.tif", "w");
            begin_page(tiff, WIDTH, 8, is_cmyk ? 4 : 1, SAMPLEFORMAT_UINT,
                       is_cmyk ? PHOTOMETRIC_SEPARATED : PHOTOMETRIC_MINISBLACK);
            TIFFSetField(tiff, TIFFTAG_ORIENTATION, orientation);
            end_page(tiff, is_cmyk ? inks : greys, is_cmyk ? sizeof inks : sizeof greys);
            g_ptr_array_add(files, close_and_read(tiff));
        }
        const char *shape = orientation < 5 ? "3×5" : "5×3";
        assert_near(must_find(files->pdata[1], "", shape)->values,
                    must_find(files->pdata[0], "", shape)->values, PIXELS, 1e-12);
    }
}

static void test_damaged_jpeg(void)
{
    uint8_t row[256];
    for (size_t i = 0; i < sizeof row; i++)
        row[i] = (uint8_t)(i * i * i / 7);
    TIFF *tiff = TIFFOpen("a.tif", "w");
    begin_page(tiff, sizeof row, 8, 1, SAMPLEFORMAT_UINT, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_JPEG);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, 8);
    for (uint32_t i = 0; i < HEIGHT; i++)
        g_assert_cmpint(TIFFWriteScanline(tiff, row, i, 0), ==, 1);
    g_assert_true(TIFFFlushData(tiff));
    const size_t length = TIFFGetStrileByteCount(tiff, 0), start = TIFFGetStrileOffset(tiff, 0);
    g_autoptr(DataFile) sound = close_and_read(tiff);
    g_assert_false(has_notice(sound->notices, "may be damaged"));
    g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(get_file("a.tif"));
    const uint8_t end_marker[] = {0xff, 0xd9};
    memcpy(bytes->data + start + length / 2, end_marker, sizeof end_marker);
    put_file("cut.tif", bytes->data, bytes->len);
    g_autoptr(DataFile) cut = must_read("cut.tif");
    g_assert_true(has_notice(cut->notices, "may be damaged"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tiff/units", test_units);
    g_test_add_func("/tiff/one-directory-stacks", test_one_directory_stacks);
    g_test_add_func("/tiff/pages", test_pages);
    g_test_add_func("/tiff/extra-samples", test_extra_samples);
    g_test_add_func("/tiff/small-tiles", test_small_tiles);
    g_test_add_func("/tiff/converted-orientations", test_converted_orientations);
    g_test_add_func("/tiff/damaged-jpeg", test_damaged_jpeg);
    return run_in_scratch_folder();
}
