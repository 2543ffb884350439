/* What lies inside an iterate. A layer of height 1 is a curve, and any other a picture. */
#pragma once

#include "app/inspect/extra-layers.h"
#include "app/solving/run.h"

typedef enum {
    /* Of the problem alone. */
    LAYER_NAIVE,
    LAYER_TRUTH_SPECTRUM,
    LAYER_TRUTH_SPECTROGRAM,
    LAYER_EXTRA, /* plus an index of extra_layer_at */
    /* Of an iterate. */
    LAYER_SPECTRUM = LAYER_EXTRA + MOST_EXTRA_LAYERS,
    LAYER_SPECTROGRAM,
    LAYER_RESIDUAL, /* Ax − b, in the operator's own domain if it has one */
    LAYER_REMOVED,  /* b − Ax, of a picture that is being restored */
    /* Of the first penalty. */
    LAYER_COEFFICIENTS, /* log₁₀|y|, band by band */
    LAYER_SORTED,       /* evenly spaced quantiles of |y|, largest first */
    LAYER_DUAL,
    LAYER_WEIGHTS, /* log₁₀ D */
    LAYER_SPLIT,   /* 1 where |y| > SPLIT_RATIO · μ */
    LAYER_COUNT,
} Layer;

enum {
    SPLIT_RATIO = 10
};

/* NULL if the layer does not exist here, as the dual variable of an iterate that kept none. */
Field *layer_compute(Layer layer, const Problem *problem, const Settings *used,
                     const Iterate *iterate);
