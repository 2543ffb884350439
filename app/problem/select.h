/* Problems with only some of another's readings. */
#pragma once

#include "app/problem/problem.h"

/* Where a matrix row's entries are stored; the next row's start is its end. */
size_t matrix_row_start(const PdncgOperatorSpec *spec, size_t row);
double matrix_entry(const PdncgOperatorSpec *spec, size_t stored);

/* Whether readings can be taken out, as they cannot from a block-diagonal operator. */
bool problem_can_select(const Problem *problem);
/* The readings that `kept` lists, of every series, with their weights. */
Problem *problem_select(const Problem *whole, const int32_t *kept, size_t count, GError **error);
/* Without the readings that are not finite. One that cannot be taken out, as when another channel
 * has it, gets the weight 0. It may change and return `whole`, which must not be shared yet. */
Problem *problem_without_gaps(Problem *whole, GError **error);
