/* The run that the panes show, and the place in its timeline. */
#pragma once

#include "app/solving/run.h"

/* Anyone may read the fields; only these functions change them. */
typedef struct {
    Run *run;         /* or NULL */
    guint frame;      /* in its timeline */
    Iterate *iterate; /* at that frame; or NULL */
} Selection;

/* Goes to the last frame of `run`, which may be NULL. Returns the flags of what changed. */
guint selection_set_run(Selection *selection, Run *run);
void selection_seek(Selection *selection, guint frame);
