/* The angles of a scan's views: from a flag, from its file, or from the views themselves. */
#pragma once

#include "app/ct/sinogram.h"
#include "app/import/variables.h"

/* Leaves the array NULL if the angles are a range, or unknown. */
bool angles_locate(Import *import, Variable *list);
/* `list` is that array. */
void angles_settle(Import *import, Sinogram *sinogram, const Array *list);

/* "FIRST:LAST", for --angles. */
char *angles_range_text(double first, double last);
