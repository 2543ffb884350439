/* A sweep's points in a folder of results. */
#pragma once

#include "app/batch/result-folder.h"
#include "app/import/importer.h"
#include "app/solving/sweep.h"

/* What a sweep is made of. */
typedef struct {
    const Sweep *sweep;
    const Source *source;
    Importer *importer;  /* that opened the source */
    const Problem *base; /* the source's problem with the sweep's base settings */
} SweepInput;

/* Makes the folder, or checks that it was made for this sweep. Borrows `path` and `input`. */
bool sweep_folder_open(ResultFolder *folder, const char *path, const SweepInput *input,
                       GError **error);
bool sweep_folder_add(const ResultFolder *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error);
