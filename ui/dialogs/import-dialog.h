/* Asks how a file's arrays are to be read, and previews the answer. */
#pragma once

#include "app/import/import.h"
#include "ui/widgets/support.h"

#define UI_TYPE_IMPORT_DIALOG (ui_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(UiImportDialog, ui_import_dialog, UI, IMPORT_DIALOG, AdwWindow)

/* The importer may have read `path` already. `options` are those to begin with, or NULL. */
void import_dialog_present(GtkWindow *parent, Workbench *workbench, Importer *importer,
                           const char *path, const ImportOptions *options);
