#include "app/import/passed-over.h"

/* The pixels in each pattern, if its first or last axis could count them; otherwise 0. Readings may
 * come in pairs for one pattern. */
static size_t pattern_pixels(const Array *array, size_t readings)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = array_long_axes(array, dims);
    for (size_t axis = 0; axis < rank; axis += MAX(rank - 1, 1))
        if (dims[axis] == readings || 2 * dims[axis] == readings)
            return array_count(array) / dims[axis];
    return 0;
}

/* An object or a record keeps its size to itself. That matters beside a bare list of numbers. */
static bool unreadable_could_be_patterns(const Import *import, const Array *array,
                                         const Problem *content)
{
    if (array->kind == ARRAY_SKIPPED &&
        (array->skip == SKIP_EMPTY || array->skip == SKIP_NOT_NUMERIC))
        return false;
    if (array->kind == ARRAY_SKIPPED && array_count(array) <= 1)
        return !content->b && content->is_signal;
    return (array->kind == ARRAY_SKIPPED || array_has_long_axes(array, 4, 4)) &&
           pattern_pixels(array, array_count(import->data.array)) > 0;
}

static void warn_of(Import *import, Variable variable, const Problem *content)
{
    g_autofree char *text = variable_describe(variable), *data = variable_describe(import->data);
    if (unreadable_could_be_patterns(import, variable.array, content)) {
        warnings_add(import->warnings,
                     content->b
                         ? _("%s was passed over, but could be the patterns for %s. If so, "
                             "save it as a plain matrix or stack, and name it with --matrix.")
                         : _("%s was passed over, so %s is sampled as an original. If these "
                             "are patterns and readings, save the patterns as a plain matrix "
                             "or stack, and name them with --matrix; if not, say --as original."),
                     text, data);
        return;
    }
    if (import->matrix.array || !content->b || !array_has_long_axes(variable.array, 2, 3) ||
        pattern_pixels(variable.array, array_count(import->data.array)) != problem_pixels(content))
        return;
    g_autofree char *reference = import_reference(import, variable),
                    *shown = g_utf8_make_valid(reference, -1);
    Warning *warning =
        warnings_add(import->warnings,
                     _("%s was passed over, but has a pattern for each reading in %s. To use "
                       "it in place of the transform, try --matrix %s."),
                     text, data, shown);
    warning_advise_import(warning, _("Use the Stored Patterns"),
                          (const char *[]){"--matrix", reference, NULL});
}

void import_warn_of_passed_over(Import *import, const Problem *content)
{
    const DataFile *file = import->data.file;
    for (guint i = 0; import->data.array && i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array != import->data.array && array != import->matrix.array &&
            array != import->truth.array && !array->is_member)
            warn_of(import, (Variable){file, array}, content);
    }
}
