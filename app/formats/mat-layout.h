/* The outline of a MATLAB file. matio reads a truncated variable as zeros and can crash on a
 * damaged one, so we look first. */
#pragma once

#include "app/base/error.h"

#include <stdio.h>

typedef struct {
    size_t variables; /* at the top level */
    bool needs_mending;
    GPtrArray *objects; /* if the caller sets it, receives the names of class objects */
} MatOutline;

/* Version 4 has no signature, only a plausible header. */
bool looks_like_mat(const uint8_t *bytes, size_t size);
/* Of version 4 or 5. Fails unless each variable is whole. */
bool mat_outline(const uint8_t *bytes, size_t size, MatOutline *outline, GError **error);
/* Octave marks a sparse logical matrix as a dense one of bytes. This writes a copy of a file that
 * has passed mat_outline, with each marked as the sparse matrix of doubles that it is. */
void mat_write_mended(const uint8_t *bytes, size_t size, FILE *copy);
