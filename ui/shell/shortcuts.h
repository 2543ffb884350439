/* The keyboard shortcuts, and the window that lists them, from one table. */
#pragma once

#include <gtk/gtk.h>

/* Adds the action win.shortcuts too. */
void shortcuts_install(GtkApplicationWindow *window);
/* For an action of the widget's own. The keys work wherever the focus is. */
void shortcuts_add_while_shown(void *widget, const char *keys, const char *action);
