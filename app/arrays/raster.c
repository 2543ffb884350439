#include "app/arrays/raster.h"

#include <math.h>

Spacing spacing_of(double down, double across, bool in_millimetres)
{
    const double most_aspect = 64, most_size = 1e12;
    const bool is_sound = down < most_size && across < most_size &&
                          down * across * most_size * most_size > 1 && down > 0 &&
                          down < most_aspect * across && across < most_aspect * down;
    return is_sound ? (Spacing){down, across, in_millimetres} : (Spacing){0};
}

double spacing_aspect(Spacing spacing)
{
    return spacing.across > 0 ? spacing.down / spacing.across : 1;
}

size_t raster_channels(const Raster *raster)
{
    return MAX(raster->channels, 1);
}

size_t raster_slices(const Raster *raster)
{
    return MAX(raster->slices, 1);
}

size_t raster_pixels(const Raster *raster)
{
    return raster_slices(raster) * raster->height * raster->width;
}

size_t raster_shape(const Raster *raster, size_t dims[ARRAY_MAX_RANK])
{
    size_t rank = 0;
    if (raster->slices)
        dims[rank++] = raster->slices;
    if (!raster->is_signal)
        dims[rank++] = raster->height;
    dims[rank++] = raster->width;
    if (raster->channels > 1)
        dims[rank++] = raster->channels;
    return rank;
}

double raster_part(const Raster *raster, size_t pixel, size_t channel, size_t part)
{
    const size_t parts = raster->is_complex ? 2 : 1, area = raster->height * raster->width;
    const size_t planes = raster_channels(raster) * parts, plane = channel * parts + part;
    if (part >= parts)
        return 0;
    return raster->values[raster->planar ? (pixel / area * planes + plane) * area + pixel % area
                                         : pixel * planes + plane];
}

double raster_level(const Raster *raster, size_t pixel, size_t channel)
{
    const double real = raster_part(raster, pixel, channel, 0);
    return raster->is_complex ? hypot(real, raster_part(raster, pixel, channel, 1)) : real;
}

void raster_store_row(const Raster *raster, size_t row, NumberType type, uint8_t *samples)
{
    const double full_scale = number_full_scale(type);
    const double factor = raster->slice_factors ? raster->slice_factors[row / raster->height] : 1;
    for (size_t pixel = row * raster->width; pixel < (row + 1) * raster->width; pixel++) {
        for (size_t channel = 0; channel < raster_channels(raster); channel++) {
            double level = factor * raster_level(raster, pixel, channel);
            if (full_scale > 0)
                level = (level - raster->offset) / raster->range * full_scale;
            samples += number_write(type, level, samples);
        }
        if (raster->alpha)
            samples += number_write(type, raster->alpha[pixel] * fmax(1, full_scale), samples);
    }
}
