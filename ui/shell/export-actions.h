/* The "export" actions: the result, the measurements, the iterates and the command line. */
#pragma once

#include "ui/widgets/support.h"

void export_actions_install(GtkWidget *window, Workbench *workbench);
