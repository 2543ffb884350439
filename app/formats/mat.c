/* MATLAB files up to version 7, through matio. */
#include "app/arrays/filler.h"
#include "app/arrays/sparse.h"
#include "app/arrays/stack.h"
#include "app/formats/mat-layout.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <glib/gstdio.h>
#include <matio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(mat_t, Mat_Close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(matvar_t, Mat_VarFree)

enum {
    DEEPEST = 16,
    MAX_AXES = 64,
};

/* matio has one log for all threads. */
static GMutex library;
static char complaint[200];

static void on_log(int level, const char *message)
{
    if (level <= MATIO_LOG_LEVEL_CRITICAL && !*complaint)
        g_strlcpy(complaint, message, sizeof complaint);
}

/* For older versions of matio, in which the message is not const. */
G_GNUC_UNUSED static void on_mutable_log(int level, char *message)
{
    on_log(level, message);
}

typedef int (*ConstLogInit)(const char *, void (*)(int, const char *));

static GMutexLocker *lock_library(void)
{
    GMutexLocker *locker = g_mutex_locker_new(&library);
    Mat_LogInitFunc("pdncg", _Generic(&Mat_LogInitFunc, ConstLogInit
                                      : on_log, default
                                      : on_mutable_log));
    *complaint = 0;
    return locker;
}

static bool fail_damaged(GError **error)
{
    g_autofree char *cause = g_utf8_make_valid(*complaint ? complaint : _("no cause given"), -1);
    return app_fail(error, APP_ERROR_INPUT, _("the MATLAB file is truncated or damaged (%s)"),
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

/* Returns the rank. */
static size_t shape_of(const matvar_t *variable, size_t dims[MAX_AXES])
{
    const size_t rank = variable->dims ? (size_t)CLAMP(variable->rank, 0, MAX_AXES) : 0;
    for (size_t axis = 0; axis < rank; axis++)
        dims[axis] = variable->dims[axis];
    return variable->rank > MAX_AXES ? MAX_AXES : shape_fit(rank, dims);
}

static Array *skipped(const matvar_t *variable, const char *name, SkipReason reason)
{
    size_t dims[MAX_AXES];
    const size_t rank = shape_of(variable, dims);
    return array_new_skipped(name, reason, reason == SKIP_EMPTY || reason == SKIP_OBJECT ? 0 : rank,
                             dims);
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
    size_t dims[MAX_AXES];
    const size_t rank = shape_of(variable, dims);
    g_autoptr(Array) array =
        array_new(name, parts.Im ? ARRAY_COMPLEX : ARRAY_SMALL, rank, dims, error);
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
        return skipped(variable, name, SKIP_COMPLEX_SPARSE);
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

static bool must_skip(const matvar_t *variable, SkipReason *reason)
{
    const enum matio_classes class = variable->class_type;
    if (class == MAT_C_OBJECT || class > MAT_C_UINT64 ||
        (class == MAT_C_EMPTY && element_count(variable) > 0))
        *reason = SKIP_OBJECT;
    else if (class == MAT_C_EMPTY || element_count(variable) == 0)
        *reason = SKIP_EMPTY;
    else if (!is_container(variable) && shape_of(variable, (size_t[MAX_AXES]){0}) > ARRAY_MAX_RANK)
        *reason = SKIP_TOO_MANY_AXES;
    else
        return false;
    return true;
}

static bool add_variable(GPtrArray *arrays, matvar_t *variable, const char *name, int depth,
                         GError **error);

/* Of all the cells, or with `field` of all the elements of a struct array. */
static bool add_members(GPtrArray *arrays, matvar_t *variable, const char *name, const char *field,
                        size_t field_index, int depth, GError **error)
{
    const size_t count = (size_t)element_count(variable);
    g_autofree char *whole = g_strjoin(".", name, field, NULL);
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)array_free);
    for (size_t i = 0; i < count; i++) {
        matvar_t *member = field ? Mat_VarGetStructFieldByIndex(variable, field_index, i)
                                 : Mat_VarGetCell(variable, (int)i);
        g_autofree char *path = !field      ? g_strdup_printf("%s{%zu}", name, i + 1)
                                : count > 1 ? g_strdup_printf("%s(%zu).%s", name, i + 1, field)
                                            : g_strdup(whole);
        if (!member)
            g_ptr_array_add(members, array_new_skipped(path, SKIP_OBJECT, 0, NULL));
        else if (!add_variable(members, member, path, depth + 1, error))
            return false;
    }
    return stack_add_cells(arrays, whole, members, count, error);
}

static bool add_container(GPtrArray *arrays, matvar_t *variable, const char *name, int depth,
                          GError **error)
{
    if (variable->class_type == MAT_C_CELL)
        return add_members(arrays, variable, name, NULL, 0, depth, error);
    char *const *fields = Mat_VarGetStructFieldnames(variable);
    for (size_t i = 0; fields && i < Mat_VarGetNumberOfFields(variable); i++)
        if (!add_members(arrays, variable, name, fields[i] ? fields[i] : "", i, depth, error))
            return false;
    return true;
}

static bool add_variable(GPtrArray *arrays, matvar_t *variable, const char *name, int depth,
                         GError **error)
{
    SkipReason reason = depth < DEEPEST ? SKIP_EMPTY : SKIP_TOO_DEEP;
    const bool skip = must_skip(variable, &reason);
    if (!skip && is_container(variable) && variable->data && depth < DEEPEST)
        return add_container(arrays, variable, name, depth, error);
    Array *array = skip || is_container(variable)         ? skipped(variable, name, reason)
                   : variable->class_type == MAT_C_CHAR   ? convert_text(variable, name)
                   : variable->class_type == MAT_C_SPARSE ? convert_sparse(variable, name, error)
                                                          : convert_dense(variable, name, error);
    if (array)
        g_ptr_array_add(arrays, array);
    return array != NULL;
}

static bool load_variable(mat_t *mat, matvar_t *variable, GError **error)
{
    const double size = is_container(variable) || variable->class_type == MAT_C_SPARSE
                            ? 0
                            : (double)Mat_SizeOfClass(variable->class_type) + 1;
    if (!app_check_memory(element_count(variable) * size * (variable->isComplex ? 2 : 1),
                          _("a variable"), error))
        return false;
    *complaint = 0;
    /* An object among a struct's fields draws a complaint, and the other fields are still good. */
    const bool loaded = Mat_VarReadDataAll(mat, variable) == 0 && !*complaint;
    return loaded || is_container(variable) || fail_damaged(error);
}

static bool read_variable(DataFile *file, mat_t *mat, matvar_t *variable, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if ((must_skip(variable, &(SkipReason){0}) || load_variable(mat, variable, &cause)) &&
        add_variable(file->arrays, variable, variable->name, 0, &cause))
        return true;
    if (g_error_matches(cause, APP_ERROR, APP_ERROR_LIMIT))
        return data_file_add(file, skipped(variable, variable->name, SKIP_TOO_LARGE));
    g_propagate_error(error, g_steal_pointer(&cause));
    return false;
}

static bool read_variables(const Input *input, const char *path, size_t expected, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = lock_library();
    g_autoptr(mat_t) mat = Mat_Open(path, MAT_ACC_RDONLY);
    for (size_t found = 0; found < expected; found++) {
        if (g_cancellable_set_error_if_cancelled(input->cancellable, error))
            return false;
        g_autoptr(matvar_t) variable = mat ? Mat_VarReadNextInfo(mat) : NULL;
        if (!variable)
            return fail_damaged(error);
        /* MATLAB keeps the insides of objects in a variable with no name. */
        if (variable->name && *variable->name && !read_variable(input->file, mat, variable, error))
            return false;
    }
    return true;
}

/* matio reads only files, so the mended bytes go through one. */
static bool read_mended(const Input *input, size_t expected, GError **error)
{
    g_autofree char *path = NULL;
    const int descriptor = g_file_open_tmp("pdncg-XXXXXX.mat", &path, NULL);
    FILE *copy = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (copy)
        mat_write_mended(input->bytes, input->size, copy);
    const bool read = copy && output_close(copy, NULL)
                          ? read_variables(input, path, expected, error)
                          : app_fail(error, APP_ERROR_INPUT,
                                     _("Octave's sparse logical matrices need a temporary file, "
                                       "and none can be written; save double(A) instead"));
    if (path)
        g_unlink(path);
    return read;
}

bool read_mat(const Input *input, GError **error)
{
    DataFile *file = input->file;
    g_autoptr(GPtrArray) objects = g_ptr_array_new_with_free_func(g_free);
    MatOutline outline = {.objects = objects};
    if (!mat_outline(input->bytes, input->size, &outline, error) ||
        !(outline.needs_mending ? read_mended(input, outline.variables, error)
                                : read_variables(input, file->path, outline.variables, error)))
        return false;
    for (guint i = 0; i < objects->len; i++)
        if (!data_file_find(file, objects->pdata[i]))
            data_file_add(file, array_new_skipped(objects->pdata[i], SKIP_OBJECT, 0, NULL));
    return file->arrays->len > 0 ||
           app_fail(error, APP_ERROR_INPUT, _("the file holds no variables"));
}

static bool put_variable(const char *path, const Raster *raster, mat_complex_split_t parts)
{
    size_t dims[ARRAY_MAX_RANK] = {1, 1};
    const size_t rank = raster_shape(raster, dims);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = lock_library();
    g_autoptr(mat_t) mat =
        Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by pdNCG Workbench", MAT_FT_MAT5);
    g_autoptr(matvar_t) variable =
        Mat_VarCreate("x", MAT_C_DOUBLE, MAT_T_DOUBLE, (int)MAX(rank, 2), dims,
                      raster->is_complex ? &parts : parts.Re,
                      MAT_F_DONT_COPY_DATA | (raster->is_complex ? MAT_F_COMPLEX : 0));
    return mat && variable && Mat_VarWrite(mat, variable, MAT_COMPRESSION_NONE) == 0;
}

/* matio does not check its writes, so see that everything arrived. */
static bool is_written_whole(const char *path, size_t values)
{
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(path, false, NULL);
    const size_t size = mapped ? g_mapped_file_get_length(mapped) : 0;
    return size > values * sizeof(double) &&
           mat_outline((const uint8_t *)g_mapped_file_get_contents(mapped), size, &(MatOutline){0},
                       NULL);
}

bool write_mat(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    const size_t slices = raster_slices(raster), height = raster->height, width = raster->width;
    const size_t pixels = raster_pixels(raster), count = pixels * raster_channels(raster);
    const size_t values = count * (raster->is_complex ? 2 : 1);
    if (values * sizeof(double) >= G_MAXINT32)
        return app_fail(error, APP_ERROR_LIMIT, _("MATLAB's format holds at most 2 GiB; use .npy"));
    g_autofree double *by_columns = allocate(values, sizeof(double), _("this result"), error);
    if (!by_columns)
        return false;
    for (size_t i = 0; i < values; i++) {
        const size_t pixel =
            (i % slices * height + i / slices % height) * width + i / slices / height % width;
        by_columns[i] = raster_part(raster, pixel, i % count / pixels, i / count);
    }
    return (put_variable(temporary, raster,
                         (mat_complex_split_t){by_columns, by_columns + count}) &&
            is_written_whole(temporary, values)) ||
           output_fail_errno(error);
}
