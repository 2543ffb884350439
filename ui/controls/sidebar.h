/* The problem, the model and the method: each setting, where its prominence puts it. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_SIDEBAR (ui_sidebar_get_type())
G_DECLARE_FINAL_TYPE(UiSidebar, ui_sidebar, UI, SIDEBAR, GtkBox)

UiSidebar *ui_sidebar_new(Workbench *workbench);
/* Brings the controls of "name=value …" into view and outlines them. NULL outlines none. */
void ui_sidebar_point_at(UiSidebar *self, const char *assignments);
