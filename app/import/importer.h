/* Keeps the files it has read, so that a dialog can try one choice after another. */
#pragma once

#include "app/formats/data-file.h"

typedef struct Importer Importer;

Importer *importer_new(void);
Importer *importer_ref(Importer *importer);
void importer_unref(Importer *importer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Importer, importer_unref)

/* Valid as long as the importer. Its `arrays` are the variables to list. */
const DataFile *importer_file(Importer *importer, const char *path, GCancellable *cancellable,
                              GError **error);
/* The same, but arrays too large to read for the sake of one slice may be left in the file. */
const DataFile *importer_outline(Importer *importer, const char *path, GCancellable *cancellable,
                                 GError **error);
bool file_is_outline(const DataFile *file);
/* Adds a file that is already read, unless one of that path is kept; returns the one kept. */
const DataFile *importer_keep(Importer *importer, DataFile *file);

/* The files in the order in which they were first read; NULL past the last. */
const DataFile *importer_file_at(Importer *importer, size_t index);

/* Records that each slice of a volume depends on just its own part of this array. */
void importer_note_slices(Importer *importer, const DataFile *file, const Array *array,
                          size_t axis);
/* False for an array that all slices share. */
bool importer_sliced_axis(Importer *importer, const DataFile *file, const Array *array,
                          size_t *axis);

/* False for a single image, a sound or a measurement set, which need no dialog. */
bool file_needs_import(const DataFile *file);
