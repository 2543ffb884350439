/* Any file that we can read, recognised by its content. Immutable, so any thread may hold it. */
#pragma once

#include "app/base/inputs.h"
#include "app/images/stored-image.h"

typedef enum {
    FORMAT_NPY,
    FORMAT_NPZ,
    FORMAT_MAT, /* MATLAB's and Octave's, HDF5 inside or not */
    FORMAT_HDF5,
    FORMAT_CFL, /* one complex array, without the axes of length 1 */
    FORMAT_TEXT,
    FORMAT_IMAGE,   /* one array of luminance with white as 1: h×w, or a stack n×h×w */
    FORMAT_SOUND,   /* one array */
    FORMAT_PROJECT, /* no arrays: see project_load */
} Format;

typedef struct {
    char *path;
    char *name; /* the base name, in UTF-8 */
    Format format;
    const char *format_title;
    GPtrArray *arrays;  /* Array: the variables */
    GPtrArray *images;  /* StoredImage: an image's frames, with colour, alpha and profile */
    GPtrArray *notices; /* sentences */
    Inputs *inputs;     /* all the files that it was read from */
    double sample_rate;
} DataFile;

/* A folder is read as a stack of the pictures in it. */
DataFile *data_file_read(const char *path, GCancellable *cancellable, GError **error);
/* Leaves each .npy, .cfl or HDF5 array, or stack of pictures, of more than `most_values` in the
 * file. It is listed as SKIP_LEFT_IN_FILE, with its shape and `slice_kind`. */
DataFile *data_file_read_outline(const char *path, size_t most_values, GCancellable *cancellable,
                                 GError **error);
/* One slice of an array of this file, whether that is in memory or was left in the file. Pictures
 * that were left there can be sliced only along their first axis. */
Array *data_file_read_slice(const DataFile *file, const Array *array, size_t axis, size_t index,
                            GCancellable *cancellable, GError **error);

/* One of `images`, with its samples. If those have to be read, `*storage` owns it. */
const StoredImage *data_file_frame(const DataFile *file, size_t index, StoredImage **storage,
                                   GCancellable *cancellable, GError **error);

/* For readers: an empty file, and adding an array to it. The latter is false for NULL. */
DataFile *data_file_new(const char *path);
bool data_file_add(DataFile *file, Array *array);

DataFile *data_file_ref(DataFile *file);
void data_file_unref(DataFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DataFile, data_file_unref)

/* NULL if there is no such variable. */
const Array *data_file_find(const DataFile *file, const char *name);
/* Says why a skipped array cannot be used. Always returns false. */
bool data_file_fail_unreadable(const DataFile *file, const Array *skipped, GError **error);
/* Looks only at the first bytes. */
bool file_is_project(const char *path);
