/* Leaving readings out of a complete scan, to see what a quicker one would have given. */
#pragma once

#include "app/problem/source.h"

/* The source's scan, thinned to the settings' ratio unless their pattern is automatic. */
Problem *kspace_thin(const Source *source, const Settings *settings, GError **error);
bool kspace_takes_setting(const Source *source, const Settings *settings, const Setting *setting);
