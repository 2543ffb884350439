/* The automatic c of a picture or a scan, which comes from its noise and needs no trial solves. */
#pragma once

#include "app/restore/picture-problem.h"

/* 0 if the problem is neither a picture nor a real scan, so that c must be searched for. */
double weight_from_noise(const Problem *problem, const Settings *settings);
/* The root mean square that a right model would leave of a blurred picture or a real scan. 0 for
 * any other problem. */
double expected_misfit(const Problem *problem);

/* The part of the settings' penalty, without c, that belongs to these pixels. The model is one
 * variation, so that its groups lie on the pixels. */
double penalty_in_region(PixelPlanes x, Region part, const Settings *settings);
