/* Stored patterns and their readings. */
#include "app/arrays/filler.h"
#include "app/arrays/sparse.h"
#include "app/import/pattern-match.h"
#include "app/import/readings.h"
#include "app/import/source-kinds.h"
#include "app/problem/set.h"

/* How the stored array becomes the m×n matrix. */
typedef struct {
    const Import *import;
    bool patterns_last;
    size_t stored, m, n;
    bool by_columns;
} Arrangement;

static double stored_entry(const Arrangement *how, size_t pattern, size_t listed)
{
    return array_get(how->import->matrix.array, how->patterns_last ? listed * how->stored + pattern
                                                                   : pattern * how->n + listed);
}

/* With pairs of readings for single 0/1 patterns, the negative pattern is the complement. */
static bool needs_complement(const Arrangement *how)
{
    if (!how->import->options.pairs || how->stored != how->m)
        return false;
    for (size_t i = 0; i < how->m * how->n; i++) {
        const double entry = array_get(how->import->matrix.array, i);
        if (entry != 0 && entry != 1)
            return false;
    }
    return true;
}

static Array *arrange_dense(const Arrangement *how, bool complement)
{
    const Import *import = how->import;
    g_autoptr(Array) matrix =
        array_new("", ARRAY_SMALL, 2, (size_t[]){how->m, how->n}, import->error);
    if (!matrix)
        return NULL;
    Filler filler = filler_start(matrix, false);
    for (size_t row = 0; row < how->m; row++) {
        if (g_cancellable_set_error_if_cancelled(import->cancellable, import->error))
            return NULL;
        const bool paired = how->stored != how->m;
        const size_t positive = paired ? pair_member(import, row, how->m, false) : row;
        const size_t negative = paired ? pair_member(import, row, how->m, true) : row;
        for (size_t pixel = 0; pixel < how->n; pixel++) {
            const size_t listed = how->by_columns
                                      ? pixel % import->shape.width * import->shape.height +
                                            pixel / import->shape.width
                                      : pixel;
            double entry = stored_entry(how, positive, listed);
            if (paired || complement)
                entry -= paired ? stored_entry(how, negative, listed) : 1 - entry;
            if (!filler_put(&filler, entry, 0, import->error))
                return NULL;
        }
    }
    return g_steal_pointer(&matrix);
}

static Array *arrange_sparse(const Arrangement *how)
{
    const Import *import = how->import;
    const Array *stored = import->matrix.array;
    const bool paired = how->stored != how->m,
               halves = g_strcmp0(import->options.pairs, "halves") == 0;
    g_auto(Triplets) triplets = {0};
    if (!triplets_begin(&triplets, (double)how->m, (double)how->n,
                        (size_t)stored->row_starts[stored->dims[0]], import->error))
        return NULL;
    for (size_t line = 0; line < stored->dims[0]; line++)
        for (int64_t k = stored->row_starts[line]; k < stored->row_starts[line + 1]; k++) {
            const size_t pattern = how->patterns_last ? (size_t)stored->columns[k] : line;
            const size_t listed = how->patterns_last ? line : (size_t)stored->columns[k];
            const size_t pixel = how->by_columns
                                     ? listed % import->shape.height * import->shape.width +
                                           listed / import->shape.height
                                     : listed;
            const size_t row = paired && !halves ? pattern / 2 : pattern % how->m;
            const bool negative = paired && pattern == pair_member(import, row, how->m, true);
            if (!triplets_add(&triplets, (double)row, (double)pixel,
                              negative ? -stored->values[k] : stored->values[k], import->error))
                return NULL;
        }
    return triplets_finish(&triplets, "", import->error);
}

/* A stack carries its shape, and a different one would scramble it. */
static bool take_stack_shape(Import *import, const size_t *sides)
{
    if (import->shape.width && !import->shape.is_signal &&
        (import->shape.height != sides[0] || import->shape.width != sides[1]))
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("the sizes disagree: --shape is %s, but the patterns in %s are %zu×%zu"),
                        import->options.shape, import->matrix.file->name, sides[0], sides[1]);
    if (!import->shape.width)
        import->shape = (Shape){sides[0], sides[1], false};
    return true;
}

static Problem *read_matrix(Import *import)
{
    Arrangement how = {import};
    Variable located = {0};
    if (!import_locate(import, import->options.matrix, &located))
        return NULL;
    import->matrix = located;
    notices_extend(import->notices, import->data.file->notices);
    notices_extend(import->notices, import->matrix.file->notices);
    import_prefer_pair_table(import);
    if (!import_match_patterns(import, &how.patterns_last) ||
        !import_check_numbers(import, import->matrix))
        return NULL;
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(import->matrix.array, dims));
    how.stored = dims[how.patterns_last ? rank - 1 : 0];
    how.n = array_count(import->matrix.array) / how.stored;
    g_autofree double *b = import_readings(import, false, false, &how.m);
    if (!b || (rank == 3 && !take_stack_shape(import, dims + !how.patterns_last)) ||
        !import_settle_shape(import, how.n))
        return NULL;
    how.by_columns = rank == 2 && import_by_columns(import, import->matrix.file);
    const bool complement = needs_complement(&how);
    const bool sparse = import->matrix.array->kind == ARRAY_SPARSE && dims[1] > 1 && !complement;
    g_autoptr(Array) matrix = sparse ? arrange_sparse(&how) : arrange_dense(&how, complement);
    if (!matrix)
        return NULL;
    Problem *problem =
        problem_new("matrix", import->shape.height, import->shape.width, import->shape.is_signal);
    problem->spec.entry_rows = problem->m = how.m;
    problem->spec.entry_columns = how.n;
    problem_take_entries(problem, matrix);
    problem->b = g_steal_pointer(&b);
    import_warn_of_zeros(import, problem);
    return problem;
}

static bool recognise(G_GNUC_UNUSED const Import *import)
{
    return true;
}

const SourceKind matrix_source = {
    .name = "matrix",
    .title = N_("Patterns and their readings"),
    .named_by = "matrix",
    .takes = "data shape order layout flatten pairs zeros repeats keep subset truth",
    .recognise = recognise,
    .read = read_matrix,
};
