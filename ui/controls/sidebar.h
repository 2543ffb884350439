/* The problem, the model and the method: every setting, in its section. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_SIDEBAR (ui_sidebar_get_type())
G_DECLARE_FINAL_TYPE(UiSidebar, ui_sidebar, UI, SIDEBAR, AdwBin)

GtkWidget *ui_sidebar_new(Workbench *workbench);
