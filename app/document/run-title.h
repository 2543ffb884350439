/* Names a run by what sets it apart. */
#pragma once

#include "app/document/setup-state.h"

typedef struct {
    const Run *run;
    const SetupState *state;
} SolvedSetup;

/* What differs from `parent`, which may be NULL, and then whatever else tells it from each of the
 * `others`: "c = 0.02, Preconditioner: None". */
char *run_title(SolvedSetup own, const SolvedSetup *parent, const SolvedSetup *others,
                size_t count);
