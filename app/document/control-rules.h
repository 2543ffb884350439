/* Which settings, choices and ranges make sense for what is in the window. */
#pragma once

#include "app/document/live-solve.h"

/* The dictionary that the settings mean. */
const PdncgDictionaryInfo *control_model(const LiveSolve *live);
bool control_is_shown(const LiveSolve *live, const Setting *setting);
bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice);
/* The span of a slider or a sweep, in the data's units. False for a setting that has none. */
bool control_range(const LiveSolve *live, const Setting *setting, double *least, double *most);
/* The number in force: for an automatic one, what the run shown used; 0 if there is none yet. */
double control_value(const LiveSolve *live, const Setting *setting);
