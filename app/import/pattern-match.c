#include "app/import/pattern-match.h"

/* Patterns have many entries that are zero or negative, and a photograph has few. */
static bool looks_like_patterns(const Array *array)
{
    if (array->kind == ARRAY_SPARSE || array->roles[0] == ARRAY_AXIS_SLICES)
        return true;
    const size_t count = array_count(array);
    size_t dark = 0;
    for (size_t i = 0; i < count && 4 * dark < count; i++)
        dark += array_get(array, i) <= 0;
    return 4 * dark >= count;
}

/* Two pictures may fit by chance, and a scene always fits the columns of its matrix. So an array
 * that no flag named is taken for readings only on better evidence than its size. */
static bool is_believable(const Import *import, const Array *matrix, const Array *data, bool last)
{
    if (import->options.data || array_has_long_axes(data, 0, 1))
        return true;
    const bool by_columns = last && !import->options.layout && array_has_long_axes(matrix, 2, 2);
    return !by_columns && (import->options.matrix || looks_like_patterns(matrix));
}

static bool holds_patterns(const Import *import, const Array *matrix, const Array *data, bool last)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(matrix, dims)), readings = array_count(data);
    const size_t patterns = dims[last ? rank - 1 : 0];
    if (matrix == data ||
        (last && !import->options.layout && matrix->roles[0] == ARRAY_AXIS_SLICES && rank == 3) ||
        (import->options.layout && last != g_str_equal(import->options.layout, "columns")))
        return false;
    return (patterns == readings || (import->options.pairs && 2 * patterns == readings)) &&
           is_believable(import, matrix, data, last);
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

static int match_merit(const Import *import, const Match *match)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(match->matrix, dims));
    const size_t patterns = dims[match->last ? rank - 1 : 0];
    const bool fits_shape =
        array_count(match->matrix) / patterns == import->shape.height * import->shape.width;
    return 16 * fits_shape + 4 * !is_named_as_scene(match->data) +
           4 * !is_named_as_scene(match->matrix) + 2 * array_has_long_axes(match->data, 0, 1) +
           (patterns == array_count(match->data));
}

/* Lists, and arrays such as a sinogram. A picture or a matrix must be named to count as readings.
 */
static GPtrArray *possible_readings(const Import *import)
{
    GPtrArray *found = import_candidates(import, import->data, 1, 3);
    for (guint i = found->len; !import->data.array && i-- > 0;) {
        const Array *array = found->pdata[i];
        if (array_has_long_axes(array, 2, 3) &&
            (is_named_as_scene(array) || array->kind == ARRAY_SPARSE))
            g_ptr_array_remove_index(found, i);
    }
    return found;
}

/* Those of the greatest merit. */
static GArray *find_matches(const Import *import, const GPtrArray *matrices,
                            const GPtrArray *readings)
{
    GArray *best = g_array_new(false, false, sizeof(Match));
    for (guint i = 0; i < 2 * matrices->len; i++)
        for (guint k = 0; k < readings->len; k++) {
            Match match = {matrices->pdata[i / 2], readings->pdata[k], i % 2};
            if (!holds_patterns(import, match.matrix, match.data, match.last))
                continue;
            match.merit = match_merit(import, &match);
            const int most = best->len ? g_array_index(best, Match, 0).merit : 0;
            if (match.merit > most)
                g_array_set_size(best, 0);
            if (match.merit >= most)
                g_array_append_val(best, match);
        }
    return best;
}

bool import_has_match(const Import *import)
{
    g_autoptr(GPtrArray) matrices = import_candidates(import, import->data, 2, 3),
                         readings = possible_readings(import);
    g_autoptr(GArray) matches = find_matches(import, matrices, readings);
    return matches->len > 0;
}

static const Array *largest(const GPtrArray *arrays)
{
    const Array *found = arrays->pdata[0];
    for (guint i = 1; i < arrays->len; i++)
        if (array_count(arrays->pdata[i]) > array_count(found))
            found = arrays->pdata[i];
    return found;
}

/* A skipped variable with as many cells or rows as one of the lists has readings; or NULL. */
static const Array *unreadable_patterns(const DataFile *file, const GPtrArray *lists)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        size_t dims[ARRAY_MAX_RANK];
        array_long_axes(array, dims);
        for (guint k = 0; array->kind == ARRAY_SKIPPED && k < lists->len; k++)
            if (dims[0] == array_count(lists->pdata[k]))
                return array;
    }
    return NULL;
}

static bool fail_to_match(const Import *import, const GPtrArray *matrices, GPtrArray *arrays)
{
    if (matrices->len == 0)
        return import_fail_to_choose(import, import->matrix, matrices, "matrix");
    g_autoptr(GPtrArray) lists = import_candidates(import, import->data, 1, 1);
    const Array *unreadable = unreadable_patterns(import->matrix.file, lists);
    const Array *matrix = unreadable ? unreadable : largest(matrices);
    g_autofree char *patterns = variable_describe((Variable){import->matrix.file, matrix});
    if (unreadable)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("%s cannot be read as patterns; save them as one plain matrix or stack"),
                        patterns);
    g_ptr_array_remove(arrays, (void *)matrix);
    if (arrays->len == 0)
        return import_fail_to_choose(import, import->data, arrays, "data");
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = MAX(2, array_long_axes(matrix, dims));
    g_autofree char *data = variables_describe(import->data.file, lists->len ? lists : arrays);
    g_autofree char *fitting = dims[0] == dims[rank - 1]
                                   ? g_strdup_printf("%zu", dims[0])
                                   : g_strdup_printf(_("%zu or %zu"), dims[0], dims[rank - 1]);
    const bool may_be_pictures = !import->options.matrix && !import->options.data;
    return app_fail(
        import->error, may_be_pictures && matrices->len > 1 ? APP_ERROR_AMBIGUOUS : APP_ERROR_INPUT,
        may_be_pictures ? _("the readings in %s do not seem to be one for each pattern in %s; name "
                            "an array of %s "
                            "readings with --data, or open a picture with --image FILE:VARIABLE")
                        : _("the sizes disagree: the readings in %s are not one for each pattern "
                            "in %s, where %s "
                            "would fit, in any shape, or twice as many with --pairs"),
        data, patterns, fitting);
}

static void add_once(GPtrArray *arrays, const Array *array)
{
    if (!g_ptr_array_find(arrays, array, NULL))
        g_ptr_array_add(arrays, (void *)array);
}

bool import_match_patterns(Import *import, bool *patterns_last)
{
    g_autoptr(GPtrArray) matrices = import_candidates(import, import->matrix, 2, 3),
                         readings = possible_readings(import);
    g_autoptr(GArray) matches = find_matches(import, matrices, readings);
    if (matches->len == 0)
        return fail_to_match(import, matrices, readings);
    g_ptr_array_set_size(matrices, 0);
    g_ptr_array_set_size(readings, 0);
    for (guint i = 0; i < matches->len; i++) {
        add_once(matrices, g_array_index(matches, Match, i).matrix);
        add_once(readings, g_array_index(matches, Match, i).data);
    }
    if (matrices->len > 1)
        return import_fail_to_choose(import, import->matrix, matrices, "matrix");
    import->matrix.array = matrices->pdata[0];
    replace_text(&import->options.matrix, import_reference(import, import->matrix));
    if (readings->len > 1)
        return import_fail_to_choose(import, import->data, readings, "data");
    import->data.array = readings->pdata[0];
    replace_text(&import->options.data, import_reference(import, import->data));

    const bool is_stack = array_has_long_axes(import->matrix.array, 3, 3),
               either = matches->len > 1;
    *patterns_last = either ? is_stack && import->matrix.file->format == FORMAT_MAT
                            : g_array_index(matches, Match, 0).last;
    replace_text(&import->options.layout, g_strdup(*patterns_last ? "columns" : "rows"));
    g_autofree char *patterns = variable_describe(import->matrix),
                    *data = variable_describe(import->data);
    if (is_stack)
        notice(import->notices,
               *patterns_last ? _("The patterns are the images along the last axis of %s, and the "
                                  "readings are %s.")
                              : _("The patterns are the images along the first axis of %s, and the "
                                  "readings are %s."),
               patterns, data);
    else
        notice(import->notices,
               *patterns_last ? _("The patterns are the columns of %s, and the readings are %s.")
                              : _("The patterns are the rows of %s, and the readings are %s."),
               patterns, data);
    if (either)
        notice(import->notices, _("The other axis would fit too (--layout changes that)."));
    return true;
}
