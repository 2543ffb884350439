/* The outline of a MATLAB file. matio reads a truncated variable as zeros and can crash on a
 * damaged one, so we look first. */
#pragma once

#include "app/base/error.h"

/* Counts the top-level variables of version 4 or 5, and fails unless each is whole.  */
bool mat_count_variables(const uint8_t *bytes, size_t size, size_t *count, GError **error);
