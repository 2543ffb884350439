/* The application: one window to a process. */
#pragma once

#include <adwaita.h>

#define UI_TYPE_APPLICATION (ui_application_get_type())
G_DECLARE_FINAL_TYPE(UiApplication, ui_application, UI, APPLICATION, AdwApplication)

/* Call it before GTK starts. */
void ui_avoid_opengl(void);
GApplication *ui_application_new(void);
