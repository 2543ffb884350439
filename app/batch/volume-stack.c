#include "app/batch/volume-stack.h"

#include "app/formats/data-file.h"
#include "app/import/result.h"

#include <string.h>

static Raster shape_of(const Problem *problem, bool *is_transparent)
{
    g_autofree double *zeros = g_new0(double, problem_unknowns(problem)), *storage = NULL;
    Raster shape = result_raster(problem, zeros, &storage);
    *is_transparent = shape.alpha != NULL;
    shape.values = shape.alpha = NULL;
    shape.planar = false;
    return shape;
}

static size_t slice_pixels(const Raster *shape)
{
    return shape->height * shape->width;
}

static size_t slice_values(const Raster *shape)
{
    return slice_pixels(shape) * raster_channels(shape) * (shape->is_complex ? 2 : 1);
}

bool volume_stack_check_path(const char *path, const Problem *problem, size_t count, GError **error)
{
    bool is_transparent;
    Raster shape = shape_of(problem, &is_transparent);
    shape.slices = count;
    return raster_check_path(path, &shape, error);
}

bool volume_stack_init(VolumeStack *stack, const Problem *problem, size_t count, GError **error)
{
    *stack = (VolumeStack){.room = count};
    stack->shape = shape_of(problem, &stack->is_transparent);
    stack->values =
        allocate(count, slice_values(&stack->shape) * sizeof(double), _("this volume"), error);
    return stack->values != NULL;
}

void volume_stack_clear(VolumeStack *stack)
{
    g_clear_pointer(&stack->values, g_free);
    g_clear_pointer(&stack->alpha, g_free);
}

static double *next_slice(VolumeStack *stack)
{
    g_assert(stack->shape.slices < stack->room);
    return stack->values + stack->shape.slices++ * slice_values(&stack->shape);
}

/* Slices without transparency are opaque. */
static bool add_alpha(VolumeStack *stack, const double *alpha, GError **error)
{
    const size_t pixels = slice_pixels(&stack->shape);
    if (!stack->alpha) {
        stack->alpha = allocate(stack->room, pixels * sizeof(double), _("this volume"), error);
        for (size_t i = 0; stack->alpha && i < stack->room * pixels; i++)
            stack->alpha[i] = 1;
    }
    if (stack->alpha)
        memcpy(stack->alpha + stack->shape.slices * pixels, alpha, pixels * sizeof *alpha);
    return stack->alpha != NULL;
}

/* `to` may have channels, or an imaginary part, that `from` lacks. */
static void copy_values(const Raster *from, size_t pixels, const Raster *to, double *values)
{
    const size_t channels = raster_channels(to), last = raster_channels(from) - 1;
    for (size_t pixel = 0; pixel < pixels; pixel++)
        for (size_t channel = 0; channel < channels; channel++) {
            *values++ = raster_part(from, pixel, MIN(channel, last), 0);
            if (to->is_complex)
                *values++ = from->is_complex ? raster_part(from, pixel, MIN(channel, last), 1) : 0;
        }
}

/* One picture with colour, or with a phase, gives the others theirs. */
static bool widen(VolumeStack *stack, size_t channels, bool is_complex, GError **error)
{
    Raster narrow = stack->shape, wide = narrow;
    narrow.values = stack->values;
    wide.channels = MAX(raster_channels(&narrow), channels);
    wide.is_complex |= is_complex;
    if (slice_values(&wide) == slice_values(&narrow))
        return true;
    double *values =
        allocate(stack->room, slice_values(&wide) * sizeof *values, _("this volume"), error);
    if (!values)
        return false;
    copy_values(&narrow, narrow.slices * slice_pixels(&narrow), &wide, values);
    g_free(stack->values);
    stack->values = values;
    stack->shape = wide;
    return true;
}

static bool add_raster(VolumeStack *stack, const Raster *slice, GError **error)
{
    const Raster *shape = &stack->shape;
    const size_t channels = raster_channels(slice), others = raster_channels(shape);
    if (slice->height != shape->height || slice->width != shape->width ||
        (channels != others && MIN(channels, others) > 1))
        return app_fail(error, APP_ERROR_INPUT,
                        _("the result has another shape than the other slices"));
    if (!widen(stack, channels, slice->is_complex, error) ||
        (slice->alpha && !add_alpha(stack, slice->alpha, error)))
        return false;
    copy_values(slice, slice_pixels(slice), shape, next_slice(stack));
    return true;
}

bool volume_stack_add(VolumeStack *stack, const Problem *problem, const double *x, GError **error)
{
    g_autofree double *storage = NULL;
    const Raster slice = result_raster(problem, x, &storage);
    return add_raster(stack, &slice, error);
}

static bool add_array(VolumeStack *stack, const Array *array, GError **error)
{
    const bool is_signal = stack->shape.is_signal, is_complex = array->kind == ARRAY_COMPLEX;
    const size_t rank = is_signal ? 1 : 2;
    if (!array_is_numeric(array) || array->rank < rank || array->rank > rank + 1)
        return app_fail(error, APP_ERROR_INPUT, _("it is not the result of a slice"));
    g_autofree double *values = (is_complex ? array_to_pairs : array_to_reals)(array, error);
    const Raster slice = {values,
                          is_signal ? 1 : array->dims[0],
                          array->dims[rank - 1],
                          is_signal,
                          .channels = array->rank > rank ? array->dims[rank] : 1,
                          .is_complex = is_complex};
    return values && add_raster(stack, &slice, error);
}

bool volume_stack_add_file(VolumeStack *stack, const char *path, GError **error)
{
    g_autoptr(DataFile) file = data_file_read(path, NULL, error);
    if (!file)
        return false;
    if (file->format == FORMAT_NPY
            ? add_array(stack, file->arrays->pdata[0], error)
            : app_fail(error, APP_ERROR_INPUT, _("it is not the result of a slice")))
        return true;
    g_prefix_error(error, "%s: ", file->name);
    return false;
}

bool volume_stack_write(const VolumeStack *stack, const char *path, GPtrArray *notices,
                        GError **error)
{
    Raster raster = stack->shape;
    raster.values = stack->values;
    raster.alpha = stack->alpha;
    return raster_write(path, &raster, notices, error);
}
