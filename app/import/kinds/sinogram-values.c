#include "app/import/kinds/sinogram-values.h"

#include "app/ct/counts.h"
#include "app/import/kinds/exchange.h"
#include "app/import/kinds/sinogram-flags.h"
#include "app/import/slices.h"

#include <math.h>

enum {
    NO_AXIS = ARRAY_MAX_RANK
};

/* Which axis of an array counts what. */
typedef struct {
    size_t views, detectors, slices;
} Axes;

/* As the attribute `axes` of Data Exchange names them. */
static bool find_stated_axes(const Array *array, Axes *axes)
{
    const size_t rows = exchange_axis(array, "y");
    const Axes stated = {exchange_axis(array, "theta"), exchange_axis(array, "x"),
                         rows < array->rank && array->dims[rows] > 1 ? rows : NO_AXIS};
    if (stated.views == array->rank || stated.detectors == array->rank ||
        (array->rank > 2 && rows == array->rank))
        return false;
    *axes = stated;
    return true;
}

static double white_of(const DataFile *file)
{
    return file->format == FORMAT_IMAGE
               ? ((const StoredImage *)file->images->pdata[0])->format.white
               : 1;
}

/* Less the one about the division that stored_values undoes. */
static void take_notices(Import *import, const DataFile *file)
{
    g_autofree char *undone =
        g_strdup_printf(_("The integers in %s were divided by %.0f."), file->name, white_of(file));
    for (guint i = 0; i < file->notices->len; i++)
        if (!g_str_equal(file->notices->pdata[i], undone))
            notice(import->notices, "%s", (const char *)file->notices->pdata[i]);
}

/* An image's array has white as 1, but a flat field may be stored at another depth. */
static double *stored_values(const Import *import, const DataFile *file, const Array *array)
{
    double *values =
        array_check_real(array, import->error) ? array_to_reals(array, import->error) : NULL;
    const double white = white_of(file);
    for (size_t i = 0; values && i < array_count(array); i++) {
        values[i] = white > 1 ? round(values[i] * white) : values[i];
        values[i] = isfinite(values[i]) ? values[i] : NAN;
    }
    return values;
}

static Sinogram *read_plane(const Import *import, Variable variable, Axes axes, size_t slice)
{
    const bool is_sliced = axes.slices != NO_AXIS;
    /* A row of every projection would have all of them decoded again for each slice. */
    const bool crosses_frames = variable.file->format == FORMAT_IMAGE && axes.slices > 0;
    if ((!is_sliced || crosses_frames) && !import_load_whole(import, &variable))
        return NULL;
    if (is_sliced && !crosses_frames)
        import_note_slices(import, variable, axes.slices);
    g_autoptr(Array) part = is_sliced
                                ? data_file_read_slice(variable.file, variable.array, axes.slices,
                                                       slice, import->cancellable, import->error)
                                : NULL;
    const Array *array = is_sliced ? part : variable.array;
    /* Finding the axis and the angles holds this many copies at a time. */
    const double copies = 6;
    double *values = array && app_check_memory(copies * sizeof(double) * (double)array_count(array),
                                               _("this scan"), import->error)
                         ? stored_values(import, variable.file, array)
                         : NULL;
    if (!values)
        return NULL;
    const size_t detectors = variable.array->dims[axes.detectors];
    const size_t views = array_count(array) / detectors;
    if (axes.views < axes.detectors)
        return sinogram_new(views, detectors, values);
    g_autoptr(Sinogram) upright = sinogram_new(detectors, views, values);
    return sinogram_transposed(upright);
}

/* Of the other long axes the last counts detectors, unless MATLAB has put its slices there. */
static Axes axes_with_views(Variable data, size_t views)
{
    Axes axes = {views, NO_AXIS, NO_AXIS};
    const size_t *dims = data.array->dims;
    for (size_t axis = 0; axis < data.array->rank; axis++)
        if (axis != views && dims[axis] > 1) {
            axes.slices = axes.detectors;
            axes.detectors = axis;
        }
    if (data.file->format == FORMAT_MAT && axes.slices != NO_AXIS &&
        dims[axes.detectors] < dims[axes.slices])
        return (Axes){views, axes.slices, axes.detectors};
    return axes;
}

/* The lower, the more it looks like a sinogram. */
static bool score_axes(const Import *import, Axes axes, double *score)
{
    const bool is_stack = axes.slices != NO_AXIS;
    g_autoptr(Sinogram) trial = read_plane(
        import, import->data, axes, is_stack ? import->data.array->dims[axes.slices] / 2 : 0);
    if (trial)
        *score = is_stack ? sinogram_inconsistency(trial) : sinogram_imbalance(trial);
    return trial != NULL;
}

static bool guess_view_axis(Import *import, size_t views, size_t *best)
{
    const Array *array = import->data.array;
    const bool is_exchange = array == exchange_array(import->data.file, "data");
    size_t fitting[ARRAY_MAX_RANK], count = 0;
    for (size_t axis = 0; axis < array->rank; axis++)
        if (array->dims[axis] > 1 && (!views || array->dims[axis] == views) &&
            !(is_exchange && (count > 0 || axis + 1 == array->rank)))
            fitting[count++] = axis;
    if (count == 0) {
        g_autofree char *text = variable_describe(import->data);
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("there are %zu angles, but %s does not have that many views"), views,
                        text);
    }
    *best = fitting[0];
    double lowest = INFINITY;
    for (size_t i = 0; count > 1 && i < count; i++) {
        double score = 0;
        if (!score_axes(import, axes_with_views(import->data, fitting[i]), &score))
            return false;
        *best = score < lowest ? fitting[i] : *best;
        lowest = fmin(lowest, score);
    }
    if (count > 1)
        notice(import->notices,
               _("Axis %zu was taken to count the %zu views (--view-axis changes that)."), *best,
               array->dims[*best]);
    return true;
}

static bool settle_axes(Import *import, size_t views, Axes *axes)
{
    const Array *array = import->data.array;
    const bool is_stated = find_stated_axes(array, axes);
    size_t axis = is_stated ? axes->views : NO_AXIS;
    if (!scan_flag_count(import, SCAN_VIEW_AXIS, 0, array->rank - 1, &axis) ||
        (axis == NO_AXIS && !guess_view_axis(import, views, &axis)))
        return false;
    if (!is_stated || axis != axes->views)
        *axes = axes_with_views(import->data, axis);
    scan_flag_settle(import, SCAN_VIEW_AXIS, g_strdup_printf("%zu", axis));
    g_autofree char *text = variable_describe(import->data);
    if (array->dims[axis] < 2)
        return app_fail(import->error, APP_ERROR_INPUT, _("%s has only one view along axis %zu"),
                        text, axis);
    return !views || array->dims[axis] == views ||
           app_fail(import->error, APP_ERROR_INPUT, _("there are %zu angles, but %s has %zu views"),
                    views, text, array->dims[axis]);
}

/* A field is laid out as the data are, with any number of frames for the views, or it is one frame,
 * or it has its frames first. False if it fits in none of these ways. */
static bool find_field_axes(const Array *field, const Array *data, Axes of_data, Axes *axes)
{
    const size_t detectors = data->dims[of_data.detectors], rank = field->rank;
    const size_t slices = of_data.slices == NO_AXIS ? 1 : data->dims[of_data.slices];
    const size_t unused = NO_AXIS + 1;
    Axes stated = {0, unused, unused};
    find_stated_axes(field, &stated);
    const Axes ways[] = {stated,
                         rank == data->rank ? of_data : (Axes){0, unused, unused},
                         {0, rank - 1, slices > 1 ? rank - 2 : NO_AXIS},
                         {1, 0, slices > 1 ? rank - 1 : NO_AXIS}};
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        *axes = ways[i];
        if (axes->detectors < rank && field->dims[axes->detectors] == detectors &&
            (slices == 1 ? array_has_long_axes(field, 1, 2)
                         : axes->slices < rank && axes->slices != axes->detectors &&
                               field->dims[axes->slices] == slices))
            return true;
    }
    return false;
}

static double *constant_field(size_t detectors, double value)
{
    double *field = g_new(double, detectors);
    for (size_t d = 0; d < detectors; d++)
        field[d] = value;
    return field;
}

/* Returns how many frames are all zero. A flat field's are no measurement, and become gaps. */
static size_t count_zero_frames(Sinogram *frames, bool are_gaps)
{
    size_t count = 0;
    for (size_t view = 0; view < frames->views; view++) {
        double *values = sinogram_view(frames, view);
        size_t d = 0;
        while (d < frames->detectors && values[d] == 0)
            d++;
        count += d == frames->detectors;
        for (size_t k = 0; are_gaps && d == frames->detectors && k < d; k++)
            values[k] = NAN;
    }
    return count;
}

/* A beamline that takes no frames writes zeros, and states one value for all detectors. */
static double *stated_field(Import *import, ScanFlag flag, size_t detectors)
{
    const Array *value =
        exchange_setting(import->data.file, flag == SCAN_FLAT ? "flat_fields.flat_field_value"
                                                              : "dark_fields.dark_field_value");
    if (!value || array_get(value, 0) <= 0)
        return NULL;
    notice(import->notices,
           flag == SCAN_FLAT
               ? _("The file has no flat frames, so its stated value, %s, was taken.")
               : _("The file has no dark frames, so its stated value, %s, was taken."),
           number_text(array_get(value, 0), 6).text);
    return constant_field(detectors, array_get(value, 0));
}

/* The mean of its frames, for each detector. Sets `*field` to NULL if there is none. */
static bool read_field(Import *import, ScanFlag flag, Axes of_data, double **field)
{
    const char *reference = scan_flag(import, flag);
    Variable variable = {
        import->data.file,
        exchange_array(import->data.file, flag == SCAN_FLAT ? "data_white" : "data_dark")};
    if (reference && !(import_locate(import, reference, &variable) &&
                       import_choose(import, &variable, 1, 3, scan_flags[flag].name)))
        return false;
    const size_t detectors = import->data.array->dims[of_data.detectors];
    if (!variable.array) {
        *field = stated_field(import, flag, detectors);
        return true;
    }
    Axes axes;
    if (!find_field_axes(variable.array, import->data.array, of_data, &axes)) {
        g_autofree char *found = variable_describe(variable),
                        *data = variable_describe(import->data);
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("--%s %s does not have the detectors of %s"), scan_flags[flag].name,
                        found, data);
    }
    g_autoptr(Sinogram) frames = read_plane(import, variable, axes, import->slices.index);
    if (!frames)
        return false;
    const size_t zeros = count_zero_frames(frames, flag == SCAN_FLAT);
    if (zeros == frames->views && !reference) {
        *field = stated_field(import, flag, detectors);
        return true;
    }
    if (zeros && flag == SCAN_FLAT)
        notice(import->notices, _("Flat frames that are all zero were left out."));
    g_autoptr(Sinogram) by_detector = sinogram_transposed(frames),
                        means = sinogram_binned(by_detector, frames->views);
    *field = g_steal_pointer(&means->values);
    return true;
}

/* `air` is NAN unless it was given. */
static bool convert_counts(Import *import, Sinogram *sinogram, Axes axes, double air)
{
    g_autofree double *flat = NULL, *dark = NULL;
    if ((isnan(air) && !read_field(import, SCAN_FLAT, axes, &flat)) ||
        !read_field(import, SCAN_DARK, axes, &dark))
        return false;
    if (flat) {
        notice(import->notices,
               dark ? _("The counts were corrected by the flat and dark fields, and their "
                        "logarithms taken.")
                    : _("The counts were divided by the flat field, and their logarithms taken."));
    } else if (isnan(air)) {
        const Edges edges = edges_of(sinogram);
        air = edges.show_air ? edges.level : edges.brighter;
        notice(import->notices,
               _("The values were taken as counts, and their logarithms against the level of the "
                 "edges, %s (--counts, --flat and --air change that)."),
               number_text(air, 5).text);
    }
    flat = flat ? flat : constant_field(sinogram->detectors, air);
    dark = dark ? dark : constant_field(sinogram->detectors, 0);
    take_logarithms(sinogram, flat, dark);
    return true;
}

static void subtract_air(Import *import, Sinogram *sinogram, double air)
{
    if (isnan(air)) {
        const Edges edges = edges_of(sinogram);
        if (!edges.show_air || edges.is_near_zero)
            return;
        air = edges.level;
        notice(import->notices,
               _("Air reads %s at the edges, and that was subtracted (--air changes that)."),
               number_text(air, 4).text);
    }
    for (size_t i = 0; i < sinogram_count(sinogram); i++)
        sinogram->values[i] -= air;
}

static bool settle_counts(Import *import, const Sinogram *sinogram, bool *are_counts)
{
    const char *stated = scan_flag(import, SCAN_COUNTS);
    const bool names_field = scan_flag(import, SCAN_FLAT) || scan_flag(import, SCAN_DARK);
    const Edges edges = stated ? (Edges){0} : edges_of(sinogram);
    *are_counts = stated ? g_str_equal(stated, "yes")
                         : names_field || exchange_array(import->data.file, "data_white") ||
                               (edges.are_bright && !edges.has_negatives);
    if (!*are_counts && edges.are_bright)
        warnings_add(import->warnings,
                     _("The edges are bright, but many values are negative, so they were taken as "
                       "logarithms and the picture will be negative. If they are counts, give "
                       "--counts yes."));
    else if (!stated && !*are_counts)
        notice(import->notices, _("The values were taken as logarithms, since the edges are dark "
                                  "(--counts changes that)."));
    scan_flag_settle(import, SCAN_COUNTS, g_strdup(*are_counts ? "yes" : "no"));
    return *are_counts || !names_field ||
           app_fail(import->error, APP_ERROR_USAGE,
                    _("--flat and --dark do not go with --counts no"));
}

Sinogram *read_line_integrals(Import *import, size_t views)
{
    Axes axes;
    size_t slice = 0;
    double air = NAN;
    if (scan_flag(import, SCAN_AIR) &&
        (scan_flag(import, SCAN_FLAT) || !number_parse(scan_flag(import, SCAN_AIR), &air))) {
        app_fail(import->error, APP_ERROR_USAGE,
                 _("--air takes a number or auto, and does not go with --flat"));
        return NULL;
    }
    take_notices(import, import->data.file);
    if (!settle_axes(import, views, &axes) ||
        !import_choose_slice(import, import->data.file->name,
                             axes.slices == NO_AXIS ? 1 : import->data.array->dims[axes.slices],
                             &slice))
        return NULL;
    g_autoptr(Sinogram) sinogram = read_plane(import, import->data, axes, slice);
    bool are_counts = false;
    if (!sinogram || !settle_counts(import, sinogram, &are_counts))
        return NULL;
    mark_dead_readings(sinogram);
    if (!are_counts)
        subtract_air(import, sinogram, air);
    return !are_counts || convert_counts(import, sinogram, axes, air) ? g_steal_pointer(&sinogram)
                                                                      : NULL;
}
