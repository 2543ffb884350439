/* HDF5, and with it MATLAB 7.3 and Octave's -hdf5. matio cannot read a 7.3 file written by h5py,
 * whose class names are padded differently from MATLAB's, so these go straight to the library. */
#include "app/arrays/sparse.h"
#include "app/arrays/stack.h"
#include "app/formats/hdf5/hdf5-dataset.h"
#include "app/formats/hdf5/hdf5-lzf.h"
#include "app/formats/hdf5/ismrmrd.h"
#include "app/formats/readers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    DEEPEST = 32,
    SIGNATURE = 8,
};

typedef struct {
    const Input *input;
    GHashTable *entered; /* the addresses of groups, since links can run in a circle */
    size_t *cells_left;  /* and so can the references of cells */
    GPtrArray *arrays;
    const char *name;
    int depth;
    GError **error;
} Place;

static bool add_object(const Place *place, hid_t object);

static bool add_array(const Place *place, Array *array)
{
    if (array)
        g_ptr_array_add(place->arrays, array);
    return array != NULL;
}

static bool add_skipped(const Place *place, SkipReason reason)
{
    return add_array(place, array_new_skipped(place->name, reason, 0, NULL));
}

static bool add_inner(Place place, GPtrArray *arrays, const char *name, hid_t object)
{
    place.arrays = arrays;
    place.name = name;
    place.depth++;
    return object >= 0 ? add_object(&place, object) : hdf5_fail_damaged(place.error);
}

/* The parts of a sparse matrix and of a stack cannot stay in the file. */
static Input reading_whole(const Input *input)
{
    return (Input){input->file, input->bytes, input->size, input->cancellable};
}

static Array *read_part(const Place *place, hid_t group, const char *part)
{
    g_auto(Hdf5Handle) dataset = H5Dopen2(group, part, H5P_DEFAULT);
    const Input whole = reading_whole(place->input);
    return dataset < 0 ? array_new_skipped(place->name, SKIP_EMPTY, 0, NULL)
                       : hdf5_read_dataset(&whole, dataset, place->name, place->error);
}

static bool add_sparse(const Place *place, hid_t group, double rows, const char *starts_name,
                       const char *indices_name)
{
    g_autoptr(Array) starts = read_part(place, group, starts_name);
    g_autoptr(Array) indices = starts ? read_part(place, group, indices_name) : NULL;
    g_autoptr(Array) values = indices ? read_part(place, group, "data") : NULL;
    if (!values)
        return false;
    /* A matrix of zeros has no values. */
    const Array *parts[] = {values, indices, starts};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (!array_is_numeric(parts[i]))
            return add_skipped(place, parts[i]->skip);
    return add_array(place,
                     sparse_from_columns(place->name, rows, starts, indices, values, place->error));
}

/* One step only, so that it cannot lead on into another file. */
static bool add_link_target(const Place *place, hid_t group, const char *leaf, const char *name)
{
    g_auto(Hdf5Handle) access = H5Pcreate(H5P_LINK_ACCESS);
    H5Pset_nlinks(access, 1);
    g_auto(Hdf5Handle) target = H5Oopen(group, leaf, access);
    return H5Iget_type(target) == H5I_DATASET
               ? add_inner(*place, place->arrays, name, target)
               : add_array(place, array_new_skipped(name, SKIP_ELSEWHERE, 0, NULL));
}

static herr_t visit_link(hid_t group, const char *leaf, const H5L_info_t *link, void *data)
{
    const Place *place = data;
    /* Under "#refs#" and "#subsystem#" are the insides of cells and objects. A soft link is only
     * another name, but in Data Exchange the name gives the meaning. */
    if ((*leaf == '#' && place->input->file->format == FORMAT_MAT) ||
        (link->type == H5L_TYPE_SOFT && !g_str_equal(place->name, "exchange")))
        return 0;
    g_autofree char *name = g_strconcat(place->name, *place->name ? "." : "", leaf, NULL);
    if (link->type == H5L_TYPE_SOFT)
        return !add_link_target(place, group, leaf, name);
    if (link->type != H5L_TYPE_HARD)
        return !add_array(place, array_new_skipped(name, SKIP_ELSEWHERE, 0, NULL));
    g_auto(Hdf5Handle) object = H5Oopen(group, leaf, H5P_DEFAULT);
    /* The union begins with the address in every version of the library. */
    if (H5Iget_type(object) == H5I_GROUP &&
        !g_hash_table_add(place->entered, g_memdup2(&link->u, sizeof(gint64))))
        return 0;
    return add_inner(*place, place->arrays, name, object) ? 0 : 1;
}

static bool add_members(const Place *place, hid_t group)
{
    const herr_t status =
        H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_link, (void *)place);
    return status == 0 || (status < 0 && hdf5_fail_damaged(place->error));
}

/* Opens cell `index` of the `count` in a container. */
typedef hid_t (*OpenCell)(hid_t container, size_t count, size_t index, const void *data);

static bool add_cells(const Place *place, hid_t container, size_t count, bool is_field,
                      OpenCell open_cell, const void *data)
{
    if (count > *place->cells_left)
        return hdf5_fail_damaged(place->error);
    *place->cells_left -= count;
    const Input whole = reading_whole(place->input);
    Place inside = *place;
    inside.input = &whole;
    const char *field = is_field ? strrchr(place->name, '.') : NULL;
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)array_free);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *name = field ? g_strdup_printf("%.*s(%zu)%s", (int)(field - place->name),
                                                        place->name, i + 1, field)
                                      : g_strdup_printf("%s{%zu}", place->name, i + 1);
        g_auto(Hdf5Handle) cell = open_cell(container, count, i, data);
        if (!add_inner(inside, members, name, cell))
            return false;
    }
    return stack_add_cells(place->arrays, place->name, members, count, place->error);
}

static hid_t open_reference(hid_t dataset, G_GNUC_UNUSED size_t count, size_t index,
                            const void *data)
{
    return H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, (const hobj_ref_t *)data + index);
}

/* A cell array, or with no class one field of a struct array. */
static bool add_matlab_cells(const Place *place, hid_t dataset)
{
    g_auto(Hdf5Handle) space = H5Dget_space(dataset);
    const size_t count = (size_t)MAX(0, H5Sget_simple_extent_npoints(space));
    g_autofree hobj_ref_t *references =
        allocate(count, sizeof *references, _("a variable"), place->error);
    if (!references)
        return false;
    if (H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references) < 0)
        return hdf5_fail_damaged(place->error);
    return add_cells(place, dataset, count, !hdf5_has_matlab_class(dataset, "cell"), open_reference,
                     references);
}

/* Named _0, _1 and so on, with as many digits as their count has. */
static hid_t open_octave_cell(hid_t group, size_t count, size_t index,
                              G_GNUC_UNUSED const void *data)
{
    char name[32];
    for (int digits = g_snprintf(name, sizeof name, "%zu", count); digits > 0; digits--) {
        g_snprintf(name, sizeof name, "_%0*zu", digits, index);
        if (H5Lexists(group, name, H5P_DEFAULT) > 0)
            return H5Oopen(group, name, H5P_DEFAULT);
    }
    return H5I_INVALID_HID;
}

/* A group of its `type` and its `value`. */
static bool add_octave_variable(const Place *place, hid_t group)
{
    g_autoptr(Array) type = read_part(place, group, "type");
    g_auto(Hdf5Handle) value = H5Oopen(group, "value", H5P_DEFAULT);
    if (!type || type->kind != ARRAY_TEXT || value < 0)
        return type && add_skipped(place, SKIP_OBJECT);
    const bool is_group = H5Iget_type(value) == H5I_GROUP;
    H5G_info_t info;
    if (is_group && g_str_equal(type->text, "cell") && H5Gget_info(value, &info) >= 0 &&
        info.nlinks > 0)
        return add_cells(place, value, info.nlinks - 1, false, open_octave_cell, NULL);
    if (is_group && g_str_has_prefix(type->text, "sparse")) {
        g_autoptr(Array) rows = read_part(place, value, "nr");
        return rows && add_sparse(place, value, array_is_numeric(rows) ? array_get(rows, 0) : 0,
                                  "cidx", "ridx");
    }
    if (is_group && !g_str_has_suffix(type->text, "struct"))
        return add_skipped(place, SKIP_OBJECT);
    if (is_group || !g_str_has_suffix(type->text, "string"))
        return add_inner(*place, place->arrays, place->name, value);
    g_autoptr(Array) codes = read_part(place, group, "value");
    return codes && add_array(place, array_is_numeric(codes) ? hdf5_codes_to_text(codes)
                                                             : g_steal_pointer(&codes));
}

static bool add_object(const Place *place, hid_t object)
{
    if (place->depth > DEEPEST)
        return add_skipped(place, SKIP_TOO_DEEP);
    if (H5Aexists(object, "MATLAB_object_decode") > 0)
        return add_skipped(place, SKIP_OBJECT);
    if (H5Iget_type(object) == H5I_DATASET) {
        g_auto(Hdf5Handle) type = H5Dget_type(object);
        if (place->input->file->format == FORMAT_MAT && H5Tequal(type, H5T_STD_REF_OBJ) > 0)
            return add_matlab_cells(place, object);
        if (readouts_are_in(object))
            return ismrmrd_add_arrays(place->input, object, place->name, place->arrays,
                                      place->error);
        return add_array(place, hdf5_read_dataset(place->input, object, place->name, place->error));
    }
    if (H5Iget_type(object) != H5I_GROUP)
        return true;
    if (H5Aexists(object, "OCTAVE_NEW_FORMAT") > 0)
        return add_octave_variable(place, object);
    if (H5Aexists(object, "MATLAB_sparse") <= 0)
        return add_members(place, object);
    double rows = 0;
    hdf5_read_attribute(object, "MATLAB_sparse", H5T_NATIVE_DOUBLE, &rows);
    return add_sparse(place, object, rows, "jc", "ir");
}

/* Only their attributes tell that MATLAB or Octave wrote the variables, with the axes reversed. */
static herr_t find_writer(hid_t root, const char *leaf, const H5L_info_t *link, void *data)
{
    DataFile *file = data;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    if (H5Aexists_by_name(root, leaf, "OCTAVE_NEW_FORMAT", H5P_DEFAULT) > 0)
        file->format_title = _("Octave HDF5 file");
    else if (H5Aexists_by_name(root, leaf, "MATLAB_class", H5P_DEFAULT) > 0)
        file->format_title = _("MATLAB 7.3 file");
    else
        return 0;
    file->format = FORMAT_MAT;
    return 1;
}

/* After a user block, whose size is 0, 512, 1024, 2048 and so on. */
static const uint8_t *find_superblock(const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at + 2 * (size_t)SIGNATURE <= size; at = MAX(512, 2 * at))
        if (memcmp(bytes + at, "\x89HDF\r\n\x1a\n", SIGNATURE) == 0)
            return bytes + at;
    return NULL;
}

bool looks_like_hdf5(const uint8_t *bytes, size_t size)
{
    return find_superblock(bytes, size) || (size >= 4 && memcmp(bytes, "\x89HDF", 4) == 0);
}

/* From version 3, the superblock has flags that a writer sets until it closes the file. */
static bool fail_to_open(const Input *input, GError **error)
{
    const uint8_t *superblock = find_superblock(input->bytes, input->size);
    if (superblock && superblock[SIGNATURE] >= 3 && superblock[SIGNATURE + 3] != 0)
        return app_fail(error, APP_ERROR_INPUT,
                        _("the file is locked: close it in the program that writes it, or if that "
                          "has crashed, run h5clear -s on it"));
    return hdf5_fail_damaged(error);
}

static bool read_unlocked(const Input *input, GError **error)
{
    /* HDF5 is safe for threads only if it was built so. */
    static GMutex library;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&library);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hdf5_add_lzf();
    g_auto(Hdf5Handle) access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    g_auto(Hdf5Handle) file = H5Fopen(input->file->path, H5F_ACC_RDONLY, access);
    if (file < 0)
        return fail_to_open(input, error);
    H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, NULL, find_writer, input->file);
    g_autoptr(GHashTable) entered =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    size_t cells_left = input->size / sizeof(hobj_ref_t);
    return add_members(&(Place){input, entered, &cells_left, input->file->arrays, "", 0, error},
                       file);
}

/* We take the lock ourselves, since HDF5 gives up on file systems that have none, as on clusters. A
 * file that a writer holds may be incomplete without seeming so. */
bool read_hdf5(const Input *input, GError **error)
{
    const int descriptor = open(input->file->path, O_RDONLY | O_CLOEXEC);
    const bool held = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    const bool read =
        held ? app_fail(error, APP_ERROR_INPUT,
                        _("the file is locked: close it in the program that writes it"))
             : read_unlocked(input, error);
    if (descriptor >= 0)
        close(descriptor);
    return read;
}
