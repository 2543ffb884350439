/* A measurement set, which describes itself. */
#include "app/problem/set.h"

#include "app/import/readings.h"
#include "app/import/source-kinds.h"

static bool recognise(const Import *import)
{
    return import->input && !import->options.data && file_is_set(import->input);
}

static Problem *read_set(Import *import)
{
    const DataFile *file = import->data.file;
    g_autoptr(Problem) problem = set_with_gaps(file, import->error);
    if (!problem) {
        g_prefix_error(import->error, "%s: ", file->name);
        return NULL;
    }
    const PdncgOperatorSpec *spec = &problem->spec;
    if (import->shape.width &&
        (import->shape.height != spec->height || import->shape.width != spec->width)) {
        app_fail(import->error, APP_ERROR_INPUT,
                 _("%s: --shape is %s, but the measurement set is %zu×%zu"), file->name,
                 import->options.shape, spec->height, spec->width);
        return NULL;
    }
    const size_t size = problem_reading_size(problem);
    import_mark_missing(import, problem->b, problem->m / size, size);
    /* A set that lists its rows has said which were measured, and one with a truth is simulated. */
    if (!spec->rows && !problem->truth)
        import_warn_of_zeros(import, problem);
    return g_steal_pointer(&problem);
}

const SourceKind set_source = {
    .name = "set",
    .title = N_("A measurement set"),
    .takes = "shape zeros repeats keep subset truth",
    .recognise = recognise,
    .read = read_set,
};
