/* Numbered results on disk: a sweep's points, or a volume's slices. Several processes may fill one
 * folder at once.
 *
 *   PLAN            what the folder is for
 *   ITEM-K.npy      a result
 *   ITEM-K.json     its report, written last, with the digest of its data as `input`
 *   results.csv     a row for each item that is done */
#pragma once

#include "app/solving/report.h"

enum {
    FOLDER_MORE_COLUMNS = 2
};

typedef struct {
    const char *path;
    const char *plan, *item; /* "sweep.txt", "point" */
    size_t first, last;
    const char *const *columns; /* keys of the reports, ended by NULL */
    const char *more_columns[FOLDER_MORE_COLUMNS + 1];
    /* What an item is made from. `digest_of` is NULL if all share the data of the plan. */
    Problem *(*problem_of)(const void *data, size_t index, GError **error);
    char *(*digest_of)(const void *data, size_t index, GError **error);
    const void *data;
} ResultFolder;

/* What a folder is for. */
typedef struct {
    const char *digest;     /* of the data: see app/import/digest.h */
    const Problem *problem; /* the same data, which folders of version 1 know by its checksum */
    const char *lines;
    const Settings *settings;
} FolderPlan;

/* Makes the folder, or checks that it was made for this plan. One that is complete may be
 * read-only. */
bool result_folder_open(const ResultFolder *folder, const FolderPlan *plan, GError **error);
/* Fails if writing `path` would replace one of the folder's own files. */
bool result_folder_check_apart(const ResultFolder *folder, const char *path, GError **error);
/* The text of the file `name`, which the first process to ask makes while the others wait. */
char *result_folder_share(const ResultFolder *folder, const char *name,
                          char *(*make)(void *data, GError **error), void *data, GError **error);

/* Adds `index` and `file` to the run's report, and writes both. */
bool result_folder_add(const ResultFolder *folder, size_t index, const Run *run, JsonObject *report,
                       GError **error);
/* NULL unless the item has both its files. */
JsonObject *result_folder_report(const ResultFolder *folder, size_t index);

typedef enum {
    ITEM_UNREADABLE, /* its data are, and the error says why */
    ITEM_MISSING,
    ITEM_OUTDATED,  /* made from other data */
    ITEM_UNCHECKED, /* done by an older release, from data that cannot be compared */
    ITEM_DONE,
} ItemState;

ItemState result_folder_state(const ResultFolder *folder, size_t index, GError **error);

char *result_folder_file(const ResultFolder *folder, size_t index);
/* Brings results.csv up to date with the reports. */
bool result_folder_tabulate(const ResultFolder *folder, GError **error);
