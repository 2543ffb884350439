/* The objective: a data term, penalties and perhaps bounds, with their dual variables. */
#pragma once

#include "terms/bounds.h"
#include "terms/data-term.h"
#include "terms/penalty.h"

typedef struct {
    PdncgTeam *team;
    PdncgOperator *op;
    Space space;
    DataTerm data;
    Penalty penalties[PDNCG_MAX_PENALTIES];
    size_t count;
    bool is_bounded;
    Bounds bounds;
    /* Unless chroma is 1, penalties see luma and two chroma planes, the latter times `chroma`. */
    double chroma;
    Map *to_luma_chroma; /* orthonormal; NULL if chroma is 1 */
    double *g;           /* all dual variables */
    size_t dual_count;
    double *pixels; /* scratch */
    long transforms;
} Terms;

/* A failure marks the arena. `work` is a vector of unknowns. */
void terms_init(Terms *terms, Arena *arena, const PdncgProblem *problem, double *work);
/* Whether one of the caller's functions has failed. */
bool terms_have_failed(const Terms *terms);
/* Fills in the error for that, and returns false. */
bool terms_explain_failure(const Terms *terms, PdncgError *error);
void terms_forget_failure(const Terms *terms);

void terms_set_stage(Terms *terms, double c, double mu);
/* y = W*x, and Δy = W*Δx. */
void terms_analyse(Terms *terms, const double *x);
void terms_analyse_step(Terms *terms, const double *dx);
/* g = D·y */
void terms_reset_dual(const Terms *terms);
/* Projects g on |gᵢ| ≤ 1. */
void terms_limit_dual(const Terms *terms);
/* Forms each M, softened for a move of x by `reach`, and adds all but the data term's gradient.
 * Returns the value of those terms. */
double terms_linearise(Terms *terms, const double *x, double reach, double *gradient);
/* Their change from x to x + α·Δx, and its slope there. */
Sums terms_along(const Terms *terms, const double *x, const double *dx, double alpha);
/* The dual variables take their Newton step, and y follows x. Call it before x moves. */
void terms_advance(const Terms *terms, const double *x, const double *dx, double alpha);
/* out = `start` + c·Σ κ W g + λ */
void terms_pull(Terms *terms, const double *start, double *out);
