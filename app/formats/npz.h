/* Writing NumPy's .npz: a zip archive of .npy files. */
#pragma once

#include "app/formats/npy.h"

typedef struct NpzWriter NpzWriter;

NpzWriter *npz_writer_new(void);
void npz_writer_free(NpzWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(NpzWriter, npz_writer_free)

/* The data are borrowed until npz_write; NULL data add nothing. */
void npz_add(NpzWriter *writer, const char *prefix, const char *name, NpyView view);
/* The data now belong to the writer, which frees them with g_free. */
void npz_take(NpzWriter *writer, const char *prefix, const char *name, NpyView view);
/* Room for data that npz_take is then given. If it is NULL, npz_write fails and says why. */
void *npz_allocate(NpzWriter *writer, size_t count, size_t size);
/* Only integers are compressed unless this asks for it. */
void npz_compress_last(NpzWriter *writer);
/* A plain entry that comes first in the archive. */
void npz_set_manifest(NpzWriter *writer, const char *name, const char *text);
bool npz_write(const NpzWriter *writer, const char *path, GError **error);
