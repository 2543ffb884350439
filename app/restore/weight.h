/* The automatic c of a picture, which comes from its noise and needs no trial solves. */
#pragma once

#include "app/restore/picture-problem.h"

double picture_choose_c(const Problem *problem, const Settings *settings);
/* The part of the settings' penalty, without c, that belongs to these pixels. The model is one
 * variation, so that its groups lie on the pixels. */
double penalty_in_region(PixelPlanes x, Region part, const Settings *settings);
