/* A CT scan: a sinogram, a stack of them or of projections, or a Data Exchange file. */
#include "app/ct/arc.h"
#include "app/ct/axis.h"
#include "app/import/kinds/exchange.h"
#include "app/import/kinds/sinogram-angles.h"
#include "app/import/kinds/sinogram-flags.h"
#include "app/import/kinds/sinogram-values.h"
#include "app/import/slices.h"
#include "app/import/source-kinds.h"
#include "app/problem/scan.h"

#include <math.h>

/* Opposite rays of a good scan differ by a few thousandths, as Axis.mismatch counts. */
static const double POOR_MATCH = 0.15;
/* In degrees. Parts of two real scans put the axis within 1.4 detectors at 90, 3 at 60, and 13 at
 * 30. */
static const double SHORTEST_TELLING_ARC = 85;

static bool recognise(const Import *import)
{
    const Array *data = exchange_array(import->data.file, "data");
    return (data ? array_has_long_axes(data, 2, 3)
                 : exchange_is_unreadable(import->data.file, NULL)) &&
           !import->options.matrix;
}

static bool choose_data(Import *import)
{
    Variable *data = &import->data;
    if (!data->array && exchange_is_unreadable(data->file, import->error))
        return false;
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
            angles_range_text(-sinogram->angles[0], -sinogram->angles[sinogram->views - 1]);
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
    } else if (arc_length(&arc) < SHORTEST_TELLING_ARC) {
        warnings_add(import->warnings,
                     _("The views span only %s°, which is too little to fix the axis of rotation: "
                       "it may be many detectors off. Give it with --centre."),
                     number_text(arc_length(&arc), 3).text);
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
    if (!choose_data(import) || !angles_locate(import, &angles))
        return NULL;
    g_autoptr(Sinogram) whole =
        read_line_integrals(import, angles.array ? array_count(angles.array) : 0);
    if (!whole || !read_fan(import, whole))
        return NULL;
    angles_settle(import, whole, angles.array);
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
