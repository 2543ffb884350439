/* A lesson's sentences and claims, both of which name figures. */
#pragma once

#include "app/base/error.h"

typedef struct {
    /* False if there is no such figure. One that is not known yet is NAN. */
    bool (*read)(void *data, const char *name, double *value);
    void *data;
} FigureReader;

typedef enum {
    VERDICT_TRUE,
    VERDICT_OPEN, /* no comparison fails, but a figure is not known yet */
    VERDICT_FALSE,
    VERDICT_MALFORMED,
} Verdict;

/* Replaces each {figure}; one that is not known yet shows as an ellipsis. */
char *prose_fill(const char *text, FigureReader reader, GError **error);
/* A claim is comparisons such as "psnr > rival.psnr + 3" or "pcg < 0.5 * before.pcg", joined by
 * semicolons. NULL claims nothing, and is true. */
Verdict prose_judge(const char *claim, FigureReader reader, GError **error);
