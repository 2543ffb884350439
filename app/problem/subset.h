/* Keeping a share of a problem's readings. */
#pragma once

#include "app/problem/problem.h"

/* `which` is random, first or coarsest. A random subset keeps the coarsest pattern too, since
 * nothing else may measure the mean. */
Problem *problem_subset(const Problem *whole, const char *which, double share, GError **error);
