/* A CT scan: a sinogram, a stack of them or of projections, or a Data Exchange file. */
#include "app/ct/arc.h"
#include "app/ct/axis.h"
#include "app/import/kinds/sinogram-flags.h"
#include "app/import/kinds/sinogram-values.h"
#include "app/import/slices.h"
#include "app/import/source-kinds.h"
#include "app/problem/scan.h"

#include <math.h>

/* Opposite rays of a good scan differ by a few thousandths, as Axis.mismatch counts. */
static const double POOR_MATCH = 0.15;

static bool recognise(const Import *import)
{
    const Array *data = exchange_array(import->data.file, "data");
    return data && array_has_long_axes(data, 2, 3) && !import->options.matrix;
}

static bool choose_data(Import *import)
{
    Variable *data = &import->data;
    if (!data->array)
        data->array = exchange_array(data->file, "data");
    if (!import_choose(import, data, 2, 3, "data"))
        return false;
    replace_text(&import->options.data, import_reference(import, *data));
    if (array_has_long_axes(data->array, 2, 3) && data->array->kind != ARRAY_SPARSE)
        return true;
    g_autofree char *text = variable_describe(*data);
    return app_fail(import->error, APP_ERROR_INPUT,
                    _("%s is no sinogram, which has an axis of views and one of detectors"), text);
}

/* Data Exchange's, or else a list beside the data that has a usual name and the length of an axis.
 */
static const Array *stored_angles(Import *import)
{
    const Variable data = import->data;
    const Array *list = exchange_array(data.file, "theta");
    for (guint i = 0; !list && i < data.file->arrays->len; i++) {
        const Array *array = data.file->arrays->pdata[i];
        if (!array_has_long_axes(array, 1, 1) ||
            !g_regex_match_simple("(^|\\.)(thetas?|angles?)$", array->name, G_REGEX_CASELESS, 0))
            continue;
        for (size_t axis = 0; axis < data.array->rank; axis++)
            list = data.array->dims[axis] == array_count(array) ? array : list;
        if (list)
            notice(import->notices, _("“%s” was taken as the angles (--angles changes that)."),
                   list->name);
    }
    return list;
}

/* Leaves the array NULL if the angles are a range, or unknown. */
static bool locate_angles(Import *import, Variable *list)
{
    const char *text = scan_flag(import, SCAN_ANGLES);
    double range[2];
    *list = (Variable){import->data.file, text ? NULL : stored_angles(import)};
    if (text && !parse_numbers(text, 2, range) &&
        !(import_locate(import, text, list) && import_choose(import, list, 1, 1, "angles")))
        return false;
    return !list->array || (import_load_whole(import, list) && import_check_numbers(import, *list));
}

static bool read_fan(const Import *import, Sinogram *sinogram)
{
    const char *text = scan_flag(import, SCAN_FAN);
    const double *fan = sinogram->fan;
    return !text ||
           (parse_numbers(text, 3, sinogram->fan) && fan[0] > 0 && fan[1] >= fan[0] &&
            fan[2] > 0) ||
           app_fail(import->error, APP_ERROR_USAGE,
                    _("--fan takes the distance from the source to the axis, the larger one to the "
                      "detector, and the detector's pitch, such as 110:300:0.35"));
}

/* Data Exchange files hold either unit, and no scan is of just a few degrees. */
static void take_listed_angles(Import *import, Sinogram *sinogram, const Array *list)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t view = 0; view < sinogram->views; view++) {
        sinogram->angles[view] = array_get(list, view);
        least = fmin(least, sinogram->angles[view]);
        most = fmax(most, sinogram->angles[view]);
    }
    if (most == least || most - least > 2.01 * G_PI)
        return;
    for (size_t view = 0; view < sinogram->views; view++)
        sinogram->angles[view] *= 180 / G_PI;
    notice(import->notices, _("The angles span only %s, so they were taken as radians."),
           number_text(most - least, 3).text);
}

static char *range_text(double first, double last, int digits)
{
    return g_strconcat(number_text(first == 0 ? 0 : first, digits).text, ":",
                       number_text(last, digits).text, NULL);
}

static void settle_angles(Import *import, Sinogram *sinogram, const Array *list)
{
    double range[2];
    if (list) {
        take_listed_angles(import, sinogram, list);
        return;
    }
    if (!scan_flag(import, SCAN_ANGLES)) {
        angles_guess(sinogram);
        const double last = sinogram->angles[sinogram->views - 1];
        scan_flag_settle(import, SCAN_ANGLES, range_text(0, last, 8));
        notice(import->notices,
               _("The %zu views were taken to run evenly from 0° to %s° (--angles changes that)."),
               sinogram->views, number_text(last, 5).text);
        if (fabs(last) <= 180 && !views_end_opposite(sinogram))
            warnings_add(import->warnings,
                         _("The last view is no mirror image of the first, so the scan may not be "
                           "of half a turn. Give its angles with --angles."));
    }
    if (parse_numbers(scan_flag(import, SCAN_ANGLES), 2, range))
        sinogram_space_angles(sinogram, range[0],
                              (range[1] - range[0]) / (double)(sinogram->views - 1));
}

static void warn_of_geometry(Import *import, const Sinogram *sinogram, Axis axis)
{
    g_auto(Arc) arc = arc_of(sinogram, 360);
    if (arc_length(&arc) < 4 * G_PI) {
        warnings_add(import->warnings,
                     _("The views span only %s°. If the angles are in radians, give them in "
                       "degrees with --angles."),
                     number_text(arc_length(&arc), 3).text);
    } else if (angles_seem_reversed(sinogram)) {
        g_autofree char *range =
            range_text(-sinogram->angles[0], -sinogram->angles[sinogram->views - 1], 8);
        Warning *warning = warnings_add(
            import->warnings,
            _("The views agree far better if the scan turned the other way. Negate the angles, as "
              "in --angles %s."),
            range);
        double ends[2];
        if (parse_numbers(scan_flag(import, SCAN_ANGLES) ? scan_flag(import, SCAN_ANGLES) : "", 2,
                          ends))
            warning_advise_import(warning, _("Turn the Other Way"),
                                  (const char *[]){"--angles", range, NULL});
    } else if (axis.mismatch > POOR_MATCH) {
        warnings_add(import->warnings,
                     _("Rays from opposite sides do not agree about any axis, so the geometry may "
                       "be wrong. Check --angles, --fan and --view-axis, or give --centre."));
    } else if (isnan(axis.centre)) {
        warnings_add(import->warnings,
                     _("These views do not show where the axis of rotation is, so the middle "
                       "detector was taken. Give it with --centre."));
    }
}

static bool settle_centre(Import *import, Sinogram *sinogram)
{
    const char *text = scan_flag(import, SCAN_CENTRE);
    const double last = (double)sinogram->detectors - 1;
    if (text)
        return (number_parse(text, &sinogram->centre) && sinogram->centre >= 0 &&
                sinogram->centre <= last) ||
               app_fail(import->error, APP_ERROR_INPUT,
                        _("%s has %zu detectors, so --centre takes auto or a number from 0 to %zu"),
                        import->data.file->name, sinogram->detectors, sinogram->detectors - 1);
    const Axis axis = axis_find(sinogram);
    warn_of_geometry(import, sinogram, axis);
    if (!isnan(axis.centre)) {
        sinogram->centre = round(100 * axis.centre) / 100;
        notice(import->notices,
               _("The axis of rotation was found at detector %s (--centre changes that)."),
               number_text(sinogram->centre, 0).text);
    }
    scan_flag_settle(import, SCAN_CENTRE, g_strdup(number_text(sinogram->centre, 0).text));
    return true;
}

static size_t count_gaps(const Sinogram *sinogram)
{
    size_t gaps = 0;
    for (size_t i = 0; i < sinogram_count(sinogram); i++)
        gaps += !isfinite(sinogram->values[i]);
    return gaps;
}

static Sinogram *reduce(Import *import, const Sinogram *whole)
{
    size_t views = whole->views, factor = 1;
    if (!scan_flag_count(import, SCAN_VIEWS, 1, whole->views, &views) ||
        !scan_flag_count(import, SCAN_BIN, 1, whole->detectors / 2, &factor))
        return NULL;
    g_autoptr(Sinogram) thinned = sinogram_thinned(whole, views);
    const size_t gaps = count_gaps(thinned), left_over = whole->detectors % factor;
    if (views < whole->views)
        notice(import->notices, _("%zu of the %zu views were kept, evenly spread."), views,
               whole->views);
    if (gaps)
        notice(import->notices,
               ngettext("%zu reading of %zu is dead, zero or not a number, and was left out.",
                        "%zu readings of %zu are dead, zero or not a number, and were left out.",
                        gaps),
               gaps, sinogram_count(thinned));
    if (left_over)
        notice(import->notices,
               ngettext("Binning left out the last %zu detector.",
                        "Binning left out the last %zu detectors.", left_over),
               left_over);
    return sinogram_binned(thinned, factor);
}

static Problem *read_sinogram(Import *import)
{
    Variable angles;
    if (!choose_data(import) || !locate_angles(import, &angles))
        return NULL;
    g_autoptr(Sinogram) whole =
        read_line_integrals(import, angles.array ? array_count(angles.array) : 0);
    if (!whole || !read_fan(import, whole))
        return NULL;
    settle_angles(import, whole, angles.array);
    g_autoptr(Sinogram) reduced = settle_centre(import, whole) ? reduce(import, whole) : NULL;
    if (!reduced)
        return NULL;
    Problem *problem = problem_from_sinogram(reduced, import->error);
    if (!problem)
        g_prefix_error(import->error, "%s: ", import->data.file->name);
    return problem;
}

static char *describe(const Problem *scan)
{
    const PdncgOperatorSpec *spec = &scan->spec;
    return g_strdup_printf(
        spec->fan[0] > 0
            ? _("Read as a fan-beam scan of %zu views, from %s° to %s°, by %zu detectors.")
            : _("Read as a parallel-beam scan of %zu views, from %s° to %s°, by %zu detectors."),
        spec->views, number_text(spec->angles[0], 5).text,
        number_text(spec->angles[spec->views - 1], 5).text, spec->detectors);
}

const SourceKind sinogram_source = {
    .name = "sinogram",
    .title = N_("A sinogram (CT)"),
    .named_by = "angles centre fan flat dark counts views",
    .takes = "data slice truth",
    .own_flags = scan_flags,
    .recognise = recognise,
    .read = read_sinogram,
    .reads_slices = true,
    .opens_unasked = true,
    .describe = describe,
};
