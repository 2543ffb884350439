/* The row under the pictures of a scan or a stack: the slice, magnitude or phase, and colours. It
 * hides itself for any other source. */
#pragma once

#include "ui/widgets/link.h"
#include "ui/widgets/support.h"

/* Its signal "part-chosen" says whether the user asked for the phase. */
#define UI_TYPE_PICTURE_BAR (ui_picture_bar_get_type())
G_DECLARE_FINAL_TYPE(UiPictureBar, ui_picture_bar, UI, PICTURE_BAR, AdwBin)

UiPictureBar *ui_picture_bar_new(Workbench *workbench, UiLink *link);
void ui_picture_bar_set_phase(UiPictureBar *self, bool shows_phase);
