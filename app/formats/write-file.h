/* Writing a result in the format that the file's ending picks. */
#pragma once

#include "app/arrays/raster.h"

typedef struct {
    const char *ending; /* ".png" */
    const char *title;  /* marked with N_ */
    bool suits_images, suits_signals;
} ResultFormat;

/* NULL past the last. */
const ResultFormat *result_format_at(size_t index);
/* Cheap: checks the ending (APP_ERROR_USAGE), the folder and, unless `raster` is NULL, that the
 * format holds its shape. The raster needs no values. */
bool raster_check_path(const char *path, const Raster *raster, GError **error);
/* What the file does not keep, such as the units or the phase, adds a sentence to `notices`, which
 * may be NULL. */
bool raster_write(const char *path, const Raster *raster, GPtrArray *notices, GError **error);
