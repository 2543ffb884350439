#include "app/batch/volume-stack.h"

#include "app/formats/data-file.h"
#include "app/import/result.h"
#include "app/restore/picture-raster.h"

#include <string.h>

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
    Raster shape = result_shape(problem);
    shape.slices = count;
    return raster_check_path(path, &shape, error);
}

bool volume_stack_init(VolumeStack *stack, const Problem *problem, size_t count, GError **error)
{
    *stack = (VolumeStack){result_shape(problem), count, .whites = g_new0(double, count)};
    stack->values =
        allocate(count, slice_values(&stack->shape) * sizeof(double), _("this volume"), error);
    return stack->values != NULL;
}

void volume_stack_clear(VolumeStack *stack)
{
    g_clear_pointer(&stack->values, g_free);
    g_clear_pointer(&stack->alpha, g_free);
    g_clear_pointer(&stack->whites, g_free);
}

static double *next_slice(VolumeStack *stack)
{
    g_assert(stack->shape.slices < stack->room);
    return stack->values + stack->shape.slices++ * slice_values(&stack->shape);
}

/* Slices without transparency are opaque. */
static bool add_alpha(VolumeStack *stack, const Problem *problem, GError **error)
{
    const size_t pixels = slice_pixels(&stack->shape);
    if (!stack->alpha) {
        stack->alpha = allocate(stack->room, pixels * sizeof(double), _("this volume"), error);
        for (size_t i = 0; stack->alpha && i < stack->room * pixels; i++)
            stack->alpha[i] = 1;
    }
    if (stack->alpha)
        picture_copy_alpha(problem, stack->alpha + stack->shape.slices * pixels);
    return stack->alpha != NULL;
}

/* One that holds the stored values of both. */
static NumberType common_type(NumberType a, NumberType b)
{
    if (a.kind == b.kind)
        return a.size > b.size ? a : b;
    const bool fit_single = (a.size < 4 || (a.kind == 'f' && a.size == 4)) &&
                            (b.size < 4 || (b.kind == 'f' && b.size == 4));
    return (NumberType){'f', fit_single ? 4 : 8};
}

static bool add_storage(VolumeStack *stack, const Problem *problem, GError **error)
{
    const PictureInfo *info = problem->picture;
    if (info && !info->is_array) {
        stack->whites[stack->shape.slices] = info->white;
        stack->shape.type = common_type(stack->shape.type, info->type);
    }
    return !info || !info->alpha.values || add_alpha(stack, problem, error);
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

static bool add_raster(VolumeStack *stack, const Problem *problem, const Raster *slice,
                       GError **error)
{
    const Raster *shape = &stack->shape;
    const size_t channels = raster_channels(slice), others = raster_channels(shape);
    if (slice->height != shape->height || slice->width != shape->width ||
        (channels != others && MIN(channels, others) > 1))
        return app_fail(error, APP_ERROR_INPUT,
                        _("the result has another shape than the other slices"));
    if (!widen(stack, channels, slice->is_complex, error) || !add_storage(stack, problem, error))
        return false;
    copy_values(slice, slice_pixels(slice), shape, next_slice(stack));
    return true;
}

bool volume_stack_add(VolumeStack *stack, const Problem *problem, const double *x, GError **error)
{
    g_autofree double *storage = NULL;
    const Raster slice = result_raster(problem, x, &storage, error);
    return slice.values && add_raster(stack, problem, &slice, error);
}

static bool add_array(VolumeStack *stack, const Problem *problem, const Array *array,
                      GError **error)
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
    return values && add_raster(stack, problem, &slice, error);
}

bool volume_stack_add_file(VolumeStack *stack, const Problem *problem, const char *path,
                           GError **error)
{
    g_autoptr(DataFile) file = data_file_read(path, NULL, error);
    if (!file)
        return false;
    if (file->format == FORMAT_NPY
            ? add_array(stack, problem, file->arrays->pdata[0], error)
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
    /* Pictures of different depths keep their own counts. */
    for (size_t slice = 1; slice < raster.slices; slice++)
        if (stack->whites[slice] != stack->whites[0]) {
            raster.slice_factors = stack->whites;
            raster.range = number_full_scale(raster.type);
        }
    return raster_write(path, &raster, notices, error);
}
