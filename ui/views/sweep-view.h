/* Sets up a sweep and shows its results. Its "sweep" actions are start, cancel and open. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_SWEEP_VIEW (ui_sweep_view_get_type())
G_DECLARE_FINAL_TYPE(UiSweepView, ui_sweep_view, UI, SWEEP_VIEW, GtkBox)

GtkWidget *ui_sweep_view_new(Workbench *workbench);
