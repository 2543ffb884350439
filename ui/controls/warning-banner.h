/* The warnings of the run shown, each with a button that applies its remedy. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_WARNING_BANNER (ui_warning_banner_get_type())
G_DECLARE_FINAL_TYPE(UiWarningBanner, ui_warning_banner, UI, WARNING_BANNER, GtkBox)

GtkWidget *ui_warning_banner_new(Workbench *workbench);
