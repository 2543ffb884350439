/* Large files stay on disk, however many of their slices are opened. */
#include "app/import/importer.h"
#include "tests/app/support/entries.h"
#include "tests/app/support/helpers.h"

enum {
    SLICES = 33,
    SIDE = 128,
    PIXELS = SIDE * SIDE
};

static bool stays_on_disk(const Source *source, const char *path)
{
    return file_is_outline(importer_outline(source->files, path, NULL, NULL));
}

static void test_large_files(void)
{
    static const struct {
        const char *path, *flags, *beside;
    } VOLUMES[] = {
        {"real.npy", ""},
        {"real.npy", "--as picture"},
        {"real.npy", "--as sinogram --centre 64"},
        {"complex.npy", "--kspace centred --coil-axis none --truth real.npy", "real.npy"},
    };
    g_autofree double *values = random_values((size_t)2 * SLICES * PIXELS, 1);
    g_assert_true(npy_write("real.npy", &(NpyView)REALS(values, SLICES, SIDE, SIDE), NULL));
    g_assert_true(npy_write("complex.npy", &(NpyView)COMPLEX(values, SLICES, SIDE, SIDE), NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(VOLUMES); i++) {
        g_autofree char *flags = g_strstrip(g_strconcat("--slice all ", VOLUMES[i].flags, NULL));
        g_autoptr(Source) source = must_open(VOLUMES[i].path, flags);
        g_autoptr(Source) other = source_open_slice(source, 1, NULL, NULL);
        g_assert_cmpuint(other->slices.index, ==, 1);
        g_assert_true(stays_on_disk(other, VOLUMES[i].path));
        g_assert_true(!VOLUMES[i].beside || stays_on_disk(other, VOLUMES[i].beside));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/slices/large-files", test_large_files);
    return run_in_scratch_folder();
}
