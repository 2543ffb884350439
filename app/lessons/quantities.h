/* The live numbers that a lesson may quote, such as "psnr" or "best.c". */
#pragma once

#include "app/document/workbench.h"

/* False if there is no such figure. It is NAN while it is not known, and always without a
 * workbench. `rival` may be NULL. */
bool quantity_read(const Workbench *workbench, const Run *rival, const char *name, double *value);
/* Whether it is known only while the spectrum job is watched. */
bool quantity_needs_spectra(const char *name);
