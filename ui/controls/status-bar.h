/* One line on what the solver is doing, and on files being read or written. */
#pragma once

#include "app/document/document.h"
#include "ui/widgets/support.h"

#define UI_TYPE_STATUS_BAR (ui_status_bar_get_type())
G_DECLARE_FINAL_TYPE(UiStatusBar, ui_status_bar, UI, STATUS_BAR, GtkBox)

/* The document is borrowed, and must last while the workbench changes. */
GtkWidget *ui_status_bar_new(Workbench *workbench, Document *document);
