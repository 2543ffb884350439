/* Vector arithmetic, spread over a team. */
#pragma once

#include "core/team.h"

double vector_dot(PdncgTeam *team, size_t n, const double *a, const double *b);
double vector_norm(PdncgTeam *team, size_t n, const double *a);
/* out = α·a + β·b, where `out` may be either. Returns ‖out‖². */
double vector_combine(PdncgTeam *team, size_t n, double *out, double alpha, const double *a,
                      double beta, const double *b);
void vector_scale(PdncgTeam *team, size_t n, double *out, double alpha, const double *a);
void vector_copy(PdncgTeam *team, size_t n, double *out, const double *a);
/* out[i] = a[i]·b[i], where `out` may be either. */
void vector_multiply(PdncgTeam *team, size_t n, double *out, const double *a, const double *b);
/* out[i] = a[index[i]] */
void vector_gather(PdncgTeam *team, size_t n, double *out, const double *a, const int32_t *index);
double vector_mean(size_t n, const double *a);
void vector_add_constant(size_t n, double *a, double constant);
void vector_fill(size_t n, double *out, double value);
/* ±1, the same for each seed. */
void vector_random_signs(size_t n, double *out, uint64_t seed);
/* Uniform, of variance 1. Unlike ±1, they are never quite orthogonal to a pattern of integers. */
void vector_random_reals(size_t n, double *out, uint64_t seed);
void vector_zero(PdncgTeam *team, size_t n, double *out);
