/* A search for c: rough warm solves, each scored. The kinds differ in the score and the plan. */
#pragma once

#include "methods/solver.h"

enum {
    MOST_TRIALS = 32
};

struct PdncgSearch {
    /* Solves for the c of `settings`, and scores it. NAN if that failed or was cancelled. */
    double (*score)(PdncgSearch *search);
    /* Sets `best`, and returns the next c to try, or 0. It may set `status` to failed. */
    double (*plan)(PdncgSearch *search);
    PdncgSolver *solver;
    Arena arena;
    PdncgSettings settings;         /* of the trial under way */
    PdncgTrial trials[MOST_TRIALS]; /* by ascending c */
    size_t count;
    double best;
    double target; /* of the score, if the kind has one */
    void *data;
    PdncgStatus status;
};

/* Starts the solver. The caller sets the two functions. */
PdncgSearch *search_new(PdncgSolver *solver, const PdncgSettings *settings, PdncgError *error);
/* Takes Newton steps until one moves the residual by less than the share `settled` of it. False if
 * that failed or was cancelled. */
bool search_solve(PdncgSearch *search, double settled);
