/* Cells, struct arrays, objects and Octave's quirks in MATLAB files of version 5. */
#include "tests/app/support/array-checks.h"

#include <matio.h>
#include <zlib.h>

/* first + (0 1 2; 3 4 5), or with `rows` 1 the first row of it. */
static matvar_t *counting_matrix(double first, size_t rows)
{
    double values[6];
    for (size_t i = 0; i < 3 * rows; i++)
        values[i] = first + (double)(i % rows * 3) + (double)(i - i % rows) / (double)rows;
    return Mat_VarCreate(NULL, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){rows, 3}, values, 0);
}

static void put(mat_t *mat, matvar_t *variable)
{
    g_assert_cmpint(Mat_VarWrite(mat, variable, MAT_COMPRESSION_ZLIB), ==, 0);
    Mat_VarFree(variable);
}

static void put_cells(mat_t *mat, const char *name, size_t count, size_t rows, size_t last_rows)
{
    matvar_t *cells = Mat_VarCreate(name, MAT_C_CELL, MAT_T_CELL, 2, (size_t[]){1, count}, NULL, 0);
    for (size_t i = 0; i < count; i++)
        Mat_VarSetCell(cells, (int)i,
                       counting_matrix((double)(3 * rows * i), i + 1 < count ? rows : last_rows));
    put(mat, cells);
}

static void test_containers(void)
{
    mat_t *mat = Mat_CreateVer("a.mat", NULL, MAT_FT_MAT5);
    put_cells(mat, "few", 3, 2, 2);
    put_cells(mat, "many", 300, 2, 2);
    put_cells(mat, "vectors", 20, 1, 1);
    put_cells(mat, "runs", 2, 1, 1);
    put_cells(mat, "uneven", 300, 2, 1);
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    matvar_t *shots =
        Mat_VarCreateStruct("shots", 2, (size_t[]){1, 10}, (const char *[]){"mask", "volts"}, 2);
    G_GNUC_END_IGNORE_DEPRECATIONS
    for (size_t i = 0; i < 10; i++) {
        Mat_VarSetStructFieldByIndex(shots, 0, i, counting_matrix(6 * (double)i, 2));
        Mat_VarSetStructFieldByIndex(shots, 1, i,
                                     Mat_VarCreate(NULL, MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                                                   (size_t[]){1, 1}, &(double){0.5 * (double)i},
                                                   0));
    }
    put(mat, shots);
    Mat_Close(mat);
    g_autoptr(DataFile) file = must_read("a.mat");
    assert_counts(must_find(file, "few", "3×2×3"), 0, 1);
    g_assert_true(must_find(file, "few{2}", "2×3")->is_member);
    assert_counts(must_find(file, "many", "300×2×3"), 0, 1);
    assert_counts(must_find(file, "vectors", "20×3"), 0, 1);
    g_assert_true(!data_file_find(file, "runs") && !must_find(file, "runs{2}", "1×3")->is_member);
    assert_counts(must_find(file, "shots.mask", "10×2×3"), 0, 1);
    assert_counts(must_find(file, "shots.volts", "10 values"), 0, 0.5);
    g_assert_cmpint(data_file_find(file, "uneven")->skip, ==, SKIP_UNEVEN_CELLS);
    g_assert_true(file->notices->len == 1 && has_notice(file->notices, "“uneven” in a.mat"));
}

/* A file of one variable, from the little-endian words of its elements. */
static void put_words(const uint32_t *words, size_t size, bool compressed)
{
    uint32_t plain[64] = {GUINT32_TO_LE(MAT_T_MATRIX), GUINT32_TO_LE((uint32_t)size)};
    for (size_t i = 0; i < size / 4; i++)
        plain[2 + i] = GUINT32_TO_LE(words[i]);
    uint8_t header[128] = {[125] = 1, 'I', 'M'}, packed[512];
    uLongf length = sizeof packed;
    g_assert_cmpint(compress(packed, &length, (const Bytef *)plain, size + 8), ==, Z_OK);
    const uint32_t tag[] = {GUINT32_TO_LE(MAT_T_COMPRESSED), GUINT32_TO_LE((uint32_t)length)};
    g_autoptr(GByteArray) bytes = g_byte_array_append(g_byte_array_new(), header, sizeof header);
    if (compressed)
        g_byte_array_append(g_byte_array_append(bytes, (const uint8_t *)tag, 8), packed,
                            (guint)length);
    else
        g_byte_array_append(bytes, (const uint8_t *)plain, (guint)size + 8);
    put_file("a.mat", bytes->data, bytes->len);
}

#define FLAGS(class) MAT_T_UINT32, 8, class, 2
#define SIZES(rows, columns) MAT_T_INT32, 8, rows, columns
#define TEXT(letter) 1 << 16 | MAT_T_INT8, letter
#define TWO_ONES MAT_T_DOUBLE, 16, 0, 0x3ff00000, 0, 0x3ff00000
#define ROWS_AND_STARTS MAT_T_INT32, 8, 1, 0, MAT_T_INT32, 16, 0, 1, 1, 2

static void test_layouts(const void *data)
{
    const bool compressed = data != NULL;
    const uint32_t octave[] = {FLAGS(MAT_C_UINT8 | MAT_F_LOGICAL), SIZES(2, 3), TEXT('A'),
                               ROWS_AND_STARTS, TWO_ONES};
    put_words(octave, sizeof octave, compressed);
    g_autoptr(DataFile) file = must_read("a.mat");
    g_autofree double *values = array_to_reals(must_find(file, "A", "2×3 sparse"), NULL);
    assert_near(values, (double[]){0, 0, 1, 1, 0, 0}, 6, 0);

    const uint32_t too_few[] = {FLAGS(MAT_C_DOUBLE), SIZES(2, 3), TEXT('A'), TWO_ONES};
    put_words(too_few, sizeof too_few, compressed);
    assert_unreadable("a.mat", APP_ERROR_INPUT, "damaged");
    const uint32_t misnamed[] = {FLAGS(MAT_C_DOUBLE), SIZES(1, 2), TEXT('A'), ROWS_AND_STARTS,
                                 TWO_ONES};
    put_words(misnamed, sizeof misnamed, compressed);
    assert_unreadable("a.mat", APP_ERROR_INPUT, "damaged");

    const uint32_t object[] = {FLAGS(MAT_C_OPAQUE), TEXT('t'),    TEXT('M'),
                               TEXT('c'),           MAT_T_MATRIX, 0};
    put_words(object, sizeof object, compressed);
    g_autoptr(DataFile) other = must_read("a.mat");
    must_find(other, "t", "object, skipped");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/matlab/containers", test_containers);
    g_test_add_data_func("/matlab/plain-layouts", NULL, test_layouts);
    g_test_add_data_func("/matlab/compressed-layouts", "yes", test_layouts);
    return run_in_scratch_folder();
}
