/* The region of a large picture that follows the sliders in place of the whole. */
#pragma once

#include "app/problem/problem.h"

/* About a place, in fractions of the width and height, as the `region` setting takes it. It has no
 * width if the content is no picture, is small enough to follow whole, or has too wide a PSF. */
Region preview_around(const Problem *content, double x, double y);
