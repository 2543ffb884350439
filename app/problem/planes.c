#include "app/problem/planes.h"

#include <math.h>

double *problem_to_grey(const Problem *problem, const double *x)
{
    const size_t n = problem_pixels(problem), planes = problem_planes(problem);
    double *grey = g_new0(double, n);
    for (size_t i = 0; i < n; i++)
        if (planes == 3)
            grey[i] = luminance(x[i], x[n + i], x[2 * n + i]);
        else
            for (const double *value = x + i; value < x + planes * n; value += n)
                grey[i] = problem_is_complex(problem) ? hypot(grey[i], *value)
                                                      : grey[i] + *value / (double)planes;
    return grey;
}

double truth_peak(size_t n, const double *truth)
{
    double least = truth[0], most = truth[0];
    for (size_t i = 1; i < n; i++) {
        least = MIN(least, truth[i]);
        most = MAX(most, truth[i]);
    }
    const double rounding = 1e-9;
    if (least >= -rounding * most && most <= 1 + rounding)
        return 1;
    return most > least ? most - least : fabs(most);
}

NpyView problem_view(const Problem *problem, const double *values)
{
    NpyView view = {problem_is_complex(problem) ? NPY_COMPLEX128 : NPY_FLOAT64, values};
    if (!problem->is_signal)
        view.dims[view.rank++] = problem->spec.height;
    view.dims[view.rank++] = problem->spec.width;
    if (problem_channels(problem) > 1)
        view.dims[view.rank++] = problem_channels(problem);
    return view;
}

void problem_add_picture(NpzWriter *writer, const char *prefix, const char *name,
                         const Problem *problem, const double *x)
{
    const size_t planes = problem_planes(problem);
    if (!x || planes == 1) {
        npz_add(writer, prefix, name, problem_view(problem, x));
        return;
    }
    const size_t pixels = problem_pixels(problem);
    double *interleaved = npz_allocate(writer, planes * pixels, sizeof *x);
    for (size_t plane = 0; interleaved && plane < planes; plane++)
        for (size_t i = 0; i < pixels; i++)
            interleaved[i * planes + plane] = x[plane * pixels + i];
    npz_take(writer, prefix, name, problem_view(problem, interleaved));
}

/* Sets `*is_list` if the pixels lie along one axis. */
static bool has_shape(const Array *array, const Problem *problem, bool *is_list)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t channels = problem_channels(problem);
    size_t rank = array_long_axes(array, dims);
    if (!array_is_numeric(array) || array_count(array) != problem_pixels(problem) * channels ||
        (channels > 1 && dims[--rank] != channels))
        return false;
    *is_list = rank < 2;
    return *is_list || (rank == 2 && dims[0] == problem->spec.height);
}

double *array_in_shape(const Array *array, const Problem *problem, bool by_columns, GError **error)
{
    const size_t height = problem->spec.height, width = problem->spec.width, n = height * width;
    bool is_list = false;
    if (!has_shape(array, problem, &is_list)) {
        g_autofree char *label = array_label(array), *found = array_describe(array),
                        *shape = problem_describe_shape(problem);
        app_fail(error, APP_ERROR_INPUT, _("%s is %s, but the problem is %s"), label, found, shape);
        return NULL;
    }
    const bool is_complex = problem_is_complex(problem);
    if (!array_check_finite(array, error) || !(is_complex || array_check_real(array, error)))
        return NULL;
    const size_t planes = problem_planes(problem), parts = is_complex ? 2 : 1;
    double *x = allocate(n * planes, sizeof *x, _("this picture"), error);
    for (size_t i = 0; x && i < n; i++) {
        const size_t pixel = is_list && by_columns ? i % height * width + i / height : i;
        for (size_t plane = 0; plane < planes; plane += parts) {
            const size_t element = (i * planes + plane) / parts;
            x[plane * n + pixel] = array_get(array, element);
            if (is_complex && array->kind == ARRAY_COMPLEX)
                x[(plane + 1) * n + pixel] = array->values[2 * element + 1];
        }
    }
    return x;
}

double *array_to_list(const Array *array, size_t size, bool by_columns, GError **error)
{
    g_autofree double *stored =
        size == 2 ? array_to_pairs(array, error) : array_to_reals(array, error);
    if (!stored || !by_columns)
        return g_steal_pointer(&stored);
    const size_t count = array_count(array);
    double *list = allocate(count, size * sizeof *list, _("these readings"), error);
    for (size_t i = 0; list && i < count; i++) {
        size_t from = 0;
        for (size_t axis = 0, rest = i; axis < array->rank; rest /= array->dims[axis++])
            from = from * array->dims[axis] + rest % array->dims[axis];
        for (size_t part = 0; part < size; part++)
            list[i * size + part] = stored[from * size + part];
    }
    return list;
}
