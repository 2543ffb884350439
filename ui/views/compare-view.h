/* Two to four runs together: their pictures, convergence and figures. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_COMPARE_VIEW (ui_compare_view_get_type())
G_DECLARE_FINAL_TYPE(UiCompareView, ui_compare_view, UI, COMPARE_VIEW, GtkBox)

GtkWidget *ui_compare_view_new(Workbench *workbench);
