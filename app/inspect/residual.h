/* Ax − b, laid out as the operator's outputs are. */
#pragma once

#include "app/inspect/field.h"
#include "app/problem/problem.h"
#include "app/settings/settings.h"

/* A picture if the outputs form one, and otherwise a row. Three channels give three planes, and any
 * other series are joined by their root sum of squares. NULL if A cannot be built. */
Field *residual_field(const Problem *problem, const Settings *used, const double *x);
