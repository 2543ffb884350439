/* The main view: a row of pictures, the timeline and a row of plots. */
#pragma once

#include "app/document/workbench.h"
#include "ui/widgets/support.h"

typedef enum {
    ROW_PICTURES,
    ROW_PLOTS,
    ROW_COUNT
} PaneRow;

/* What the preferences and projects call each row. */
extern const char *const ROW_KEYS[ROW_COUNT];

#define UI_TYPE_SOLVE_VIEW (ui_solve_view_get_type())
G_DECLARE_FINAL_TYPE(UiSolveView, ui_solve_view, UI, SOLVE_VIEW, GtkWidget)

UiSolveView *ui_solve_view_new(Workbench *workbench);
/* Shows up to three displays by name; unknown names are left out. NULL is the usual row. */
void ui_solve_view_arrange(UiSolveView *self, PaneRow row, const char *const *names);
/* The names that the row shows; NULL if it is the usual one. */
GStrv ui_solve_view_arrangement(const UiSolveView *self, PaneRow row);
/* Brings one display into view, in place of another if need be. */
void ui_solve_view_reveal(UiSolveView *self, const char *name);
/* In Restore they are folded away until they are asked for. */
void ui_solve_view_show_plots(UiSolveView *self);
/* The height that the user gave the pictures and the timeline; −1 fits it to the pictures. */
int ui_solve_view_split(const UiSolveView *self);
void ui_solve_view_set_split(UiSolveView *self, int split);
