/* The left panel's controls for restoring a picture. Each shows only where it applies. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_RESTORE_PANEL (ui_restore_panel_get_type())
G_DECLARE_FINAL_TYPE(UiRestorePanel, ui_restore_panel, UI, RESTORE_PANEL, GtkBox)

/* The PSF's drawing, the brush, and a large picture's region. */
GtkWidget *ui_restore_panel_new(Workbench *workbench);
/* Simulate | Restore */
GtkWidget *mode_switch_new(Workbench *workbench);
