#include "app/formats/input.h"

#include "app/arrays/stack.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum {
    CHUNK = 1 << 16 /* numbers between looks at the cancellable */
};

GMappedFile *input_map(const char *path, Inputs *inputs, GError **error)
{
    struct stat status;
    g_autoptr(GError) cause = NULL;
    GMappedFile *mapped = NULL;
    if (stat(path, &status) != 0)
        app_fail(error, APP_ERROR_INPUT, "%s", g_strerror(errno));
    else if (!S_ISREG(status.st_mode))
        app_fail(error, APP_ERROR_INPUT, _("this is not an ordinary file"));
    else if (status.st_size == 0)
        app_fail(error, APP_ERROR_INPUT, _("the file is empty"));
    else
        mapped = g_mapped_file_new(path, false, &cause);
    if (mapped && inputs)
        inputs_add(inputs, path);
    if (cause && cause->code == G_FILE_ERROR_NOMEM)
        app_fail(error, APP_ERROR_LIMIT, _("the file is too large for the memory available"));
    else if (cause)
        app_fail(error, APP_ERROR_INPUT, "%s",
                 cause->code == G_FILE_ERROR_ACCES ? g_strerror(EACCES) : cause->message);
    return mapped;
}

Array *input_outline(const char *name, bool is_complex, size_t rank, const size_t *dims)
{
    Array *outline = array_new_skipped(name, SKIP_LEFT_IN_FILE, rank, dims);
    outline->slice_kind = is_complex ? ARRAY_COMPLEX : ARRAY_SMALL;
    return outline;
}

static Array *read_slice(const Input *input, const Array *outline, InputFill fill, const void *data,
                         GError **error)
{
    const Array *whole = input->slice->whole;
    if (whole->rank != outline->rank ||
        memcmp(whole->dims, outline->dims, sizeof whole->dims) != 0) {
        app_fail(error, APP_ERROR_INPUT, _("the file has changed since it was opened"));
        return NULL;
    }
    g_autoptr(Array) slice =
        array_new_slice(outline, outline->slice_kind, input->slice->axis, error);
    return slice && fill(input, outline, slice, data, error) ? g_steal_pointer(&slice) : NULL;
}

Array *input_read_dense(const Input *input, Array *outline, InputFill fill, const void *data,
                        GError **error)
{
    g_autoptr(Array) owned = outline;
    if (input->slice && g_str_equal(input->slice->whole->name, outline->name))
        return read_slice(input, outline, fill, data, error);
    double count = 1;
    for (size_t axis = 0; axis < outline->rank; axis++)
        count *= (double)outline->dims[axis];
    if (count > ARRAY_MAX_COUNT)
        return array_new_skipped(outline->name, SKIP_TOO_LARGE, 0, NULL);
    if (input->slice || (input->most_values && count > (double)input->most_values))
        return g_steal_pointer(&owned);
    g_autoptr(GError) cause = NULL;
    g_autoptr(Array) array =
        array_new(outline->name, outline->slice_kind, outline->rank, outline->dims, &cause);
    if (!(array && fill(input, outline, array, data, &cause))) {
        if (!g_error_matches(cause, APP_ERROR, APP_ERROR_LIMIT)) {
            g_propagate_error(error, g_steal_pointer(&cause));
            return NULL;
        }
        g_clear_pointer(&array, array_free);
        array = array_new_skipped(outline->name, SKIP_TOO_LARGE, outline->rank, outline->dims);
        array->slice_kind = outline->slice_kind;
    }
    array->full_scale = outline->full_scale;
    memcpy(array->roles, outline->roles, sizeof array->roles);
    return g_steal_pointer(&array);
}

bool input_fill_plain(const Input *input, const Array *outline, Array *array, const void *data,
                      GError **error)
{
    const PlainNumbers *numbers = data;
    const SliceChoice *slice = input->slice;
    const size_t size = numbers->type.size * (array->kind == ARRAY_COMPLEX ? 2 : 1);
    /* A slice lies in runs of equal length, with the other slices between them. */
    size_t run = slice ? 1 : array_count(array);
    for (size_t axis = 0; slice && axis < outline->rank; axis++)
        if (numbers->by_columns ? axis < slice->axis : axis > slice->axis)
            run *= outline->dims[axis];
    const size_t period = slice ? outline->dims[slice->axis] : 1, first = slice ? slice->index : 0;
    Filler filler = filler_start(array, numbers->by_columns);
    for (size_t done = 0, total = array_count(array), count; done < total; done += count) {
        count = MIN(CHUNK, run - done % run);
        size_t place = (done / run * period + first) * run + done % run;
        if (numbers->block) {
            count = MIN(count, numbers->block - place % numbers->block);
            place += place / numbers->block * numbers->block * (numbers->blocks - 1);
        }
        if (g_cancellable_set_error_if_cancelled(input->cancellable, error) ||
            !filler_put_stored(&filler, numbers->type, numbers->bytes + place * size, count, error))
            return false;
    }
    return true;
}
