/* The reader of each format. Each adds arrays and notices to `file`; `bytes` are its content. */
#pragma once

#include "app/formats/data-file.h"

/* The first entry of a project's archive. */
#define PROJECT_MANIFEST "pdncg-project.json"

typedef struct {
    DataFile *file;
    const uint8_t *bytes;
    size_t size;
    GCancellable *cancellable;
} Input;

bool read_npy(const Input *input, GError **error);
/* A project's manifest becomes an ARRAY_TEXT. */
bool read_npz(const Input *input, GError **error);
bool read_mat(const Input *input, GError **error);
bool read_hdf5(const Input *input, GError **error);
bool read_text(const Input *input, GError **error);
bool read_png(const Input *input, GError **error);
bool read_tiff(const Input *input, GError **error);
bool read_jpeg(const Input *input, GError **error);
bool read_netpbm(const Input *input, GError **error);
bool read_other_image(const Input *input, GError **error);
bool read_sound(const Input *input, GError **error);

/* Version 4 has no signature, only a plausible header. */
bool looks_like_mat(const uint8_t *bytes, size_t size);
bool jpeg_is_whole(const uint8_t *bytes, size_t size);
/* Always returns false. */
bool fail_truncated(GError **error);

/* An empty file, for a reader to fill. */
DataFile *data_file_new(const char *path);
/* Unlike data_file_read, it reads a project's entries too. */
DataFile *data_file_read_all(const char *path, GCancellable *cancellable, GError **error);
