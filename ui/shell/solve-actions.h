/* The "bench" actions: driving the solver, and the run that is shown. */
#pragma once

#include "ui/widgets/support.h"

void solve_actions_install(GtkWidget *window, Workbench *workbench);
