/* NumPy's .npy. */
#pragma once

#include "app/arrays/array.h"

typedef enum {
    NPY_FLOAT64,
    NPY_FLOAT32,
    NPY_COMPLEX128,
    NPY_INT64,
    NPY_INT32,
    NPY_INT8,
    NPY_TEXT, /* an ASCII string */
} NpyType;

/* Memory to be written as an array. */
typedef struct {
    NpyType type;
    const void *data;
    size_t rank, dims[ARRAY_MAX_RANK];
} NpyView;

/* Reads exactly `size` bytes. */
typedef bool (*NpyRead)(void *stream, void *buffer, size_t size, GError **error);

/* `size` is the length of the stream. */
Array *npy_read(const char *name, NpyRead read, void *stream, uint64_t size, GError **error);
/* All that comes before the npy_data_size bytes of `data`; for text, the whole file. */
GBytes *npy_header(const NpyView *view);
size_t npy_data_size(const NpyView *view);
bool npy_write(const char *path, const NpyView *view, GError **error);
