/* A search for c: rough warm solves, each scored. The kinds differ in the score and the plan. */
#pragma once

#include "methods/solver.h"

enum {
    MOST_TRIALS = 32
};

typedef struct {
    /* Of the solver's present x. */
    double (*score)(PdncgSearch *search);
    /* Sets `best`, and returns the next c to try, or 0. It may set `status` to failed. */
    double (*plan)(PdncgSearch *search);
    /* A solve ends once a step moves the residual by less than this share of it. */
    double settled;
} SearchKind;

struct PdncgSearch {
    const SearchKind *kind;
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

PdncgSearch *search_new(const SearchKind *kind, PdncgSolver *solver, const PdncgSettings *settings,
                        PdncgError *error);
