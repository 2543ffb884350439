/* The keyboard shortcuts, and the window that lists them, from one table. */
#pragma once

#include <gtk/gtk.h>

/* Adds the action win.shortcuts too. */
void shortcuts_install(GtkApplicationWindow *window);
