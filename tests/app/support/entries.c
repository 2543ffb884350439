#include "tests/app/support/entries.h"

#include "app/formats/npz.h"

#include <matio.h>
#include <string.h>

void put_npz(const char *path, const Entry *entries)
{
    g_autoptr(NpzWriter) writer = npz_writer_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (; entries->name; entries++)
        if (g_hash_table_add(seen, (char *)entries->name))
            npz_add(writer, "", entries->name, entries->view);
    g_assert_true(npz_write(writer, path, NULL));
}

static matvar_t *matrix_variable(const char *name, const double *values, size_t rows,
                                 size_t columns)
{
    g_autofree double *stored = g_new(double, rows *columns);
    for (size_t i = 0; i < rows * columns; i++)
        stored[i % columns * rows + i / columns] = values[i];
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){rows, columns}, stored, 0);
}

static matvar_t *variable_of(const Entry *entry)
{
    const size_t *dims = entry->view.dims;
    const double *values = entry->view.data;
    if (entry->view.type == NPY_TEXT)
        return Mat_VarCreate(entry->name, MAT_C_CHAR, MAT_T_UINT8, 2,
                             (size_t[]){1, strlen(entry->view.data)}, (void *)entry->view.data, 0);
    if (entry->view.rank < 3)
        return matrix_variable(entry->name, values, dims[0], entry->view.rank == 2 ? dims[1] : 1);
    matvar_t *cells =
        Mat_VarCreate(entry->name, MAT_C_CELL, MAT_T_CELL, 2, (size_t[]){1, dims[0]}, NULL, 0);
    for (size_t i = 0; i < dims[0]; i++)
        Mat_VarSetCell(cells, (int)i,
                       matrix_variable(NULL, values + i * dims[1] * dims[2], dims[1], dims[2]));
    return cells;
}

void put_mat(const char *path, const Entry *entries)
{
    mat_t *file = Mat_CreateVer(path, NULL, MAT_FT_MAT5);
    g_assert_nonnull(file);
    for (; entries->name; entries++) {
        matvar_t *variable = variable_of(entries);
        g_assert_cmpint(Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE), ==, 0);
        Mat_VarFree(variable);
    }
    Mat_Close(file);
}

double *random_values(size_t count, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    double *values = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = g_rand_double_range(random, -1, 1);
    return values;
}
