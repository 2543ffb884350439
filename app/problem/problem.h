/* A reconstruction problem: the operator, the readings and, if known, the truth. It never changes
 * once shared, so any thread may hold and read one. */
#pragma once

#include "app/error.h"

typedef struct {
    PdncgOperatorSpec spec; /* its arrays belong to the problem */
    bool is_signal;         /* the shape is (width,), not (height, width) */
    double *b;
    size_t m;           /* real numbers in b */
    double *truth;      /* or NULL */
    double sample_rate; /* of a signal, in hertz; 0 if unknown */
    GPtrArray *notices; /* sentences: what was assumed or converted */
} Problem;

Problem *problem_ref(Problem *problem);
void problem_unref(Problem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problem, problem_unref)

static inline size_t problem_unknowns(const Problem *problem)
{
    return problem->spec.height * problem->spec.width;
}

/* A SHA-256 of the operator, the readings and the truth, in hexadecimal. */
char *problem_checksum(const Problem *problem);
