/* Under a picture that is being restored: the brush, and switches for what else there is to see.
 * It shows only in Restore. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_RESTORE_BAR (ui_restore_bar_get_type())
G_DECLARE_FINAL_TYPE(UiRestoreBar, ui_restore_bar, UI, RESTORE_BAR, GtkBox)

UiRestoreBar *ui_restore_bar_new(Workbench *workbench);
GtkToggleButton *ui_restore_bar_removed(const UiRestoreBar *self);
GtkToggleButton *ui_restore_bar_plots(const UiRestoreBar *self);
