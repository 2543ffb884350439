/* The text of the lesson's step, with its live quantities, and the buttons that move through it. */
#pragma once

#include "app/lessons/lesson-player.h"
#include "ui/widgets/support.h"

#define UI_TYPE_LESSON_PANEL (ui_lesson_panel_get_type())
G_DECLARE_FINAL_TYPE(UiLessonPanel, ui_lesson_panel, UI, LESSON_PANEL, GtkBox)

/* Gives `window` the "lesson" actions. The player is borrowed. */
GtkWidget *ui_lesson_panel_new(GtkWidget *window, Workbench *workbench, LessonPlayer *player);
