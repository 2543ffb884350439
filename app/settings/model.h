/* The `model` setting: one penalty, or a sum such as "itv+wavelet:0.3". */
#pragma once

#include "app/base/error.h"

enum {
    MODEL_MAX_PENALTIES = PDNCG_MAX_PENALTIES
};

typedef struct {
    const char *name; /* static: "auto", or from the library's registry */
    double kappa;
} Penalty;

/* A plain value. */
typedef struct {
    size_t count;
    Penalty penalties[MODEL_MAX_PENALTIES];
} Model;

bool model_parse(const char *text, Model *model, GError **error);
/* For text that is known to be good, as Settings.model is. */
Model model_of(const char *text);
/* The same, with a dictionary in place of "auto". */
Model model_resolve(const char *text, bool is_signal);
/* The shortest text for it. It is never freed. */
const char *model_text(const Model *model);
/* `text` with the penalty at `index` replaced, or appended if it has none there. A NULL name
 * removes it, unless it is the only one. */
const char *model_with(const char *text, size_t index, Penalty penalty);
/* In the window's words: "Total variation + 0.3 × Wavelets". */
char *model_title(const char *text);
