/* All import flags, the kinds' own too: for the command's parser and help, and for the dialog. */
#pragma once

#include "app/import/import-options.h"

/* NULL past the last, or for an unknown name. */
const ImportFlag *import_flag_at(size_t index);
const ImportFlag *import_flag_find(const char *name);
/* Whether a dialog should show the flag: it is set, asks for a kind, or belongs to the kind that
 * `resolved` names. Every flag applies while the kind is unknown. */
bool import_flag_applies(const ImportFlag *flag, const ImportOptions *resolved);

/* Parsing with these fills `options`. Free the array with g_free. */
GOptionEntry *import_options_entries(ImportOptions *options);
/* Fails with APP_ERROR_USAGE. `path` is the input, or NULL. */
bool import_options_check(const ImportOptions *options, const char *path, GError **error);
/* The input and the flags that are set, as arguments of `pdncg solve`. */
GStrv import_options_arguments(const ImportOptions *options, const char *path);
/* The reverse. `*path` points into `arguments`, or is NULL. */
bool import_options_parse(ImportOptions *options, const char *const *arguments, const char **path,
                          GError **error);
