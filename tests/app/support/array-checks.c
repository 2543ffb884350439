#include "tests/app/support/array-checks.h"

#include "app/formats/write-file.h"

const Array *must_find(const DataFile *file, const char *name, const char *description)
{
    const Array *array = data_file_find(file, name);
    if (!array)
        g_error("%s has no “%s”", file->name, name);
    g_autofree char *found = array_describe(array);
    g_assert_cmpstr(found, ==, description);
    return array;
}

void assert_counts(const Array *array, double first, double step)
{
    g_assert_true(array && array_is_numeric(array));
    for (size_t i = 0; i < array_count(array); i++)
        g_assert_cmpfloat_with_epsilon(array_get(array, i), first + step * (double)i, 1e-12);
}

double *counting(size_t count, double first, double step)
{
    double *values = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = first + step * (double)i;
    return values;
}

void assert_unreadable(const char *path, AppError code, const char *words)
{
    GError *error = NULL;
    g_assert_null(data_file_read(path, NULL, &error));
    assert_error(&error, code, words);
}

void must_write(const char *path, const Raster *raster, GPtrArray *notices)
{
    inputs_release(path);
    g_autoptr(GError) error = NULL;
    raster_write(path, raster, notices, &error);
    g_assert_no_error(error);
}

static void assert_is_slice(const Array *slice, const Array *whole, size_t axis, size_t index)
{
    g_assert_true(slice && slice->rank + 1 == whole->rank);
    g_autofree double *part = array_to_pairs(slice, NULL), *all = array_to_pairs(whole, NULL);
    size_t stride = 1, taken = 0;
    for (size_t later = axis + 1; later < whole->rank; later++)
        stride *= whole->dims[later];
    for (size_t i = 0; i < array_count(whole); i++)
        if (i / stride % whole->dims[axis] == index)
            assert_near(part + 2 * taken++, all + 2 * i, 2, 0);
    g_assert_cmpuint(taken, ==, array_count(slice));
}

void assert_slices_match(const char *path, const char *name)
{
    g_autoptr(DataFile) file = must_read(path),
                        outline = data_file_read_outline(path, 1, NULL, NULL);
    const Array *whole = data_file_find(file, name), *left = data_file_find(outline, name);
    g_assert_true(left->kind == ARRAY_SKIPPED && left->skip == SKIP_LEFT_IN_FILE);
    for (size_t axis = 0; axis < whole->rank; axis++) {
        for (size_t index = 0; index < whole->dims[axis]; index++) {
            g_autoptr(Array) read = data_file_read_slice(outline, left, axis, index, NULL, NULL),
                             copied = data_file_read_slice(file, whole, axis, index, NULL, NULL);
            assert_is_slice(read, whole, axis, index);
            assert_is_slice(copied, whole, axis, index);
        }
        GError *error = NULL;
        g_assert_null(data_file_read_slice(outline, left, axis, whole->dims[axis], NULL, &error));
        assert_error(&error, APP_ERROR_INPUT, "has no slice");
    }
}
