/* A card that shows one display of the user's choice. */
#pragma once

#include "ui/displays/display.h"
#include "ui/widgets/canvas.h"

/* Its signal "enlarge" asks for the whole view, or to give it back, and
 * "display-changed" follows ui_pane_set_display. */
#define UI_TYPE_PANE (ui_pane_get_type())
G_DECLARE_FINAL_TYPE(UiPane, ui_pane, UI, PANE, GtkWidget)

/* The links must outlive it. */
UiPane *ui_pane_new(Workbench *workbench, UiLink *const links[DOMAIN_COUNT]);
void ui_pane_set_display(UiPane *self, const Display *display);
const Display *ui_pane_display(const UiPane *self);
/* The height at which a picture of that shape, height over width, fills a pane of that width. */
int ui_pane_height_for(UiPane *self, int width, double shape);
