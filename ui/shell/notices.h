/* Tells the user things: the actions win.tell, win.offer and win.complain, and the workbench's own
 * messages. */
#pragma once

#include "ui/widgets/support.h"

#define UI_TYPE_NOTICES (ui_notices_get_type())
G_DECLARE_FINAL_TYPE(UiNotices, ui_notices, UI, NOTICES, GtkBox)

/* A bar for failures, above `content`, with toasts over it. */
GtkWidget *ui_notices_new(GActionMap *window, Workbench *workbench, GtkWidget *content);
