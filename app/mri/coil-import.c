#include "app/mri/coil-import.h"

#include "app/import/slices.h"
#include "app/mri/coil-maps.h"
#include "app/mri/coil-mixing.h"
#include "app/mri/kspace-flags.h"

#include <math.h>
#include <string.h>

enum {
    NARROWEST_CENTRE = 5,
    NARROWEST_GOOD_CENTRE = 11,
    USUAL_COILS = 8,
};

static const double USUAL_SHARE = 0.999;

/* Gives the long axes of `array` the roles in `order`, and says whether their lengths then suit. */
static bool try_order(const KspaceImport *self, const Array *array, const char *order,
                      KspaceAxes *axes)
{
    const CoilData *scan = self->scan;
    const Array *data = self->import->data.array;
    *axes = (KspaceAxes){NO_AXIS, NO_AXIS, NO_AXIS, NO_AXIS, NO_AXIS};
    size_t axis = 0;
    for (; *order; order++) {
        const struct {
            int *axis;
            size_t length, or_length;
        } roles[] = {{&axes->coils, scan->coils},
                     {&axes->down, scan->height, self->height},
                     {&axes->across, scan->width, self->width},
                     {&axes->slices,
                      self->axes.slices == NO_AXIS ? 1 : data->dims[self->axes.slices]}},
          role = roles[*order - '0'];
        if (role.length == 1)
            continue;
        while (axis < array->rank && array->dims[axis] == 1)
            axis++;
        if (axis == array->rank ||
            (array->dims[axis] != role.length && array->dims[axis] != role.or_length))
            return false;
        *role.axis = (int)axis++;
    }
    while (axis < array->rank && array->dims[axis] == 1)
        axis++;
    return axis == array->rank;
}

/* As in k-space, with or without its slices; or else with the coils first or last. */
static bool find_map_axes(const KspaceImport *self, const Array *array, KspaceAxes *axes)
{
    const int of_data[] = {self->axes.coils, self->axes.down, self->axes.across, self->axes.slices};
    char as_data[ARRAY_MAX_RANK + 1] = {0}, one_slice[ARRAY_MAX_RANK + 1] = {0};
    for (int axis = 0; axis < ARRAY_MAX_RANK; axis++)
        for (size_t role = 0; role < G_N_ELEMENTS(of_data); role++)
            if (of_data[role] == axis) {
                as_data[strlen(as_data)] = (char)('0' + role);
                one_slice[strlen(one_slice)] = (char)(role < 3 ? '0' + role : 0);
            }
    const char *const orders[] = {as_data, one_slice, "012", "120"};
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++)
        if (try_order(self, array, orders[i], axes))
            return true;
    return false;
}

/* Another complex array of the file with a value for each coil and pixel. */
static const Array *stored_maps(const KspaceImport *self)
{
    const Variable data = self->import->data;
    KspaceImport as_cropped = *self;
    as_cropped.height = self->scan->height;
    as_cropped.width = self->scan->width;
    KspaceAxes axes;
    for (guint i = 0; i < data.file->arrays->len; i++) {
        const Array *array = data.file->arrays->pdata[i];
        if (array != data.array && array != kspace_companion(data, "calibration") &&
            array_value_kind(array) == ARRAY_COMPLEX && find_map_axes(&as_cropped, array, &axes))
            return array;
    }
    return NULL;
}

static bool estimate_maps(KspaceImport *self)
{
    Import *import = self->import;
    /* Maps from cropped pictures would mix what lies at opposite borders. */
    const CoilData *source = self->uncropped ? self->uncropped : self->scan;
    const size_t height = self->scan->height, width = self->scan->width;
    KspaceCentre centre = kspace_find_centre(source, height, width);
    const KspaceCentre apart =
        self->calibration ? kspace_find_centre(self->calibration, height, width) : centre;
    if (apart.height * apart.width > centre.height * centre.width) {
        source = self->calibration;
        centre = apart;
    }
    const size_t narrower =
        MIN(centre.height + (source->height == 1 ? centre.width : 0), centre.width);
    if (narrower < NARROWEST_CENTRE)
        return app_fail(import->error, APP_ERROR_AMBIGUOUS,
                        _("%s has no fully sampled centre of at least %d×%d to estimate coil maps "
                          "from; give them with --sensitivities"),
                        import->data.file->name, NARROWEST_CENTRE, NARROWEST_CENTRE);
    self->maps = maps_estimate(source, centre);
    coil_data_crop(self->maps, AXIS_DOWN, height);
    coil_data_crop(self->maps, AXIS_ACROSS, width);
    notice(import->notices,
           source != self->calibration
               ? _("Coil maps were estimated from the central %zu×%zu of k-space.")
               : _("Coil maps were estimated from the central %zu×%zu of the calibration lines."),
           centre.height, centre.width);
    if (narrower < NARROWEST_GOOD_CENTRE && 4 * narrower < MIN(source->height, source->width))
        warnings_add(import->warnings,
                     _("Only the central %zu×%zu of k-space is fully sampled, so the coil maps are "
                       "rough and may leave ghosts. Give better ones with --sensitivities."),
                     centre.height, centre.width);
    const Array *stored = stored_maps(self);
    if (stored)
        notice(import->notices, _("If “%s” holds coil maps, --sensitivities :%s uses them."),
               stored->name, stored->name);
    return true;
}

static bool choose_maps(const KspaceImport *self, Variable *variable, KspaceAxes *axes)
{
    const Import *import = self->import;
    const GPtrArray *arrays = variable->file->arrays;
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (guint i = 0; i < arrays->len; i++) {
        const Array *array = arrays->pdata[i];
        if ((variable->array ? array == variable->array : array != import->data.array) &&
            array_value_kind(array) < ARRAY_SPARSE && find_map_axes(self, array, axes))
            g_ptr_array_add(found, (void *)array);
    }
    if (found->len > 1 || (found->len == 0 && !variable->array && arrays->len != 1))
        return import_fail_to_choose(import, *variable, found, "sensitivities");
    if (!variable->array)
        variable->array = found->len ? found->pdata[0] : arrays->pdata[0];
    g_autofree char *what = variable_describe(*variable);
    return (found->len && find_map_axes(self, variable->array, axes)) ||
           app_fail(import->error, APP_ERROR_INPUT,
                    ngettext("the coil maps %s have the wrong shape for %zu coil of %zu×%zu",
                             "the coil maps %s have the wrong shape for %zu coils of %zu×%zu",
                             self->scan->coils),
                    what, self->scan->coils, self->scan->height, self->scan->width);
}

static bool read_maps(KspaceImport *self, const char *reference)
{
    Import *import = self->import;
    Variable variable;
    KspaceAxes axes = {0};
    if (!import_locate(import, reference, &variable) || !choose_maps(self, &variable, &axes) ||
        !(self->maps = kspace_read(import, variable, &axes, self->slice, import->error)))
        return false;
    notices_extend(import->notices, variable.file->notices);
    CoilData *maps = self->maps;
    coil_data_crop(maps, AXIS_DOWN, self->scan->height);
    coil_data_crop(maps, AXIS_ACROSS, self->scan->width);
    g_autofree char *what = variable_describe(variable);
    double energy = 0;
    for (size_t i = 0; i < maps->coils * coil_data_pixels(maps); i++)
        energy += power_of(maps->values[i]);
    if (!(energy > 0) || !isfinite(energy))
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("the coil maps %s are all zero, or hold NaN or infinity"), what);
    if (maps_normalise(maps))
        notice(import->notices,
               _("The coil maps were divided by their root sum of squares, so that the picture has "
                 "the units of the coils' own."));
    if (axes.slices == NO_AXIS && import->slices.count > 1)
        notice(import->notices, _("The same coil maps serve every slice."));
    return true;
}

static bool whiten(KspaceImport *self)
{
    Import *import = self->import;
    const Variable stored = {import->data.file, kspace_companion(import->data, "noise")};
    if (self->origin != KSPACE_FROM_ISMRMRD || !stored.array || stored.array->rank != 2 ||
        self->scan->coils == 1)
        return true;
    const KspaceAxes axes = {.coils = 0, .down = NO_AXIS, .across = 1, .slices = NO_AXIS};
    g_autoptr(CoilData) noise = kspace_read(import, stored, &axes, 0, import->error);
    if (noise)
        notice(import->notices,
               coils_whiten(self->scan, self->maps, noise)
                   ? _("The coils were whitened with the scan's own noise readouts.")
                   : _("The noise readouts are too few or too weak to whiten the coils with."));
    return noise != NULL;
}

static bool compress(KspaceImport *self)
{
    Import *import = self->import;
    const char *text = kspace_option(import, FLAG_VIRTUAL_COILS);
    const size_t coils = self->scan->coils;
    guint64 least = text ? coils : USUAL_COILS;
    if (text && !g_str_equal(text, "all") &&
        !g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &least, NULL))
        return app_fail(import->error, APP_ERROR_USAGE,
                        _("--virtual-coils takes a number from 1, or all"));
    const double held = coils_compress(self->scan, self->maps, least, text ? 0 : USUAL_SHARE);
    if (self->scan->coils < coils)
        notice(
            import->notices,
            _("The %zu coils were compressed to %zu, keeping %s%% of the signal (--virtual-coils "
              "all keeps every coil)."),
            coils, self->scan->coils, number_text(floor(1e4 * held) / 100, 4).text);
    return true;
}

bool kspace_import_coils(KspaceImport *self)
{
    const char *reference = kspace_option(self->import, FLAG_SENSITIVITIES);
    if (!reference && self->scan->coils == 1)
        return true;
    return (reference ? read_maps(self, reference) : estimate_maps(self)) && whiten(self) &&
           compress(self);
}
