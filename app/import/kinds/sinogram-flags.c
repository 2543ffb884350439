#include "app/import/kinds/sinogram-flags.h"

static const Choice yes_or_no[] = {{"yes", N_("Counts")}, {"no", N_("Logarithms")}, {0}};

const ImportFlag scan_flags[] = {
    [SCAN_ANGLES] = {"angles", N_("Angles"), "FILE[:VARIABLE]|FIRST:LAST",
                     N_("Of a sinogram's views, in degrees, with both ends included"),
                     .hint = N_("first:last")},
    [SCAN_CENTRE] = {"centre", N_("Axis"), "C|auto",
                     N_("The detector on which the axis of rotation falls, from 0 and before any "
                        "binning (default: auto)"),
                     .hint = N_("auto")},
    [SCAN_FAN] = {"fan", N_("Fan beam"), "SOURCE_TO_AXIS:SOURCE_TO_DETECTOR:PITCH",
                  N_("The distances of a fan beam and the pitch of its flat detector, in one unit"),
                  .hint = N_("to axis:to detector:pitch")},
    [SCAN_FLAT] = {"flat", N_("Flat field"), "FILE[:VARIABLE]",
                   N_("The counts with no object in the beam"), .names_array = true},
    [SCAN_DARK] = {"dark", N_("Dark field"), "FILE[:VARIABLE]", N_("The counts with the beam off"),
                   .names_array = true},
    [SCAN_COUNTS] = {"counts", N_("Values are"), "yes|no",
                     N_("Whether a sinogram holds counts rather than their logarithms (default: "
                        "yes if it has a flat field or bright edges)"),
                     yes_or_no},
    [SCAN_AIR] = {"air", N_("Air reads"), "V|auto",
                  N_("What a sinogram holds where there is no object, if it has no flat field "
                     "(default: the level of its edges)"),
                  .hint = N_("auto")},
    [SCAN_VIEW_AXIS] = {"view-axis", N_("Views along axis"), "N",
                        N_("The axis of the array that counts the views, from 0")},
    [SCAN_VIEWS] = {"views", N_("Views"), "N", N_("Use only this many views, evenly spread"),
                    .hint = N_("all")},
    [SCAN_BIN] = {"bin", N_("Bin"), "N", N_("Average N neighbouring pixels or detectors into one"),
                  .hint = "1"},
    {0},
};

const char *scan_flag(const Import *import, ScanFlag flag)
{
    const char *text = import_options_get(&import->options, &scan_flags[flag]);
    return g_strcmp0(text, "auto") == 0 ? NULL : text;
}

void scan_flag_settle(Import *import, ScanFlag flag, char *text)
{
    replace_text(import_options_place(&import->options, &scan_flags[flag]), text);
}

bool scan_flag_count(const Import *import, ScanFlag flag, size_t least, size_t most, size_t *value)
{
    guint64 number = *value;
    const char *text = scan_flag(import, flag);
    if (text && !g_ascii_string_to_unsigned(text, 10, least, most, &number, NULL))
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("for %s, --%s takes a whole number from %zu to %zu"),
                        import->data.file->name, scan_flags[flag].name, least, most);
    *value = number;
    return true;
}

bool parse_numbers(const char *text, size_t count, double *numbers)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", -1);
    bool is_valid = g_strv_length(parts) == count;
    for (size_t i = 0; is_valid && i < count; i++)
        is_valid = number_parse(parts[i], &numbers[i]);
    return is_valid;
}
