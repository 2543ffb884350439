/* The choice between taking a picture as a clean original and as the measurement. */
#pragma once

#include "ui/widgets/support.h"

/* The preference that remembers it: "original", "picture", or empty until the user has chosen. */
#define MODE_KEY "open-pictures-as"

/* Simulate | Restore. It shows only for a picture that can be either. */
GtkWidget *mode_switch_new(Workbench *workbench);
/* Offers Restore for a picture that is being simulated, until the user has chosen. */
GtkWidget *mode_banner_new(Workbench *workbench, GSettings *preferences);
