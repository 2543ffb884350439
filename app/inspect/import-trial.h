/* Tries one way of reading a file after another, off the main thread, with a preview of each. */
#pragma once

#include "app/import/import.h"
#include "app/inspect/field.h"

/* What the newest options gave. */
typedef struct {
    ImportOptions resolved;
    Source *source; /* NULL with `error` */
    Field *preview; /* the original, or the least-norm solution; or NULL */
    GError *error;
    GPtrArray *references;   /* strings that name each numeric array, as the options do */
    GPtrArray *descriptions; /* of the same arrays, for a menu */
    guint largest;           /* the index of the one with most numbers */
    size_t largest_count;
    char *listing; /* every variable, one to a line */
} ImportOutcome;

typedef struct ImportTrial ImportTrial;

ImportTrial *import_trial_new(Importer *importer, const char *path, void (*done)(void *data),
                              void *data);
void import_trial_free(ImportTrial *trial);
/* Offers another file's arrays too, from the next try on. */
void import_trial_add_file(ImportTrial *trial, const char *path);
/* Cancels the try before. */
void import_trial_try(ImportTrial *trial, const ImportOptions *options);
/* NULL while a try is under way. */
const ImportOutcome *import_trial_outcome(const ImportTrial *trial);
