#include "app/import/kinds/sinogram-angles.h"

#include "app/base/number-text.h"
#include "app/ct/axis.h"
#include "app/import/kinds/exchange.h"
#include "app/import/kinds/sinogram-flags.h"
#include "app/import/slices.h"
#include "app/settings/warning.h"

#include <math.h>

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

static bool matches(const char *pattern, const char *text)
{
    return text && g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0);
}

static bool is_same_list(const Array *a, const Array *b)
{
    for (size_t i = 0; i < array_count(a) && array_count(a) == array_count(b); i++)
        if (array_get(a, i) != array_get(b, i))
            return false;
    return array_count(a) == array_count(b);
}

static bool counts_rows(const Array *column)
{
    for (size_t i = 0; i < array_count(column); i++)
        if (array_get(column, i) != array_get(column, 0) + (double)i)
            return false;
    return true;
}

/* A table's reader takes a column that only rises for an index, and angles only rise. So the
 * headings decide, and failing that there is a warning unless the other columns are indices. */
static void choose_column(Import *import, Variable *list)
{
    const GPtrArray *arrays = list->file->arrays;
    const Array *named = NULL, *left = NULL;
    size_t names = 0, rivals = 0;
    for (guint i = 1; i < arrays->len; i++) {
        const Array *column = arrays->pdata[i];
        if (matches("angle|theta|θ|tilt|omega|°|(\\b|_)(deg|rad(ian)?s?(\\b|_)|rot|phi)",
                    column->name) &&
            ++names)
            named = column;
        if (is_same_list(column, arrays->pdata[0]))
            left = column;
        else
            rivals += !counts_rows(column) || array_get(column, 0) > 1;
    }
    list->array = names == 1 ? named : left;
    if (list->array && names != 1 && rivals > 0)
        warnings_add(import->warnings,
                     _("No heading in %s says which column holds the angles, and “%s” was taken. "
                       "Name the right one, as in --angles FILE:%s."),
                     list->file->name, list->array->name, ((const Array *)arrays->pdata[1])->name);
    else if (list->array && arrays->len > 2)
        notice(import->notices,
               _("The column “%s” of %s was taken as the angles (--angles FILE:COLUMN names "
                 "another)."),
               list->array->name, list->file->name);
}

bool angles_locate(Import *import, Variable *list)
{
    const char *text = scan_flag(import, SCAN_ANGLES);
    double range[2];
    *list = (Variable){import->data.file, text ? NULL : stored_angles(import)};
    if (text && !parse_numbers(text, 2, range)) {
        if (!import_locate(import, text, list))
            return false;
        if (!list->array && list->file->format == FORMAT_TEXT)
            choose_column(import, list);
        if (!import_choose(import, list, 1, 1, "angles"))
            return false;
    }
    return !list->array || (import_load_whole(import, list) && import_check_numbers(import, *list));
}

static bool states_radians(const Array *array)
{
    return matches("(\\b|_)rad(ian)?s?(\\b|_)", array->unit ? array->unit : array->name);
}

/* Files that say nothing, or even say degrees, hold either unit, and no scan is of just a few
 * degrees. */
static void take_listed_angles(Import *import, Sinogram *sinogram, const Array *list)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t view = 0; view < sinogram->views; view++) {
        sinogram->angles[view] = array_get(list, view);
        least = fmin(least, sinogram->angles[view]);
        most = fmax(most, sinogram->angles[view]);
    }
    if (!states_radians(list) && (most == least || most - least > 2.01 * G_PI))
        return;
    for (size_t view = 0; view < sinogram->views; view++)
        sinogram->angles[view] *= 180 / G_PI;
    if (states_radians(list))
        notice(import->notices, _("The angles are in radians, as their file states."));
    else
        notice(import->notices, _("The angles span only %s, so they were taken as radians."),
               number_text(most - least, 3).text);
}

char *angles_range_text(double first, double last)
{
    const int digits = 8;
    return g_strconcat(number_text(first == 0 ? 0 : first, digits).text, ":",
                       number_text(last, digits).text, NULL);
}

static double degrees_of(const Array *setting)
{
    return array_get(setting, 0) * (states_radians(setting) ? 180 / G_PI : 1);
}

static void take_stated_rotation(Import *import, size_t views)
{
    const Array *start = exchange_setting(import->data.file, "rotation.rotation_start"),
                *step = exchange_setting(import->data.file, "rotation.rotation_step");
    if (!step || array_get(step, 0) == 0)
        return;
    const double first = start ? degrees_of(start) : 0;
    scan_flag_settle(import, SCAN_ANGLES,
                     angles_range_text(first, first + degrees_of(step) * (double)(views - 1)));
    notice(import->notices, _("The views begin at %s° and go in steps of %s°, as the file states."),
           number_text(first, 6).text, number_text(degrees_of(step), 6).text);
}

void angles_settle(Import *import, Sinogram *sinogram, const Array *list)
{
    double range[2];
    if (list) {
        take_listed_angles(import, sinogram, list);
        return;
    }
    if (!scan_flag(import, SCAN_ANGLES))
        take_stated_rotation(import, sinogram->views);
    if (!scan_flag(import, SCAN_ANGLES)) {
        angles_guess(sinogram);
        const double last = sinogram->angles[sinogram->views - 1];
        scan_flag_settle(import, SCAN_ANGLES, angles_range_text(0, last));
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
