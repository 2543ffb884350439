/* A problem from stored patterns and their readings. */
#include "app/import/import-job.h"

#include "app/arrays/filler.h"
#include "app/arrays/sparse.h"
#include "app/problem/set.h"

size_t pair_member(const ImportJob *job, size_t pair, size_t count, bool negative)
{
    return g_str_equal(job->options.pairs, "halves") ? pair + negative * count
                                                     : 2 * pair + negative;
}

double *import_readings(ImportJob *job, size_t *count)
{
    const Array *data = job->data.array;
    *count = array_count(data);
    if (job->options.pairs && *count % 2) {
        app_fail(job->error, APP_ERROR_INPUT, "%s: %zu readings do not make pairs",
                 job->data.file->name, *count);
        return NULL;
    }
    double *b = job_check_numbers(job, job->data, false) ? array_to_reals(data, job->error) : NULL;
    if (!b || !job->options.pairs)
        return b;
    *count /= 2;
    for (size_t i = 0; i < *count; i++)
        b[i] = b[pair_member(job, i, *count, false)] - b[pair_member(job, i, *count, true)];
    notice(job->notices,
           "Each negative pattern's reading was subtracted from the positive one's, leaving %zu.",
           *count);
    return b;
}

/* How the stored array becomes the m×n matrix. */
typedef struct {
    const ImportJob *job;
    size_t stored, m, n;
    bool by_columns;
} Arrangement;

static double stored_entry(const Arrangement *how, size_t pattern, size_t listed)
{
    return array_get(how->job->matrix.array, how->job->patterns_last
                                                 ? listed * how->stored + pattern
                                                 : pattern * how->n + listed);
}

/* With pairs of readings for single 0/1 patterns, the negative pattern is the complement. */
static bool needs_complement(const Arrangement *how)
{
    if (!how->job->options.pairs || how->stored != how->m)
        return false;
    for (size_t i = 0; i < how->m * how->n; i++) {
        const double entry = array_get(how->job->matrix.array, i);
        if (entry != 0 && entry != 1)
            return false;
    }
    return true;
}

static Array *arrange_dense(const Arrangement *how, bool complement)
{
    const ImportJob *job = how->job;
    g_autoptr(Array) matrix = array_new("", ARRAY_SMALL, 2, (size_t[]){how->m, how->n}, job->error);
    if (!matrix)
        return NULL;
    Filler filler = filler_start(matrix, false);
    for (size_t row = 0; row < how->m; row++) {
        if (g_cancellable_set_error_if_cancelled(job->cancellable, job->error))
            return NULL;
        const bool paired = how->stored != how->m;
        const size_t positive = paired ? pair_member(job, row, how->m, false) : row;
        const size_t negative = paired ? pair_member(job, row, how->m, true) : row;
        for (size_t pixel = 0; pixel < how->n; pixel++) {
            const size_t listed = how->by_columns ? pixel % job->shape.width * job->shape.height +
                                                        pixel / job->shape.width
                                                  : pixel;
            double entry = stored_entry(how, positive, listed);
            if (paired || complement)
                entry -= paired ? stored_entry(how, negative, listed) : 1 - entry;
            if (!filler_put(&filler, entry, 0, job->error))
                return NULL;
        }
    }
    return g_steal_pointer(&matrix);
}

static Array *arrange_sparse(const Arrangement *how)
{
    const ImportJob *job = how->job;
    const Array *stored = job->matrix.array;
    const bool paired = how->stored != how->m,
               halves = g_strcmp0(job->options.pairs, "halves") == 0;
    g_auto(Triplets) triplets = {0};
    if (!triplets_begin(&triplets, (double)how->m, (double)how->n,
                        (size_t)stored->row_starts[stored->dims[0]], job->error))
        return NULL;
    for (size_t line = 0; line < stored->dims[0]; line++)
        for (int64_t k = stored->row_starts[line]; k < stored->row_starts[line + 1]; k++) {
            const size_t pattern = job->patterns_last ? (size_t)stored->columns[k] : line;
            const size_t listed = job->patterns_last ? line : (size_t)stored->columns[k];
            const size_t pixel = how->by_columns ? listed % job->shape.height * job->shape.width +
                                                       listed / job->shape.height
                                                 : listed;
            const size_t row = paired && !halves ? pattern / 2 : pattern % how->m;
            const bool negative = paired && pattern == pair_member(job, row, how->m, true);
            if (!triplets_add(&triplets, (double)row, (double)pixel,
                              negative ? -stored->values[k] : stored->values[k], job->error))
                return NULL;
        }
    return triplets_finish(&triplets, "", job->error);
}

/* A stack carries its shape, and a different one would scramble it. */
static bool take_stack_shape(ImportJob *job, const size_t *sides)
{
    if (job->shape.width && !job->shape.is_signal &&
        (job->shape.height != sides[0] || job->shape.width != sides[1]))
        return app_fail(job->error, APP_ERROR_INPUT,
                        "the sizes disagree: --shape is %s, but the patterns in %s are %zu×%zu",
                        job->options.shape, job->matrix.file->name, sides[0], sides[1]);
    if (!job->shape.width)
        job->shape = (Shape){sides[0], sides[1], false};
    return true;
}

Problem *import_matrix(ImportJob *job)
{
    if (!job_match_patterns(job) || !job_check_numbers(job, job->matrix, false))
        return NULL;
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(job->matrix.array, dims));
    Arrangement how = {job, dims[job->patterns_last ? rank - 1 : 0]};
    how.n = array_count(job->matrix.array) / how.stored;
    g_autofree double *b = import_readings(job, &how.m);
    if (!b || (rank == 3 && !take_stack_shape(job, dims + !job->patterns_last)) ||
        !job_settle_shape(job, how.n))
        return NULL;
    how.by_columns = rank == 2 && job_by_columns(job, job->matrix.file);
    const bool complement = needs_complement(&how);
    const bool sparse = job->matrix.array->kind == ARRAY_SPARSE && dims[1] > 1 && !complement;
    g_autoptr(Array) matrix = sparse ? arrange_sparse(&how) : arrange_dense(&how, complement);
    if (!matrix)
        return NULL;
    Problem *problem =
        problem_new("matrix", job->shape.height, job->shape.width, job->shape.is_signal);
    problem->spec.entry_rows = problem->m = how.m;
    problem->spec.entry_columns = how.n;
    problem_take_entries(problem, matrix);
    problem->b = g_steal_pointer(&b);
    return problem;
}
