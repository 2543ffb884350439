#include "app/import/picture/stored-picture.h"

#include "app/import/slices.h"

#include <math.h>

/* A last axis of up to this length holds channels, unless the file says otherwise. */
enum {
    MOST_CHANNELS = 4
};

static bool make_room(const Import *import, StoredPicture *picture, size_t planes, size_t height,
                      size_t width, bool has_alpha)
{
    if (!stored_image_check_size(height, width, import->error))
        return false;
    picture->pixels = pixel_planes_new(planes, height, width, import->error);
    if (picture->pixels.values && has_alpha)
        picture->alpha = pixel_planes_new(1, height, width, import->error);
    return picture->pixels.values && (!has_alpha || picture->alpha.values);
}

static double *plane_of(const StoredPicture *picture, size_t plane)
{
    return plane < picture->pixels.planes ? pixel_planes_row(picture->pixels, plane, 0)
                                          : picture->alpha.values;
}

static bool read_image(Import *import, Variable variable, StoredPicture *picture)
{
    const GPtrArray *images = variable.file->images;
    size_t slice = 0;
    if (images->len > 1 && !import_choose_slice(import, variable.file->name, images->len, &slice))
        return false;
    if (images->len > 1)
        import_note_slices(import, variable, 0);
    g_autoptr(StoredImage) storage = NULL;
    const StoredImage *image =
        data_file_frame(variable.file, slice, &storage, import->cancellable, import->error);
    if (!image)
        return false;
    const PixelFormat *format = &image->format;
    const bool has_alpha = stored_image_has_transparency(image);
    picture->info = (PictureInfo){format->type, format->white,
                                  .profile = ((const StoredImage *)images->pdata[slice])->profile,
                                  image->colours};
    picture->spacing = image->spacing;
    if (!make_room(import, picture, format->channels, image->height, image->width, has_alpha))
        return false;
    const size_t stride = stored_image_pixel_size(image);
    for (size_t plane = 0; plane < format->channels + has_alpha; plane++) {
        double *values = plane_of(picture, plane);
        const uint8_t *samples = image->samples + plane * format->type.size;
        for (size_t i = 0; i < image->height * image->width; i++)
            values[i] = number_read(format->type, samples + i * stride) / format->white;
    }
    return true;
}

/* The array's rank if it is no stack. MATLAB counts slices along the last axis. */
static size_t slice_axis(Variable variable)
{
    const Array *array = variable.array;
    size_t dims[ARRAY_MAX_RANK], first = array->rank, last = 0;
    const size_t rank = array_long_axes(array, dims);
    for (size_t axis = 0; axis < array->rank; axis++) {
        if (array->dims[axis] > 1 && array->roles[axis] == ARRAY_AXIS_SLICES)
            return axis;
        first = array->dims[axis] > 1 ? MIN(first, axis) : first;
        last = array->dims[axis] > 1 ? axis : last;
    }
    if (rank < 3 ||
        (rank == 3 && (dims[2] <= MOST_CHANNELS || array->roles[last] == ARRAY_AXIS_CHANNELS)))
        return array->rank;
    return variable.file->format == FORMAT_MAT || variable.file->format == FORMAT_CFL ? last
                                                                                      : first;
}

static bool split_array(Import *import, const Array *array, StoredPicture *picture)
{
    size_t dims[ARRAY_MAX_RANK] = {1, 1, 1};
    const size_t rank = array_long_axes(array, dims);
    if (rank < 2 && array->rank == 2)
        memcpy(dims, array->dims, 2 * sizeof *dims);
    else if (rank < 2)
        memcpy(dims, (size_t[]){1, array_count(array)}, 2 * sizeof *dims);
    picture->is_complex = array->kind == ARRAY_COMPLEX && !array_check_real(array, NULL);
    const size_t stored = (rank == 3 ? dims[2] : 1) * (picture->is_complex ? 2 : 1);
    const bool has_alpha = stored == 4 && array->full_scale > 0;
    if (stored > PDNCG_MAX_PLANES)
        return app_fail(import->error, APP_ERROR_LIMIT, _("a picture has at most %d channels"),
                        PDNCG_MAX_PLANES);
    const double white = array->full_scale > 0 ? array->full_scale : 1;
    picture->info = (PictureInfo){.white = white, .is_array = true};
    if (white > 1)
        picture->info.type = (NumberType){'u', white > UINT8_MAX ? 2 : 1};
    g_autofree double *values =
        (picture->is_complex ? array_to_pairs : array_to_reals)(array, import->error);
    if (!values || !make_room(import, picture, stored - has_alpha, dims[0], dims[1], has_alpha))
        return false;
    for (size_t plane = 0; plane < stored; plane++)
        for (size_t i = 0; i < dims[0] * dims[1]; i++)
            plane_of(picture, plane)[i] = values[i * stored + plane] / white;
    return true;
}

static bool read_array(Import *import, Variable variable, StoredPicture *picture)
{
    const size_t axis = slice_axis(variable);
    if (axis == variable.array->rank)
        return import_load_whole(import, &variable) && split_array(import, variable.array, picture);
    size_t slice = 0;
    g_autoptr(Array) part =
        import_choose_slice(import, variable.file->name, variable.array->dims[axis], &slice)
            ? import_read_slice(import, variable, axis)
            : NULL;
    return part && split_array(import, part, picture);
}

bool stored_picture_read(Import *import, Variable variable, StoredPicture *picture)
{
    return (variable.file->format == FORMAT_IMAGE ? read_image : read_array)(import, variable,
                                                                             picture);
}

bool stored_picture_read_plane(Import *import, const char *reference, const char *flag,
                               Variable *variable, StoredPicture *picture)
{
    if (!import_locate(import, reference, variable) ||
        !import_choose(import, variable, 2, 3, flag) ||
        !stored_picture_read(import, *variable, picture))
        return false;
    PixelPlanes *pixels = &picture->pixels;
    if (picture->is_complex || (pixels->planes != 1 && pixels->planes != 3) ||
        pixel_planes_settle_holes(*pixels) > 0)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("%s must be a grey or colour picture of finite numbers to serve as --%s"),
                        variable->file->name, flag);
    const size_t count = pixels->height * pixels->width;
    bool has_colour = false;
    for (double *red = pixels->values; pixels->planes == 3 && red < pixels->values + count; red++) {
        has_colour |= *red != red[count] || *red != red[2 * count];
        *red = luminance(*red, red[count], red[2 * count]);
    }
    pixels->planes = 1;
    if (has_colour)
        notice(import->notices, _("The luminance of %s serves for all channels."),
               variable->file->name);
    return true;
}

void stored_picture_clear(StoredPicture *picture)
{
    pixel_planes_clear(&picture->pixels);
    pixel_planes_clear(&picture->alpha);
}
