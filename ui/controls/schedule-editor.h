/* The stages of a custom schedule, one to a row. It shows only while the schedule is custom. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_SCHEDULE_EDITOR (ui_schedule_editor_get_type())
G_DECLARE_FINAL_TYPE(UiScheduleEditor, ui_schedule_editor, UI, SCHEDULE_EDITOR, GtkGrid)

GtkWidget *ui_schedule_editor_new(Workbench *workbench);
