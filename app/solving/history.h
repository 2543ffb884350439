/* What is recorded of each step of a solve. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int iteration; /* from 1 */
    int stage;     /* from 0 */
    int pcg_iterations;
    int test_iterations; /* of those, the stopping test's */
    int warm_up_steps;   /* first-order steps in this row, which is then no Newton step */
    bool preconditioned;
    double seconds; /* since the start, set-up included, pauses not */
    double c, mu, objective, alpha, relative_step, gradient_norm;
    double transforms;      /* applications of W* and W so far */
    double truth_error;     /* NAN without a truth */
    double reference_error; /* NAN without a reference */
} HistoryRow;

typedef struct {
    int warm_up_steps;
    int own_steps; /* of the method itself: Newton's, or PDHG's */
} StepCounts;

StepCounts history_count_steps(const HistoryRow *rows, size_t count);

/* The numeric columns of a row, named as in the report. */
const char *history_column_name(size_t column); /* NULL past the last */
double history_get(const HistoryRow *row, size_t column);
void history_set(HistoryRow *row, size_t column, double value);
