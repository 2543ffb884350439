#include "app/mri/kspace-file.h"

#include "app/import/slices.h"
#include "app/mri/kspace-flags.h"

#include <math.h>
#include <string.h>

enum {
    SHORTEST_FREQUENCY_AXIS = 16,
    BART_COIL_AXIS = 3,
};

const Array *kspace_companion(Variable data, const char *name)
{
    const char *own = data.array->name;
    if (data.file->format != FORMAT_HDF5 || !g_str_has_suffix(own, "data"))
        return NULL;
    g_autofree char *full =
        g_strdup_printf("%.*s%s", (int)(strlen(own) - strlen("data")), own, name);
    return data_file_find(data.file, full);
}

static bool parse_header(const Array *text, IsmrmrdHeader *header)
{
    return text && text->kind == ARRAY_TEXT && ismrmrd_header_parse(text->text, header);
}

KspaceOrigin kspace_origin(Variable variable, IsmrmrdHeader *header)
{
    const DataFile *file = variable.file;
    const Array *array = variable.array;
    *header = (IsmrmrdHeader){0};
    if (file->format == FORMAT_CFL)
        return KSPACE_FROM_BART;
    if (array->roles[1] == ARRAY_AXIS_COILS &&
        parse_header(kspace_companion(variable, "xml"), header))
        return KSPACE_FROM_ISMRMRD;
    if (file->format == FORMAT_HDF5 && g_str_equal(array->name, "kspace") && array->rank >= 3 &&
        (parse_header(data_file_find(file, "ismrmrd_header"), header) ||
         data_file_find(file, array->rank == 3 ? "reconstruction_esc" : "reconstruction_rss")))
        return KSPACE_FROM_FASTMRI;
    return KSPACE_FROM_ARRAY;
}

static double complex element(const Array *array, size_t index)
{
    return array->kind == ARRAY_COMPLEX ? ((const double complex *)array->values)[index]
                                        : array_get(array, index);
}

static Array *cut(const Import *import, Variable variable, int axis, size_t index, GError **error)
{
    return data_file_read_slice(variable.file, variable.array, (size_t)axis, index,
                                import->cancellable, error);
}

static double energy_at(const Import *import, Variable variable, int axis, size_t index)
{
    g_autoptr(Array) part = cut(import, variable, axis, index, NULL);
    double energy = 0;
    for (size_t i = 0, count = part ? array_count(part) : 0; i < count; i++)
        energy += isfinite(power_of(element(part, i))) ? power_of(element(part, i)) : 0;
    return energy;
}

/* Coils and slices differ by small factors, but zero frequency is far above the others. */
static bool holds_frequencies(const Import *import, Variable variable, int axis)
{
    const size_t length = variable.array->dims[axis];
    if (length < SHORTEST_FREQUENCY_AXIS)
        return false;
    double quarters[4];
    for (size_t k = 0; k < 4; k++)
        quarters[k] = energy_at(import, variable, axis, k * length / 4);
    const double aside = fmax(fmax(quarters[1], quarters[3]), fmin(quarters[0], quarters[2]));
    return fmax(quarters[0], quarters[2]) > 20 * aside;
}

/* Neighbouring slices are alike, so they add up to far more than the middle one. Frequencies add up
 * to one slice, which is less. */
static bool holds_slices(const Import *import, Variable variable, int axis)
{
    const size_t length = variable.array->dims[axis], count = MIN(length, SHORTEST_FREQUENCY_AXIS);
    const size_t places = array_count(variable.array) / length;
    g_autofree double complex *sum = allocate(places, sizeof *sum, _("a scan"), NULL);
    for (size_t turn = 0; sum && turn < count; turn++) {
        g_autoptr(Array) part = cut(import, variable, axis, nearest_to_middle(length, turn), NULL);
        for (size_t i = 0; part && i < places; i++)
            sum[i] += isfinite(power_of(element(part, i))) ? element(part, i) : 0;
    }
    double energy = 0;
    for (size_t i = 0; sum && i < places; i++)
        energy += power_of(sum[i]) / (double)count;
    return energy > fmin(2, (double)count / 2) * energy_at(import, variable, axis, length / 2);
}

/* BART transforms along its third axis, but people also leave slices there. */
static bool has_stated_depth(const Import *import, Variable variable, const KspaceAxes *axes)
{
    const int depth = 2;
    return variable.array->rank > depth && variable.array->roles[depth] == ARRAY_AXIS_DEPTH &&
           axes->coils != depth &&
           (holds_frequencies(import, variable, depth) || !holds_slices(import, variable, depth));
}

bool kspace_axis_peaks_in_middle(const Import *import, Variable variable, int axis)
{
    const size_t length = variable.array->dims[axis], shortest = 6;
    if (length < shortest || length >= SHORTEST_FREQUENCY_AXIS)
        return false;
    double energies[SHORTEST_FREQUENCY_AXIS], most = 0;
    for (size_t k = 0; k < length; k++)
        most = fmax(most, energies[k] = energy_at(import, variable, axis, k));
    for (size_t k = 1; k < length; k++)
        if (k < length / 2 ? energies[k - 1] > 1.3 * energies[k]
                           : k > length / 2 && energies[k] > 1.3 * energies[k - 1])
            return false;
    return 6 * fmax(energies[0], energies[length - 1]) < most;
}

/* Whether the same places were measured all along the axis, so that it can be transformed. */
static bool is_whole(const Import *import, Variable variable, int axis)
{
    const size_t length = variable.array->dims[axis], middle = length / 2;
    const size_t others[] = {middle + 1, middle + length / 4, middle + length / 4 + 1};
    g_autoptr(Array) first = cut(import, variable, axis, middle, NULL);
    for (size_t k = 0; first && k < G_N_ELEMENTS(others); k++) {
        g_autoptr(Array) other = cut(import, variable, axis, MIN(others[k], length - 1), NULL);
        size_t differing = 0, measured = 0;
        for (size_t i = 0, count = other ? array_count(other) : 0; i < count; i++) {
            measured += element(first, i) != 0;
            differing += (element(first, i) == 0) != (element(other, i) == 0);
        }
        if (20 * differing >= measured)
            return false;
    }
    return first != NULL;
}

/* The long axes that have no role yet, shortest first. */
typedef struct {
    int axes[ARRAY_MAX_RANK];
    size_t count;
} FreeAxes;

static FreeAxes free_axes(Variable variable, const KspaceAxes *taken)
{
    const Array *array = variable.array;
    const bool by_columns =
        variable.file->format == FORMAT_MAT || variable.file->format == FORMAT_CFL;
    FreeAxes free = {0};
    for (size_t i = 0; i < array->rank; i++) {
        const int axis = (int)(by_columns ? array->rank - 1 - i : i);
        if (array->dims[axis] == 1 || axis == taken->coils || axis == taken->slices)
            continue;
        size_t place = free.count++;
        for (; place > 0 && array->dims[free.axes[place - 1]] > array->dims[axis]; place--)
            free.axes[place] = free.axes[place - 1];
        free.axes[place] = axis;
    }
    return free;
}

/* Removes and returns the first that passes, or fails, the test. */
static int take_first(FreeAxes *free, const Import *import, Variable variable,
                      bool (*test)(const Import *import, Variable variable, int axis), bool wanted)
{
    for (size_t i = 0; i < free->count; i++) {
        const int axis = free->axes[i];
        if (test(import, variable, axis) != wanted)
            continue;
        memmove(free->axes + i, free->axes + i + 1, (--free->count - i) * sizeof axis);
        return axis;
    }
    return NO_AXIS;
}

static bool take_coil_flag(const char *text, Variable variable, KspaceAxes *axes, GError **error)
{
    const gint64 rank = (gint64)variable.array->rank;
    gint64 axis = NO_AXIS;
    /* BART's own number for it, although the axes of length 1 are gone. */
    if (variable.file->format == FORMAT_CFL && axes->coils != NO_AXIS &&
        g_ascii_string_to_signed(text, 10, BART_COIL_AXIS, BART_COIL_AXIS, NULL, NULL))
        return true;
    if (!g_str_equal(text, "none")) {
        g_autofree char *what = variable_describe(variable);
        if (!g_ascii_string_to_signed(text, 10, -MAX(rank, 1), MAX(rank - 1, 0), &axis, NULL) ||
            rank < 2)
            return app_fail(error, APP_ERROR_INPUT,
                            _("%s has no such axis: --coil-axis counts them from 0, or takes none"),
                            what);
        axis = (axis + rank) % rank;
    }
    axes->coils = (int)axis;
    if (axes->slices == axes->coils)
        axes->slices = NO_AXIS;
    return true;
}

/* Axes that hold no frequencies are coils or slices. Of two, the coils lie nearer to k-space,
 * or else after it. */
static bool assign_spare_axes(const Import *import, Variable variable, FreeAxes *free,
                              KspaceAxes *axes)
{
    int spare[ARRAY_MAX_RANK] = {NO_AXIS, NO_AXIS};
    size_t count = 0;
    while (free->count > 2 &&
           (spare[count] = take_first(free, import, variable, holds_frequencies, false)) != NO_AXIS)
        count++;
    const bool needs_coils = count + (axes->slices != NO_AXIS || free->count > 2) > 1;
    const bool may_be_coils =
        axes->coils == NO_AXIS && !kspace_option(import, FLAG_COIL_AXIS) &&
        (needs_coils || (!import->options.slice && variable.file->format != FORMAT_CFL));
    const int middle = free->axes[0] + free->axes[1];
    const int further = abs(2 * spare[1] - middle) - abs(2 * spare[0] - middle);
    const size_t nearer = count == 2 && (further ? further < 0 : spare[1] > spare[0]);
    if (count > 0 && may_be_coils && variable.array->dims[spare[nearer]] <= MOST_COILS) {
        axes->coils = spare[nearer];
        axes->has_guessed_coils = true;
        spare[nearer] = spare[--count];
    }
    if (count > 0 && axes->slices == NO_AXIS)
        axes->slices = spare[--count];
    return count == 0 && (free->count <= 2 || axes->slices == NO_AXIS) && free->count <= 3;
}

bool kspace_find_axes(const Import *import, Variable variable, KspaceAxes *axes, GError **error)
{
    const Array *array = variable.array;
    IsmrmrdHeader header;
    const KspaceOrigin origin = kspace_origin(variable, &header);
    *axes = (KspaceAxes){NO_AXIS, NO_AXIS, NO_AXIS, NO_AXIS, NO_AXIS};
    for (int axis = 0; axis < (int)array->rank; axis++) {
        const bool is_fastmri = origin == KSPACE_FROM_FASTMRI && axis < (int)array->rank - 2;
        if (array->roles[axis] == ARRAY_AXIS_SLICES || (is_fastmri && axis == 0))
            axes->slices = axis;
        else if (array->roles[axis] == ARRAY_AXIS_COILS || is_fastmri)
            axes->coils = axis;
    }
    if (kspace_option(import, FLAG_COIL_AXIS) &&
        !take_coil_flag(kspace_option(import, FLAG_COIL_AXIS), variable, axes, error))
        return false;
    FreeAxes free = free_axes(variable, axes);
    g_autofree char *what = variable_describe(variable);
    const bool is_stated_volume =
        free.count == 3 && (origin == KSPACE_FROM_ISMRMRD ||
                            (axes->slices == NO_AXIS && has_stated_depth(import, variable, axes)));
    if (!is_stated_volume && !assign_spare_axes(import, variable, &free, axes))
        return app_fail(error, APP_ERROR_INPUT,
                        _("%s has more axes than k-space, its coils and its slices need"), what);
    axes->is_volume = free.count == 3;
    if (axes->is_volume &&
        (axes->slices = take_first(&free, import, variable, is_whole, true)) == NO_AXIS)
        return app_fail(error, APP_ERROR_INPUT,
                        _("%s is 3-D k-space with gaps along all three axes, so it cannot be split "
                          "into slices"),
                        what);
    axes->down = free.count == 2 ? MIN(free.axes[0], free.axes[1]) : NO_AXIS;
    axes->across = free.count ? MAX(free.axes[0], free.axes[free.count - 1]) : NO_AXIS;
    if (origin != KSPACE_FROM_ARRAY)
        axes->readout = origin == KSPACE_FROM_ISMRMRD ? 3
                        : origin == KSPACE_FROM_BART  ? 0
                                                      : axes->down;
    return true;
}

Spacing kspace_spacing(const Array *array, const KspaceAxes *axes, const IsmrmrdHeader *header)
{
    const int sides[] = {axes->down, axes->across};
    double sizes[2] = {0};
    for (size_t i = 0; i < 2 && axes->readout != NO_AXIS && sides[i] != NO_AXIS; i++) {
        /* The header's axes go readout, lines, partitions. Cropped readouts keep their pixels. */
        const size_t own = sides[i] == axes->readout ? 0 : sides[i] == 0 ? 2 : 1;
        sizes[i] = header->encoded_view[own] /
                   fmax((double)array->dims[sides[i]], own == 0 ? header->encoded_size[0] : 0);
    }
    return spacing_of(sizes[0], sizes[1], true);
}

static size_t length_of(const Array *array, int axis)
{
    return axis == NO_AXIS ? 1 : array->dims[axis];
}

/* In the array without its axis of slices. */
static size_t stride_of(const Array *array, const KspaceAxes *axes, int axis)
{
    size_t stride = 1;
    for (int later = axis + 1; later < (int)array->rank; later++)
        stride *= later == axes->slices ? 1 : array->dims[later];
    return stride;
}

/* `part` is a slice of `whole`, or all of it. */
static void add_part(CoilData *scan, const Array *whole, const KspaceAxes *axes, const Array *part,
                     double complex factor)
{
    const size_t coils = stride_of(whole, axes, axes->coils),
                 down = stride_of(whole, axes, axes->down),
                 across = stride_of(whole, axes, axes->across);
    double complex *value = scan->values;
    for (size_t coil = 0; coil < scan->coils; coil++)
        for (size_t row = 0; row < scan->height; row++)
            for (size_t column = 0; column < scan->width; column++)
                *value++ += factor * element(part, coil * coils + row * down + column * across);
}

CoilData *kspace_read(const Import *import, Variable variable, const KspaceAxes *axes, size_t slice,
                      GError **error)
{
    const Array *array = variable.array;
    g_autoptr(CoilData) scan =
        coil_data_new(length_of(array, axes->coils), length_of(array, axes->down),
                      length_of(array, axes->across), error);
    if (!scan)
        return NULL;
    if (axes->slices == NO_AXIS) {
        Import reading = *import;
        reading.error = error;
        if (!import_load_whole(&reading, &variable))
            return NULL;
        add_part(scan, array, axes, variable.array, 1);
        return g_steal_pointer(&scan);
    }
    if (!axes->is_volume)
        import_note_slices(import, variable, (size_t)axes->slices);
    /* A volume's slice is one output of the centred inverse DFT along its axis. */
    const size_t length = array->dims[axes->slices], middle = length / 2;
    for (size_t k = axes->is_volume ? 0 : slice; k < (axes->is_volume ? length : slice + 1); k++) {
        g_autoptr(Array) part = cut(import, variable, axes->slices, k, error);
        if (!part)
            return NULL;
        const double turns =
            ((double)k - (double)middle) * ((double)slice - (double)middle) / (double)length;
        add_part(scan, array, axes, part,
                 axes->is_volume ? cexp(2 * G_PI * I * turns) / sqrt((double)length) : 1);
    }
    return g_steal_pointer(&scan);
}
