/* The data term, as ½‖Ax − b‖² with the weights and the offset taken into A and b. */
#pragma once

#include "terms/problem.h"

typedef struct {
    Map *map;
    size_t n, m;
    double *b;
    double *diagonal; /* about that of AᵀA; NULL unless the map offers it */
    double least_diagonal;
    bool is_diagonal; /* measured: AᵀA is `diagonal` exactly */
    /* The best offset for x is offset_at_zero − offset_slope·x. NULL if none is fitted. */
    double *offset_slope, offset_at_zero;
    Map *channel; /* what `map` does to each channel; NULL unless that is known to be the same */
} DataTerm;

/* A failure marks the arena. `work` is two vectors of unknowns. */
void data_term_init(DataTerm *data, Arena *arena, const PdncgProblem *problem,
                    double *const work[2]);
/* out = AᵀA·x */
void data_term_normal(const DataTerm *data, const double *x, double *out);
/* Whether the next function is exact. */
bool data_term_can_solve(const DataTerm *data);
/* out = (I + AᵀA/ρ)⁻¹·x, where A is the term's `map` or its `channel`. */
void data_term_solve(const DataTerm *data, Map *map, double rho, const double *x, double *out);
double data_term_offset(const DataTerm *data, const double *x);
