/* The "file" actions: opening, saving, pasting and closing. None loses work without asking. */
#pragma once

#include "app/document/document.h"
#include "ui/widgets/support.h"

/* Also takes files that are dropped on the window, and asks before it closes. */
void file_actions_install(GtkWindow *window, Workbench *workbench, Document *document);
/* Asks about the work of a window that was killed, if there is any. */
void file_actions_offer_recovery(GtkWindow *window, Document *document);
