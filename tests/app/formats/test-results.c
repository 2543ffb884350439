/* Stacks, channels and complex values in each format that holds them; BART's files; slices. */
#include "tests/app/support/array-checks.h"

#include "app/formats/npy.h"
#include "app/formats/write-file.h"

#include <glib/gstdio.h>
#include <string.h>

static void test_arrays(void)
{
    g_autofree double *values = counting((size_t)2 * 4 * 5 * 3 * 2, 0, 1);
    double planes[2 * 3 * 2][20];
    for (size_t i = 0; i < 240; i++)
        planes[i / 120 * 6 + i % 6][i % 120 / 6] = values[i];
    static const char *const paths[] = {"a.npy", "a.npz", "a.mat"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(paths); i++) {
        must_write(paths[i / 2],
                   &(Raster){i % 2 ? (const double *)planes : values, 4, 5, .channels = 3,
                             .slices = 2, .is_complex = true, .planar = i % 2},
                   NULL);
        g_autoptr(DataFile) file = must_read(paths[i / 2]);
        assert_near(must_find(file, i < 2 ? "" : "x", "2×4×5×3 complex")->values, values, 240, 0);
    }
    assert_slices_match("a.npy", "");
    must_write("a.tif", &(Raster){values, 4, 5, .channels = 3, .slices = 2}, NULL);
    g_autoptr(DataFile) pages = must_read("a.tif");
    must_find(pages, "", "2×4×5");
    g_autoptr(Array) second = stored_image_values(pages->images->pdata[1], NULL);
    assert_counts(second, 60, 1);
}

static void test_magnitude(void)
{
    for (const char *const *path = (const char *[]){"a.png", "a.tif", "a.csv", NULL}; *path;
         path++) {
        g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
        must_write(
            *path,
            &(Raster){(double[]){0.6, -0.8, 0, 0.2, -0.4, 0, 0, 0}, 2, 2, .is_complex = true},
            notices);
        g_autoptr(DataFile) file = must_read(*path);
        assert_near(must_find(file, "", "2×2")->values, (double[]){1, 0.2, 0.4, 0}, 4, 1e-7);
        g_assert_true(has_notice(notices, "magnitude"));
    }
    GError *error = NULL;
    raster_check_path("a.png", &(Raster){NULL, 2, 2, .slices = 2}, &error);
    assert_error(&error, APP_ERROR_USAGE, "for a stack must be one of .tif .npy");
    raster_check_path("a.csv", &(Raster){NULL, 2, 2, .channels = 3}, &error);
    assert_error(&error, APP_ERROR_USAGE, "several channels must be one of .png");
}

static void put_text(const char *path, const char *text)
{
    put_file(path, text, strlen(text));
}

static void test_cfl(void)
{
    g_autofree double *values = counting(48, 0, 1);
    must_write("k.cfl", &(Raster){values, 2, 3, .channels = 2, .slices = 2, .is_complex = true},
               NULL);
    g_autoptr(GBytes) header = get_file("k.hdr"), numbers = get_file("k.cfl");
    g_assert_cmpstr(g_bytes_get_data(header, NULL), ==,
                    "# Dimensions\n2 3 1 2 1 1 1 1 1 1 1 1 1 2 1 1\n");
    /* Down the first column, then the second. */
    const float *stored = g_bytes_get_data(numbers, NULL);
    g_assert_true(stored[1] == 1 && stored[2] == 12 && stored[4] == 4 && stored[12] == 2 &&
                  stored[24] == 24);
    g_autoptr(DataFile) file = must_read("k.hdr");
    const Array *array = must_find(file, "", "2×3×2×2 complex");
    g_assert_true(array->roles[2] == ARRAY_AXIS_COILS && array->roles[3] == ARRAY_AXIS_SLICES);
    g_autoptr(Array) slice = data_file_read_slice(file, array, 3, 1, NULL, NULL);
    assert_near(slice->values, values + 24, 24, 0);
    assert_slices_match("k.cfl", "");

    g_autoptr(DataFile) outline = data_file_read_outline("k.cfl", 1, NULL, NULL);
    put_text("k.hdr", "# Dimensions\n4 6\n");
    GError *error = NULL;
    g_assert_null(data_file_read_slice(outline, outline->arrays->pdata[0], 3, 1, NULL, &error));
    assert_error(&error, APP_ERROR_INPUT, "has changed");
    put_text("k.hdr", "# Dimensions\n4 5\n");
    assert_unreadable("k.cfl", APP_ERROR_INPUT, "need 160 bytes, and the .cfl has 192");
    put_text("k.hdr", "# Dimensions\n4 -6\n");
    assert_unreadable("k.hdr", APP_ERROR_INPUT, "lists no sizes");
    g_remove("k.hdr");
    assert_unreadable("k.cfl", APP_ERROR_INPUT, "also needs k.hdr");
}

static void test_appended_npy(void)
{
    g_assert_true(npy_write("a.npy", &(NpyView){NPY_INT8, "\1\2\3", 1, {3}}, NULL));
    g_autoptr(GBytes) once = get_file("a.npy");
    g_autoptr(GByteArray) twice = g_bytes_unref_to_array(get_file("a.npy"));
    g_byte_array_append(twice, g_bytes_get_data(once, NULL), twice->len);
    put_file("a.npy", twice->data, twice->len);
    g_autoptr(DataFile) file = must_read("a.npy");
    assert_counts(must_find(file, "", "3 values"), 1, 1);
    g_assert_true(has_notice(file->notices, "Only the first array"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/results/arrays", test_arrays);
    g_test_add_func("/results/magnitude", test_magnitude);
    g_test_add_func("/results/cfl", test_cfl);
    g_test_add_func("/results/appended-npy", test_appended_npy);
    return run_in_scratch_folder();
}
