/* What a reader is given, and the steps that readers share. */
#pragma once

#include "app/formats/data-file.h"

typedef struct {
    const Array *whole; /* as an earlier reading outlined it */
    size_t axis, index;
} SliceChoice;

typedef struct {
    DataFile *file;
    const uint8_t *bytes;
    size_t size;
    GCancellable *cancellable;
    size_t most_values;       /* unless 0, larger arrays stay in the file */
    const SliceChoice *slice; /* if set, only this is wanted */
} Input;

/* Every reader begins here, and the file joins `inputs`. Those may be NULL for a glance at a file,
 * or one that is among them already. Its errors do not name the file. */
GMappedFile *input_map(const char *path, Inputs *inputs, GError **error);

/* A dense array before its values are read: skipped, with its shape and `slice_kind`. */
Array *input_outline(const char *name, bool is_complex, size_t rank, const size_t *dims);
/* Fills `array`, which is the whole of `outline` or the slice that the input asks for. */
typedef bool (*InputFill)(const Input *input, const Array *outline, Array *array, const void *data,
                          GError **error);
/* Takes the outline, and returns the array, the slice, or the outline if the values are to stay in
 * the file or do not fit in memory. */
Array *input_read_dense(const Input *input, Array *outline, InputFill fill, const void *data,
                        GError **error);

/* Numbers one after another, as in .npy and .cfl. */
typedef struct {
    const uint8_t *bytes;
    NumberType type; /* of one part, if they are complex */
    bool by_columns;
    size_t block,
        blocks; /* unless 0, only the first of every so many blocks of this length counts */
} PlainNumbers;

/* An InputFill from PlainNumbers. */
bool input_fill_plain(const Input *input, const Array *outline, Array *array, const void *data,
                      GError **error);
