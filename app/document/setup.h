/* What the user has asked for: the source, the settings and a painted mask.
 *
 * It has a property for each control of app/settings/controls.h: a boolean for a switch, and for
 * any other its text. Setting one is an edit. "source", "has-mask" and "c-is-automatic" are
 * properties too. Its signal "edited" has a SetupEdit. */
#pragma once

#include "app/document/setup-state.h"
#include "app/jobs/changes.h"
#include "app/settings/controls.h"

#define APP_TYPE_SETUP (setup_get_type())
G_DECLARE_FINAL_TYPE(Setup, setup, APP, SETUP, GObject)

typedef struct {
    const SetupState *before;
    guint gesture;
    bool is_from_zero; /* the user asked for that */
} SetupEdit;

Setup *setup_new(Changes *changes);

const SetupState *setup_state(const Setup *self);
/* NULL before the first is loaded. */
Source *setup_source(const Setup *self);
/* The source's content if that is a picture to restore; otherwise NULL. */
const Problem *setup_picture(const Setup *self);
const Settings *setup_settings(const Setup *self);
GBytes *setup_mask(const Setup *self);
/* Of a large picture: the region where edits show, even after it was restored whole. */
Region setup_preview(const Setup *self);

/* Edits that share a gesture are one step to undo, and make one run. 0 is no gesture. */
guint setup_new_gesture(Setup *self);
void setup_edit(Setup *self, const Settings *settings, guint gesture);
/* Does nothing if the control has that value already. */
bool setup_edit_control(Setup *self, const Setting *control, const char *text, guint gesture,
                        GError **error);
/* Makes these stages the schedule. The last is the problem itself: moving it moves c and μ. */
void setup_edit_stages(Setup *self, const Schedule *stages, guint gesture);
/* Takes exactly these settings and no mask, to be solved from zero. */
void setup_start_over(Setup *self, const Settings *settings);
/* NULL goes back to the mask that the settings give. */
void setup_set_mask(Setup *self, GBytes *mask, guint gesture);
/* For another slice of the same volume. All else stays. */
void setup_set_slice(Setup *self, Source *source, guint gesture);
/* For the same files, read in another way. */
void setup_reopen(Setup *self, Source *source);

/* These are no edits. */
void setup_adopt(Setup *self, const SetupState *state);
/* Keeps the c that a search found, so that other sliders do not search again. */
void setup_keep_chosen_c(Setup *self, double c);
/* The stages that the solver laid out, with which a custom schedule begins. */
void setup_note_stages(Setup *self, const Schedule *stages);
/* Those, or the custom ones. */
const Schedule *setup_stages(const Setup *self);
