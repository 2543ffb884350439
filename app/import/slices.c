#include "app/import/slices.h"

#include <string.h>

static bool parse_index(const char *text, size_t count, size_t *index)
{
    guint64 number = 0;
    const bool is_valid = g_ascii_string_to_unsigned(text, 10, 0, count - 1, &number, NULL);
    *index = number;
    return is_valid;
}

static bool parse_slices(const char *text, Slices *slices)
{
    slices->is_range = g_str_equal(text, "all") || strchr(text, ':');
    if (g_str_equal(text, "all"))
        return true;
    g_auto(GStrv) ends = g_strsplit(text, ":", 2);
    return ends[0] && parse_index(ends[0], slices->count, &slices->first) &&
           parse_index(ends[slices->is_range], slices->count, &slices->last) &&
           slices->first <= slices->last;
}

size_t nearest_to_middle(size_t count, size_t turn)
{
    return turn % 2 ? count / 2 - (turn + 1) / 2 : count / 2 + turn / 2;
}

static bool settle_slices(Import *import, const char *name, size_t count)
{
    Slices slices = {.count = count, .last = count - 1};
    if (count == 0)
        return app_fail(import->error, APP_ERROR_INPUT, _("%s has no slices"), name);
    if (import->options.slice && !parse_slices(import->options.slice, &slices))
        return app_fail(import->error, APP_ERROR_INPUT,
                        ngettext("%s has %zu slice, so --slice takes a number from 0 to %zu, "
                                 "FIRST:LAST or all",
                                 "%s has %zu slices, so --slice takes a number from 0 to %zu, "
                                 "FIRST:LAST or all",
                                 count),
                        name, count, count - 1);
    slices.index =
        slices.first + nearest_to_middle(slices.last - slices.first + 1, import->empty_slices);
    if (!slices.is_range)
        slices.first = slices.last = slices.index;
    if (!import->options.slice && count > 1) {
        import->options.slice = g_strdup_printf("%zu", slices.index);
        notice(import->notices,
               _("Of the %zu slices in %s the middle one, %zu, was taken (--slice K takes another, "
                 "and --slice all every one)."),
               count, name, slices.index);
    }
    import->slices = slices;
    return true;
}

bool import_choose_slice(Import *import, const char *name, size_t count, size_t *slice)
{
    if (!import->slices.count && !settle_slices(import, name, count))
        return false;
    *slice = import->slices.index;
    return count == import->slices.count ||
           app_fail(import->error, APP_ERROR_INPUT, _("%s has %zu slices, but the data have %zu"),
                    name, count, import->slices.count);
}

void import_note_slices(const Import *import, Variable variable, size_t axis)
{
    if (import->slices.count == variable.array->dims[axis])
        importer_note_slices(import->importer, variable.file, variable.array, axis);
}

Array *import_read_slice(Import *import, Variable variable, size_t axis)
{
    size_t slice = 0;
    if (!import_choose_slice(import, variable.file->name, variable.array->dims[axis], &slice))
        return NULL;
    import_note_slices(import, variable, axis);
    return data_file_read_slice(variable.file, variable.array, axis, slice, import->cancellable,
                                import->error);
}

bool import_load_whole(const Import *import, Variable *variable)
{
    if (array_is_numeric(variable->array))
        return true;
    const DataFile *file =
        importer_file(import->importer, variable->file->path, import->cancellable, import->error);
    const Array *array = file ? data_file_find(file, variable->array->name) : NULL;
    if (array && array_is_numeric(array)) {
        *variable = (Variable){file, array};
        return true;
    }
    g_autofree char *text = variable_describe(*variable);
    return file && app_fail(import->error, APP_ERROR_LIMIT,
                            _("%s is too large for the memory available"), text);
}
