/* From a source and the SETTING_SAMPLING settings to a problem. */
#pragma once

#include "app/problem/operator-rules.h"
#include "app/problem/source.h"

/* The problem that the source's kind makes, with simulated readings if it has none. */
Problem *source_problem(const Source *source, const Settings *settings, GError **error);
/* Whether a SETTING_SAMPLING setting changes that problem, and so must be shown. */
bool sampling_applies(const Source *source, const Settings *settings, const Setting *setting);
