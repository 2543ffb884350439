/* What the caller asked to minimise, checked. */
#pragma once

#include "dictionaries/dictionary.h"
#include "operators/operator.h"

typedef struct {
    PdncgDictionary *dictionary;
    double kappa;
} PenaltySpec;

struct PdncgProblem {
    PdncgOperator *op;
    double *b;
    double *weights; /* one for each number in b, or NULL */
    PenaltySpec penalties[PDNCG_MAX_PENALTIES];
    size_t penalty_count;
    double min, max;
    double chroma; /* 1 unless there are three real channels */
    bool fits_offset;
};
