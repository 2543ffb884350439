/* The list of runs, newest first, and the buttons for the one that is shown. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_RUNS_PANEL (ui_runs_panel_get_type())
G_DECLARE_FINAL_TYPE(UiRunsPanel, ui_runs_panel, UI, RUNS_PANEL, GtkBox)

UiRunsPanel *ui_runs_panel_new(Workbench *workbench);
/* Whether rows have ticks, for comparing. */
void ui_runs_panel_set_picking(UiRunsPanel *self, bool picking);
