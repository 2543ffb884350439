/* Unsaved work, kept on disk in case the program is killed. */
#pragma once

#include "app/base/error.h"

/* A place for one window's copy. A lock marks it as in use for as long as the process lives. */
typedef struct {
    char *path;
    char *lock_path;
    int lock;
} Recovery;

/* NULL if the folder cannot be written. */
Recovery *recovery_new(void);
/* Takes over the newest copy whose owner is gone; NULL if there is none. */
Recovery *recovery_find_orphan(void);
/* With `keep` the copy stays, as an orphan. */
void recovery_free(Recovery *recovery, bool keep);
