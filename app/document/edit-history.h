/* Undo and redo, for the setup and for the list of runs. Each step is the setup as it was, with the
 * run that it showed.
 *
 * Its properties are "can-undo", "can-redo" and "can-undo-stroke". */
#pragma once

#include "app/document/live-solve.h"

#define APP_TYPE_EDIT_HISTORY (edit_history_get_type())
G_DECLARE_FINAL_TYPE(EditHistory, edit_history, APP, EDIT_HISTORY, GObject)

/* It records each edit of the live solve's setup. */
EditHistory *edit_history_new(LiveSolve *live, RunList *runs);
void edit_history_clear(EditHistory *self);
/* These return false if there is no such step. */
bool edit_history_undo(EditHistory *self);
bool edit_history_redo(EditHistory *self);

/* Each of these is one step. The run is listed, but the first lists it if it is not. */
void edit_history_show_run(EditHistory *self, Run *run);
void edit_history_rename_run(EditHistory *self, Run *run, const char *name);
void edit_history_pin_run(EditHistory *self, Run *run, bool pinned);
void edit_history_delete_run(EditHistory *self, Run *run);
/* Brings back the run that was last deleted, whatever was done since. */
void edit_history_undelete_run(EditHistory *self);
