/* Patterns that were read more than once. Cross-validation predicts one such reading from its twin,
 * and so chooses a c that is far too small. */
#pragma once

#include "app/problem/problem.h"

/* With one reading for each pattern: the mean of its readings, weighted by their number, which
 * leaves the minimiser where it was. Returns a new reference to `whole` if nothing repeats. */
Problem *problem_merge_repeats(Problem *whole, GError **error);
