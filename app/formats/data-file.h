/* Any file that we can read, recognised by its content. Immutable, so any thread may hold it. */
#pragma once

#include "app/arrays/array.h"

typedef enum {
    FORMAT_NPY,
    FORMAT_NPZ,
    FORMAT_MAT,
    FORMAT_HDF5,
    FORMAT_TEXT,
    FORMAT_IMAGE,   /* one array of luminance; integers are mapped to [0, 1] */
    FORMAT_SOUND,   /* one array */
    FORMAT_PROJECT, /* no arrays: see project_load */
} Format;

typedef struct {
    char *path;
    char *name; /* the base name, in UTF-8 */
    Format format;
    const char *format_title;
    GPtrArray *arrays;  /* Array: the variables */
    GPtrArray *notices; /* sentences */
    double sample_rate;
} DataFile;

DataFile *data_file_read(const char *path, GCancellable *cancellable, GError **error);
DataFile *data_file_ref(DataFile *file);
void data_file_unref(DataFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DataFile, data_file_unref)

/* NULL if there is no such variable. */
const Array *data_file_find(const DataFile *file, const char *name);
/* Looks only at the first bytes. */
bool file_is_project(const char *path);
