#include "app/formats/hdf5/ismrmrd-readouts.h"

#include <math.h>

/* Navigators, phase correction, feedback, dummy scans, coil correction and phase stabilisation. */
static const uint64_t AUXILIARY =
    FLAG(23) | FLAG(24) | FLAG(26) | FLAG(27) | FLAG(28) | FLAG(29) | FLAG(30) | FLAG(31);

enum {
    SIEMENS_CENTRES = NAMED_COUNTERS + 5 /* two of the user's counters */
};

bool readouts_are_in(hid_t dataset)
{
    g_auto(Hdf5Handle) type = H5Dget_type(dataset);
    const int member = H5Tget_class(type) == H5T_COMPOUND ? H5Tget_member_index(type, "head") : -1;
    if (member < 0 || H5Tget_member_index(type, "data") < 0)
        return false;
    g_auto(Hdf5Handle) head = H5Tget_member_type(type, (unsigned)member);
    return H5Tget_member_index(head, "idx") >= 0;
}

static hid_t head_type(void)
{
    static const char *const sizes[] = {"number_of_samples", "active_channels",
                                        "discard_pre",       "discard_post",
                                        "center_sample",     "encoding_space_ref"};
    static const char *const indices[] = {"kspace_encode_step_1",
                                          "kspace_encode_step_2",
                                          "slice",
                                          "contrast",
                                          "phase",
                                          "repetition",
                                          "set"};
    g_auto(Hdf5Handle) index = H5Tcreate(H5T_COMPOUND, (2 + COUNTERS) * sizeof(uint16_t)),
                       user = H5Tarray_create2(H5T_NATIVE_UINT16, 1,
                                               (hsize_t[]){COUNTERS - NAMED_COUNTERS}),
                       vector = H5Tarray_create2(H5T_NATIVE_FLOAT, 1, (hsize_t[]){3});
    const hid_t head = H5Tcreate(H5T_COMPOUND, sizeof(Readout));
    for (size_t i = 0; i < G_N_ELEMENTS(indices); i++)
        H5Tinsert(index, indices[i], i * sizeof(uint16_t), H5T_NATIVE_UINT16);
    H5Tinsert(index, "user", sizeof(uint16_t) * G_N_ELEMENTS(indices), user);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        H5Tinsert(head, sizes[i], offsetof(Readout, samples) + i * sizeof(uint16_t),
                  H5T_NATIVE_UINT16);
    H5Tinsert(head, "flags", offsetof(Readout, flags), H5T_NATIVE_UINT64);
    H5Tinsert(head, "idx", offsetof(Readout, line), index);
    H5Tinsert(head, "position", offsetof(Readout, position), vector);
    H5Tinsert(head, "slice_dir", offsetof(Readout, slice_direction), vector);
    return head;
}

bool readout_is_kspace(const Readout *readout)
{
    return !(readout->flags & (NOISE | AUXILIARY)) && readout->encoding == 0 &&
           readout->coils > 0 && readout->samples > readout->discard_pre + readout->discard_post;
}

static int compare_counters(const Readout *first, const Readout *second, size_t count)
{
    for (size_t i = count; i-- > 0;)
        if (first->counters[i] != second->counters[i])
            return first->counters[i] - second->counters[i];
    return 0;
}

int readout_compare_frames(const void *first, const void *second)
{
    return compare_counters(first, second, COUNTERS);
}

static int compare_places(const void *a, const void *b)
{
    const Readout *first = *(Readout *const *)a, *second = *(Readout *const *)b;
    const int order = compare_counters(first, second, NAMED_COUNTERS);
    return order                         ? order
           : first->line != second->line ? first->line - second->line
                                         : first->partition - second->partition;
}

/* A user's counter may as well number the shots of one frame, and then no line comes twice. */
static void settle_user_counters(Readout *readouts, size_t count)
{
    g_autoptr(GPtrArray) sorted = g_ptr_array_new();
    for (Readout *at = readouts; at < readouts + count; at++) {
        at->centre_line = at->counters[SIEMENS_CENTRES];
        at->centre_partition = at->counters[SIEMENS_CENTRES + 1];
        at->counters[SIEMENS_CENTRES] = at->counters[SIEMENS_CENTRES + 1] = 0;
        if (readout_is_kspace(at) && !(at->flags & ONLY_CALIBRATION))
            g_ptr_array_add(sorted, at);
    }
    g_ptr_array_sort(sorted, compare_places);
    for (size_t k = NAMED_COUNTERS; k < COUNTERS; k++) {
        bool separates = false;
        for (guint i = 1; i < sorted->len; i++)
            separates |= compare_places(&sorted->pdata[i - 1], &sorted->pdata[i]) == 0 &&
                         ((Readout *)sorted->pdata[i - 1])->counters[k] !=
                             ((Readout *)sorted->pdata[i])->counters[k];
        for (size_t i = 0; !separates && i < count; i++)
            readouts[i].counters[k] = 0;
    }
}

typedef struct {
    double depth;
    uint16_t counter;
} SlicePlace;

static int shallower_first(const void *a, const void *b)
{
    const SlicePlace *first = a, *second = b;
    return first->depth != second->depth
               ? (first->depth > second->depth) - (first->depth < second->depth)
               : first->counter - second->counter;
}

static double dot(const float a[3], const float b[3])
{
    return (double)a[0] * b[0] + (double)a[1] * b[1] + (double)a[2] * b[2];
}

/* Scanners count slices in the order in which they are excited, which is often every other one.
 * Slices that are not parallel, or have no position, keep their numbers. */
static bool number_slices_by_position(Readout *readouts, size_t count)
{
    g_autofree guint *ranks = g_new0(guint, G_MAXUINT16 + 1);
    g_autoptr(GArray) places = g_array_new(false, false, sizeof(SlicePlace));
    const float *normal = NULL;
    for (const Readout *at = readouts; at < readouts + count; at++) {
        if (!readout_is_kspace(at) || ranks[at->counters[0]]++)
            continue;
        normal = normal ? normal : at->slice_direction;
        const SlicePlace place = {dot(at->position, normal), at->counters[0]};
        if (!(fabs(dot(at->slice_direction, normal)) > 0.999) || !isfinite(place.depth))
            return false;
        g_array_append_val(places, place);
    }
    g_array_sort(places, shallower_first);
    bool is_changed = false;
    for (guint i = 0; i < places->len; i++) {
        const SlicePlace *place = &g_array_index(places, SlicePlace, i);
        is_changed |= i > 0 && place->counter < place[-1].counter;
        ranks[place->counter] = i;
    }
    for (size_t i = 0; i < count; i++)
        readouts[i].counters[0] = (uint16_t)ranks[readouts[i].counters[0]];
    return is_changed;
}

Readout *readouts_read(const Input *input, hid_t dataset, size_t *count, GError **error)
{
    g_auto(Hdf5Handle) head = head_type(), record = hdf5_wrapped("head", head),
                       space = H5Dget_space(dataset);
    const hssize_t stored = H5Sget_simple_extent_npoints(space);
    if (H5Sget_simple_extent_ndims(space) != 1 || stored < 0 || (size_t)stored > input->size) {
        hdf5_fail_damaged(error);
        return NULL;
    }
    *count = (size_t)stored;
    g_autofree Readout *readouts = allocate(*count + 1, sizeof(Readout), _("a variable"), error);
    if (!readouts || (H5Dread(dataset, record, H5S_ALL, H5S_ALL, H5P_DEFAULT, readouts) < 0 &&
                      !hdf5_fail_damaged(error)))
        return NULL;
    settle_user_counters(readouts, *count);
    if (number_slices_by_position(readouts, *count))
        notice(input->file->notices,
               _("The slices were put in the order of their positions, not of their counters."));
    return g_steal_pointer(&readouts);
}
