/* Which settings, choices and ranges make sense for what is in the window. */
#pragma once

#include "app/document/live-solve.h"

/* The choice that a control shows. The model's is its first penalty. */
char *control_choice(const LiveSolve *live, const Setting *setting);
/* For a choice that is automatic, what the run shown made of it; otherwise NULL. */
const char *control_resolved_choice(const LiveSolve *live, const Setting *setting);
/* The dictionary of the first penalty. */
const PdncgDictionaryInfo *control_model(const LiveSolve *live);
bool control_applies(const LiveSolve *live, const Setting *setting);
/* Why a control that stays in sight has no effect at present, in a few words; or NULL. */
const char *control_idle_reason(const LiveSolve *live, const Setting *setting);
/* What it is also called in the present mode; or NULL. */
const char *control_other_name(const LiveSolve *live, const Setting *setting);
/* The text that a control gets when it is added; NULL if that is for the user to type. */
const char *control_first_value(const LiveSolve *live, const Setting *setting);
bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice);
/* The span of a slider or a sweep, in the data's units. False for a setting that has none. */
bool control_range(const LiveSolve *live, const Setting *setting, double *least, double *most);
/* The number in force: for an automatic one, what the run shown used; 0 if there is none yet. */
double control_value(const LiveSolve *live, const Setting *setting);

/* Messages name flags; in the window these are the labelled controls. */
char *flags_as_labels(const char *message);
/* Whether it can be imported again: an example and a pasted picture cannot. */
bool source_has_file(const Source *source);
