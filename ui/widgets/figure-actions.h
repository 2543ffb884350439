/* The "figure" actions: export, export-numbers, copy and fit. A figure is the canvases that show
 * within some widget, laid out as they are on the screen. */
#pragma once

#include <gtk/gtk.h>

/* Within `holder` the actions apply to `subject`, unless a nearer widget has its own. */
void figure_actions_install(GtkWidget *holder, GtkWidget *subject);
GMenuModel *figure_menu_new(void);
