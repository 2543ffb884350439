/* Solves with N = S + ρI, where S is a positive semidefinite stencil on the pixel grid. The
 * factorisation is in double precision. L is stored in single, which halves the memory traffic of
 * a solve and perturbs it by about 1e-7·√cond(N). */
#pragma once

#include "preconditioners/cholesky-layout.h"

/* `planes` holds S from PLANE_EAST on; this fills in the diagonal plane, and adds `extra` to it
 * unless that is NULL. `cancel` may be NULL too. False if cancelled, which leaves no usable factor.
 */
bool cholesky_factor(Cholesky *self, double *planes, double rho, const double *extra,
                     const Cancel *cancel);
void cholesky_solve(Cholesky *self, const double *r, double *z);
