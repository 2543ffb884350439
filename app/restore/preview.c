#include "app/restore/preview.h"

#include <math.h>

enum {
    WIDTH = 384, /* fits a pane pixel for pixel */
    HEIGHT = 320,
    WORTHWHILE = 3 /* times its area */
};

static size_t start_of(double middle, size_t length, size_t whole)
{
    const double start = round(middle * (double)whole - (double)length / 2);
    return (size_t)CLAMP(start, 0, (double)(whole - length));
}

Region preview_around(const Problem *content, double x, double y)
{
    const PictureInfo *info = content->picture;
    if (!info || problem_pixels(content) <= (size_t)WORTHWHILE * WIDTH * HEIGHT ||
        2 * MAX(info->psf.height, info->psf.width) > HEIGHT)
        return (Region){0};
    const size_t width = MIN(WIDTH, info->whole.width), height = MIN(HEIGHT, info->whole.height);
    return (Region){info->bin * start_of(x, width, info->whole.width),
                    info->bin * start_of(y, height, info->whole.height), info->bin * width,
                    info->bin * height};
}
