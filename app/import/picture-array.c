#include "app/import/picture-array.h"

#include "app/import/slices.h"

#include <string.h>

static bool is_stack(const Array *array)
{
    return array->rank >= 3 && array->roles[0] == ARRAY_AXIS_SLICES;
}

/* Sets `*part` unless the array itself will do. An image file's own array is luminance, and its
 * colour is in the frame. */
static bool take_part(Import *import, Variable variable, bool keeps_colour, Array **part)
{
    const Array *array = variable.array;
    const bool is_sliced = is_stack(array) || (import->options.slice && array->rank >= 3);
    size_t slice = 0;
    if (is_sliced && !import_choose_slice(import, variable.file->name, array->dims[0], &slice))
        return false;
    if (is_sliced)
        import_note_slices(import, variable, 0);
    if (keeps_colour && variable.file->format == FORMAT_IMAGE &&
        stored_image_has_colour(variable.file->images->pdata[slice])) {
        g_autoptr(StoredImage) storage = NULL;
        const StoredImage *frame =
            data_file_frame(variable.file, slice, &storage, import->cancellable, import->error);
        if (!frame || stored_image_has_colour(frame))
            return frame && (*part = stored_image_values(frame, import->error));
    }
    return !is_sliced || (*part = import_read_slice(import, variable, 0));
}

/* `values` are those of `array`, and become the picture's. */
static Array *converted(const Array *array, double *values, const size_t *dims, size_t rank,
                        size_t channels)
{
    const size_t stored = rank == 3 ? dims[2] : 1, pixels = dims[0] * dims[1];
    const double white = array->full_scale > 0 ? array->full_scale : 1;
    for (size_t i = 0; i < pixels; i++) {
        const double *pixel = values + i * stored;
        for (size_t k = 0; k < channels; k++)
            values[i * channels + k] =
                (stored > 1 && channels == 1 ? luminance(pixel[0], pixel[1], pixel[2]) : pixel[k]) /
                white;
    }
    Array *picture = array_new_text(array->name, ARRAY_REAL, NULL);
    picture->rank = channels > 1 ? 3 : CLAMP(rank, 1, 2);
    memcpy(picture->dims, (size_t[]){dims[0], dims[1], channels}, 3 * sizeof *dims);
    picture->values = values;
    return picture;
}

Array *import_picture(Import *import, Variable variable, bool keeps_colour)
{
    g_autoptr(Array) part = NULL;
    if (!take_part(import, variable, keeps_colour, &part) ||
        !(part || import_load_whole(import, &variable)))
        return NULL;
    const Variable chosen = {variable.file, part ? part : variable.array};
    const Array *array = chosen.array;
    const bool is_image = variable.file->format == FORMAT_IMAGE;
    size_t dims[ARRAY_MAX_RANK];
    size_t rank = array_long_axes(array, dims);
    if (is_image) {
        rank = array->rank;
        memcpy(dims, array->dims, rank * sizeof *dims);
    }
    const size_t stored = rank == 3 ? dims[2] : 1;
    if (!import_check_numbers(import, chosen))
        return NULL;
    if (rank > 3 || (stored != 1 && stored != 3 && stored != 4)) {
        g_autofree char *text = variable_describe(variable);
        app_fail(
            import->error, APP_ERROR_AMBIGUOUS,
            _("%s is no picture; if it holds patterns, name their readings with --data, and if "
              "it is a stack, choose one with --slice"),
            text);
        return NULL;
    }
    if (stored > 1 && !keeps_colour)
        notice(import->notices, _("Colour was converted to luminance."));
    if (stored == 4)
        notice(import->notices, _("Transparency was ignored."));
    if (array->full_scale > 0 && !is_image)
        notice(import->notices, _("Integer pixels were divided by %.0f."), array->full_scale);
    /* A large photograph should not be held twice. */
    double *values = part && part->kind == ARRAY_REAL ? g_steal_pointer(&part->values)
                                                      : array_to_reals(array, import->error);
    return values ? converted(array, values, dims, rank, stored > 1 && keeps_colour ? 3 : 1) : NULL;
}

void import_take_notices(Import *import, const DataFile *file, bool kept_colour)
{
    notices_extend(import->notices, file->notices);
    guint index = 0;
    if (kept_colour &&
        g_ptr_array_find_with_equal_func(import->notices, _("Colour was converted to luminance."),
                                         g_str_equal, &index))
        g_ptr_array_remove_index(import->notices, index);
}
