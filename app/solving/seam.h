/* A blur that wraps round smooths the step between opposite borders as it smooths any edge. A
 * camera's does not, and leaves a seam there. */
#pragma once

#include "app/problem/problem.h"

/* Whether the operator wraps round and the readings have such a seam. */
bool seam_is_found(const Problem *problem, PdncgOperator *op);
