#include "app/restore/picture-raster.h"

#include "app/restore/picture-problem.h"

static double scale_of(const PictureInfo *info)
{
    return info->is_array ? info->white : 1;
}

void picture_shape_raster(const Problem *problem, Raster *raster)
{
    const PictureInfo *info = problem->picture;
    const Region inside = picture_in_unknown(problem);
    raster->height = inside.height;
    raster->width = inside.width;
    raster->type = (NumberType){info->type.kind, info->type.size};
    /* Samples of 9 to 15 bits are written in 16, and keep their counts. */
    raster->headroom = info->white > UINT8_MAX ? UINT16_MAX / info->white : 1;
    raster->range =
        info->white > 1 && !picture_is_lensless(problem) ? scale_of(info) * raster->headroom : 0;
    raster->profile = info->profile;
    raster->colours = info->colours;
}

void picture_copy_alpha(const Problem *problem, double *alpha)
{
    const PictureInfo *info = problem->picture;
    pixel_planes_paste(
        (PixelPlanes){alpha, 1, info->place.height, info->place.width}, 0, 0,
        (PixelPlanes){(double *)grid_values(info->alpha), 1, info->alpha.height, info->alpha.width},
        info->place);
}

bool picture_fill_raster(const Problem *problem, Raster *raster, double **storage, GError **error)
{
    const PictureInfo *info = problem->picture;
    const Region inside = picture_in_unknown(problem);
    const bool has_alpha = info->alpha.values != NULL;
    if (!picture_has_border(problem) && scale_of(info) == 1 && !has_alpha)
        return true;
    const size_t planes = problem_planes(problem), count = planes * region_pixels(inside);
    const PixelPlanes result =
        pixel_planes_new(planes + has_alpha, inside.height, inside.width, error);
    if (!result.values)
        return false;
    pixel_planes_paste(result, 0, 0, picture_unknown(problem, raster->values), inside);
    for (size_t i = 0; i < count; i++)
        result.values[i] *= scale_of(info);
    raster->values = *storage = result.values;
    if (has_alpha) {
        picture_copy_alpha(problem, result.values + count);
        raster->alpha = result.values + count;
    }
    return true;
}
