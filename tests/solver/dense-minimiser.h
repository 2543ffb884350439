/* A reference that shares no method with the library: primal Newton steps with dense Cholesky,
 * and a logarithmic barrier for the bounds. */
#pragma once

#include "support.h"

/* NULL if double precision does not pin the minimiser to 1e-7. Free with g_free. */
double *dense_minimiser(const Trial *trial, double c, double mu);
