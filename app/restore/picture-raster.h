/* A restored picture on its way to a file. */
#pragma once

#include "app/arrays/raster.h"
#include "app/problem/problem.h"

/* Gives the raster of a picture problem's unknown the size, depth and tags of its file. */
void picture_shape_raster(const Problem *problem, Raster *raster);
/* Then crops its values, and gives it the file's units and transparency. Free `*storage` with
 * g_free once it is written. */
bool picture_fill_raster(const Problem *problem, Raster *raster, double **storage, GError **error);
/* The opacity of each pixel of the result, for a picture that has any. */
void picture_copy_alpha(const Problem *problem, double *alpha);
