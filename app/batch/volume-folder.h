/* A volume's slices in a folder of results. */
#pragma once

#include "app/batch/result-folder.h"
#include "app/batch/volume.h"

/* Makes the folder, or checks that it was made for this volume. Borrows `path` and `volume`. */
bool volume_folder_open(ResultFolder *folder, const char *path, Volume *volume, bool shares_c,
                        GError **error);
/* Writes a slice's result and report. */
bool volume_folder_add(const ResultFolder *folder, size_t slice, const Run *run, GError **error);
/* As volume_choose_c, but once for all the processes that ever fill the folder. */
bool volume_folder_choose_c(const ResultFolder *folder, Volume *volume, double *c, GError **error);
/* Writes all slices, which must be done, as one file. */
bool volume_folder_gather(const ResultFolder *folder, const Volume *volume, const char *path,
                          GPtrArray *notices, GError **error);
