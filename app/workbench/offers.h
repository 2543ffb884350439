/* Which settings, choices and ranges make sense for what is on the bench. */
#pragma once

#include "app/workbench/bench.h"

/* The dictionary that the settings mean. */
const PdncgDictionaryInfo *offer_model(const Bench *bench);
bool offer_setting(const Bench *bench, const Setting *setting);
bool offer_choice(const Bench *bench, const Setting *setting, const char *choice);
/* The span of a slider or a sweep, in the data's units. False for a setting that has none. */
bool offer_range(const Bench *bench, const Setting *setting, double *least, double *most);
/* The number in force: for an automatic one, what the run shown used; 0 if there is none yet. */
double offer_value(const Bench *bench, const Setting *setting);
