/* The control for one entry in the table of settings. It hides where the setting does not apply. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_SETTING_ROW (ui_setting_row_get_type())
G_DECLARE_FINAL_TYPE(UiSettingRow, ui_setting_row, UI, SETTING_ROW, GtkBox)

/* Rows in one size group have labels of one width. */
UiSettingRow *ui_setting_row_new(Workbench *workbench, const Setting *setting,
                                 GtkSizeGroup *labels);
/* For a setting that comes from Add: shows it, though it is not in use yet. */
void ui_setting_row_open(UiSettingRow *self);
