#include "app/problem/picture-info.h"

static GBytes *ref_unless_null(GBytes *bytes)
{
    return bytes ? g_bytes_ref(bytes) : NULL;
}

Grid grid_take(double *values, size_t height, size_t width)
{
    return (Grid){g_bytes_new_take(values, height * width * sizeof *values), height, width};
}

const double *grid_values(Grid grid)
{
    return grid.values ? g_bytes_get_data(grid.values, NULL) : NULL;
}

Grid grid_ref(Grid grid)
{
    ref_unless_null(grid.values);
    return grid;
}

void grid_clear(Grid *grid)
{
    g_bytes_unref(grid->values);
    *grid = (Grid){0};
}

PictureInfo *picture_info_copy(const PictureInfo *info)
{
    if (!info)
        return NULL;
    ref_unless_null(info->profile);
    ref_unless_null(info->painted);
    grid_ref(info->psf);
    grid_ref(info->alpha);
    return g_memdup2(info, sizeof *info);
}

void picture_info_free(PictureInfo *info)
{
    if (!info)
        return;
    g_bytes_unref(info->profile);
    g_bytes_unref(info->painted);
    grid_clear(&info->psf);
    grid_clear(&info->alpha);
    g_free(info);
}
