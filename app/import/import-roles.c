#include "app/import/import-job.h"

#include <math.h>

bool job_locate(const ImportJob *job, const char *reference, Variable *variable)
{
    const char *name = NULL;
    g_autofree char *path = split_reference(reference ? reference : "", &name);
    if (!name && *path && job->input && !g_file_test(path, G_FILE_TEST_EXISTS) &&
        data_file_find(job->input, path)) {
        name = reference;
        *path = 0;
    }
    if (!*path && !job->input) {
        app_fail(job->error, APP_ERROR_USAGE,
                 "name a file for each array, as in --matrix FILE --data FILE");
        return false;
    }
    *variable = (Variable){*path ? importer_file(job->importer, path, job->cancellable, job->error)
                                 : job->input,
                           NULL};
    if (!variable->file || !name || !*name)
        return variable->file != NULL;
    variable->array = data_file_find(variable->file, name);
    g_autofree char *shown = g_utf8_make_valid(name, -1);
    if (variable->array && array_is_numeric(variable->array))
        return true;
    return app_fail(job->error, APP_ERROR_INPUT,
                    "%s has no numeric variable “%s”; pdncg info lists what it holds",
                    variable->file->name, shown);
}

char *job_reference(const ImportJob *job, Variable variable)
{
    const char *name = variable.array->name;
    if (!*name)
        return g_strdup(variable.file->path);
    return g_strconcat(variable.file == job->input ? "" : variable.file->path, ":", name, NULL);
}

char *variable_describe(Variable variable)
{
    g_autofree char *size = array_describe(variable.array);
    return g_strdup_printf("%s%s%s (%s)", variable.file->name, *variable.array->name ? ":" : "",
                           variable.array->name, size);
}

bool job_check_numbers(const ImportJob *job, Variable variable, bool may_be_complex)
{
    if (array_check_finite(variable.array, job->error) &&
        (may_be_complex || array_check_real(variable.array, job->error)))
        return true;
    g_prefix_error(job->error, "%s: ", variable.file->name);
    return false;
}

static bool has_long_axes(const Array *array, size_t least, size_t most)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = array_long_axes(array, dims);
    return array_is_numeric(array) && array_count(array) > 0 && rank >= least && rank <= most;
}

size_t count_arrays(const DataFile *file, size_t least, size_t most)
{
    size_t count = 0;
    for (guint i = 0; i < file->arrays->len; i++)
        count += has_long_axes(file->arrays->pdata[i], least, most);
    return count;
}

/* The arrays that `variable` may stand for. One that is named, or alone, may have fewer axes. */
static GPtrArray *candidates(const ImportJob *job, Variable variable, size_t least, size_t most)
{
    const GPtrArray *arrays = variable.file->arrays;
    GPtrArray *found = g_ptr_array_new();
    for (guint i = 0; i < arrays->len; i++) {
        const Array *array = arrays->pdata[i];
        const bool allowed = variable.array ? array == variable.array : array != job->truth.array;
        if (allowed && has_long_axes(array, variable.array || arrays->len == 1 ? 0 : least, most))
            g_ptr_array_add(found, (void *)array);
    }
    return found;
}

static char *list_arrays(const DataFile *file, const GPtrArray *arrays)
{
    const guint most = 6;
    GString *list = g_string_new(NULL);
    for (guint i = 0; i < MIN(arrays->len, most); i++) {
        g_autofree char *text = variable_describe((Variable){file, arrays->pdata[i]});
        g_string_append_printf(list, "%s%s", i ? " or " : "", text);
    }
    if (arrays->len > most)
        g_string_append(list, " or others");
    return g_string_free(list, false);
}

static bool fail_to_choose(const ImportJob *job, Variable variable, const GPtrArray *found,
                           const char *flag)
{
    if (found->len > 0) {
        g_autofree char *list = list_arrays(variable.file, found);
        return app_fail(job->error, APP_ERROR_AMBIGUOUS, "choose %s with --%s FILE:VARIABLE", list,
                        flag);
    }
    if (!variable.array && variable.file->arrays->len == 1)
        variable.array = variable.file->arrays->pdata[0];
    if (!variable.array)
        return app_fail(job->error, APP_ERROR_INPUT, "%s has no array that would do for --%s",
                        variable.file->name, flag);
    g_autofree char *text = variable_describe(variable);
    return app_fail(job->error, APP_ERROR_INPUT, "%s has the wrong shape for --%s", text, flag);
}

bool job_choose(const ImportJob *job, Variable *variable, size_t least, size_t most,
                const char *flag)
{
    /* A table's other arrays are only its own columns. */
    if (!variable->array && variable->file->format == FORMAT_TEXT && most > 1)
        variable->array = variable->file->arrays->pdata[0];
    g_autoptr(GPtrArray) found = candidates(job, *variable, least, most);
    if (found->len != 1)
        return fail_to_choose(job, *variable, found, flag);
    variable->array = found->pdata[0];
    return true;
}

static bool holds_patterns(const ImportJob *job, const Array *matrix, const Array *data, bool last)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(matrix, dims)), readings = array_count(data);
    const size_t patterns = dims[last ? rank - 1 : 0];
    if (matrix == data ||
        (job->options.layout && last != g_str_equal(job->options.layout, "columns")))
        return false;
    return patterns == readings || (job->options.pairs && 2 * patterns == readings);
}

typedef struct {
    const Array *matrix, *data;
    bool last;
    int merit;
} Match;

/* A scene saved beside its measurements fits the matrix too, and only its name tells it apart. */
static bool is_named_as_scene(const Array *array)
{
    return g_regex_match_simple(
        "(^|\\.)(x_?(0|true|orig)?|truth|ground_?truth|image|img|original|scene)$", array->name,
        G_REGEX_CASELESS, 0);
}

static int match_merit(const ImportJob *job, const Match *match)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(match->matrix, dims));
    const size_t patterns = dims[match->last ? rank - 1 : 0];
    const bool fits_shape =
        array_count(match->matrix) / patterns == job->shape.height * job->shape.width;
    return 8 * fits_shape + 2 * !is_named_as_scene(match->data) +
           2 * !is_named_as_scene(match->matrix) + (patterns == array_count(match->data));
}

/* Those of the greatest merit. */
static GArray *find_matches(const ImportJob *job, const GPtrArray *matrices,
                            const GPtrArray *readings)
{
    GArray *best = g_array_new(false, false, sizeof(Match));
    for (guint i = 0; i < 2 * matrices->len; i++)
        for (guint k = 0; k < readings->len; k++) {
            Match match = {matrices->pdata[i / 2], readings->pdata[k], i % 2};
            if (!holds_patterns(job, match.matrix, match.data, match.last))
                continue;
            match.merit = match_merit(job, &match);
            const int most = best->len ? g_array_index(best, Match, 0).merit : 0;
            if (match.merit > most)
                g_array_set_size(best, 0);
            if (match.merit >= most)
                g_array_append_val(best, match);
        }
    return best;
}

static bool fail_to_match(const ImportJob *job, const GPtrArray *matrices,
                          const GPtrArray *readings)
{
    if (matrices->len == 0)
        return fail_to_choose(job, job->matrix, matrices, "matrix");
    if (readings->len == 0)
        return fail_to_choose(job, job->data, readings, "data");
    g_autofree char *patterns = list_arrays(job->matrix.file, matrices),
                    *data = list_arrays(job->data.file, readings);
    const bool may_be_pictures = !job->options.matrix && !job->options.data;
    return app_fail(
        job->error, may_be_pictures && matrices->len > 1 ? APP_ERROR_AMBIGUOUS : APP_ERROR_INPUT,
        "the sizes disagree: the readings in %s are not one for each pattern in %s%s", data,
        patterns,
        may_be_pictures ? "; to open an array as a picture, use --image FILE:VARIABLE" : "");
}

static void add_once(GPtrArray *arrays, const Array *array)
{
    if (!g_ptr_array_find(arrays, array, NULL))
        g_ptr_array_add(arrays, (void *)array);
}

bool job_match_patterns(ImportJob *job)
{
    g_autoptr(GPtrArray) matrices = candidates(job, job->matrix, 2, 3),
                         readings = candidates(job, job->data, 1, 1);
    g_autoptr(GArray) matches = find_matches(job, matrices, readings);
    if (matches->len == 0)
        return fail_to_match(job, matrices, readings);
    g_ptr_array_set_size(matrices, 0);
    g_ptr_array_set_size(readings, 0);
    for (guint i = 0; i < matches->len; i++) {
        add_once(matrices, g_array_index(matches, Match, i).matrix);
        add_once(readings, g_array_index(matches, Match, i).data);
    }
    if (matrices->len > 1)
        return fail_to_choose(job, job->matrix, matrices, "matrix");
    job->matrix.array = matrices->pdata[0];
    replace_text(&job->options.matrix, job_reference(job, job->matrix));
    if (readings->len > 1)
        return fail_to_choose(job, job->data, readings, "data");
    job->data.array = readings->pdata[0];
    replace_text(&job->options.data, job_reference(job, job->data));

    const bool is_stack = has_long_axes(job->matrix.array, 3, 3), either = matches->len > 1;
    job->patterns_last = either ? is_stack && job->matrix.file->format == FORMAT_MAT
                                : g_array_index(matches, Match, 0).last;
    replace_text(&job->options.layout, g_strdup(job->patterns_last ? "columns" : "rows"));
    g_autofree char *patterns = variable_describe(job->matrix),
                    *data = variable_describe(job->data);
    const char *const places[2][2] = {
        {"rows", "columns"}, {"images along the first axis", "images along the last axis"}};
    notice(job->notices, "The patterns are the %s of %s%s, and the readings are %s.",
           places[is_stack][job->patterns_last], patterns, either ? " (--layout changes that)" : "",
           data);
    return true;
}

static char *shape_flag(Shape shape)
{
    return shape.is_signal ? g_strdup_printf("%zu", shape.width)
                           : g_strdup_printf("%zux%zu", shape.height, shape.width);
}

bool job_settle_shape(ImportJob *job, size_t n)
{
    size_t dims[ARRAY_MAX_RANK];
    const char *name = (job->matrix.array ? job->matrix : job->data).file->name;
    const size_t side = (size_t)round(sqrt((double)n));
    if (!job->shape.width && job->truth.array && array_long_axes(job->truth.array, dims) == 2 &&
        array_count(job->truth.array) == n)
        job->shape = (Shape){dims[0], dims[1], false};
    if (!job->shape.width && side * side == n) {
        job->shape = (Shape){side, side, false};
        notice(job->notices, "The picture was taken to be square, %zu×%zu (--shape changes that).",
               side, side);
    }
    if (!job->shape.width) {
        size_t height = MAX(side, 1);
        while (height > 1 && n % height)
            height--;
        return app_fail(job->error, APP_ERROR_AMBIGUOUS,
                        "%s: %zu pixels make no square; give the shape, such as --shape %zux%zu, "
                        "or --shape %zu for a signal",
                        name, n, height, n / height, n);
    }
    replace_text(&job->options.shape, shape_flag(job->shape));
    if (job->shape.height * job->shape.width != n)
        return app_fail(job->error, APP_ERROR_INPUT,
                        "%s: the sizes disagree: --shape %s has %zu pixels, but the data have %zu",
                        name, job->options.shape, job->shape.height * job->shape.width, n);
    return shape_check(job->shape.height, job->shape.width, job->error);
}

bool job_by_columns(ImportJob *job, const DataFile *file)
{
    if (!job->options.order && job->shape.height > 1) {
        job->options.order = g_strdup(file->format == FORMAT_MAT ? "column" : "row");
        notice(job->notices,
               "Pixels were taken %s by %s; if the picture is transposed or scrambled, use --order "
               "%s.",
               job->options.order, job->options.order,
               file->format == FORMAT_MAT ? "row" : "column");
    }
    return g_strcmp0(job->options.order, "column") == 0;
}
