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
/* Adds a file that is already read, unless one of that path is kept; returns the one kept. */
const DataFile *importer_keep(Importer *importer, DataFile *file);

/* False for a single image, a sound or a measurement set, which need no dialog. */
bool file_needs_import(const DataFile *file);
