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

/* For what a volume's slices share and no flag can say. The key must name all that it depends on.
 * The first value stays; importer_recall gives a new reference to it, or NULL. */
void importer_remember(Importer *importer, const char *key, GBytes *value);
GBytes *importer_recall(Importer *importer, const char *key);

/* False for a single image, a sound or a measurement set, which need no dialog. */
bool file_needs_import(const DataFile *file);
