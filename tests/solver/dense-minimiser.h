/* A reference that shares no method with the library: primal Newton steps with dense Cholesky,
 * and a logarithmic barrier for the bounds. */
#pragma once

#include "support.h"

/* NULL unless double precision pins the minimiser to a relative distance of `accuracy`. Where not
 * NULL, `error` gets how well it is pinned. If nothing sees the mean, the mean is zero. Free with
 * g_free. */
double *dense_minimiser(const Trial *trial, double c, double mu, double accuracy, double *error);
