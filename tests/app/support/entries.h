/* Files of named arrays, made in a line or two. */
#pragma once

#include "app/formats/npy.h"

typedef struct {
    const char *name;
    NpyView view; /* an entry with no data is left out */
} Entry;

#define REALS(values, ...)                                                                         \
    {                                                                                              \
        NPY_FLOAT64, values, G_N_ELEMENTS(((size_t[]){__VA_ARGS__})),                              \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define COMPLEX(values, ...)                                                                       \
    {                                                                                              \
        NPY_COMPLEX128, values, G_N_ELEMENTS(((size_t[]){__VA_ARGS__})),                           \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define WHOLE(...)                                                                                 \
    {                                                                                              \
        NPY_INT32, (int32_t[]){__VA_ARGS__}, 1,                                                    \
        {                                                                                          \
            G_N_ELEMENTS(((int32_t[]){__VA_ARGS__}))                                               \
        }                                                                                          \
    }

/* Each list ends with a NULL name. Of two entries with one name, the first counts. */
void put_npz(const char *path, const Entry *entries);
/* Takes text, and reals of one or two axes. Reals of three become a cell array of matrices. */
void put_mat(const char *path, const Entry *entries);
/* Seeded, in [−1, 1). Free with g_free. */
double *random_values(size_t count, guint32 seed);
