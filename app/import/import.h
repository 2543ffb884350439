/* Opening the user's files. All of it may run on any thread. */
#pragma once

#include "app/formats/data-file.h"
#include "app/problem/source.h"

/* Each field is the text of the flag of that name, or NULL to work it out. An array is named as
 * FILE, FILE:VARIABLE or, within the input, :VARIABLE. */
typedef struct {
    char *matrix, *data;
    char *image;    /* an array to open as an original, in place of the two above */
    char *shape;    /* HxW, or N for a signal */
    char *order;    /* row, column */
    char *layout;   /* rows, columns: where the matrix has its patterns */
    char *pairs;    /* alternate, halves */
    char *hadamard; /* natural, sequency, and the same with 01 for 0/1 patterns */
    char *kspace;   /* centred, corner */
    char *keep;     /* a share in (0, 1] */
    char *subset;   /* random, first, coarsest */
    char *truth;    /* an array, or "all" for the solution from all the readings */
} ImportOptions;

typedef struct {
    const char *name;  /* the flag without its dashes */
    const char *label; /* in the window */
    const char *placeholder, *help;
    size_t offset;
    const Choice *choices; /* ended by a NULL name; NULL for free text */
} ImportFlag;

/* NULL past the last. */
const ImportFlag *import_flag_at(size_t index);
const char *import_options_get(const ImportOptions *options, const ImportFlag *flag);
/* Copies `text`, which may be NULL. */
void import_options_set(ImportOptions *options, const ImportFlag *flag, const char *text);
ImportOptions import_options_copy(const ImportOptions *options);
void import_options_clear(ImportOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ImportOptions, import_options_clear)
/* Parsing with these fills `options`. Free the array with g_free. */
GOptionEntry *import_options_entries(ImportOptions *options);
/* Fails with APP_ERROR_USAGE. `path` is the input, or NULL. */
bool import_options_check(const ImportOptions *options, const char *path, GError **error);
/* The FILE of FILE[:VARIABLE], which may be empty. */
char *split_reference(const char *reference, const char **variable);
/* The input and the flags that are set, as arguments of `pdncg solve`. */
GStrv import_options_arguments(const ImportOptions *options, const char *path);

/* Keeps the files it has read, so that a dialog can try one choice after another. */
typedef struct Importer Importer;

Importer *importer_new(void);
Importer *importer_ref(Importer *importer);
void importer_unref(Importer *importer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Importer, importer_unref)

/* Valid as long as the importer. Its `arrays` are the variables to list. */
const DataFile *importer_file(Importer *importer, const char *path, GCancellable *cancellable,
                              GError **error);
/* Adds a file that is already read, unless one of that path is kept; returns the one kept. */
const DataFile *importer_keep(Importer *importer, DataFile *file);
/* `path` may be NULL if the options name files; `options` may be NULL. Where the user must choose,
 * it fails with APP_ERROR_AMBIGUOUS and names the flag. If `resolved` is not NULL it receives the
 * options with what was worked out filled in, even on failure; clear it afterwards. */
Source *importer_open(Importer *importer, const char *path, const ImportOptions *options,
                      ImportOptions *resolved, GCancellable *cancellable, GError **error);
/* The same with an importer of its own. */
Source *source_open(const char *path, const ImportOptions *options, GCancellable *cancellable,
                    GError **error);
/* False for an image, a sound or a measurement set, which need no dialog. */
bool file_needs_import(const DataFile *file);

/* The text of `pdncg info`: what the file holds and how it would be read. */
char *import_describe(const char *path, const ImportOptions *options, GError **error);
