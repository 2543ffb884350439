#include "app/import/variables.h"

#include "app/problem/problem.h"

#include <math.h>

static bool holds_numbers(const Array *array)
{
    return array_value_kind(array) != ARRAY_TEXT && array_value_kind(array) != ARRAY_SKIPPED;
}

const DataFile *import_file(const Import *import, const char *path)
{
    return (import->wants_outline ? importer_outline : importer_file)(
        import->importer, path, import->cancellable, import->error);
}

bool import_locate(const Import *import, const char *reference, Variable *variable)
{
    const char *name = NULL;
    g_autofree char *path = split_reference(reference ? reference : "", &name);
    if (!name && *path && import->input && !g_file_test(path, G_FILE_TEST_EXISTS) &&
        data_file_find(import->input, path)) {
        name = reference;
        *path = 0;
    }
    if (!*path && !import->input) {
        app_fail(import->error, APP_ERROR_USAGE,
                 _("name a file for each array, as in --matrix FILE --data FILE"));
        return false;
    }
    *variable = (Variable){*path ? import_file(import, path) : import->input, NULL};
    if (!variable->file || !name || !*name)
        return variable->file != NULL;
    variable->array = data_file_find(variable->file, name);
    g_autofree char *shown = g_utf8_make_valid(name, -1);
    if (variable->array && holds_numbers(variable->array))
        return true;
    return app_fail(import->error, APP_ERROR_INPUT,
                    _("%s has no numeric variable “%s”; pdncg info lists what it holds"),
                    variable->file->name, shown);
}

char *import_reference(const Import *import, Variable variable)
{
    const char *name = variable.array->name;
    if (!*name)
        return g_strdup(variable.file->path);
    return g_strconcat(variable.file == import->input ? "" : variable.file->path, ":", name, NULL);
}

char *variable_describe(Variable variable)
{
    g_autofree char *size = array_describe(variable.array);
    return g_strdup_printf("%s%s%s (%s)", variable.file->name, *variable.array->name ? ":" : "",
                           variable.array->name, size);
}

bool import_check_numbers(const Import *import, Variable variable)
{
    if (array_check_finite(variable.array, import->error) &&
        array_check_real(variable.array, import->error))
        return true;
    g_prefix_error(import->error, "%s: ", variable.file->name);
    return false;
}

bool array_has_long_axes(const Array *array, size_t least, size_t most)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = array_long_axes(array, dims);
    return holds_numbers(array) && array_count(array) > 0 && rank >= least && rank <= most;
}

size_t count_arrays(const DataFile *file, size_t least, size_t most)
{
    size_t count = 0;
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        count += !array->is_member && array_has_long_axes(array, least, most);
    }
    return count;
}

GPtrArray *import_candidates(const Import *import, Variable variable, size_t least, size_t most)
{
    const GPtrArray *arrays = variable.file->arrays;
    GPtrArray *found = g_ptr_array_new();
    for (guint i = 0; i < arrays->len; i++) {
        const Array *array = arrays->pdata[i];
        const bool allowed = variable.array ? array == variable.array
                                            : array != import->truth.array && !array->is_member;
        if (allowed &&
            array_has_long_axes(array, variable.array || arrays->len == 1 ? 0 : least, most))
            g_ptr_array_add(found, (void *)array);
    }
    return found;
}

char *variables_describe(const DataFile *file, const GPtrArray *arrays)
{
    const guint most = 6;
    GString *list = g_string_new(NULL);
    for (guint i = 0; i < MIN(arrays->len, most); i++) {
        g_autofree char *text = variable_describe((Variable){file, arrays->pdata[i]});
        g_string_append_printf(list, i ? _(" or %s") : "%s", text);
    }
    if (arrays->len > most)
        g_string_append(list, _(" or others"));
    return g_string_free(list, false);
}

bool import_fail_to_choose(const Import *import, Variable variable, const GPtrArray *found,
                           const char *flag)
{
    if (found->len > 0) {
        g_autofree char *list = variables_describe(variable.file, found);
        return app_fail(import->error, APP_ERROR_AMBIGUOUS, _("choose %s with --%s FILE:VARIABLE"),
                        list, flag);
    }
    if (!variable.array && variable.file->arrays->len == 1)
        variable.array = variable.file->arrays->pdata[0];
    if (!variable.array)
        return app_fail(import->error, APP_ERROR_INPUT, _("%s has no array that would do for --%s"),
                        variable.file->name, flag);
    g_autofree char *text = variable_describe(variable);
    return app_fail(import->error, APP_ERROR_INPUT, _("%s has the wrong shape for --%s"), text,
                    flag);
}

bool import_choose(const Import *import, Variable *variable, size_t least, size_t most,
                   const char *flag)
{
    /* A table's other arrays are only its own columns. */
    if (!variable->array && variable->file->format == FORMAT_TEXT && most > 1)
        variable->array = variable->file->arrays->pdata[0];
    g_autoptr(GPtrArray) found = import_candidates(import, *variable, least, most);
    if (found->len != 1) {
        import_fail_to_choose(import, *variable, found, flag);
        return false;
    }
    variable->array = found->pdata[0];
    return true;
}

bool import_choose_data(Import *import, size_t usual)
{
    const bool as_usual = !import->data.array && count_arrays(import->data.file, usual, usual) > 0;
    if (!import_choose(import, &import->data, as_usual ? usual : 1, as_usual ? usual : 2, "data"))
        return false;
    replace_text(&import->options.data, import_reference(import, import->data));
    notices_extend(import->notices, import->data.file->notices);
    return true;
}

static char *shape_flag(Shape shape)
{
    return shape.is_signal ? g_strdup_printf("%zu", shape.width)
                           : g_strdup_printf("%zux%zu", shape.height, shape.width);
}

bool import_settle_shape(Import *import, size_t n)
{
    size_t dims[ARRAY_MAX_RANK];
    const char *name = (import->matrix.array ? import->matrix : import->data).file->name;
    const size_t side = (size_t)round(sqrt((double)n));
    if (!import->shape.width && import->truth.array &&
        array_long_axes(import->truth.array, dims) == 2 && array_count(import->truth.array) == n)
        import->shape = (Shape){dims[0], dims[1], false};
    if (!import->shape.width && side * side == n) {
        import->shape = (Shape){side, side, false};
        notice(import->notices,
               _("The picture was taken to be square, %zu×%zu (--shape changes that)."), side,
               side);
    }
    if (!import->shape.width) {
        size_t height = MAX(side, 1);
        while (height > 1 && n % height)
            height--;
        return app_fail(import->error, APP_ERROR_AMBIGUOUS,
                        _("%s: %zu pixels make no square; give the shape, such as --shape %zux%zu, "
                          "or --shape %zu for a signal"),
                        name, n, height, n / height, n);
    }
    replace_text(&import->options.shape, shape_flag(import->shape));
    if (import->shape.height * import->shape.width != n)
        return app_fail(
            import->error, APP_ERROR_INPUT,
            _("%s: the sizes disagree: --shape %s has %zu pixels, but the data have %zu"), name,
            import->options.shape, import->shape.height * import->shape.width, n);
    return shape_check(import->shape.height, import->shape.width, import->error);
}

bool import_by_columns(Import *import, const DataFile *file)
{
    if (!import->options.order && import->shape.height > 1) {
        const bool is_matlab = file->format == FORMAT_MAT;
        import->options.order = g_strdup(is_matlab ? "column" : "row");
        notice(import->notices, is_matlab ? _("Pixels were taken column by column; if the picture "
                                              "is transposed or scrambled, use --order row.")
                                          : _("Pixels were taken row by row; if the picture is "
                                              "transposed or scrambled, use --order column."));
    }
    return g_strcmp0(import->options.order, "column") == 0;
}
