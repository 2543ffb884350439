/* One variable of a file, whatever the format. Elements run row by row: the last axis fastest. */
#pragma once

#include "app/base/error.h"

enum {
    ARRAY_MAX_RANK = 4
};

typedef enum {
    ARRAY_REAL,
    ARRAY_SMALL, /* integers that fit a byte: patterns take an eighth of the memory */
    ARRAY_COMPLEX,
    ARRAY_SPARSE,
    ARRAY_TEXT,
    ARRAY_SKIPPED, /* not numeric; `text` says what it is */
} ArrayKind;

typedef struct {
    char *name; /* UTF-8; empty in a file that names nothing */
    ArrayKind kind;
    size_t rank, dims[ARRAY_MAX_RANK];
    double *values; /* complex: real and imaginary parts in turn; sparse: the non-zeros */
    int8_t *small;
    int64_t *row_starts; /* sparse */
    int32_t *columns;
    char *text;
    double full_scale; /* 255 or 65535 if stored as unsigned integers of that size; otherwise 0 */
} Array;

/* Filled with zeros, unless sparse. Fails, before allocating, if it would not fit in memory. */
Array *array_new(const char *name, ArrayKind kind, size_t rank, const size_t *dims, GError **error);
Array *array_new_text(const char *name, ArrayKind kind, const char *text);
Array *array_copy(const Array *array, GError **error);
void array_free(Array *array);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Array, array_free)

bool array_is_numeric(const Array *array);
size_t array_count(const Array *array);
/* The axes longer than 1, and how many they are. */
size_t array_long_axes(const Array *array, size_t dims[ARRAY_MAX_RANK]);
/* The real part of an element. */
double array_get(const Array *array, size_t index);
/* A dense copy of the real parts. */
double *array_to_reals(const Array *array, GError **error);
/* Real and imaginary parts in turn. */
double *array_to_pairs(const Array *array, GError **error);
/* Fails, with the place, unless all are whole numbers from 0 and below `limit`. */
int32_t *array_to_indices(const Array *array, size_t limit, GError **error);
/* For a message: its name in quotes, or "the array". */
char *array_label(const Array *array);
/* "120×192", "120×192 sparse", "text" */
char *array_describe(const Array *array);
/* Fails with the place of the first NaN or infinity. */
bool array_check_finite(const Array *array, GError **error);
/* Fails if an imaginary part is not zero. */
bool array_check_real(const Array *array, GError **error);

/* g_malloc0 that reports a lack of memory. `what` is as for app_check_memory. */
void *allocate(size_t count, size_t size, const char *what, GError **error);
/* Adds a sentence to a list that owns its strings, unless the list is NULL. */
void notice(GPtrArray *notices, const char *format, ...) G_GNUC_PRINTF(2, 3);
void notices_extend(GPtrArray *notices, const GPtrArray *more);
/* Rec. 709 weights on the values as stored; a grey stays exactly as it is. */
double luminance(double red, double green, double blue);
