/* Editing the schedule with the pointer. */
#pragma once

#include "ui/widgets/canvas.h"

/* Lets the stages that a canvas shows be dragged, added and removed. Begin it at zero. */
typedef struct {
    Schedule stages; /* as the drag began */
    size_t index;
    guint gesture;
} StageDrag;

/* For a canvas that shows build_schedule. Returns whether it took the touch. */
bool stage_drag_touch(StageDrag *drag, UiCanvas *canvas, Setup *setup, const Touch *touch);

/* The small plot for the sidebar. */
GtkWidget *schedule_plot_new(Workbench *workbench);
/* Buttons that add and remove a first stage. */
void schedule_buttons_add(GtkBox *box, Workbench *workbench);
