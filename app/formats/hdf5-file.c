/* HDF5, and with it MATLAB 7.3. matio cannot read a 7.3 file written by h5py, whose class names
 * are padded differently from MATLAB's, so these go straight to the HDF5 library. */
#include "app/arrays/filler.h"
#include "app/arrays/sparse.h"
#include "app/formats/readers.h"

#include <hdf5.h>
#include <string.h>

enum {
    CHUNK = 1 << 22, /* numbers read at once */
    LONGEST_TEXT = 256,
};

typedef hid_t Handle;

static void close_handle(Handle handle)
{
    if (handle >= 0)
        H5Idec_ref(handle);
}

G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Handle, close_handle, H5I_INVALID_HID)

typedef struct {
    const Input *input;
    bool is_matlab; /* which stores an array with its axes reversed */
    GError *failure;
} Walk;

static bool fail_damaged(Walk *walk)
{
    return app_fail(&walk->failure, APP_ERROR_INPUT,
                    "the file is truncated or damaged, or uses an unknown compression");
}

/* Leaves `value` as it is unless the attribute is one value of that type. */
static void read_attribute(hid_t object, const char *name, hid_t type, void *value)
{
    g_auto(Handle) attribute = H5Aopen(object, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1)
        H5Aread(attribute, type, value);
}

static bool has_class(hid_t object, const char *wanted)
{
    char class[32] = {0};
    g_auto(Handle) type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, sizeof class);
    read_attribute(object, "MATLAB_class", type, class);
    return g_str_equal(class, wanted);
}

/* How to hold one element as doubles: a pair for two floats, and invalid for what is no number. */
static hid_t memory_type(hid_t stored)
{
    const H5T_class_t class = H5Tget_class(stored);
    if (class == H5T_INTEGER || class == H5T_FLOAT || class == H5T_ENUM)
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    if (class != H5T_COMPOUND || H5Tget_nmembers(stored) != 2)
        return H5I_INVALID_HID;
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    bool is_complex = true;
    for (unsigned part = 0; part < 2; part++) {
        char *name = H5Tget_member_name(stored, part);
        is_complex = is_complex && name && *name == "ri"[part] &&
                     H5Tinsert(pair, name, part * sizeof(double), H5T_NATIVE_DOUBLE) >= 0;
        H5free_memory(name);
    }
    if (!is_complex)
        close_handle(pair);
    return is_complex ? pair : H5I_INVALID_HID;
}

/* A slab of the first axis at a time, so that byte patterns are never all held as doubles. */
static bool fill(Walk *walk, hid_t dataset, hid_t type, Array *array)
{
    g_auto(Handle) space = H5Dget_space(dataset);
    hsize_t start[ARRAY_MAX_RANK] = {0}, count[ARRAY_MAX_RANK] = {1};
    H5Sget_simple_extent_dims(space, count, NULL);
    const size_t parts = array->kind == ARRAY_COMPLEX ? 2 : 1, length = count[0];
    const size_t slice = array_count(array) / length, step = CLAMP(CHUNK / slice, 1, length);
    g_autofree double *slab =
        allocate(step * slice, parts * sizeof *slab, "a variable", &walk->failure);
    Filler filler = filler_start(array, walk->is_matlab);
    for (; slab && start[0] < length; start[0] += step) {
        count[0] = MIN(step, length - start[0]);
        g_auto(Handle) memory = H5Screate_simple((int)array->rank, count, NULL);
        if (array->rank > 0)
            H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
        if (H5Dread(dataset, type, memory, space, H5P_DEFAULT, slab) < 0)
            return fail_damaged(walk);
        for (size_t i = 0; i < count[0] * slice; i++)
            if (!filler_put(&filler, slab[parts * i], slab[parts * i + parts - 1], &walk->failure))
                return false;
        if (g_cancellable_set_error_if_cancelled(walk->input->cancellable, &walk->failure))
            return false;
    }
    return slab != NULL;
}

static Array *to_text(const Array *codes)
{
    char text[LONGEST_TEXT + 1] = {0};
    for (size_t i = 0; i < MIN(array_count(codes), LONGEST_TEXT); i++)
        text[i] = (char)(array_get(codes, i) >= 0 && array_get(codes, i) < 128 ? array_get(codes, i)
                                                                               : '?');
    return array_new_text(codes->name, ARRAY_TEXT, text);
}

static Array *read_dataset(Walk *walk, hid_t dataset, const char *name)
{
    g_auto(Handle) space = H5Dget_space(dataset), stored = H5Dget_type(dataset),
                   type = memory_type(stored);
    g_auto(Handle) storage = H5Dget_create_plist(dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    if (type < 0 || H5Aexists(dataset, "MATLAB_object_decode") > 0)
        return array_new_text(name, ARRAY_SKIPPED, "not numeric");
    if (H5Aexists(dataset, "MATLAB_empty") > 0 || H5Sget_simple_extent_npoints(space) <= 0)
        return array_new_text(name, ARRAY_SKIPPED, "empty");
    if (rank < 0 || rank > ARRAY_MAX_RANK)
        return array_new_text(name, ARRAY_SKIPPED, "more than four axes");
    if (H5Pget_external_count(storage) > 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
        return array_new_text(name, ARRAY_SKIPPED, "stored in another file");
    hsize_t lengths[ARRAY_MAX_RANK] = {0};
    size_t dims[ARRAY_MAX_RANK] = {0};
    H5Sget_simple_extent_dims(space, lengths, NULL);
    for (int axis = 0; axis < rank; axis++)
        dims[axis] = lengths[walk->is_matlab ? rank - 1 - axis : axis];
    g_autoptr(Array) array =
        array_new(name, H5Tget_class(type) == H5T_COMPOUND ? ARRAY_COMPLEX : ARRAY_SMALL,
                  (size_t)rank, dims, &walk->failure);
    if (!array || !fill(walk, dataset, type, array))
        return NULL;
    if (H5Tget_class(stored) == H5T_INTEGER && H5Tget_sign(stored) == H5T_SGN_NONE &&
        !has_class(dataset, "logical"))
        array->full_scale = number_full_scale((NumberType){'u', H5Tget_size(stored)});
    return has_class(dataset, "char") ? to_text(array) : g_steal_pointer(&array);
}

/* MATLAB's compressed columns are SciPy's "csc" under other names. */
static const char *scipy_name(const char *name)
{
    if (g_str_equal(name, "ir"))
        return "indices";
    return g_str_equal(name, "jc") ? "indptr" : name;
}

static bool add_sparse_header(Walk *walk, hid_t group, const char *name)
{
    g_autofree char *format = g_strconcat(name, ".format", NULL),
                    *sizes = g_strconcat(name, ".shape", NULL);
    Array *shape = array_new(sizes, ARRAY_REAL, 1, (size_t[]){2}, &walk->failure);
    if (!shape)
        return false;
    g_auto(Handle) starts = H5Dopen2(group, "jc", H5P_DEFAULT), space = H5Dget_space(starts);
    read_attribute(group, "MATLAB_sparse", H5T_NATIVE_DOUBLE, shape->values);
    shape->values[1] = (double)H5Sget_simple_extent_npoints(space) - 1;
    g_ptr_array_add(walk->input->file->arrays, shape);
    g_ptr_array_add(walk->input->file->arrays, array_new_text(format, ARRAY_TEXT, "csc"));
    return true;
}

static herr_t visit(hid_t root, const char *path, const H5L_info_t *link, void *data)
{
    Walk *walk = data;
    /* Under "#refs#" and "#subsystem#" are the insides of cells and objects. */
    if (link->type != H5L_TYPE_HARD || *path == '#')
        return 0;
    g_auto(Handle) object = H5Oopen(root, path, H5P_DEFAULT);
    g_autofree char *folder = g_path_get_dirname(path), *leaf = g_path_get_basename(path);
    const bool in_sparse = H5Aexists_by_name(root, folder, "MATLAB_sparse", H5P_DEFAULT) > 0;
    g_autofree char *name =
        in_sparse ? g_strconcat(folder, "/", scipy_name(leaf), NULL) : g_strdup(path);
    g_strdelimit(name, "/", '.');
    if (object < 0)
        return -1;
    if (H5Iget_type(object) != H5I_DATASET)
        return H5Aexists(object, "MATLAB_sparse") <= 0 || add_sparse_header(walk, object, name)
                   ? 0
                   : -1;
    Array *array = read_dataset(walk, object, name);
    if (array)
        g_ptr_array_add(walk->input->file->arrays, array);
    return array ? 0 : -1;
}

bool read_hdf5(const Input *input, GError **error)
{
    /* HDF5 is safe for threads only if it was built so. */
    static GMutex library;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&library);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    Walk walk = {input, input->file->format == FORMAT_MAT};
    g_auto(Handle) file = H5Fopen(input->file->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file >= 0 && H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit, &walk) >= 0)
        return sparse_gather_scipy(input->file->arrays, error);
    if (!walk.failure)
        fail_damaged(&walk);
    g_propagate_error(error, walk.failure);
    return false;
}
