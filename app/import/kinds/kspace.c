/* An array of the unitary DFT, whose zeros are unmeasured. */
#include "app/import/readings.h"
#include "app/import/source-kinds.h"
#include "app/problem/mask.h"

#include <math.h>

static bool recognise(const Import *import)
{
    const DataFile *file = import->data.file;
    if (import->options.data && import->input)
        return false;
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array->kind == ARRAY_COMPLEX && array_count(array) > 1)
            return count_arrays(file, 1, 3) == 1;
    }
    return false;
}

static double strength(const double *reading)
{
    return isnan(reading[0]) ? 0 : hypot(reading[0], reading[1]);
}

/* Zero frequency is by far the strongest, so the peak shows the layout. */
static bool detect_layout(Import *import, const double *pairs)
{
    const size_t height = import->shape.height, width = import->shape.width;
    size_t peak = 0;
    for (size_t i = 0; i < height * width; i++)
        if (strength(pairs + 2 * i) > strength(pairs + 2 * peak))
            peak = i;
    if (peak != 0 && peak != height / 2 * width + width / 2)
        return app_fail(
            import->error, APP_ERROR_AMBIGUOUS,
            _("%s looks like k-space; say where zero frequency is with --kspace centred "
              "or --kspace corner"),
            import->data.file->name);
    import->options.kspace = g_strdup(peak ? "centred" : "corner");
    notice(import->notices, peak ? _("The array was taken as k-space with zero frequency in the "
                                     "centre (--kspace changes that).")
                                 : _("The array was taken as k-space with zero frequency in the "
                                     "corner (--kspace changes that)."));
    return true;
}

/* Moves the image's origin from its centre to its corner. */
static void shift_origin(const Shape *shape, size_t output, double *reading)
{
    const size_t down = output / shape->width * (shape->height / 2) % shape->height;
    const size_t across = output % shape->width * (shape->width / 2) % shape->width;
    const double angle =
        -2 * G_PI * ((double)down / (double)shape->height + (double)across / (double)shape->width);
    const double real = reading[0];
    reading[0] = real * cos(angle) - reading[1] * sin(angle);
    reading[1] = real * sin(angle) + reading[1] * cos(angle);
}

static Problem *read_kspace(Import *import)
{
    if (!import_choose_data(import, 2))
        return NULL;
    size_t dims[ARRAY_MAX_RANK];
    const size_t n = array_count(import->data.array);
    if (!import->shape.width)
        import->shape = array_long_axes(import->data.array, dims) == 2
                            ? (Shape){dims[0], dims[1], false}
                            : (Shape){1, n, true};
    g_autofree double *b =
        import_settle_shape(import, n) ? array_to_pairs(import->data.array, import->error) : NULL;
    if (!b)
        return NULL;
    if (!import->options.zeros)
        import->options.zeros = g_strdup("unmeasured");
    import_mark_missing(import, b, n, 2);
    if (!import->options.kspace && !detect_layout(import, b))
        return NULL;
    const Shape shape = import->shape;
    const bool centred = g_strcmp0(import->options.kspace, "corner") != 0;
    int32_t *rows = mask_layout(centred ? PDNCG_DOMAIN_FOURIER : PDNCG_DOMAIN_PIXELS, shape.height,
                                shape.width);
    if (g_strcmp0(import->options.kspace, "centred-both") == 0)
        for (size_t i = 0; i < n; i++)
            shift_origin(&shape, (size_t)rows[i], b + 2 * i);
    notice(import->notices, _("The entries of k-space are the readings of a unitary DFT."));
    Problem *problem = problem_new("fourier", shape.height, shape.width, shape.is_signal);
    problem->spec.rows = rows;
    problem->spec.row_count = n;
    problem->b = g_steal_pointer(&b);
    problem->m = 2 * n;
    return problem;
}

const SourceKind kspace_source = {
    .name = "kspace",
    .title = N_("k-space"),
    .named_by = "kspace",
    .takes = "data shape order zeros keep subset truth",
    .ignores = "layout pairs",
    .recognise = recognise,
    .read = read_kspace,
};
