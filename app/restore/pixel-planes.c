#include "app/restore/pixel-planes.h"

#include <math.h>
#include <string.h>

PixelPlanes pixel_planes_new(size_t planes, size_t height, size_t width, GError **error)
{
    return (PixelPlanes){
        allocate(planes * height * width, sizeof(double), _("this picture"), error), planes, height,
        width};
}

void pixel_planes_clear(PixelPlanes *self)
{
    g_clear_pointer(&self->values, g_free);
}

static PixelPlanes blank(size_t planes, size_t height, size_t width)
{
    return (PixelPlanes){g_new0(double, planes *height *width), planes, height, width};
}

void pixel_planes_paste(PixelPlanes to, size_t top, size_t left, PixelPlanes from, Region part)
{
    for (size_t plane = 0; plane < from.planes; plane++)
        for (size_t row = 0; row < part.height; row++)
            memcpy(pixel_planes_row(to, plane, top + row) + left,
                   pixel_planes_row(from, plane, part.top + row) + part.left,
                   part.width * sizeof(double));
}

PixelPlanes pixel_planes_crop(PixelPlanes self, Region part)
{
    const PixelPlanes copy = blank(self.planes, part.height, part.width);
    pixel_planes_paste(copy, 0, 0, self, part);
    return copy;
}

static size_t nearest(size_t place, size_t start, size_t length)
{
    return place < start ? 0 : MIN(place - start, length - 1);
}

PixelPlanes pixel_planes_extend(PixelPlanes self, size_t top, size_t left, PdncgShape size)
{
    const PixelPlanes copy = blank(self.planes, size.height, size.width);
    for (size_t plane = 0; plane < self.planes; plane++)
        for (size_t row = 0; row < size.height; row++) {
            const double *from = pixel_planes_row(self, plane, nearest(row, top, self.height));
            for (size_t column = 0; column < size.width; column++)
                pixel_planes_row(copy, plane, row)[column] =
                    from[nearest(column, left, self.width)];
        }
    return copy;
}

static double mean_of_square(const double *corner, size_t stride, size_t side)
{
    double sum = 0, count = 0;
    for (const double *row = corner; row < corner + side * stride; row += stride)
        for (size_t column = 0; column < side; column++)
            if (!isnan(row[column])) {
                sum += row[column];
                count++;
            }
    return count > 0 ? sum / count : NAN;
}

void pixel_planes_bin(PixelPlanes *self, size_t side)
{
    if (side == 1 || !self->values)
        return;
    const PixelPlanes binned = blank(self->planes, self->height / side, self->width / side);
    for (size_t plane = 0; plane < binned.planes; plane++)
        for (size_t row = 0; row < binned.height; row++)
            for (size_t column = 0; column < binned.width; column++)
                pixel_planes_row(binned, plane, row)[column] = mean_of_square(
                    pixel_planes_row(*self, plane, row * side) + column * side, self->width, side);
    g_free(self->values);
    *self = binned;
}

void pixel_planes_hide(PixelPlanes self, size_t pixel)
{
    for (size_t plane = 0; plane < self.planes; plane++)
        pixel_planes_row(self, plane, 0)[pixel] = NAN;
}

size_t pixel_planes_settle_holes(PixelPlanes self)
{
    const size_t pixels = self.height * self.width;
    size_t holes = 0;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        bool is_hole = false;
        for (size_t plane = 0; plane < self.planes; plane++)
            is_hole |= !isfinite(self.values[plane * pixels + pixel]);
        if (is_hole)
            pixel_planes_hide(self, pixel);
        holes += is_hole;
    }
    return holes;
}
