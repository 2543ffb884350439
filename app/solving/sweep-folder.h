/* A sweep's results on disk. Several processes may fill one folder at once.
 *
 *   sweep.txt        what the folder is for
 *   point-K.npy      a result
 *   point-K.json     its report, written last: a point is done once both exist
 *   results.csv      a row for each point that is done */
#pragma once

#include "app/solving/sweep.h"

/* Makes the folder, or checks that it was made for this sweep of this problem. */
bool sweep_folder_open(const char *folder, const Sweep *sweep, const Problem *base, GError **error);
bool sweep_folder_has(const char *folder, size_t point);
bool sweep_folder_add(const char *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error);
/* Rewrites results.csv from the reports. */
bool sweep_folder_tabulate(const char *folder, const Sweep *sweep, GError **error);
