/* Readings of Hadamard patterns, which need not be stored. */
#include "app/import/readings.h"
#include "app/import/source-kinds.h"
#include "app/problem/mask.h"

static int32_t *hadamard_rows(Import *import, size_t count, bool as_picture)
{
    const size_t height = import->shape.height, width = import->shape.width;
    const bool sequency = g_str_has_prefix(import->options.hadamard, "sequency");
    if (as_picture)
        return mask_layout(sequency ? PDNCG_DOMAIN_WALSH : PDNCG_DOMAIN_PIXELS, height, width);
    /* Listing the pixels by columns swaps the two factors of the Kronecker product. */
    const bool by_columns = import_by_columns(import, import->data.file);
    int32_t *rows = g_new(int32_t, count);
    for (size_t i = 0; i < count; i++) {
        const size_t row = sequency ? walsh_row(i, height * width) : i;
        rows[i] = (int32_t)(by_columns ? row % height * width + row / height : row);
    }
    return rows;
}

static Problem *read_hadamard(Import *import)
{
    const char *name = import->data.file->name;
    if (!import->options.hadamard) {
        app_fail(import->error, APP_ERROR_AMBIGUOUS,
                 _("%s: say in which order the patterns came, with --hadamard"), name);
        return NULL;
    }
    import_prefer_pair_table(import);
    if (!import_choose_data(import, 1))
        return NULL;
    size_t count = 0, dims[ARRAY_MAX_RANK];
    array_long_axes(import->data.array, dims);
    const bool as_picture = import_data_is_grid(import) && !import->options.flatten;
    g_autofree double *b = import_readings(import, as_picture, true, &count);
    if (!b)
        return NULL;
    if (as_picture && !import->shape.width)
        import->shape = (Shape){dims[0], dims[1], false};
    const size_t n = import->shape.width ? import->shape.height * import->shape.width : count;
    if (!import->shape.width && (n & (n - 1))) {
        app_fail(
            import->error, APP_ERROR_AMBIGUOUS,
            _("%s: %zu readings are no full Hadamard set; give the picture's size with --shape"),
            name, count);
        return NULL;
    }
    if (!import_settle_shape(import, n))
        return NULL;
    if ((n & (n - 1)) || count > n ||
        (as_picture && (count != n || dims[0] != import->shape.height))) {
        app_fail(import->error, APP_ERROR_INPUT,
                 _("%s: %zu Hadamard readings do not fit the shape %s, whose sides must be powers "
                   "of two"),
                 name, count, import->options.shape);
        return NULL;
    }
    const bool zero_one =
        g_str_has_suffix(import->options.hadamard, "01") && !import->options.pairs;
    Problem *problem = problem_new(zero_one ? "walsh01" : "walsh", import->shape.height,
                                   import->shape.width, import->shape.is_signal);
    problem->spec.rows = hadamard_rows(import, count, as_picture);
    problem->spec.row_count = problem->m = count;
    problem->b = g_steal_pointer(&b);
    return problem;
}

const SourceKind hadamard_source = {
    .name = "hadamard",
    .title = N_("Readings of Hadamard patterns"),
    .named_by = "hadamard",
    .takes = "data shape order flatten pairs zeros keep subset truth",
    .ignores = "layout",
    .read = read_hadamard,
};
