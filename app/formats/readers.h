/* The reader of each format. Each adds arrays and notices to the input's file. */
#pragma once

#include "app/formats/input.h"

/* The first entry of a project's archive. */
#define PROJECT_MANIFEST "pdncg-project.json"

bool read_npy(const Input *input, GError **error);
/* A project's manifest becomes an ARRAY_TEXT. */
bool read_npz(const Input *input, GError **error);
bool read_mat(const Input *input, GError **error);
bool read_hdf5(const Input *input, GError **error);
bool read_text(const Input *input, GError **error);
bool read_sound(const Input *input, GError **error);
/* Given either file of the pair. */
bool read_cfl(const Input *input, GError **error);
/* The input is the .cfl, and `header` the text of its .hdr. */
bool read_cfl_pair(const Input *input, const char *header, GError **error);

bool looks_like_hdf5(const uint8_t *bytes, size_t size);

/* Unlike data_file_read, it reads a project's entries too. */
DataFile *data_file_read_all(const char *path, GCancellable *cancellable, GError **error);
