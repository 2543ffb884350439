/* What the user has asked for: the source, the settings and a painted mask. */
#pragma once

#include "app/problem/source.h"

/* Anyone may read the fields; only these functions change them. */
typedef struct {
    Source *source; /* NULL before the first is loaded */
    Settings settings;
    bool c_is_chosen; /* the settings' c came from a search */
    GBytes *mask;     /* painted, as problem_mask gives it, or over all of a picture; or NULL */
    Problem *painted; /* the last problem that was made with a mask */
} Setup;

void setup_clear(Setup *setup);
/* `painted` may be NULL. */
void setup_load(Setup *setup, Source *source, const Settings *settings, Problem *painted);
/* For another slice of the same volume. A mask stays. */
void setup_set_source(Setup *setup, Source *source);
/* Returns whether they ask for other readings, in which case the mask is dropped. */
bool setup_set_settings(Setup *setup, const Settings *settings);
/* Keeps the c that a search found, so that other sliders do not search again. */
void setup_keep_chosen_c(Setup *setup, double c);
/* NULL goes back to the mask that the settings give. */
void setup_set_mask(Setup *setup, GBytes *mask);
/* Notes the problem that was made from this setup, if it has a mask. */
void setup_note_problem(Setup *setup, Problem *problem);
