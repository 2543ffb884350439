/* One finished run in the list: its picture, what sets it apart, and its figures. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_RUN_ROW (ui_run_row_get_type())
G_DECLARE_FINAL_TYPE(UiRunRow, ui_run_row, UI, RUN_ROW, GtkListBoxRow)

UiRunRow *ui_run_row_new(Workbench *workbench, Run *run);
Run *ui_run_row_run(const UiRunRow *self);
/* While `picking`, a tick says whether the run is being compared. */
void ui_run_row_update(UiRunRow *self, bool picking);
/* `ghost` may be NULL. */
void ui_run_row_mark_ghost(UiRunRow *self, const Run *ghost);
