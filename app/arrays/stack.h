/* Many arrays of one shape as one array, and back. */
#pragma once

#include "app/arrays/array.h"

/* Adds the arrays read from the `count` cells of the container `name` to `arrays`, and empties
 * `members`. Cells of one shape also become a stack of that name. */
bool stack_add_cells(GPtrArray *arrays, const char *name, GPtrArray *members, size_t count,
                     GError **error);

/* A dense array with the shape, scale and roles that `whole` has without `axis`. */
Array *array_new_slice(const Array *whole, ArrayKind kind, size_t axis, GError **error);
/* The part of a numeric array at `index` along `axis`, both of which must exist. */
Array *array_slice(const Array *array, size_t axis, size_t index, GError **error);
