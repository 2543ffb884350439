/* Cartesian k-space from one coil or many: the unitary DFT, whose zeros are unmeasured. */
#include "app/base/number-text.h"
#include "app/import/readings.h"
#include "app/import/slices.h"
#include "app/import/source-kinds.h"
#include "app/mri/coil-import.h"
#include "app/mri/evidence.h"
#include "app/mri/kspace-flags.h"
#include "app/mri/thinning.h"

#include <math.h>
#include <string.h>

/* Finding the layout, the maps and the virtual coils holds this many copies of a slice at a time.
 */
static bool check_room(const CoilData *scan, GError **error)
{
    const double copies = 4, bytes_for_each_place = 48;
    return app_check_memory(
        (double)coil_data_pixels(scan) *
            (copies * (double)(scan->coils * sizeof *scan->values) + bytes_for_each_place),
        _("this scan"), error);
}

static bool is_stated(KspaceOrigin origin)
{
    return origin == KSPACE_FROM_FASTMRI || origin == KSPACE_FROM_ISMRMRD;
}

/* By the middle slice, or the nearest that is not empty. One that cannot be read counts too, so
 * that the reader says why. */
static bool looks_like_kspace(const Import *import, Variable variable)
{
    KspaceAxes axes;
    if (!kspace_find_axes(import, variable, &axes, NULL))
        return true;
    axes.is_volume = false;
    const size_t count = axes.slices == NO_AXIS ? 1 : variable.array->dims[axes.slices];
    for (size_t turn = 0; turn < count; turn++) {
        g_autoptr(CoilData) scan =
            kspace_read(import, variable, &axes, nearest_to_middle(count, turn), NULL);
        if (!scan || !check_room(scan, NULL))
            return true;
        if (!coil_data_is_empty(scan))
            return kspace_find_energy(scan) != ENERGY_SPREAD && !kspace_looks_like_picture(scan);
    }
    return false;
}

/* The complex arrays that a format says are k-space, or else those that look it. A list must be
 * alone in its file, since it may well be the readings of some patterns. */
static GPtrArray *find_kspace(const Import *import)
{
    const DataFile *file = import->data.file;
    GPtrArray *found = g_ptr_array_new();
    for (int by_looks = 0; by_looks < 2 && found->len == 0; by_looks++)
        for (guint i = 0; i < file->arrays->len; i++) {
            const Variable variable = {file, file->arrays->pdata[i]};
            const Array *array = variable.array;
            size_t dims[ARRAY_MAX_RANK];
            const size_t rank = array_long_axes(array, dims);
            IsmrmrdHeader header;
            if ((import->data.array ? array != import->data.array : array->is_member) ||
                array_value_kind(array) != ARRAY_COMPLEX || rank == 0 ||
                (rank == 1 && count_arrays(file, 1, 3) > 1))
                continue;
            if (by_looks ? looks_like_kspace(import, variable)
                         : is_stated(kspace_origin(variable, &header)))
                g_ptr_array_add(found, (void *)array);
        }
    return found;
}

static bool recognise(const Import *import)
{
    if (import->options.data && import->input && import->data.file != import->input)
        return false;
    g_autoptr(GPtrArray) found = find_kspace(import);
    return found->len > 0;
}

static bool choose_data(Import *import)
{
    Variable *data = &import->data;
    if (!data->array && data->file->arrays->len == 1 && array_count(data->file->arrays->pdata[0]) &&
        array_value_kind(data->file->arrays->pdata[0]) < ARRAY_SPARSE)
        data->array = data->file->arrays->pdata[0];
    g_autoptr(GPtrArray) found = data->array ? NULL : find_kspace(import);
    if (found && found->len > 1)
        return import_fail_to_choose(import, *data, found, "data");
    if (found && found->len == 0)
        return import_choose_data(import, 2);
    IsmrmrdHeader header;
    if (found)
        data->array = found->pdata[0];
    if (found && !is_stated(kspace_origin(*data, &header)))
        notice(import->notices, _("Of the arrays in %s, “%s” was taken as k-space."),
               data->file->name, data->array->name);
    replace_text(&import->options.data, import_reference(import, *data));
    notices_extend(import->notices, data->file->notices);
    return true;
}

static void explain_axes(const KspaceImport *self)
{
    Import *import = self->import;
    const KspaceAxes *axes = &self->axes;
    const size_t *dims = import->data.array->dims;
    g_autofree char *coil_axis = g_strdup_printf("%d", axes->coils);
    if (axes->has_guessed_coils)
        notice(import->notices,
               _("Axis %d was taken to count %zu coils (--coil-axis names another, or none)."),
               axes->coils, dims[axes->coils]);
    if (axes->is_volume)
        notice(import->notices,
               _("The scan is 3-D, so it was transformed along axis %d into slices."),
               axes->slices);
    else if (axes->slices != NO_AXIS && axes->coils == NO_AXIS && !is_stated(self->origin))
        notice(import->notices,
               _("Axis %d was taken to count the slices of one coil (--coil-axis changes that)."),
               axes->slices);
    if (!kspace_option(import, FLAG_COIL_AXIS) &&
        (axes->coils != NO_AXIS || axes->slices != NO_AXIS))
        import_options_set(&import->options, &kspace_flags[FLAG_COIL_AXIS],
                           axes->coils == NO_AXIS ? "none" : coil_axis);
}

/* As PyTorch and some converters store complex numbers. They would pass for coils or slices. */
static bool check_parts_are_joined(const KspaceImport *self)
{
    const Import *import = self->import;
    const Array *array = import->data.array;
    if (array_value_kind(array) == ARRAY_COMPLEX || kspace_option(import, FLAG_COIL_AXIS))
        return true;
    g_autofree char *what = variable_describe(import->data);
    for (int axis = 0; axis < (int)array->rank; axis++)
        if (array->dims[axis] == 2 && (axis == self->axes.coils || axis == self->axes.slices))
            return app_fail(import->error, APP_ERROR_INPUT,
                            _("%s seems to hold real and imaginary parts along axis %d; save it as "
                              "a complex array"),
                            what, axis);
    return true;
}

static bool read_slice(KspaceImport *self)
{
    Import *import = self->import;
    const Variable data = import->data;
    const KspaceAxes *axes = &self->axes;
    self->origin = kspace_origin(data, &self->header);
    if (!ismrmrd_check_cartesian(&self->header, import->error)) {
        g_prefix_error(import->error, "%s: ", data.file->name);
        return false;
    }
    if (!kspace_find_axes(import, data, &self->axes, import->error) ||
        !check_parts_are_joined(self))
        return false;
    explain_axes(self);
    if (!import_choose_slice(import, data.file->name,
                             axes->slices == NO_AXIS ? 1 : data.array->dims[axes->slices],
                             &self->slice) ||
        !(self->scan = kspace_read(import, data, axes, self->slice, import->error)))
        return false;
    if (axes->readout != NO_AXIS && (axes->readout == axes->down || axes->readout == axes->across))
        self->readout = axes->readout == axes->down ? AXIS_DOWN : AXIS_ACROSS;
    const Variable apart = {data.file, kspace_companion(data, "calibration")};
    return self->origin != KSPACE_FROM_ISMRMRD || !apart.array ||
           memcmp(apart.array->dims, data.array->dims, sizeof data.array->dims) != 0 ||
           (self->calibration = kspace_read(import, apart, axes, self->slice, import->error));
}

/* --shape may fold a list into a picture. */
static bool settle_shape(KspaceImport *self)
{
    Import *import = self->import;
    CoilData *scan = self->scan;
    if (!import->shape.width)
        import->shape = (Shape){scan->height, scan->width, scan->height == 1};
    if (!import_settle_shape(import, coil_data_pixels(scan)))
        return false;
    if (import->shape.height != scan->height) {
        self->readout = 0;
        g_clear_pointer(&self->calibration, coil_data_free);
    }
    self->height = scan->height = import->shape.height;
    self->width = scan->width = import->shape.width;
    self->is_signal = import->shape.is_signal;
    return true;
}

/* A place is zero if it is so in all coils, and is lost if any coil's reading is not finite. */
static void find_measured(Import *import, CoilData *scan)
{
    const size_t n = coil_data_pixels(scan);
    g_autofree double *strengths = g_new0(double, n);
    for (size_t coil = 0; coil < scan->coils; coil++)
        for (size_t i = 0; i < n; i++)
            strengths[i] +=
                fabs(creal(scan->values[coil * n + i])) + fabs(cimag(scan->values[coil * n + i]));
    import_mark_missing(import, strengths, n, 1);
    for (size_t i = 0; i < n; i++) {
        scan->measured[i] = strengths[i] >= 0;
        for (size_t coil = 0; !scan->measured[i] && coil < scan->coils; coil++)
            scan->values[coil * n + i] = 0;
    }
}

typedef struct {
    const char *name, *notice;
    bool centres_kspace, centres_picture;
} Layout;

/* Indexed by the two switches, of which k-space's counts 2. */
static const Layout layouts[] = {
    {"corner", N_("The array was taken as k-space with zero frequency in the corner (--kspace "
                  "changes that).")},
    {"corner-centred",
     N_("The array was taken as k-space with zero frequency in the corner, and the picture's "
        "origin in the centre (--kspace changes that)."),
     false, true},
    {"centred",
     N_("The array was taken as k-space with zero frequency in the centre (--kspace changes "
        "that)."),
     true, false},
    {"centred-both",
     N_("The array was taken as k-space with zero frequency, and the picture's origin, in the "
        "centre, as is usual in MRI (--kspace changes that)."),
     true, true},
};

static void lay_out(CoilData *scan, const char *name)
{
    for (const Layout *layout = layouts; layout < layouts + G_N_ELEMENTS(layouts); layout++) {
        if (g_str_equal(layout->name, name) && layout->centres_kspace)
            kspace_uncentre(scan);
        if (g_str_equal(layout->name, name) && layout->centres_picture)
            kspace_shift_picture(scan);
    }
}

/* MRI centres the picture too. One bare array is more often a plain fftshift(fft2(x)). */
static const Layout *judge_layout(const KspaceImport *self, EnergyPlace energy)
{
    const Layout *plain = energy == ENERGY_AT_CORNER ? layouts : layouts + 2;
    if (plain->centres_kspace && self->origin == KSPACE_FROM_BART)
        return plain + 1;
    g_autoptr(CoilData) trial = coil_data_copy(self->scan);
    lay_out(trial, plain->name);
    const int split = kspace_judge_split(trial);
    return plain + (split > 0 || (split == 0 && plain->centres_kspace && trial->coils > 1));
}

static bool settle_layout(const KspaceImport *self)
{
    Import *import = self->import;
    if (!import->options.kspace && is_stated(self->origin))
        import->options.kspace = g_strdup("centred-both");
    if (import->options.kspace)
        return true;
    const EnergyPlace energy = kspace_find_energy(self->scan);
    if (energy == ENERGY_ALONG_LINE)
        return app_fail(import->error, APP_ERROR_AMBIGUOUS,
                        _("%s has a peak in every line, as a radial scan has, and only Cartesian "
                          "scans can be reconstructed; if it is one, give --kspace, and if it is a "
                          "picture, --as picture"),
                        import->data.file->name);
    if (energy != ENERGY_AT_CENTRE && energy != ENERGY_AT_CORNER &&
        self->origin != KSPACE_FROM_BART)
        return app_fail(import->error, APP_ERROR_AMBIGUOUS,
                        _("%s does not show where zero frequency is; say so with --kspace centred, "
                          "centred-both or corner, or give --as picture if it is no k-space"),
                        import->data.file->name);
    const Layout *layout = judge_layout(self, energy);
    import->options.kspace = g_strdup(layout->name);
    notice(import->notices, "%s", _(layout->notice));
    return true;
}

static void remove_oversampling(KspaceImport *self)
{
    const size_t before = self->readout == AXIS_DOWN ? self->height : self->width;
    const size_t length = (size_t)round((double)before / ismrmrd_oversampling(&self->header, 0));
    /* A header that gives another length describes the data before someone cropped them. */
    if (!self->readout || length == before || length < 2 ||
        (double)before < self->header.encoded_size[0])
        return;
    self->uncropped = coil_data_copy(self->scan);
    kspace_narrow_view(self->scan, self->readout, length);
    notice(self->import->notices,
           _("The readout is oversampled, so the middle %zu of its %zu pixels were kept."), length,
           before);
}

static void warn_of_unlike_coils(const KspaceImport *self)
{
    const KspaceAxes *axes = &self->axes;
    if (axes->has_guessed_coils &&
        kspace_axis_peaks_in_middle(self->import, self->import->data, axes->coils)) {
        warnings_add(self->import->warnings,
                     _("Axis %d was taken for coils, but its energy peaks in the middle. If it is "
                       "the depth of a 3-D scan, the picture is wrong: transform it along that "
                       "axis first. If it does count coils, confirm that with --coil-axis %d."),
                     axes->coils, axes->coils);
        return;
    }
    const bool are_read_alike = !axes->has_guessed_coils || kspace_coils_agree(self->scan);
    if (!axes->has_guessed_coils ||
        (are_read_alike && !kspace_coils_see_different_objects(self->scan)))
        return;
    const bool has_other = axes->slices != NO_AXIS && !axes->is_volume;
    g_autofree char *other = has_other ? g_strdup_printf("%d", axes->slices) : g_strdup("none");
    Warning *warning = warnings_add(
        self->import->warnings,
        are_read_alike ? _("The supposed coils do not seem to see the same object. If they are "
                           "slices or frames, try --coil-axis %s.")
                       : _("The supposed coils were read at different places, which coils never "
                           "are. If they are slices or frames, try --coil-axis %s."),
        other);
    warning_advise_import(warning, _("Open as Slices"),
                          (const char *[]){"--coil-axis", other, NULL});
}

static bool settle_unknown(const KspaceImport *self, bool *is_complex)
{
    Import *import = self->import;
    const char *asked = kspace_option(import, FLAG_UNKNOWN);
    const bool looks_real = !self->maps && kspace_looks_real(self->scan);
    *is_complex = asked ? g_str_equal(asked, "complex") : !looks_real || is_stated(self->origin);
    if (!*is_complex && self->maps)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("%s has coil maps, so its picture cannot be real; leave out --unknown"),
                        import->data.file->name);
    if (!*is_complex && !looks_real)
        warning_advise_import(
            warnings_add(import->warnings,
                         _("This k-space lacks the symmetry of a real picture's, so the result "
                           "may be blank or banded. Try --unknown complex.")),
            _("Allow a Phase"), (const char *[]){"--unknown", "complex", NULL});
    if (!asked && !self->maps && !is_stated(self->origin))
        notice(import->notices,
               *is_complex
                   ? _("The picture has a phase, so it is complex (--unknown changes that).")
                   : _("The picture shows no phase, so it is real (--unknown changes that)."));
    import_options_set(&import->options, &kspace_flags[FLAG_UNKNOWN],
                       *is_complex ? "complex" : "real");
    return true;
}

static Problem *make_problem(KspaceImport *self)
{
    Import *import = self->import;
    if (!choose_data(import) || !read_slice(self) || !check_room(self->scan, import->error) ||
        !settle_shape(self))
        return NULL;
    if (!import->options.zeros)
        import->options.zeros = g_strdup("unmeasured");
    find_measured(import, self->scan);
    if (!memchr(self->scan->measured, 1, coil_data_pixels(self->scan))) {
        app_fail(
            import->error, APP_ERROR_EMPTY,
            _("%s: every reading is NaN, infinite or an unmeasured zero, so nothing is measured"),
            import->data.file->name);
        return NULL;
    }
    if (!settle_layout(self))
        return NULL;
    lay_out(self->scan, import->options.kspace);
    if (self->calibration) {
        find_measured(&(Import){.options.zeros = (char[]){"unmeasured"}}, self->calibration);
        lay_out(self->calibration, import->options.kspace);
    }
    warn_of_unlike_coils(self);
    remove_oversampling(self);
    bool is_complex = false;
    if (!kspace_import_coils(self) || !settle_unknown(self, &is_complex))
        return NULL;
    notice(import->notices,
           self->maps ? _("The picture is in the units of the coils' root sum of squares.")
                      : _("The entries of k-space are the readings of a unitary DFT."));
    Problem *problem = kspace_to_problem(self->scan, self->maps, is_complex, self->is_signal);
    problem->reads_down = is_complex && self->readout == AXIS_DOWN;
    if (import->data.array->dims[MAX(self->axes.down, 0)] == self->height)
        problem->spacing = kspace_spacing(import->data.array, &self->axes, &self->header);
    if (fabs(spacing_aspect(problem->spacing) - 1) > 0.01)
        notice(import->notices,
               _("The pixels are %s mm high and %s mm wide. The window draws them so, and a PNG or "
                 "TIFF records it."),
               number_text(problem->spacing.down, 3).text,
               number_text(problem->spacing.across, 3).text);
    return problem;
}

static Problem *read_kspace(Import *import)
{
    KspaceImport self = {import};
    Problem *problem = make_problem(&self);
    g_clear_pointer(&self.scan, coil_data_free);
    g_clear_pointer(&self.uncropped, coil_data_free);
    g_clear_pointer(&self.maps, coil_data_free);
    g_clear_pointer(&self.calibration, coil_data_free);
    return problem;
}

const SourceKind kspace_source = {
    .name = "kspace",
    .title = N_("k-space"),
    .named_by = "kspace sensitivities coil-axis virtual-coils unknown",
    .takes = "data slice shape order zeros keep subset truth",
    .ignores = "layout pairs",
    .own_flags = kspace_flags,
    .reads_slices = true,
    .opens_unasked = true,
    .recognise = recognise,
    .read = read_kspace,
    .make = kspace_thin,
    .takes_setting = kspace_takes_setting,
};
