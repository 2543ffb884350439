/* Bringing an original to its working size. */
#pragma once

#include "app/problem/source.h"

/* A problem with the original as its truth, at the size and in the colours that the settings ask
 * for, and as yet no readings. */
Problem *reduce_original(const Source *source, const Settings *settings, GError **error);
