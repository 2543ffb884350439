/* Numbered results on disk: a sweep's points, or a volume's slices. Several processes may fill one
 * folder at once.
 *
 *   PLAN            what the folder is for
 *   ITEM-K.npy      a result
 *   ITEM-K.json     its report, written last: an item is done once both exist
 *   results.csv     a row for each item that is done */
#pragma once

#include "app/solving/report.h"

typedef struct {
    const char *path;
    const char *plan, *item; /* "sweep.txt", "point" */
    size_t first, last;
    const char *const *columns; /* keys of the reports, ended by NULL */
} ResultFolder;

/* A plan: the problem's checksum, `lines`, and the settings that have a say in the results. */
char *result_folder_plan(const Problem *problem, const char *lines, const Settings *settings);
/* Makes the folder, or checks that it was made for this plan. */
bool result_folder_open(const ResultFolder *folder, const char *plan, GError **error);
/* The text of the file `name`, which the first process to ask makes while the others wait. */
char *result_folder_share(const ResultFolder *folder, const char *name,
                          char *(*make)(void *data, GError **error), void *data, GError **error);

/* Adds `index` and `file` to the run's report, and writes both. */
bool result_folder_add(const ResultFolder *folder, size_t index, const Run *run, JsonObject *report,
                       GError **error);
/* NULL unless the item is done. */
JsonObject *result_folder_report(const ResultFolder *folder, size_t index);
bool result_folder_has(const ResultFolder *folder, size_t index);
char *result_folder_file(const ResultFolder *folder, size_t index);
/* Rewrites results.csv from the reports. */
bool result_folder_tabulate(const ResultFolder *folder, GError **error);
