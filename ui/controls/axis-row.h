/* One axis of a sweep: the setting, its first and last values and how many there are. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_AXIS_ROW (ui_axis_row_get_type())
G_DECLARE_FINAL_TYPE(UiAxisRow, ui_axis_row, UI, AXIS_ROW, GtkBox)

/* The second axis may be "nothing". */
UiAxisRow *ui_axis_row_new(Workbench *workbench, bool is_second);
/* Adds its axis, if it has one. */
bool ui_axis_row_add_to(UiAxisRow *self, Sweep *sweep, GError **error);
/* NULL for none. */
void ui_axis_row_show(UiAxisRow *self, const SweepAxis *axis);
