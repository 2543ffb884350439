#include "app/import/kinds/exchange.h"

#include "app/import/variables.h"

#include <math.h>

static const Array *find(const DataFile *file, const char *group, const char *name)
{
    g_autofree char *path = g_strconcat(group, name, NULL);
    return file->format == FORMAT_HDF5 ? data_file_find(file, path) : NULL;
}

const Array *exchange_array(const DataFile *file, const char *name)
{
    const Array *array = find(file, "exchange.", name);
    return array && array_has_long_axes(array, 0, 3) ? array : NULL;
}

bool exchange_is_unreadable(const DataFile *file, GError **error)
{
    const Array *data = find(file, "exchange.", "data");
    if (!data || array_value_kind(data) != ARRAY_SKIPPED)
        return false;
    data_file_fail_unreadable(file, data, error);
    g_prefix_error(error, "%s: ", file->name);
    return true;
}

const Array *exchange_setting(const DataFile *file, const char *name)
{
    const Array *array = find(file, "process.acquisition.", name);
    return array && array_is_numeric(array) && array_count(array) == 1 &&
                   isfinite(array_get(array, 0))
               ? array
               : NULL;
}

size_t exchange_axis(const Array *array, const char *name)
{
    g_auto(GStrv) names = g_strsplit(array->axis_names ? array->axis_names : "", ":", -1);
    size_t axis = g_strv_length(names) == array->rank ? 0 : array->rank;
    while (axis < array->rank && !g_str_has_prefix(g_strstrip(names[axis]), name))
        axis++;
    return axis;
}
