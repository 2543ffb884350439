/* Sets up a race, and plays it back on one clock. Its "race" actions are start and play. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_RACE_VIEW (ui_race_view_get_type())
G_DECLARE_FINAL_TYPE(UiRaceView, ui_race_view, UI, RACE_VIEW, GtkBox)

GtkWidget *ui_race_view_new(Workbench *workbench);
