/* Colour, depth, alpha and profiles, into files and out again; and folders of pictures. */
#include "tests/app/support/array-checks.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gstdio.h>
#include <string.h>

/* A header with no tags, and noise, since libpng distrusts a profile that compresses to little. */
static GBytes *profile_for(size_t channels)
{
    uint8_t profile[400] = {[2] = 1, [3] = 400 - 256, [8] = 2};
    const uint8_t d50[] = {0, 0, 0xf6, 0xd6, 0, 1, 0, 0, 0, 0, 0xd3, 0x2d};
    g_strlcpy((char *)profile + 12, channels == 3 ? "mntrRGB XYZ " : "mntrGRAYXYZ ", 13);
    memcpy(profile + 36, (char[]){'a', 'c', 's', 'p'}, 4);
    memcpy(profile + 68, d50, sizeof d50);
    for (size_t i = 132; i < sizeof profile; i++)
        profile[i] = (uint8_t)(i * i * i / 7);
    return g_bytes_new(profile, sizeof profile);
}

static void check_kept(const char *path, NumberType type, size_t channels)
{
    g_autofree double *values = counting(6 * channels, 10, 7), *alpha = counting(6, 0, 0.2);
    g_autoptr(GBytes) profile = profile_for(channels);
    Raster raster = {values, 2, 3, .channels = channels, .alpha = type.kind == 'u' ? alpha : NULL};
    raster.type = type;
    raster.range = number_full_scale(type);
    raster.profile = profile;
    must_write(path, &raster, NULL);
    g_autoptr(DataFile) file = must_read(path);
    const StoredImage *image = file->images->pdata[0];
    g_assert_true(image->format.type.kind == type.kind && image->format.type.size == type.size);
    g_assert_true(image->profile && g_bytes_equal(image->profile, profile));
    g_autoptr(Array) stored = stored_image_values(image, NULL),
                     opacity = stored_image_alpha(image, NULL);
    g_assert_cmpuint(array_count(stored), ==, 6 * channels);
    assert_counts(stored, 10, 7);
    assert_counts(opacity, raster.alpha ? 0 : 1, raster.alpha ? 0.2 : 0);
    const double white = MAX(1, raster.range);
    assert_counts(must_find(file, "", "2×3"),
                  (channels == 3 ? 10 + 7 * (0.7152 + 2 * 0.0722) : 10) / white,
                  7 * (double)channels / white);
}

static void test_kept(void)
{
    for (size_t channels = 1; channels <= 3; channels += 2)
        for (const char *code = "u1u2i2i4f4f8"; *code; code += 2) {
            const NumberType type = {code[0], (size_t)(code[1] - '0')};
            check_kept("a.tif", type, channels);
            if (type.kind == 'u')
                check_kept("a.png", type, channels);
        }
}

static void test_profile_lengths(void)
{
    static const struct {
        uint32_t stated, size;
        uint8_t version;
        bool is_kept;
    } cases[] = {
        {400, 402, 2, true}, {400, 396, 2, false}, {398, 398, 4, false}, {0, 400, 2, false}};
    g_autoptr(GBytes) sound = profile_for(1);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        uint8_t bytes[402] = {0};
        memcpy(bytes, g_bytes_get_data(sound, NULL), g_bytes_get_size(sound));
        memcpy(bytes, &(uint32_t){GUINT32_TO_BE(cases[i].stated)}, 4);
        bytes[8] = cases[i].version;
        g_autoptr(GBytes) profile = g_bytes_new(bytes, cases[i].size);
        g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
        must_write("a.png", &(Raster){(double[]){0, 1}, 1, 2, .profile = profile}, notices);
        g_autoptr(DataFile) file = must_read("a.png");
        const StoredImage *image = file->images->pdata[0];
        g_assert_true(cases[i].is_kept ? image->profile && g_bytes_equal(image->profile, sound)
                                       : !image->profile);
        g_assert_true(has_notice(notices, "profile is damaged") == !cases[i].is_kept);
    }
}

static void test_ranges(void)
{
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GBytes) profile = profile_for(3);
    must_write("a.png",
               &(Raster){(double[]){-9, 100, 140, 300, 900}, 1, 5, .type = {'u', 1}, .offset = 100,
                         .range = 200, .profile = profile},
               notices);
    g_autoptr(DataFile) chosen = must_read("a.png");
    assert_near(must_find(chosen, "", "1×5")->values, (double[]){0, 0, 0.2, 1, 1}, 5, 1e-15);
    g_assert_true(has_notice(notices, "profile does not suit"));
    for (double const *level = (double[]){4, -4, 1e-6, 3e7, 0}; *level != 0; level++) {
        g_autofree double *flat = counting(6, *level, *level * 1e-4);
        must_write("a.png", &(Raster){flat, 2, 3}, notices);
        g_autoptr(DataFile) file = must_read("a.png");
        assert_counts(must_find(file, "", "2×3"), 1, 0);
    }
    g_assert_true(has_notice(notices, "flat at 4.001"));
    g_autofree double *faint = counting(6, 1000, 1);
    must_write("a.png", &(Raster){faint, 2, 3}, NULL);
    g_autoptr(DataFile) stretched = must_read("a.png");
    assert_counts(must_find(stretched, "", "2×3"), 0, 0.2);
}

static void test_netpbm(void)
{
    static const char deep[] = "P5 # deep\n2 1 4095\n\0\1\0\2P5 2 1 4095\n\0\3\0\4";
    put_file("deep.pgm", deep, sizeof deep - 1);
    g_autoptr(DataFile) file = must_read("deep.pgm");
    assert_counts(must_find(file, "", "2×1×2"), 1 / 4095.0, 1 / 4095.0);
    put_file("cut.pgm", deep, sizeof deep - 2);
    assert_unreadable("cut.pgm", APP_ERROR_INPUT, "truncated");
    static const char plain[] = "P2\n2 2\n10\n0 1\n2 3\n", column[] = "P2\n2\n1\n9\n4\n5\n";
    put_file("plain.pgm", plain, strlen(plain));
    g_autoptr(DataFile) picture = must_read("plain.pgm");
    assert_counts(must_find(picture, "", "2×2"), 0, 0.1);
    put_file("probe.csv", column, strlen(column));
    g_autoptr(DataFile) table = must_read("probe.csv");
    must_find(table, "", "5 values");
}

static void test_photographs(void)
{
    g_autoptr(GdkPixbuf) pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, false, 8, 61, 40);
    gdk_pixbuf_fill(pixbuf, 0xc0804000);
    g_autoptr(GBytes) profile = profile_for(3);
    g_autofree char *text =
        g_base64_encode(g_bytes_get_data(profile, NULL), g_bytes_get_size(profile));
    g_assert_true(gdk_pixbuf_save(pixbuf, "a.jpg", "jpeg", NULL, "icc-profile", text, NULL));
    g_assert_true(gdk_pixbuf_save(pixbuf, "a.bmp", "bmp", NULL, NULL));
    for (const char *const *path = (const char *[]){"a.jpg", "a.bmp", NULL}; *path; path++) {
        g_autoptr(DataFile) file = must_read(*path);
        const StoredImage *image = file->images->pdata[0];
        g_autoptr(Array) values = stored_image_values(image, NULL);
        assert_near(values->values + array_count(values) - 3, (double[]){192, 128, 64}, 3, 3);
        if (g_str_has_suffix(*path, ".jpg"))
            g_assert_true(image->profile && g_bytes_equal(image->profile, profile));
        g_autoptr(GBytes) bytes = get_file(*path);
        put_file("cut", g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes) - 10);
        assert_unreadable("cut", APP_ERROR_INPUT, "truncated");
        /* As a program that recovers files closes one. */
        g_autoptr(GByteArray) closed = g_bytes_unref_to_array(get_file("cut"));
        g_byte_array_append(closed, (const uint8_t[]){0xff, 0xd9}, 2);
        put_file("cut", closed->data, closed->len);
        assert_unreadable("cut", APP_ERROR_INPUT, "truncated");
    }
    g_autoptr(DataFile) grey = must_read(fixture("turned.jpg"));
    g_assert_cmpuint(((const StoredImage *)grey->images->pdata[0])->format.channels, ==, 1);
}

static void test_turned_png(void)
{
    /* One tag, which says to turn it clockwise, and the chunk's checksum. */
    static const char chunk[] = "\0\0\0\x1a"
                                "eXIfMM\0*\0\0\0\x08\0\1"
                                "\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0"
                                "\xd6\x67\x4b\x69";
    g_autofree double *values = counting(6, 0, 0.2);
    must_write("a.png", &(Raster){values, 2, 3}, NULL);
    g_autoptr(GBytes) plain = get_file("a.png");
    const size_t size = g_bytes_get_size(plain), after_header = 33, before_end = size - 12;
    for (int is_late = 0; is_late < 2; is_late++) {
        g_autoptr(GString) bytes = g_string_new_len(g_bytes_get_data(plain, NULL), (gssize)size);
        g_string_insert_len(bytes, (gssize)(is_late ? before_end : after_header), chunk,
                            sizeof chunk - 1);
        put_file("turned.png", bytes->str, bytes->len);
        g_autoptr(DataFile) file = must_read("turned.png");
        assert_near(must_find(file, "", "3×2")->values, (double[]){0.6, 0, 0.8, 0.2, 1, 0.4}, 6,
                    1e-12);
    }
}

static void test_folder(void)
{
    static const char *const names[] = {"p1.png", "P2.tif", "p09.png", "p10.png", "p10b.png"};
    g_assert_cmpint(g_mkdir("masks", 0777), ==, 0);
    put_file("masks/notes.txt", "1\n2\n", 4);
    put_file("masks/._p1.png", "hidden", 6);
    assert_unreadable("masks", APP_ERROR_INPUT, "masks: the folder holds no pictures");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_build_filename("masks", names[i], NULL);
        g_autofree double *values = counting(6, 6 * (double)i, 1);
        must_write(path, &(Raster){values, 2, 3, .type = {'u', 1 + i % 2}, .range = 255}, NULL);
    }
    g_autoptr(DataFile) file = must_read("masks/");
    assert_counts(must_find(file, "", "5×2×3"), 0, 1 / 255.0);
    g_assert_true(has_notice(file->notices, "from p1.png to p10b.png") &&
                  has_notice(file->notices, "notes.txt"));
    must_write("masks/p3.png", &(Raster){(double[6]){0}, 3, 2}, NULL);
    assert_unreadable("masks", APP_ERROR_INPUT, "p3.png: it is 3×2, but p1.png is 2×3");
    put_file("masks/p3.png", "", 0);
    assert_unreadable("masks", APP_ERROR_INPUT, "p3.png: the file is empty");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/images/kept", test_kept);
    g_test_add_func("/images/profile-lengths", test_profile_lengths);
    g_test_add_func("/images/ranges", test_ranges);
    g_test_add_func("/images/netpbm", test_netpbm);
    g_test_add_func("/images/photographs", test_photographs);
    g_test_add_func("/images/turned-png", test_turned_png);
    g_test_add_func("/images/folder", test_folder);
    return run_in_scratch_folder();
}
