/* The live numbers that a lesson may quote, such as "psnr" or "best.c". */
#pragma once

#include "app/workbench/workbench.h"

/* False if there is no such figure. It is NAN while it is not known, and always without a
 * workbench. `rival` may be NULL. */
bool figure_read(const Workbench *workbench, const Run *rival, const char *name, double *value);
/* Whether it is known only while the analyst is watched. */
bool figure_needs_spectra(const char *name);
