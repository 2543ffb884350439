/* The settings as the window offers them: the table, and as controls of their own the second
 * penalty and its weight, which are parts of `model`. */
#pragma once

#include "app/settings/settings.h"

/* NULL past the last, or for an unknown name. */
const Setting *control_at(size_t index);
const Setting *control_find(const char *name);
/* As settings_get_number, settings_get_text and settings_set_text, for any control. */
double control_number(const Settings *settings, const Setting *control);
char *control_text(const Settings *settings, const Setting *control);
bool control_set_text(Settings *settings, const Setting *control, const char *text, GError **error);
bool control_differs(const Settings *a, const Settings *b, const Setting *control);
/* Whether it is away from its default. */
bool control_is_in_use(const Settings *settings, const Setting *control);
