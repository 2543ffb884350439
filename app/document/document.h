/* The workbench's files: opening and saving off the main thread, and whether work is unsaved. */
#pragma once

#include "app/document/recovery.h"
#include "app/document/workbench.h"
#include "app/import/import.h"

/* Its signal "needs-import" has an Importer and a path: a file that holds loose arrays. Its signal
 * "used" has the path of a file that was opened or saved. */
#define APP_TYPE_DOCUMENT (document_get_type())
G_DECLARE_FINAL_TYPE(Document, document, APP, DOCUMENT, GObject)

Document *document_new(Workbench *workbench);
/* The project's file, or NULL. */
const char *document_path(const Document *self);
/* The name of the file being read, or NULL. */
const char *document_opening(const Document *self);
bool document_is_saving(const Document *self);
/* The first solve of a source is not work, unless it is long: opening it again repeats it. */
bool document_is_modified(const Document *self);
/* Treats the present state as nothing worth keeping. */
void document_mark_clean(Document *self);

/* Whether a picture opens to be restored, and not as an original to be sampled. */
void document_restore_pictures(Document *self, bool restores);
/* A failure is reported, and leaves the workbench as it was. */
void document_open(Document *self, const char *path);
/* The same, but any file other than a project is one that needs import. */
void document_import(Document *self, const char *path);
/* Opens the present source again with these import flags as well, which end with NULL. The
 * runs stay. */
void document_reopen(Document *self, const char *const *flags);
/* Opens a picture from the clipboard or, if `source` is NULL, reports the error. */
void document_take_pasted(Document *self, Source *source, const GError *error);
void document_cancel_open(Document *self);
/* Takes the orphan, and opens its copy as unsaved work. */
void document_recover(Document *self, Recovery *orphan);
void document_save(Document *self, const char *path);
