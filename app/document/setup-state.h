/* One value of the setup: all that decides what a solve does. */
#pragma once

#include "app/solving/run.h"

typedef struct {
    Source *source; /* NULL before the first is loaded */
    Settings settings;
    bool c_is_chosen; /* the settings' c came from a search */
    GBytes *mask;     /* painted, as problem_mask gives it, or over all of a picture; or NULL */
} SetupState;

/* A copy has references of its own. */
SetupState setup_state_copy(const SetupState *state);
void setup_state_clear(SetupState *state);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SetupState, setup_state_clear)

/* `painted` may be NULL. */
SetupState setup_state_new(Source *source, const Settings *settings, const Problem *painted);
/* What solves a finished run again, with no search. `source` is for a run that has none. */
SetupState setup_state_of_run(const Run *run, Source *source);
/* Whether they give the same solve, however c came about. */
bool setup_state_equal(const SetupState *a, const SetupState *b);
bool masks_equal(GBytes *a, GBytes *b);
/* The settings that a source begins with. */
Settings first_settings(const Source *source);
/* `state` after an edit of its settings, with all else that has to follow. */
SetupState setup_state_edited(const SetupState *state, const Settings *settings);
/* `state` for the same files, read in another way. All that still applies stays. */
SetupState setup_state_reopened(const SetupState *state, Source *source);
