/* A simulated MRI scan. */
#pragma once

#include "app/problem/problem.h"

/* All of k-space of the phantom, with a smooth phase, as a ring of coils sees it. It has the true
 * maps and the truth. `noise` is the deviation of each complex reading. */
Problem *scene_coils(size_t side, size_t coils, double noise, GError **error);
