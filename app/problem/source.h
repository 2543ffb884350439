/* What the user opened: measurements, or a picture or sound to be sampled. Immutable once shared.
 */
#pragma once

#include "app/arrays/array.h"
#include "app/problem/problem.h"
#include "app/settings/settings.h"

/* Where a source lies in a volume. */
typedef struct {
    size_t count;       /* in the file; 0 if it is no volume */
    size_t index;       /* the one that is the source's content */
    size_t first, last; /* those that were asked for */
    bool is_range;      /* by FIRST:LAST or `all`, so the result is a stack */
    bool mixes_depths;  /* the slices are pictures that differ in their value for white */
} Slices;

typedef struct {
    char *title;       /* UTF-8 */
    const char *kind;  /* interned; its name in the table of app/import/source-kinds.c */
    GStrv arguments;   /* give `pdncg solve` this source; NULL if none can */
    Problem *content;  /* its shape, notices and warnings, and its readings or only a truth */
    Problem *measured; /* the content if that has readings; otherwise NULL */

    GPtrArray *inputs; /* Inputs: its files, which cannot be overwritten while it is open */
    Slices slices;
    GStrv slice_arguments; /* `arguments`, with what was found once for the volume; or NULL */
    void *files;           /* keeps a volume's files open for its other slices; or NULL */
    GDestroyNotify release_files;
} Source;

/* To open a file, see source_open in app/import/import.h. */

/* Takes a reference to `content`. Its kind is "set" or, with no readings, "original". */
Source *source_from_problem(const char *title, Problem *content);
/* Takes `original`, one plane from g_malloc. */
Source *source_from_original(const char *title, double *original, size_t height, size_t width,
                             bool is_signal);
/* From 8-bit RGBA that is not premultiplied, as on the clipboard. */
Source *source_from_rgba(const char *title, const uint8_t *pixels, size_t height, size_t width,
                         size_t stride, GError **error);
Source *source_ref(Source *source);
void source_unref(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_unref)

/* A problem with no readings whose truth is the array: a list, which is a signal, h × w, or
 * h × w × channels. */
Problem *original_from_array(const Array *array, GError **error);
