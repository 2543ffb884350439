/* A volume's slices in a folder of results. */
#pragma once

#include "app/batch/result-folder.h"
#include "app/batch/volume.h"

/* Makes the folder, or checks that it was made for this volume. Borrows `path`. */
bool volume_folder_open(ResultFolder *folder, const char *path, const Volume *volume, bool shares_c,
                        GError **error);
/* As volume_choose_c, but once for all the processes that ever fill the folder. */
bool volume_folder_choose_c(const ResultFolder *folder, Volume *volume, double *c, GError **error);
/* Writes all slices, which must be done, as one file. */
bool volume_folder_gather(const ResultFolder *folder, const Volume *volume, const char *path,
                          GPtrArray *notices, GError **error);
