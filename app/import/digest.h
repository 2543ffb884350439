/* Telling whether a source still has the data that a result was made from. A digest is a SHA-256 of
 * the numbers as the files store them, so it is the same on every processor, and wherever the
 * files lie. Folders of results hold digests, so what goes into one must not change. */
#pragma once

#include "app/import/importer.h"
#include "app/problem/source.h"

/* Of the import flags, and of all in the files that belongs to no one slice. `importer` is the one
 * that opened the source, and has read nothing else. */
char *digest_of_shared(Importer *importer, const Source *source, GError **error);

/* Of that digest and one slice's own numbers. What is no volume has the slice 0. */
char *digest_of_slice(Importer *importer, const char *shared, size_t slice, GError **error);
