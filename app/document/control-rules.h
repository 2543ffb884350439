/* Which settings, choices and ranges make sense for what is in the window. */
#pragma once

#include "app/document/live-solve.h"

/* The table of settings, with the second penalty and its weight, which are parts of `model`, as
 * controls of their own. NULL past the last. */
const Setting *control_at(size_t index);
/* As settings_get_number, settings_get_text and settings_set_text, for any control. The model's
 * choice is its first penalty. */
double control_number(const LiveSolve *live, const Setting *setting);
char *control_choice(const LiveSolve *live, const Setting *setting);
bool control_set_text(Settings *settings, const Setting *setting, const char *text, GError **error);

/* The dictionary of the first penalty. */
const PdncgDictionaryInfo *control_model(const LiveSolve *live);
bool control_is_shown(const LiveSolve *live, const Setting *setting);
bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice);
/* The span of a slider or a sweep, in the data's units. False for a setting that has none. */
bool control_range(const LiveSolve *live, const Setting *setting, double *least, double *most);
/* The number in force: for an automatic one, what the run shown used; 0 if there is none yet. */
double control_value(const LiveSolve *live, const Setting *setting);

/* Messages name flags; in the window these are the labelled controls. */
char *flags_as_labels(const char *message);
/* Whether it can be imported again: an example and a pasted picture cannot. */
bool source_has_file(const Source *source);
