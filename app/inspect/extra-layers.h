/* Pictures of a problem that only some problems have, such as coil maps. A pane offers each where
 * it applies. A new one is one line in the table in extra-layers.c. */
#pragma once

#include "app/inspect/field.h"
#include "app/problem/problem.h"

enum {
    MOST_EXTRA_LAYERS = 8
};

typedef struct {
    const char *name, *title, *help; /* pass the last two through _() */
    bool (*applies)(const Problem *problem);
    /* With its range set. On any thread; NULL on failure. */
    Field *(*compute)(const Problem *problem);
    const char *unit;    /* after the numbers of the colour scale, such as "(log₁₀)"; or NULL */
    bool is_of_readings; /* and not laid out as the picture is */
} ExtraLayer;

/* NULL past the last. */
const ExtraLayer *extra_layer_at(size_t index);
