/* The region of a large picture that follows the sliders. It shows only where there is one. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_REGION_PANEL (ui_region_panel_get_type())
G_DECLARE_FINAL_TYPE(UiRegionPanel, ui_region_panel, UI, REGION_PANEL, GtkBox)

GtkWidget *ui_region_panel_new(Workbench *workbench);
