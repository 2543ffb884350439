/* Dialogs that are only there to be read. */
#pragma once

#include <gtk/gtk.h>

/* Takes `page`, and scrolls it if the screen is too small. */
void help_dialog_present(GtkWindow *parent, const char *title, GtkWidget *page);
void about_dialog_present(GtkWindow *parent);
