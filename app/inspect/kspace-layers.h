/* The extra layers of MRI. */
#pragma once

#include "app/inspect/field.h"
#include "app/problem/problem.h"

bool kspace_layer_applies(const Problem *problem);
/* log₁₀ of the coils' root sum of squares, and nothing where there is no reading. */
Field *kspace_layer(const Problem *problem);

bool coil_maps_layer_applies(const Problem *problem);
/* The maps' magnitudes side by side. */
Field *coil_maps_layer(const Problem *problem);
