/* Unsaved work, kept on disk in case the program is killed. */
#pragma once

#include "app/project/project.h"

/* A place for one window's copy. A lock marks it as in use for as long as the process lives. */
typedef struct {
    char *path;
    char *points_folder; /* the sweep's points that finished since `path` was written */
    char *lock_path;
    int lock;
} Recovery;

Recovery *recovery_new(GError **error);
/* Takes over the newest copy whose owner is gone; NULL if there is none. */
Recovery *recovery_find_orphan(void);
/* With `keep` the copy stays, as an orphan. */
void recovery_free(Recovery *recovery, bool keep);

/* Replaces the copy and its points. NULL only removes them. */
bool recovery_write_copy(const Recovery *recovery, const Project *project, GError **error);
/* Adds a point to the copy that `recovery_label` named, at a cost that does not depend on how many
 * there are. Without `with_problem` it has the problem of the turn before. */
bool recovery_write_point(const Recovery *recovery, const char *label, size_t turn, const Run *run,
                          bool with_problem, GError **error);
/* Gives a project a new label, so that no other copy's points are taken for its own. */
char *recovery_label(Project *project);
/* The copy, with its points. */
Project *recovery_load(const Recovery *recovery, GCancellable *cancellable, GError **error);
