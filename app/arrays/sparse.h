/* Building sparse arrays. */
#pragma once

#include "app/arrays/array.h"

typedef struct {
    int32_t row, column;
    double value;
} Triplet;

typedef struct {
    size_t dims[2];
    Triplet *entries;
    size_t count;
} Triplets;

bool triplets_begin(Triplets *triplets, double rows, double columns, size_t capacity,
                    GError **error);
/* Fails if the place is outside the matrix. */
bool triplets_add(Triplets *triplets, double row, double column, double value, GError **error);
/* Compressed rows, sorted, with repeated places summed. */
Array *triplets_finish(Triplets *triplets, const char *name, GError **error);
void triplets_clear(Triplets *triplets);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Triplets, triplets_clear)

/* From compressed columns, as MATLAB and Octave store them. */
Array *sparse_from_columns(const char *name, double rows, Array *starts, Array *indices,
                           Array *values, GError **error);
/* Replaces the entries that SciPy saves for a sparse matrix by the matrix. Entries named
 * “A.format”, “A.data” and so on become “A”. */
bool sparse_gather_scipy(GPtrArray *arrays, GError **error);
