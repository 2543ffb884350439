/* HDF5 as h5py, MATLAB and Octave write it. */
#include "tests/app/support/array-checks.h"

#include "app/formats/hdf5/hdf5-dataset.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static int flock_failure;

/* Stands in for the C library's, for us and for HDF5, to play a file system with no locks. */
int flock(int fd, int operation)
{
    errno = flock_failure;
    return flock_failure ? -1 : (int)syscall(SYS_flock, fd, operation);
}

static hid_t create(hsize_t user_block)
{
    g_auto(Hdf5Handle) creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_userblock(creation, user_block);
    return H5Fcreate("a.h5", H5F_ACC_TRUNC, creation, H5P_DEFAULT);
}

static DataFile *close_and_read(hid_t file)
{
    g_assert_cmpint(H5Fclose(file), ==, 0);
    return must_read("a.h5");
}

/* `dims` ends with 0. */
static void put(hid_t parent, const char *name, hid_t type, const hsize_t *dims, const void *values)
{
    int rank = 0;
    while (dims[rank])
        rank++;
    g_auto(Hdf5Handle) space = H5Screate_simple(rank, dims, NULL),
                       links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, true);
    g_auto(Hdf5Handle) dataset =
        H5Dcreate2(parent, name, type, space, links, H5P_DEFAULT, H5P_DEFAULT);
    g_assert_cmpint(dataset, >=, 0);
    if (values)
        g_assert_cmpint(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), ==, 0);
}

#define DIMS(...) ((const hsize_t[]){__VA_ARGS__, 0})

static void put_counting(hid_t parent, const char *name)
{
    put(parent, name, H5T_NATIVE_DOUBLE, DIMS(2, 3), (double[]){0, 1, 2, 3, 4, 5});
}

/* first + (0 1 2; 3 4 5), column by column. */
static void put_by_columns(hid_t parent, const char *name, int first)
{
    put(parent, name, H5T_NATIVE_INT, DIMS(3, 2),
        (int[]){first, first + 3, first + 1, first + 4, first + 2, first + 5});
}

static hid_t string_type(const char *text)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    return type;
}

static void mark(hid_t parent, const char *name, const char *key, const char *text)
{
    g_auto(Hdf5Handle) type = string_type(text), space = H5Screate(H5S_SCALAR);
    g_auto(Hdf5Handle) attribute =
        H5Acreate_by_name(parent, name, key, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    g_assert_cmpint(H5Awrite(attribute, type, text), ==, 0);
}

static hid_t pair_type(const char *first, const char *second)
{
    const hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(float));
    H5Tinsert(type, first, 0, H5T_NATIVE_FLOAT);
    H5Tinsert(type, second, sizeof(float), H5T_NATIVE_FLOAT);
    return type;
}

static void test_user_blocks(void)
{
    for (hsize_t size = 512; size <= 4096; size *= 2) {
        const hid_t written = create(size);
        put_counting(written, "x");
        g_autoptr(DataFile) file = close_and_read(written);
        g_assert_cmpint(file->format, ==, FORMAT_HDF5);
        assert_counts(must_find(file, "x", "2×3"), 0, 1);
    }
}

static size_t keep_bytes(G_GNUC_UNUSED unsigned flags, G_GNUC_UNUSED size_t count,
                         G_GNUC_UNUSED const unsigned *values, size_t size,
                         G_GNUC_UNUSED size_t *room, G_GNUC_UNUSED void **buffer)
{
    return size;
}

static void put_with_unknown_filter(hid_t file)
{
    const H5Z_filter_t filter = 300;
    H5Zregister(&(H5Z_class2_t){H5Z_CLASS_T_VERS, filter, 1, 1, "rare", .filter = keep_bytes});
    g_auto(Hdf5Handle) storage = H5Pcreate(H5P_DATASET_CREATE),
                       space = H5Screate_simple(1, DIMS(4), NULL);
    H5Pset_chunk(storage, 1, DIMS(4));
    H5Pset_filter(storage, filter, H5Z_FLAG_MANDATORY, 0, NULL);
    const hid_t dataset =
        H5Dcreate2(file, "packed", H5T_NATIVE_INT, space, H5P_DEFAULT, storage, H5P_DEFAULT);
    H5Dwrite(dataset, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, (int[]){1, 2, 3, 4});
    H5Dclose(dataset);
    g_assert_cmpint(H5Zunregister(filter), ==, 0);
}

static void test_skipped(void)
{
    hid_t written = create(0);
    put_with_unknown_filter(written);
    H5Fclose(written);
    assert_unreadable("a.h5", APP_ERROR_INPUT, "“packed” cannot be read (unknown compression");
    written = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    g_auto(Hdf5Handle) record = pair_type("run", "index");
    put(written, "log", record, DIMS(2), (float[]){1, 2, 3, 4});
    put(written, "huge", H5T_NATIVE_USHORT, DIMS(1000000000, 100, 1000), NULL);
    put(written, "g/x", H5T_NATIVE_INT, DIMS(1, 2, 1, 1, 3), (int[]){0, 1, 2, 3, 4, 5});
    H5Lcreate_external("other.h5", "y", written, "far", H5P_DEFAULT, H5P_DEFAULT);
    H5Lcreate_hard(written, "g", written, "g/again", H5P_DEFAULT, H5P_DEFAULT);
    g_autoptr(DataFile) file = close_and_read(written);
    g_assert_true(file->arrays->len == 5 && file->notices->len == 4);
    assert_counts(must_find(file, "g.x", "2×3"), 0, 1);
    g_assert_cmpint(data_file_find(file, "packed")->skip, ==, SKIP_COMPRESSION);
    g_assert_cmpint(data_file_find(file, "far")->skip, ==, SKIP_ELSEWHERE);
    g_assert_true(has_notice(file->notices, "“log” in a.h5 was skipped (table of records)"));
    const Array *huge =
        must_find(file, "huge", "1000000000×100×1000, too large for the memory available, skipped");
    g_autoptr(Array) slice = data_file_read_slice(file, huge, 0, 999999999, NULL, NULL);
    assert_counts(slice, 0, 0);
    g_assert_cmpuint(array_count(slice), ==, 100000);
}

static void test_complex_slices(void)
{
    static const char *const parts[][2] = {{"r", "i"}, {"real", "imag"}, {"Im", "Re"}};
    float values[2 * 24];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = (float)i;
    for (size_t k = 0; k < G_N_ELEMENTS(parts); k++) {
        const hid_t written = create(0);
        g_auto(Hdf5Handle) type = pair_type(parts[k][0], parts[k][1]);
        put(written, "kspace", type, DIMS(2, 1, 3, 4), values);
        if (k == 1)
            mark(written, "kspace", "MATLAB_class", "single");
        g_autoptr(DataFile) file = close_and_read(written);
        const Array *whole =
            must_find(file, "kspace", k == 1 ? "4×3×1×2 complex" : "2×1×3×4 complex");
        assert_near(whole->values + 46, k == 2 ? (double[]){47, 46} : (double[]){46, 47}, 2, 0);
        assert_slices_match("a.h5", "kspace");
    }
}

static void test_locks(void)
{
    const hid_t written = create(0);
    put_counting(written, "x");
    H5Fclose(written);
    const int writer = open("a.h5", O_RDWR | O_CLOEXEC);
    g_assert_cmpint(flock(writer, LOCK_EX), ==, 0);
    assert_unreadable("a.h5", APP_ERROR_INPUT, "locked");
    close(writer);
    for (const int *code = (int[]){EOPNOTSUPP, 524, ENOLCK, 0}; *code; code++) {
        flock_failure = *code;
        g_autoptr(DataFile) file = must_read("a.h5");
        flock_failure = 0;
        assert_counts(must_find(file, "x", "2×3"), 0, 1);
    }
}

static void test_matlab_cells(void)
{
    const hid_t written = create(512);
    hobj_ref_t cells[3];
    for (int i = 0; i < 3; i++) {
        g_autofree char *name = g_strdup_printf("#refs#/%c", 'c' - i);
        put_by_columns(written, name, 6 * i);
        H5Rcreate(&cells[i], written, name, H5R_OBJECT, -1);
    }
    put(written, "masks", H5T_STD_REF_OBJ, DIMS(3, 1), cells);
    mark(written, "masks", "MATLAB_class", "cell");
    put(written, "shots/mask", H5T_STD_REF_OBJ, DIMS(3, 1), cells);
    g_autoptr(DataFile) file = close_and_read(written);
    assert_counts(must_find(file, "masks", "3×2×3"), 0, 1);
    assert_counts(must_find(file, "masks{2}", "2×3"), 6, 1);
    assert_counts(must_find(file, "shots.mask", "3×2×3"), 0, 1);
    g_assert_true(must_find(file, "shots(3).mask", "2×3")->is_member);
}

static void mark_octave(hid_t file, const char *name, const char *kind)
{
    g_autofree char *path = g_strconcat(name, "/type", NULL);
    g_auto(Hdf5Handle) type = string_type(kind);
    put(file, path, type, DIMS(0), kind);
    mark(file, name, "OCTAVE_NEW_FORMAT", "1");
}

static void test_octave(void)
{
    const hid_t written = create(0);
    put_by_columns(written, "s/value/x/value", 0);
    mark_octave(written, "s/value/x", "matrix");
    mark_octave(written, "s", "scalar struct");
    put_by_columns(written, "c/value/_0/value", 0);
    put_by_columns(written, "c/value/_1/value", 6);
    put(written, "c/value/dims", H5T_NATIVE_INT, DIMS(2), (int[]){2, 1});
    mark_octave(written, "c/value/_0", "matrix");
    mark_octave(written, "c/value/_1", "matrix");
    mark_octave(written, "c", "cell");
    put(written, "A/value/nr", H5T_NATIVE_INT, DIMS(0), (int[]){2});
    put(written, "A/value/cidx", H5T_NATIVE_INT, DIMS(3, 1), (int[]){0, 1, 3});
    put(written, "A/value/ridx", H5T_NATIVE_INT, DIMS(3, 1), (int[]){1, 0, 1});
    put(written, "A/value/data", H5T_NATIVE_DOUBLE, DIMS(3, 1), (double[]){2, 1, 3});
    mark_octave(written, "A", "sparse matrix");
    g_autoptr(DataFile) file = close_and_read(written);
    g_assert_cmpint(file->format, ==, FORMAT_MAT);
    assert_counts(must_find(file, "s.x", "2×3"), 0, 1);
    assert_counts(must_find(file, "c", "2×2×3"), 0, 1);
    assert_counts(must_find(file, "A", "2×2 sparse"), 0, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/hdf5/user-blocks", test_user_blocks);
    g_test_add_func("/hdf5/skipped", test_skipped);
    g_test_add_func("/hdf5/complex-slices", test_complex_slices);
    g_test_add_func("/hdf5/locks", test_locks);
    g_test_add_func("/hdf5/matlab-cells", test_matlab_cells);
    g_test_add_func("/hdf5/octave", test_octave);
    return run_in_scratch_folder();
}
