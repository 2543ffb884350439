/* Keeps the copy for recovery up to date, off the main thread, and reports when it cannot. */
#pragma once

#include "app/document/recovery.h"
#include "app/document/workbench.h"

typedef struct Autosave Autosave;

/* The workbench is borrowed. */
Autosave *autosave_new(Workbench *workbench);
/* With `keep` the copy stays, as an orphan. */
void autosave_free(Autosave *autosave, bool keep);

/* Writes the whole copy at the next lull. */
void autosave_schedule(Autosave *autosave);
/* Writes a sweep's point that has just finished. */
void autosave_add_point(Autosave *autosave, size_t turn);
/* Removes the copy, since nothing is unsaved. */
void autosave_discard(Autosave *autosave);
/* Takes the orphan, and goes on with its copy. */
void autosave_adopt(Autosave *autosave, Recovery *orphan);
