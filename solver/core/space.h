/* Where the unknown lives: planes of reals on one grid, stored plane after plane. */
#pragma once

#include "core/base.h"

typedef struct {
    size_t height, width;
    size_t channels;
    bool is_complex; /* each channel is then two planes, the real part first */
    size_t pixels, planes;
    size_t n; /* pixels × planes */
} Space;

/* No channels count as one. */
bool space_init(Space *space, size_t height, size_t width, size_t channels, bool is_complex,
                PdncgError *error);
