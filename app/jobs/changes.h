/* The one signal that all parts of the workbench share: "changed", with a guint of these flags. */
#pragma once

#include <glib-object.h>

typedef enum {
    CHANGED_SOURCE = 1 << 0, /* something else was opened, and all begins anew */
    CHANGED_SETTINGS = 1 << 1,
    CHANGED_STATE = 1 << 2,   /* idle, solving or paused */
    CHANGED_PROBLEM = 1 << 3, /* of the run shown */
    CHANGED_RUN = 1 << 4,     /* the run shown, its progress or the place in its timeline */
    CHANGED_LIST = 1 << 5,
    CHANGED_SPECTRA = 1 << 6,
    CHANGED_LAYERS = 1 << 7,
    CHANGED_MASK = 1 << 8,
    CHANGED_SWEEP = 1 << 9,
    CHANGED_RACE = 1 << 10,
    CHANGED_DOCUMENT = 1 << 11,
    CHANGED_STEP = 1 << 12,  /* of the lesson */
    CHANGED_SLICE = 1 << 13, /* the source in any way, or another slice is being read */
} Change;

/* Its signal "message" has a sentence for the user and whether it tells of a failure. Its signal
 * "point-finished" has the turn of a sweep's point that is solved and not yet shown. Its signals
 * "save-view" and "load-view" have the `view` of a project that is being saved or was opened. */
#define APP_TYPE_CHANGES (changes_get_type())
G_DECLARE_FINAL_TYPE(Changes, changes, APP, CHANGES, GObject)

void changes_emit(Changes *changes, guint flags);
void changes_tell(Changes *changes, const char *sentence);
void changes_fail(Changes *changes, const GError *error);

void changes_finish_point(Changes *changes, guint turn);
void changes_save_view(Changes *changes, GHashTable *view);
void changes_load_view(Changes *changes, GHashTable *view);
