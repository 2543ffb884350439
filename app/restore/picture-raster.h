/* A restored picture on its way to a file. */
#pragma once

#include "app/arrays/raster.h"
#include "app/problem/problem.h"

/* Turns the raster of a picture problem's unknown into that of its result, with the size, units,
 * depth, profile and transparency of its file. Free `*storage` with g_free once it is written. */
void picture_shape_raster(const Problem *problem, Raster *raster, double **storage);
