/* A sweep's points in a folder of results. */
#pragma once

#include "app/batch/result-folder.h"
#include "app/solving/sweep.h"

/* Makes the folder, or checks that it was made for this sweep of this problem. Borrows `path`. */
bool sweep_folder_open(ResultFolder *folder, const char *path, const Sweep *sweep,
                       const Problem *base, GError **error);
bool sweep_folder_add(const ResultFolder *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error);
