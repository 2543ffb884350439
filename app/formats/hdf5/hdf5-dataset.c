#include "app/formats/hdf5/hdf5-dataset.h"

#include <string.h>

enum {
    CHUNK = 1 << 22, /* numbers read at once */
    LONGEST_CODES = 256,
    LONGEST_STRING = 1 << 24,
};

void hdf5_close(Hdf5Handle handle)
{
    if (handle >= 0)
        H5Idec_ref(handle);
}

bool hdf5_fail_damaged(GError **error)
{
    return app_fail(error, APP_ERROR_INPUT, _("the file is truncated or damaged"));
}

void hdf5_read_attribute(hid_t object, const char *name, hid_t type, void *value)
{
    g_auto(Hdf5Handle) attribute = H5Aopen(object, name, H5P_DEFAULT),
                       space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1)
        H5Aread(attribute, type, value);
}

hid_t hdf5_wrapped(const char *name, hid_t member)
{
    const hid_t type = H5Tcreate(H5T_COMPOUND, H5Tget_size(member));
    H5Tinsert(type, name, 0, member);
    return type;
}

bool hdf5_has_matlab_class(hid_t object, const char *wanted)
{
    char class[32] = {0};
    g_auto(Hdf5Handle) type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, sizeof class);
    hdf5_read_attribute(object, "MATLAB_class", type, class);
    return g_str_equal(class, wanted);
}

Array *hdf5_codes_to_text(const Array *codes)
{
    char text[LONGEST_CODES + 1] = {0};
    for (size_t i = 0; i < MIN(array_count(codes), LONGEST_CODES); i++) {
        const double code = array_get(codes, i);
        text[i] = (char)(code >= 0 && code < 128 ? code : '?');
    }
    return array_new_text(codes->name, ARRAY_TEXT, text);
}

static bool is_number(H5T_class_t class)
{
    return class == H5T_INTEGER || class == H5T_FLOAT || class == H5T_ENUM;
}

/* h5py and fastMRI name the parts r and i; MATLAB, Octave and ISMRMRD real and imag. */
static bool add_part(hid_t pair, hid_t stored, unsigned member, bool seen[2])
{
    static const char *const names[] = {"r", "i", "re", "im", "real", "imag", "real", "imaginary"};
    char *name = H5Tget_member_name(stored, member);
    size_t found = 0;
    while (name && found < G_N_ELEMENTS(names) && g_ascii_strcasecmp(name, names[found]) != 0)
        found++;
    const bool added = name && found < G_N_ELEMENTS(names) && !seen[found % 2] &&
                       is_number(H5Tget_member_class(stored, member)) &&
                       H5Tinsert(pair, name, found % 2 * sizeof(double), H5T_NATIVE_DOUBLE) >= 0;
    seen[found % 2] = true;
    H5free_memory(name);
    return added;
}

/* How to hold one element as doubles: a pair if it is complex, and invalid if it is no number. */
static hid_t memory_type(hid_t stored)
{
    const H5T_class_t class = H5Tget_class(stored);
    if (is_number(class))
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    if (class != H5T_COMPOUND || H5Tget_nmembers(stored) != 2)
        return H5I_INVALID_HID;
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    bool seen[2] = {false};
    if (add_part(pair, stored, 0, seen) && add_part(pair, stored, 1, seen))
        return pair;
    hdf5_close(pair);
    return H5I_INVALID_HID;
}

typedef struct {
    hid_t dataset, space, type;
    bool reversed;
    size_t rank;
    hsize_t lengths[H5S_MAX_RANK];
} Dataset;

/* Which stored axis an array's axis is, after reversing and shape_fit. */
static size_t stored_axis(const Dataset *set, size_t axis)
{
    for (size_t i = 0;; i++) {
        const size_t stored = set->reversed ? set->rank - 1 - i : i;
        if ((set->rank <= ARRAY_MAX_RANK || set->lengths[stored] != 1) && axis-- == 0)
            return stored;
    }
}

/* A slab of the slowest long axis at a time, so that byte patterns are never all held as doubles.
 */
static bool fill(const Input *input, G_GNUC_UNUSED const Array *outline, Array *array,
                 const void *data, GError **error)
{
    const Dataset *set = data;
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK] = {1};
    memcpy(count, set->lengths, set->rank * sizeof *count);
    if (input->slice) {
        start[stored_axis(set, input->slice->axis)] = input->slice->index;
        count[stored_axis(set, input->slice->axis)] = 1;
    }
    size_t slow = 0;
    while (slow + 1 < set->rank && count[slow] == 1)
        slow++;
    const size_t parts = array->kind == ARRAY_COMPLEX ? 2 : 1, length = count[slow];
    const size_t layer = array_count(array) / length, step = CLAMP(CHUNK / layer, 1, length);
    g_autofree double *slab = allocate(step * layer, parts * sizeof *slab, _("a variable"), error);
    Filler filler = filler_start(array, set->reversed);
    for (size_t done = 0; slab && done < length; done += step, start[slow] += step) {
        count[slow] = MIN(step, length - done);
        g_auto(Hdf5Handle) memory = H5Screate_simple((int)set->rank, count, NULL);
        if (set->rank > 0)
            H5Sselect_hyperslab(set->space, H5S_SELECT_SET, start, NULL, count, NULL);
        if (H5Dread(set->dataset, set->type, memory, set->space, H5P_DEFAULT, slab) < 0)
            return hdf5_fail_damaged(error);
        for (size_t i = 0; i < count[slow] * layer; i++)
            if (!filler_put(&filler, slab[parts * i], slab[parts * i + parts - 1], error))
                return false;
        if (g_cancellable_set_error_if_cancelled(input->cancellable, error))
            return false;
    }
    return slab != NULL;
}

static Array *read_string(hid_t dataset, hid_t stored, const char *name)
{
    const bool is_variable = H5Tis_variable_str(stored) > 0;
    const size_t size = is_variable ? 0 : H5Tget_size(stored);
    g_autofree char *fixed = g_malloc0(MIN(size, LONGEST_STRING) + 1);
    char *variable = NULL;
    if (size > LONGEST_STRING || H5Dread(dataset, stored, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                         is_variable ? (void *)&variable : fixed) < 0)
        return array_new_skipped(name, SKIP_NOT_NUMERIC, 0, NULL);
    Array *text = array_new_text(name, ARRAY_TEXT, variable ? variable : fixed);
    H5free_memory(variable);
    return text;
}

/* NULL unless it is one short string. */
static char *read_text_attribute(hid_t object, const char *name)
{
    g_auto(Hdf5Handle) attribute = H5Aopen(object, name, H5P_DEFAULT),
                       type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    const bool is_variable = H5Tis_variable_str(type) > 0;
    char fixed[LONGEST_CODES + 1] = {0}, *variable = NULL;
    if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1 ||
        H5Tget_size(type) > LONGEST_CODES ||
        H5Aread(attribute, type, is_variable ? (void *)&variable : fixed) < 0)
        return NULL;
    char *text = g_strstrip(g_utf8_make_valid(variable ? variable : fixed, -1));
    H5free_memory(variable);
    return text;
}

static bool lacks_filter(hid_t storage)
{
    for (int i = 0; i < H5Pget_nfilters(storage); i++)
        if (H5Zfilter_avail(H5Pget_filter2(storage, (unsigned)i, &(unsigned){0}, &(size_t){0}, NULL,
                                           0, NULL, NULL)) <= 0)
            return true;
    return false;
}

/* A writer may leave an optional filter unused, so the first element is tried. Otherwise an array
 * that stays in the file would fail only when a slice is read. */
static bool cannot_decompress(hid_t dataset, hid_t storage)
{
    if (!lacks_filter(storage))
        return false;
    g_auto(Hdf5Handle) space = H5Dget_space(dataset), one = H5Screate(H5S_SCALAR),
                       stored = H5Dget_type(dataset), type = memory_type(stored);
    H5Sselect_elements(space, H5S_SELECT_SET, 1, (hsize_t[H5S_MAX_RANK]){0});
    return H5Dread(dataset, type, one, space, H5P_DEFAULT, (double[2]){0}) < 0;
}

static Array *read_numbers(const Input *input, const Dataset *set, hid_t stored, Array *outline,
                           GError **error)
{
    if (H5Tget_class(stored) == H5T_INTEGER && H5Tget_sign(stored) == H5T_SGN_NONE &&
        !hdf5_has_matlab_class(set->dataset, "logical"))
        outline->full_scale = number_full_scale((NumberType){'u', H5Tget_size(stored)});
    g_autoptr(Array) array = input_read_dense(input, outline, fill, set, error);
    return array && array_is_numeric(array) && hdf5_has_matlab_class(set->dataset, "char")
               ? hdf5_codes_to_text(array)
               : g_steal_pointer(&array);
}

Array *hdf5_read_dataset(const Input *input, hid_t dataset, const char *name, GError **error)
{
    g_auto(Hdf5Handle) space = H5Dget_space(dataset), stored = H5Dget_type(dataset),
                       type = memory_type(stored), storage = H5Dget_create_plist(dataset);
    Dataset set = {dataset, space, type, input->file->format == FORMAT_MAT};
    set.rank = (size_t)MAX(0, H5Sget_simple_extent_ndims(space));
    H5Sget_simple_extent_dims(space, set.lengths, NULL);
    size_t dims[H5S_MAX_RANK] = {0};
    for (size_t axis = 0; axis < set.rank; axis++)
        dims[axis] = set.lengths[set.reversed ? set.rank - 1 - axis : axis];
    const size_t rank = shape_fit(set.rank, dims);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    if (H5Aexists(dataset, "MATLAB_empty") > 0 || H5Aexists(dataset, "OCTAVE_EMPTY_MATRIX") > 0 ||
        count <= 0)
        return array_new_skipped(name, SKIP_EMPTY, 0, NULL);
    if (H5Pget_external_count(storage) > 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
        return array_new_skipped(name, SKIP_ELSEWHERE, rank, dims);
    if (H5Tget_class(stored) == H5T_STRING && count == 1)
        return read_string(dataset, stored, name);
    if (type < 0)
        return array_new_skipped(
            name, H5Tget_class(stored) == H5T_COMPOUND ? SKIP_RECORDS : SKIP_NOT_NUMERIC, rank,
            dims);
    if (rank > ARRAY_MAX_RANK)
        return array_new_skipped(name, SKIP_TOO_MANY_AXES, 0, NULL);
    if (cannot_decompress(dataset, storage))
        return array_new_skipped(name, SKIP_COMPRESSION, rank, dims);
    g_autoptr(GError) cause = NULL;
    Array *outline = input_outline(name, H5Tget_class(type) == H5T_COMPOUND, rank, dims);
    Array *array = read_numbers(input, &set, stored, outline, &cause);
    if (array) {
        array->axis_names = read_text_attribute(dataset, "axes");
        array->unit = read_text_attribute(dataset, "units");
        return array;
    }

    if (cause->domain == APP_ERROR && lacks_filter(storage))
        return array_new_skipped(name, SKIP_COMPRESSION, rank, dims);
    g_propagate_error(error, g_steal_pointer(&cause));
    return NULL;
}
