/* MATLAB files up to version 7, through matio. */
#include "app/arrays/filler.h"
#include "app/arrays/sparse.h"
#include "app/formats/mat-layout.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <glib/gstdio.h>
#include <matio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(mat_t, Mat_Close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(matvar_t, Mat_VarFree)

enum {
    DEEPEST = 16,
    MOST_MEMBERS = 256,
};

/* matio has one log for all threads. */
static GMutex library;
static char complaint[200];

static void on_log(int level, char *message)
{
    if (level <= MATIO_LOG_LEVEL_CRITICAL && !*complaint)
        g_strlcpy(complaint, message, sizeof complaint);
}

static GMutexLocker *lock_library(void)
{
    GMutexLocker *locker = g_mutex_locker_new(&library);
    Mat_LogInitFunc("pdncg", on_log);
    *complaint = 0;
    return locker;
}

static bool fail_damaged(GError **error)
{
    g_autofree char *cause = g_utf8_make_valid(*complaint ? complaint : "no cause given", -1);
    return app_fail(error, APP_ERROR_INPUT, "the MATLAB file is truncated or damaged (%s)",
                    g_strstrip(g_strdelimit(cause, "\n", ' ')));
}

static NumberType element_type(enum matio_types type)
{
    switch (type) {
    case MAT_T_DOUBLE:
    case MAT_T_SINGLE:
        return (NumberType){'f', Mat_SizeOf(type)};
    case MAT_T_INT8:
    case MAT_T_INT16:
    case MAT_T_INT32:
    case MAT_T_INT64:
        return (NumberType){'i', Mat_SizeOf(type)};
    default:
        return (NumberType){'u', Mat_SizeOf(type)};
    }
}

static double element_count(const matvar_t *variable)
{
    double count = variable->dims ? 1 : 0;
    for (int axis = 0; variable->dims && axis < variable->rank; axis++)
        count *= (double)variable->dims[axis];
    return count;
}

static double element(const void *data, NumberType type, size_t index)
{
    return number_read(type, (const uint8_t *)data + index * type.size);
}

static bool is_whole(const matvar_t *variable, NumberType type)
{
    return variable->data && number_type_is_known(type) &&
           element_count(variable) * (double)type.size <= (double)variable->nbytes;
}

static Array *convert_dense(const matvar_t *variable, const char *name, GError **error)
{
    const NumberType type = element_type(variable->data_type);
    const mat_complex_split_t parts = variable->isComplex && variable->data
                                          ? *(const mat_complex_split_t *)variable->data
                                          : (mat_complex_split_t){variable->data, NULL};
    if (!is_whole(variable, type) || !parts.Re) {
        fail_damaged(error);
        return NULL;
    }
    g_autoptr(Array) array = array_new(name, parts.Im ? ARRAY_COMPLEX : ARRAY_SMALL,
                                       (size_t)variable->rank, variable->dims, error);
    if (!array)
        return NULL;
    if (!variable->isLogical &&
        (variable->class_type == MAT_C_UINT8 || variable->class_type == MAT_C_UINT16))
        array->full_scale = number_full_scale(type);
    Filler filler = filler_start(array, true);
    for (size_t i = 0, count = array_count(array); i < count; i++)
        if (!filler_put(&filler, element(parts.Re, type, i),
                        parts.Im ? element(parts.Im, type, i) : 0, error))
            return NULL;
    return g_steal_pointer(&array);
}

static bool add_columns(Triplets *triplets, const mat_sparse_t *sparse, NumberType type,
                        GError **error)
{
    for (size_t column = 0; column < triplets->dims[1]; column++) {
        const size_t first = sparse->jc[column], end = sparse->jc[column + 1];
        if (first > end || end > sparse->nir || end > sparse->ndata ||
            (first < end && (!sparse->ir || !sparse->data)))
            return fail_damaged(error);
        for (size_t k = first; k < end; k++)
            if (!triplets_add(triplets, sparse->ir[k], (double)column,
                              element(sparse->data, type, k), error))
                return false;
    }
    return true;
}

static Array *convert_sparse(const matvar_t *variable, const char *name, GError **error)
{
    const mat_sparse_t *sparse = variable->data;
    const NumberType type = element_type(variable->data_type);
    if (variable->isComplex)
        return array_new_text(name, ARRAY_SKIPPED, "complex sparse matrix");
    if (!sparse || !sparse->jc || variable->rank != 2 || sparse->njc <= variable->dims[1] ||
        !number_type_is_known(type)) {
        fail_damaged(error);
        return NULL;
    }
    g_auto(Triplets) triplets = {0};
    return triplets_begin(&triplets, (double)variable->dims[0], (double)variable->dims[1],
                          sparse->ndata, error) &&
                   add_columns(&triplets, sparse, type, error)
               ? triplets_finish(&triplets, name, error)
               : NULL;
}

static Array *convert_text(const matvar_t *variable, const char *name)
{
    const NumberType type = {'u', Mat_SizeOf(variable->data_type)};
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; is_whole(variable, type) && i < (size_t)element_count(variable); i++) {
        const double code = element(variable->data, type, i);
        g_string_append_c(text, (char)(code < 128 ? code : '?'));
    }
    return array_new_text(name, ARRAY_TEXT, text->str);
}

static bool is_container(const matvar_t *variable)
{
    return variable->class_type == MAT_C_STRUCT || variable->class_type == MAT_C_CELL;
}

/* NULL for a variable that we read. */
static const char *reason_to_skip(const matvar_t *variable)
{
    const enum matio_classes class = variable->class_type;
    if (class == MAT_C_OBJECT || class > MAT_C_UINT64 ||
        (class == MAT_C_EMPTY && element_count(variable) > 0))
        return "object";
    if (class == MAT_C_EMPTY || element_count(variable) == 0)
        return "empty";
    if (is_container(variable) && element_count(variable) > MOST_MEMBERS)
        return "large cell or struct array";
    return variable->rank > ARRAY_MAX_RANK ? "more than four axes" : NULL;
}

static bool add_variable(DataFile *file, matvar_t *variable, const char *name, int depth,
                         GError **error);

static bool add_members(DataFile *file, matvar_t *variable, const char *name, int depth,
                        GError **error)
{
    const bool is_cell = variable->class_type == MAT_C_CELL;
    const size_t count = (size_t)element_count(variable),
                 fields = is_cell ? 1 : Mat_VarGetNumberOfFields(variable);
    char *const *names = is_cell ? NULL : Mat_VarGetStructFieldnames(variable);
    for (size_t i = 0; variable->data && depth < DEEPEST && i < count * fields; i++) {
        matvar_t *member = is_cell ? Mat_VarGetCell(variable, (int)i)
                                   : Mat_VarGetStructFieldByIndex(variable, i % fields, i / fields);
        g_autoptr(GString) path = g_string_new(name);
        if (is_cell || count > 1)
            g_string_append_printf(path, is_cell ? "{%zu}" : "(%zu)", i / fields + 1);
        if (names && names[i % fields])
            g_string_append_printf(path, ".%s", names[i % fields]);
        if (member && !add_variable(file, member, path->str, depth + 1, error))
            return false;
    }
    return true;
}

static bool add_variable(DataFile *file, matvar_t *variable, const char *name, int depth,
                         GError **error)
{
    const char *reason = reason_to_skip(variable);
    if (!reason && is_container(variable))
        return add_members(file, variable, name, depth, error);
    Array *array = reason ? array_new_text(name, ARRAY_SKIPPED, reason)
                   : variable->class_type == MAT_C_CHAR   ? convert_text(variable, name)
                   : variable->class_type == MAT_C_SPARSE ? convert_sparse(variable, name, error)
                                                          : convert_dense(variable, name, error);
    if (array)
        g_ptr_array_add(file->arrays, array);
    return array != NULL;
}

static bool load_variable(mat_t *mat, matvar_t *variable, GError **error)
{
    const double size = is_container(variable) || variable->class_type == MAT_C_SPARSE
                            ? 0
                            : (double)Mat_SizeOfClass(variable->class_type) + 1;
    if (!app_check_memory(element_count(variable) * size * (variable->isComplex ? 2 : 1),
                          "a variable", error))
        return false;
    *complaint = 0;
    /* An object among a struct's fields draws a complaint, and the other fields are still good. */
    const bool loaded = Mat_VarReadDataAll(mat, variable) == 0 && !*complaint;
    return loaded || is_container(variable) || fail_damaged(error);
}

bool read_mat(const Input *input, GError **error)
{
    size_t expected = 0, found = 0;
    if (!mat_count_variables(input->bytes, input->size, &expected, error))
        return false;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = lock_library();
    g_autoptr(mat_t) mat = Mat_Open(input->file->path, MAT_ACC_RDONLY);
    if (!mat)
        return fail_damaged(error);
    for (;; found++) {
        if (g_cancellable_set_error_if_cancelled(input->cancellable, error))
            return false;
        g_autoptr(matvar_t) variable = Mat_VarReadNextInfo(mat);
        if (!variable)
            break;
        /* MATLAB keeps the insides of objects in a variable with no name. */
        if (!variable->name || !*variable->name)
            continue;
        if ((!reason_to_skip(variable) && !load_variable(mat, variable, error)) ||
            !add_variable(input->file, variable, variable->name, 0, error))
            return false;
    }
    if (found < expected)
        return fail_damaged(error);
    return input->file->arrays->len > 0 ||
           app_fail(error, APP_ERROR_INPUT, "the file holds no variables");
}

static bool put_variable(const char *path, const Raster *raster, double *by_columns)
{
    size_t dims[] = {raster->is_signal ? raster->width : raster->height,
                     raster->is_signal ? 1 : raster->width};
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = lock_library();
    g_autoptr(mat_t) mat =
        Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by pdNCG Workbench", MAT_FT_MAT5);
    g_autoptr(matvar_t) variable =
        Mat_VarCreate("x", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dims, by_columns, MAT_F_DONT_COPY_DATA);
    return mat && variable && Mat_VarWrite(mat, variable, MAT_COMPRESSION_NONE) == 0;
}

bool write_mat(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    const size_t n = raster->height * raster->width;
    g_autofree double *by_columns = g_new(double, n);
    for (size_t i = 0; i < n; i++)
        by_columns[i % raster->width * raster->height + i / raster->width] = raster->values[i];
    /* matio does not check its writes, so see that everything arrived. */
    const size_t headers = 184;
    GStatBuf status;
    return (put_variable(temporary, raster, by_columns) && g_stat(temporary, &status) == 0 &&
            (size_t)status.st_size >= headers + n * sizeof(double)) ||
           output_fail_errno(error);
}
