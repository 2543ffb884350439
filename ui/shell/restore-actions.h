/* The actions "restore.*" and "mode.as". */
#pragma once

#include "app/document/document.h"
#include "ui/widgets/support.h"

void restore_actions_install(GtkWidget *window, Workbench *workbench, Document *document,
                             GSettings *preferences);
