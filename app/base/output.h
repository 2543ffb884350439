/* Writing files so that a failure, or being killed, leaves what was there untouched. */
#pragma once

#include "app/base/error.h"

#include <stdio.h>

/* Writes to `temporary`, an empty file that exists. */
typedef bool (*OutputWriter)(const char *temporary, const void *data, GError **error);

/* Fails unless the folder of `path` exists and takes a file of that name, and that is no input
 * (see inputs.h). Writes nothing. */
bool output_check_path(const char *path, GError **error);
/* Whether writing `path` would destroy the file `other`, which need not exist yet. */
bool output_would_replace(const char *path, const char *other);
/* Temporary name, flush to disk, rename. The error names `path`. */
bool output_write(const char *path, OutputWriter writer, const void *data, GError **error);
bool output_write_bytes(const char *path, const void *bytes, size_t size, GError **error);
bool output_write_text(const char *path, const char *text, GError **error);
/* For an OutputWriter: fails with errno's text. */
bool output_fail_errno(GError **error);
/* For an OutputWriter: closes the stream, and fails if any write to it did. */
bool output_close(FILE *stream, GError **error);

/* Appends a cell that a spreadsheet shows as this text and never runs as a formula. */
void csv_append_text(GString *line, const char *text);
