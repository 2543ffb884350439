/* The main window. It lays the parts out; they know the workbench, and not each other. */
#pragma once

#include "app/document/document.h"
#include "app/lessons/lesson-player.h"

#include <adwaita.h>

#define UI_TYPE_WINDOW (ui_window_get_type())
G_DECLARE_FINAL_TYPE(UiWindow, ui_window, UI, WINDOW, AdwApplicationWindow)

/* It begins empty. `preferences` remember its size, layout and recent files. */
UiWindow *ui_window_new(GtkApplication *application, GSettings *preferences);
Workbench *ui_window_workbench(const UiWindow *self);
Document *ui_window_document(const UiWindow *self);
LessonPlayer *ui_window_lesson_player(const UiWindow *self);
