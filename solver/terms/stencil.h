/* Symmetric matrices on the pixel grid that join only neighbours, and whose rows sum to zero. */
#pragma once

#include "dictionaries/dictionary.h"

/* They are stored as planes of height × width numbers: room for a diagonal, then a Stencil's. */
enum {
    PLANE_DIAGONAL,
    PLANE_EAST,
    PLANE_SOUTH,
    PLANE_CROSS,
    PLANE_SLANT
};

static inline size_t plane_count(bool slants)
{
    return slants ? PLANE_SLANT + 1 : PLANE_SLANT;
}

static inline Stencil stencil_in(double *planes, size_t n)
{
    return (Stencil){planes + PLANE_EAST * n, planes + PLANE_SOUTH * n, planes + PLANE_CROSS * n,
                     planes + PLANE_SLANT * n};
}
