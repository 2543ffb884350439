#include "app/settings/region.h"

bool region_parse(const char *text, Region *region, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ",", 5);
    guint64 numbers[4] = {0};
    bool is_valid = g_strv_length(parts) == 4;
    for (int i = 0; is_valid && i < 4; i++)
        is_valid = g_ascii_string_to_unsigned(g_strstrip(parts[i]), 10, i < 2 ? 0 : 1, G_MAXINT32,
                                              &numbers[i], NULL);
    if (!is_valid && !g_str_equal(text, "all"))
        return app_fail(error, APP_ERROR_USAGE,
                        _("region must be all, or X,Y,W,H in whole pixels, not “%s”"), text);
    *region = (Region){numbers[0], numbers[1], numbers[2], numbers[3]};
    return true;
}

char *region_text(Region region)
{
    return region.width ? g_strdup_printf("%zu,%zu,%zu,%zu", region.left, region.top, region.width,
                                          region.height)
                        : g_strdup("all");
}

bool region_equal(Region a, Region b)
{
    return a.left == b.left && a.top == b.top && a.width == b.width && a.height == b.height;
}
