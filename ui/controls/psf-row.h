/* A drawing of the blur, and the button that opens a measured one. It shows only in Restore. */
#pragma once

#include "ui/widgets/support.h"

GtkWidget *psf_row_new(Workbench *workbench);
