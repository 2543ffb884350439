/* One slice of a scan's file, as line integrals. */
#pragma once

#include "app/ct/sinogram.h"
#include "app/import/variables.h"

/* Of import->data. `views` is their number if the angles tell it, and otherwise 0. */
Sinogram *read_line_integrals(Import *import, size_t views);
