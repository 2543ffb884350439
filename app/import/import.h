/* Opening the user's files. All of it may run on any thread. */
#pragma once

#include "app/import/import-flags.h"
#include "app/import/importer.h"
#include "app/problem/source.h"

/* `path` may be NULL if the options name files; `options` may be NULL. Where the user must choose,
 * it fails with APP_ERROR_AMBIGUOUS and names the flag. If `resolved` is not NULL it receives the
 * options with what was worked out filled in, even on failure; clear it afterwards. */
Source *importer_open(Importer *importer, const char *path, const ImportOptions *options,
                      ImportOptions *resolved, GCancellable *cancellable, GError **error);
/* The same with an importer of its own. */
Source *source_open(const char *path, const ImportOptions *options, GCancellable *cancellable,
                    GError **error);
/* Another slice of the source's volume, with what was found for this one. */
Source *source_open_slice(const Source *source, size_t slice, GCancellable *cancellable,
                          GError **error);
/* Opens the source's files again, with the `import_flags` of a Warning. They replace any flag of
 * the same name and, if one of them names another kind of source, the flags which that lacks. */
Source *source_reopen(const Source *source, const char *const *flags, GCancellable *cancellable,
                      GError **error);

/* The text of `pdncg info`: what the file holds and how it would be read. */
char *import_describe(const char *path, const ImportOptions *options, GError **error);
