#include "tests/app/support/helpers.h"

#include "app/base/output.h"
#include "app/import/result.h"
#include "app/problem/set.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <signal.h>
#include <sndfile.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

static void test_number_types(void)
{
    g_autoptr(DataFile) file = must_read(fixture("types.npz"));
    g_assert_cmpuint(file->arrays->len, ==, 26);
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        g_assert_true(array->rank == 2 && array->dims[0] == 2 && array->dims[1] == 3);
        for (size_t k = 0; k < 6; k++)
            g_assert_cmpfloat(array_get(array, k), ==,
                              (double)k * (*array->name == 'u' ? 50 : -25));
    }
    g_autoptr(DataFile) others = must_read(fixture("others.npz"));
    for (size_t k = 0; k < 24; k++) {
        g_assert_cmpfloat(array_get(data_file_find(others, "cube"), k), ==, k);
        g_assert_cmpfloat(array_get(data_file_find(others, "flags"), k % 6), ==, k % 6 > 2);
    }
    g_assert_cmpstr(data_file_find(others, "word")->text, ==, "Größe");
    g_assert_cmpint(data_file_find(others, "pickled")->kind, ==, ARRAY_SKIPPED);
    g_assert_cmpint(data_file_find(others, "record")->kind, ==, ARRAY_SKIPPED);
}

static void test_sparse_layouts(void)
{
    g_autoptr(DataFile) file = must_read(fixture("sparse.npz"));
    for (const char *const *name = (const char *[]){"csr", "csc", "coo", "dia", "bsr", NULL}; *name;
         name++) {
        const Array *array = data_file_find(file, *name);
        g_assert_cmpint(array->kind, ==, ARRAY_SPARSE);
        for (size_t k = 0; k < 24; k++)
            g_assert_cmpfloat(array_get(array, k), ==, (double)(k % 5) / 2);
    }
}

static void test_images(void)
{
    static const struct {
        const char *name;
        double tolerance;
    } images[] = {
        {"ramp-16.png", 0},         {"ramp-16.tif", 0},       {"ramp-tiled.tif", 0},
        {"turned.tif", 0},          {"ramp-float.tif", 1e-7}, {"ramp-8.tif", 4e-3},
        {"ramp-palette.tif", 3e-2}, {"turned.jpg", 1e-2},     {"turned-14.tif", 2.0 / 16383}};
    double ramp[18 * 20];
    for (size_t k = 0; k < G_N_ELEMENTS(ramp); k++)
        ramp[k] = (double)k * 181 / 65535;
    for (size_t i = 0; i < G_N_ELEMENTS(images); i++) {
        g_autoptr(GBytes) bytes = get_file(fixture(images[i].name));
        put_file("misnamed.csv", g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
        g_autoptr(Source) source = must_open("misnamed.csv", "");
        g_assert_true(source->content->spec.height == 18 && source->content->spec.width == 20);
        g_assert_cmpuint(source->content->notices->len, ==,
                         !strstr(images[i].name, "float") && !strstr(images[i].name, "jpg"));
        assert_near(source->content->truth, ramp, G_N_ELEMENTS(ramp), images[i].tolerance);
    }
    g_autoptr(Source) pasted =
        source_from_rgba("", (uint8_t[]){255, 0, 0, 255, 9, 51, 51, 51, 0, 9}, 2, 1, 5, NULL);
    assert_near(pasted->content->truth, (double[]){1, 0.2, 0, 0.2, 0, 0.2}, 6, 1e-15);
    g_assert_true(has_notice(pasted->content->notices, "Transparency"));
}

/* ImageMagick's samples, as stored. */
static void assert_png_matches(const char *path)
{
    const char *command[] = {"convert", path,     "-set", "colorspace", "sRGB", "-alpha",
                             "off",     "-depth", "16",   "-endian",    "MSB",  "rgb:reference",
                             NULL};
    g_assert_true(g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL,
                               NULL, NULL, NULL));
    g_autoptr(GBytes) bytes = get_file("reference");
    g_autoptr(Source) source = must_open(path, "");
    g_assert_cmpuint(g_bytes_get_size(bytes), ==, 6 * problem_pixels(source->content));
    g_autoptr(Problem) grey = must_sample(source, "");
    const uint16_t *rgb = g_bytes_get_data(bytes, NULL);
    for (size_t i = 0; i < problem_pixels(source->content); i++, rgb += 3) {
        const double weights[] = {0.2126, 0.7152, 0.0722};
        double expected = 0;
        for (size_t channel = 0; channel < 3; channel++)
            expected += weights[channel] * GUINT16_FROM_BE(rgb[channel]) / 65535;
        g_assert_cmpfloat_with_epsilon(grey->truth[i], expected, 1e-12);
    }
}

static void test_pngsuite(void)
{
    g_autofree char *convert = g_find_program_in_path("convert");
    if (!convert)
        g_test_skip("ImageMagick is absent");
    if (!convert || !need_shared())
        return;
    g_autoptr(GDir) folder = g_dir_open(shared_file("data/pngsuite"), 0, NULL);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_build_filename(shared_file("data/pngsuite"), name, NULL);
        if (g_str_has_suffix(name, ".png") && ++count)
            assert_png_matches(path);
    }
    g_test_message("%zu files", count);
    g_assert_cmpuint(count, >, 20);
}

static void put_aiff(const char *path, sf_count_t length)
{
    SF_INFO info = {.samplerate = 8000, .channels = 1, .format = SF_FORMAT_AIFF | SF_FORMAT_PCM_16};
    SNDFILE *sound = sf_open(path, SFM_WRITE, &info);
    g_assert_cmpint(sf_write_short(sound, (short[200]){16384}, length), ==, length);
    sf_close(sound);
}

static void test_aiff(void)
{
    put_aiff("click.aiff", 200);
    g_autoptr(Source) source = must_open("click.aiff", "");
    g_assert_true(source->content->spec.width == 200 && source->content->sample_rate == 8000);
    assert_near(source->content->truth, (double[200]){0.5}, 200, 0);
    put_aiff("silent.aiff", 0);
    assert_refused("silent.aiff", "", APP_ERROR_INPUT, "silent.aiff: the sound has no samples");
}

static void test_truncated(void)
{
    g_autoptr(Source) signal = random_original(1, 200);
    g_autoptr(Problem) problem = must_sample(signal, "");
    g_assert_true(result_write("whole.wav", problem, problem->truth, NULL, NULL));
    g_assert_true(result_write("whole.npy", problem, problem->truth, NULL, NULL));
    g_assert_true(result_write("whole.mat", problem, problem->truth, NULL, NULL));
    put_aiff("whole.aiff", 200);
    const char *paths[] = {"whole.wav",
                           "whole.aiff",
                           "whole.npy",
                           "whole.mat",
                           fixture("lab.npz"),
                           fixture("struct.mat"),
                           fixture("version4.mat"),
                           fixture("version73.mat"),
                           fixture("ramp-16.png"),
                           fixture("ramp-8.tif"),
                           fixture("turned.jpg")};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(GBytes) bytes = get_file(paths[i]);
        for (size_t sevenths = 1; sevenths < 7; sevenths++) {
            put_file("cut", g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes) * sevenths / 7);
            assert_refused("cut", "", APP_ERROR_INPUT, "truncated");
        }
    }
    assert_refused("absent", "", APP_ERROR_INPUT, "absent: No such file");
}

static void test_flipped_bit(void)
{
    g_autoptr(Source) source = random_original(30, 30);
    g_autoptr(Problem) problem = must_sample(source, "");
    g_assert_true(set_write("set.npz", problem, NULL));
    g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(get_file("set.npz"));
    bytes->data[bytes->len / 2] ^= 1;
    put_file("set.npz", bytes->data, bytes->len);
    assert_refused("set.npz", "", APP_ERROR_INPUT, "damaged");
    g_autoptr(GByteArray) matlab = g_bytes_unref_to_array(get_file(fixture("struct.mat")));
    matlab->data[200] ^= 1;
    put_file("struct.mat", matlab->data, matlab->len);
    assert_refused("struct.mat", "", APP_ERROR_INPUT, "damaged");
}

static void for_each_result(void (*check)(const char *path, const Problem *problem))
{
    for (size_t i = 0; result_format_at(i / 2); i++) {
        const ResultFormat *format = result_format_at(i / 2);
        g_autoptr(Source) source = i % 2 ? random_original(1, 3000) : random_original(50, 60);
        g_autoptr(Problem) problem = must_sample(source, "");
        g_autofree char *path = g_strconcat("Ergebnis ü", format->ending, NULL);
        const bool suits = i % 2 ? format->suits_signals : format->suits_images;
        g_assert_true(result_check_path(path, problem, NULL) == suits);
        if (suits)
            check(path, problem);
    }
}

static void check_round_trip(const char *path, const Problem *problem)
{
    g_assert_true(result_write(path, problem, problem->truth, NULL, NULL));
    g_autofree double *x = result_read(path, problem, NULL);
    const bool single = g_str_has_suffix(path, ".tif") || g_str_has_suffix(path, ".wav") ||
                        g_str_has_suffix(path, ".cfl");
    assert_near(x, problem->truth, problem_unknowns(problem),
                g_str_has_suffix(path, ".png")   ? 0.5 / 65535
                : g_str_has_suffix(path, ".jpg") ? 0.06

                : single ? 3e-8
                         : 0);
}

static void test_results(void)
{
    for_each_result(check_round_trip);
    GError *error = NULL;
    result_check_path("out.webp", NULL, &error);
    assert_error(&error, APP_ERROR_USAGE, ".npy");
    result_check_path("nowhere/out.npy", NULL, &error);
    assert_error(&error, APP_ERROR_INPUT, "folder does not exist");

    g_autoptr(Problem) counts = problem_new("pixels", 1, 3, false);
    g_assert_true(
        result_write("counts.png", counts, (double[]){100, 300, 1100}, counts->notices, NULL));
    g_autofree double *x = result_read("counts.png", counts, NULL);
    assert_near(x, (double[]){0, 0.2, 1}, 3, 1e-5);
    g_assert_true(has_notice(counts->notices, "white at 1100"));
}

static void test_german_locale(void)
{
    g_autofree char *folder = g_get_current_dir();
    g_spawn_command_line_sync("localedef -i de_DE -f ISO-8859-1 ./de_DE", NULL, NULL, NULL, NULL);
    g_setenv("LOCPATH", folder, true);
    if (!setlocale(LC_NUMERIC, "de_DE")) {
        g_test_skip("no German locale can be built");
        return;
    }
    g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
    for_each_result(check_round_trip);
    g_autoptr(Problem) half = must_import(fixture("lab.npz"), "--shape 2x4 --keep 0.5");
    g_assert_cmpuint(half->m, ==, 3);
    g_assert_nonnull(setlocale(LC_NUMERIC, "C"));
}

/* A limit on file size fails a write part of the way, as a full disk does. */
static void check_failed_write(const char *path, const Problem *problem)
{
    put_file(path, "before", 6);
    const size_t files = count_files(".");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    GError *error = NULL;
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){2000, usual.rlim_max});
    result_write(path, problem, problem->truth, NULL, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_error(&error, APP_ERROR_INPUT, "too large");
    g_autoptr(GBytes) after = get_file(path);
    g_assert_cmpstr(g_bytes_get_data(after, NULL), ==, "before");
    g_assert_cmpuint(count_files("."), ==, files);
}

static bool fill_disk(G_GNUC_UNUSED const char *temporary, G_GNUC_UNUSED const void *data,
                      GError **error)
{
    errno = ENOSPC;
    return output_fail_errno(error);
}

static void test_failed_writes(void)
{
    GError *error = NULL;
    g_assert_false(output_write("out.npy", fill_disk, NULL, &error));
    assert_error(&error, APP_ERROR_INPUT, "cannot write out.npy: the disk is full");
    g_assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    for_each_result(check_failed_write);
}

static void test_links_and_modes(void)
{
    put_file("private", "old", 3);
    g_assert_true(g_chmod("private", 0600) == 0 && symlink("private", "link") == 0);
    g_assert_true(output_write_text("link", "newer", NULL));
    GStatBuf status;
    g_assert_cmpint(g_stat("private", &status), ==, 0);
    g_assert_true(status.st_size == 5 && (status.st_mode & 0777) == 0600);
    g_assert_true(g_file_test("link", G_FILE_TEST_IS_SYMLINK));
}

static void put_png_claiming(uint32_t side)
{
    g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(get_file(fixture("ramp-16.png")));
    const uint32_t sides[] = {GUINT32_TO_BE(side), GUINT32_TO_BE(side)};
    memcpy(bytes->data + 16, sides, sizeof sides);
    const uint32_t checksum = g_htonl((uint32_t)crc32(0, bytes->data + 12, 17));
    memcpy(bytes->data + 29, &checksum, sizeof checksum);
    put_file("huge.png", bytes->data, bytes->len);
}

/* The array is a hole in the file, and takes no disk. */
static void put_empty_npy(const char *path, size_t rows, size_t columns)
{
    const NpyView view = {NPY_INT8, "", 2, {rows, columns}};
    g_autoptr(GBytes) header = npy_header(&view);
    put_file(path, g_bytes_get_data(header, NULL), g_bytes_get_size(header));
    g_assert_cmpint(truncate(path, (off_t)(g_bytes_get_size(header) + rows * columns)), ==, 0);
}

static void test_limits(void)
{
    put_png_claiming(20000);
    assert_refused("huge.png", "", APP_ERROR_LIMIT, "megapixels");
    put_png_claiming(10000);
    assert_refused("huge.png", "", APP_ERROR_INPUT, "damaged");

    /* 4 GiB more than is in use, since a sanitizer reserves terabytes. */
    g_autoptr(GBytes) pages = get_file("/proc/self/statm");
    const rlim_t used =
        g_ascii_strtoull(g_bytes_get_data(pages, NULL), NULL, 10) * (rlim_t)getpagesize();
    struct rlimit usual;
    getrlimit(RLIMIT_AS, &usual);
    setrlimit(RLIMIT_AS,
              &(struct rlimit){MIN(usual.rlim_cur, used + ((rlim_t)4 << 30)), usual.rlim_max});
    put_empty_npy("large.npy", 40000, 65536);
    assert_refused("large.npy", "", APP_ERROR_LIMIT, "memory");
    put_empty_npy("large.npy", 80000, 65536);
    assert_refused("large.npy", "", APP_ERROR_LIMIT, "memory");
    setrlimit(RLIMIT_AS, &usual);
}

static void *read_matlab(G_GNUC_UNUSED void *data)
{
    for (int i = 0; i < 10; i++)
        problem_unref(must_import(fixture("version73.mat"), "--shape 2x4"));
    return NULL;
}

static void test_threads_and_cancel(void)
{
    GThread *other = g_thread_new("reader", read_matlab, NULL);
    read_matlab(NULL);
    g_thread_join(other);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_autoptr(GError) error = NULL;
    g_assert_null(source_open(fixture("ramp-16.png"), NULL, cancellable, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/formats/number-types", test_number_types);
    g_test_add_func("/formats/sparse-layouts", test_sparse_layouts);
    g_test_add_func("/formats/images", test_images);
    g_test_add_func("/formats/pngsuite", test_pngsuite);
    g_test_add_func("/formats/aiff", test_aiff);
    g_test_add_func("/formats/truncated", test_truncated);
    g_test_add_func("/formats/flipped-bit", test_flipped_bit);
    g_test_add_func("/formats/results", test_results);
    g_test_add_func("/formats/failed-writes", test_failed_writes);
    g_test_add_func("/formats/links-and-modes", test_links_and_modes);
    g_test_add_func("/formats/limits", test_limits);
    g_test_add_func("/formats/threads-and-cancel", test_threads_and_cancel);
    g_test_add_func("/formats/german-locale", test_german_locale);
    return run_in_scratch_folder();
}
