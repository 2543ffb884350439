/* The live numbers that a lesson quotes and makes claims about, such as "psnr" or "best.c". */
#pragma once

#include "app/workbench/workbench.h"

typedef struct {
    const Workbench *workbench;
    const Run *rival, *before; /* or NULL */
} FigureScope;

/* Replaces each {figure}; one that is not known yet shows as an ellipsis. */
char *figures_fill(const FigureScope *scope, const char *text);
/* A claim is comparisons such as "psnr > rival.psnr + 3" or "pcg < 0.5 * before.pcg", joined by
 * semicolons. It does not hold while a figure in it is unknown. */
bool figures_hold(const FigureScope *scope, const char *claim);
/* Both accept NULL. */
bool figures_check_text(const char *text, GError **error);
bool figures_check_claim(const char *claim, GError **error);
