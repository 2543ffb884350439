/* One variable of a file, whatever the format. Elements run row by row: the last axis fastest. */
#pragma once

#include "app/base/memory.h"

enum {
    ARRAY_MAX_RANK = 4
};

/* Of elements, so that no size in bytes overflows. */
#define ARRAY_MAX_COUNT 0x1p56

typedef enum {
    ARRAY_REAL,
    ARRAY_SMALL, /* integers that fit a byte: patterns take an eighth of the memory */
    ARRAY_COMPLEX,
    ARRAY_SPARSE,
    ARRAY_TEXT,
    ARRAY_SKIPPED, /* not read: `skip` and `text` say why, and `dims` are given where known */
} ArrayKind;

typedef enum {
    SKIP_EMPTY,
    SKIP_NOT_NUMERIC,
    SKIP_OBJECT,
    SKIP_PICKLED,
    SKIP_RECORDS,
    SKIP_TOO_MANY_AXES,
    SKIP_COMPLEX_SPARSE,
    SKIP_UNEVEN_CELLS,
    SKIP_TOO_DEEP,
    SKIP_ELSEWHERE,
    SKIP_COMPRESSION,
    SKIP_TOO_LARGE,
    SKIP_NO_SCAN,
    SKIP_LEFT_IN_FILE, /* as data_file_read_outline was asked to */
} SkipReason;

/* What the file itself says of an axis. */
typedef enum {
    ARRAY_AXIS_UNSTATED,
    ARRAY_AXIS_SLICES, /* cells, pages, files */
    ARRAY_AXIS_CHANNELS,
    ARRAY_AXIS_COILS,
    ARRAY_AXIS_DEPTH, /* BART's third, which in k-space holds frequencies */
} ArrayAxisRole;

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
    ArrayAxisRole roles[ARRAY_MAX_RANK];
    char *axis_names, *unit; /* HDF5's attributes `axes` and `units`; or NULL */
    bool
        is_member; /* used only if it is named: a cell that is also in a stack, or a spare column */
    SkipReason skip;
    ArrayKind
        slice_kind; /* skipped: what data_file_read_slice gives, or ARRAY_SKIPPED if nothing */
} Array;

/* Filled with zeros, unless sparse. Fails, before allocating, if it would not fit in memory. */
Array *array_new(const char *name, ArrayKind kind, size_t rank, const size_t *dims, GError **error);
Array *array_new_text(const char *name, ArrayKind kind, const char *text);
/* Keeps the shape if it has at most four axes. */
Array *array_new_skipped(const char *name, SkipReason reason, size_t rank, const size_t *dims);
/* Drops axes of length 1 from a shape that has too many, and returns its rank. */
size_t shape_fit(size_t rank, size_t *dims);
Array *array_copy(const Array *array, GError **error);
void array_free(Array *array);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Array, array_free)

bool array_is_numeric(const Array *array);
/* Its kind or, if it was left in its file, that of its slices. */
ArrayKind array_value_kind(const Array *array);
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

/* Adds a sentence to a list that owns its strings, unless the list is NULL or has it already. */
void notice(GPtrArray *notices, const char *format, ...) G_GNUC_PRINTF(2, 3);
void notices_extend(GPtrArray *notices, const GPtrArray *more);
/* Rec. 709 weights on the values as stored; a grey stays exactly as it is. */
double luminance(double red, double green, double blue);
