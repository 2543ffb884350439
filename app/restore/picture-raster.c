#include "app/restore/picture-raster.h"

#include "app/restore/picture-problem.h"

void picture_shape_raster(const Problem *problem, Raster *raster, double **storage)
{
    const PictureInfo *info = problem->picture;
    const Region inside = picture_in_unknown(problem);
    const double scale = info->is_array ? info->white : 1;
    const size_t planes = problem_planes(problem), count = planes * region_pixels(inside);
    raster->height = inside.height;
    raster->width = inside.width;
    raster->type = (NumberType){info->type.kind, info->type.size};
    /* Samples of 9 to 15 bits are written in 16, and keep their counts. */
    const double headroom = info->white > UINT8_MAX ? UINT16_MAX / info->white : 1;
    raster->range = info->white > 1 && !picture_is_lensless(problem) ? scale * headroom : 0;
    raster->profile = info->profile;
    if (!picture_has_border(problem) && scale == 1 && !info->alpha.values)
        return;

    const PixelPlanes result = {g_new(double, count + region_pixels(inside)), planes, inside.height,
                                inside.width};
    pixel_planes_paste(result, 0, 0, picture_unknown(problem, raster->values), inside);
    for (size_t i = 0; i < count; i++)
        result.values[i] *= scale;
    raster->values = *storage = result.values;
    if (!info->alpha.values)
        return;
    const PixelPlanes alpha = {result.values + count, 1, inside.height, inside.width};
    pixel_planes_paste(
        alpha, 0, 0,
        (PixelPlanes){(double *)grid_values(info->alpha), 1, info->alpha.height, info->alpha.width},
        info->place);
    raster->alpha = alpha.values;
}
