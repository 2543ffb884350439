/* What the user opened: measurements, or a picture or sound to be sampled. Immutable once shared.
 */
#pragma once

#include "app/problem/problem.h"
#include "app/settings/settings.h"

typedef struct {
    char *title;       /* UTF-8 */
    GStrv arguments;   /* give `pdncg solve` this source; NULL if none can */
    Problem *measured; /* or NULL, and then: */
    double *original;
    size_t height, width;
    bool is_signal;
    double sample_rate;
    GPtrArray *notices;
} Source;

/* To open a file, see source_open in import.h. */

/* Takes a reference to `problem`, and copies its shape and notices. */
Source *source_from_problem(const char *title, Problem *problem);
/* Takes `original`, from g_malloc. */
Source *source_from_original(const char *title, double *original, size_t height, size_t width,
                             bool is_signal);
/* From 8-bit RGBA that is not premultiplied, as on the clipboard. */
Source *source_from_rgba(const char *title, const uint8_t *pixels, size_t height, size_t width,
                         size_t stride, GError **error);
Source *source_ref(Source *source);
void source_unref(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_unref)

/* The measured problem, or the original reduced and sampled as the SETTING_SAMPLING settings say.
 */
Problem *source_problem(const Source *source, const Settings *settings, GError **error);
/* Whether a choice of the `pattern` setting can be used with an operator. */
bool pattern_suits(const char *pattern, const char *operator_name);
