/* A lesson's sentences and claims, both of which name quantities. */
#pragma once

#include "app/base/error.h"

typedef struct {
    /* False if there is no such figure. One that is not known yet is NAN. */
    bool (*read)(void *data, const char *name, double *value);
    void *data;
} QuantityReader;

typedef enum {
    VERDICT_TRUE,
    VERDICT_OPEN, /* no comparison fails, but a quantity is not known yet */
    VERDICT_FALSE,
    VERDICT_MALFORMED,
} Verdict;

/* Replaces each {quantity}; one that is not known yet shows as an ellipsis. */
char *lesson_text_fill(const char *text, QuantityReader reader, GError **error);
/* A claim is comparisons such as "psnr > rival.psnr + 3" or "pcg < 0.5 * before.pcg", joined by
 * semicolons. NULL claims nothing, and is true. */
Verdict claim_judge(const char *claim, QuantityReader reader, GError **error);
