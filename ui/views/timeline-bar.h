/* Scrubs through the iterates of the run shown, and sets the speed at which solves play. */
#pragma once

#include "app/document/workbench.h"
#include "ui/widgets/support.h"

#define UI_TYPE_TIMELINE_BAR (ui_timeline_bar_get_type())
G_DECLARE_FINAL_TYPE(UiTimelineBar, ui_timeline_bar, UI, TIMELINE_BAR, AdwBin)

GtkWidget *ui_timeline_bar_new(Workbench *workbench);
