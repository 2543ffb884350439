#include "app/arrays/sparse.h"

#include <stdlib.h>
#include <string.h>

bool triplets_begin(Triplets *triplets, double rows, double columns, size_t capacity,
                    GError **error)
{
    if (!(rows >= 0 && rows <= PDNCG_MAX_UNKNOWNS && columns >= 0 && columns <= PDNCG_MAX_UNKNOWNS))
        return app_fail(error, APP_ERROR_LIMIT,
                        _("a sparse %.0f×%.0f matrix is over the limit of %zu rows or columns"),
                        rows, columns, PDNCG_MAX_UNKNOWNS);
    *triplets = (Triplets){{(size_t)rows, (size_t)columns},
                           allocate(capacity, sizeof(Triplet), _("this sparse matrix"), error)};
    return triplets->entries != NULL;
}

bool triplets_add(Triplets *triplets, double row, double column, double value, GError **error)
{
    if (!(row >= 0 && row < (double)triplets->dims[0] && column >= 0 &&
          column < (double)triplets->dims[1]))
        return app_fail(error, APP_ERROR_INPUT,
                        _("the index (%.0f, %.0f) is out of range for a sparse %zu×%zu matrix"),
                        row, column, triplets->dims[0], triplets->dims[1]);
    if (value != 0)
        triplets->entries[triplets->count++] = (Triplet){(int32_t)row, (int32_t)column, value};
    return true;
}

static int compare_places(const void *first, const void *second)
{
    const Triplet *a = first, *b = second;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

Array *triplets_finish(Triplets *triplets, const char *name, GError **error)
{
    const char *what = _("this sparse matrix");
    g_autoptr(Array) array = array_new(name, ARRAY_SPARSE, 2, triplets->dims, error);
    if (!array)
        return NULL;
    array->row_starts = allocate(triplets->dims[0] + 1, sizeof(int64_t), what, error);
    array->columns =
        array->row_starts ? allocate(triplets->count, sizeof(int32_t), what, error) : NULL;
    array->values = array->columns ? allocate(triplets->count, sizeof(double), what, error) : NULL;
    if (!array->values)
        return NULL;
    g_assert(triplets->entries);
    qsort(triplets->entries, triplets->count, sizeof(Triplet), compare_places);
    size_t stored = 0;
    for (size_t k = 0; k < triplets->count; k++) {
        const Triplet *entry = &triplets->entries[k];
        if (k == 0 || compare_places(entry, entry - 1) != 0) {
            array->row_starts[entry->row + 1]++;
            array->columns[stored++] = entry->column;
        }
        array->values[stored - 1] += entry->value;
    }
    for (size_t row = 0; row < triplets->dims[0]; row++)
        array->row_starts[row + 1] += array->row_starts[row];
    return g_steal_pointer(&array);
}

void triplets_clear(Triplets *triplets)
{
    g_clear_pointer(&triplets->entries, g_free);
}

typedef enum {
    FORMAT,
    SHAPE,
    DATA,
    INDPTR,
    INDICES,
    ROW,
    COL,
    COORDS,
    OFFSETS,
    IS_ARRAY,
    PART_COUNT
} Part;

static const char *const part_names[PART_COUNT] = {
    "format", "shape", "data", "indptr", "indices", "row", "col", "coords", "offsets", "_is_array"};

static bool fail_damaged(GError **error)
{
    return app_fail(error, APP_ERROR_INPUT, _("the parts of a sparse matrix do not fit together"));
}

static bool has_count(const Array *part, size_t count)
{
    return part && array_count(part) == count;
}

/* csr, csc, and bsr, whose data are blocks. */
static bool add_compressed(Triplets *triplets, Array *const *parts, bool by_columns, GError **error)
{
    const Array *data = parts[DATA], *starts = parts[INDPTR];
    const size_t height = data->rank == 3 ? data->dims[1] : 1,
                 width = data->rank == 3 ? data->dims[2] : 1;
    const size_t size = height * width;
    if (size == 0 || !has_count(parts[INDICES], array_count(data) / size) ||
        !has_count(starts, triplets->dims[by_columns] / height + 1))
        return fail_damaged(error);
    for (size_t line = 0; line + 1 < array_count(starts); line++) {
        const double first = array_get(starts, line), end = array_get(starts, line + 1);
        if (!(first >= 0 && first <= end && end <= (double)array_count(parts[INDICES])))
            return fail_damaged(error);
        for (size_t k = (size_t)first * size; k < (size_t)end * size; k++) {
            const size_t along = line * height + k % size / width;
            const double across =
                array_get(parts[INDICES], k / size) * (double)width + (double)(k % width);
            if (!triplets_add(triplets, by_columns ? across : (double)along,
                              by_columns ? (double)along : across, array_get(data, k), error))
                return false;
        }
    }
    return true;
}

static bool add_coordinates(Triplets *triplets, Array *const *parts, GError **error)
{
    const size_t count = array_count(parts[DATA]);
    const bool joined = has_count(parts[COORDS], 2 * count);
    if (!joined && !(has_count(parts[ROW], count) && has_count(parts[COL], count)))
        return fail_damaged(error);
    for (size_t k = 0; k < count; k++)
        if (!triplets_add(triplets, array_get(parts[joined ? COORDS : ROW], k),
                          joined ? array_get(parts[COORDS], count + k) : array_get(parts[COL], k),
                          array_get(parts[DATA], k), error))
            return false;
    return true;
}

static bool add_diagonals(Triplets *triplets, Array *const *parts, GError **error)
{
    const Array *data = parts[DATA];
    if (data->rank != 2 || !has_count(parts[OFFSETS], data->dims[0]))
        return fail_damaged(error);
    /* The ends of a diagonal lie outside the matrix, and mean nothing. */
    for (size_t k = 0; k < array_count(data); k++) {
        const double column = (double)(k % data->dims[1]);
        triplets_add(triplets, column - array_get(parts[OFFSETS], k / data->dims[1]), column,
                     array_get(data, k), NULL);
    }
    return true;
}

static Array *assemble(Array *const *parts, const char *name, GError **error)
{
    if (parts[DATA]->kind == ARRAY_COMPLEX)
        return array_new_skipped(name, SKIP_COMPLEX_SPARSE, 0, NULL);
    g_auto(Triplets) triplets = {0};
    if (!triplets_begin(&triplets, array_get(parts[SHAPE], 0), array_get(parts[SHAPE], 1),
                        array_count(parts[DATA]), error))
        return NULL;
    const char *format = parts[FORMAT]->text;
    const bool added = g_str_equal(format, "coo") ? add_coordinates(&triplets, parts, error)
                       : g_str_equal(format, "dia")
                           ? add_diagonals(&triplets, parts, error)
                           : add_compressed(&triplets, parts, g_str_equal(format, "csc"), error);
    return added ? triplets_finish(&triplets, name, error) : NULL;
}

Array *sparse_from_columns(const char *name, double rows, Array *starts, Array *indices,
                           Array *values, GError **error)
{
    g_autoptr(Array) format = array_new_text(name, ARRAY_TEXT, "csc");
    Array shape = {.kind = ARRAY_REAL,
                   .rank = 1,
                   .dims = {2},
                   .values = (double[]){rows, (double)array_count(starts) - 1}};
    Array *parts[PART_COUNT] = {[FORMAT] = format,
                                [SHAPE] = &shape,
                                [DATA] = values,
                                [INDPTR] = starts,
                                [INDICES] = indices};
    return assemble(parts, name, error);
}

static bool find_parts(const GPtrArray *arrays, Array *format, Array **parts)
{
    const char *const formats[] = {"csr", "csc", "bsr", "coo", "dia", NULL};
    if (format->kind != ARRAY_TEXT || !g_str_has_suffix(format->name, "format") ||
        !g_strv_contains(formats, format->text))
        return false;
    const size_t length = strlen(format->name) - strlen("format");
    parts[FORMAT] = format;
    for (guint i = 0; i < arrays->len; i++) {
        Array *array = arrays->pdata[i];
        if (!array_is_numeric(array) || array->kind == ARRAY_SPARSE ||
            strncmp(array->name, format->name, length) != 0)
            continue;
        for (size_t part = SHAPE; part < PART_COUNT; part++)
            if (g_str_equal(array->name + length, part_names[part]))
                parts[part] = array;
    }
    return parts[DATA] && has_count(parts[SHAPE], 2);
}

bool sparse_gather_scipy(GPtrArray *arrays, GError **error)
{
    for (guint i = 0; i < arrays->len;) {
        Array *parts[PART_COUNT] = {0};
        if (!find_parts(arrays, arrays->pdata[i++], parts))
            continue;
        const size_t length = strlen(parts[FORMAT]->name) - strlen("format");
        g_autofree char *name = g_strndup(parts[FORMAT]->name, length ? length - 1 : 0);
        Array *matrix = assemble(parts, name, error);
        if (!matrix)
            return false;
        for (size_t part = 0; part < PART_COUNT; part++)
            g_ptr_array_remove(arrays, parts[part]);
        g_ptr_array_add(arrays, matrix);
        i = 0;
    }
    return true;
}
