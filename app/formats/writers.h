/* An OutputWriter for each format of result. `data` is a Raster. */
#pragma once

#include "app/base/output.h"

typedef struct {
    const double *values;
    size_t height, width;
    bool is_signal;
    int sample_rate;
    double offset, range; /* PNG and WAV hold (value − offset) / range */
} Raster;

bool write_png(const char *temporary, const void *data, GError **error);
bool write_tiff(const char *temporary, const void *data, GError **error);
bool write_mat(const char *temporary, const void *data, GError **error);
bool write_csv(const char *temporary, const void *data, GError **error);
bool write_wav(const char *temporary, const void *data, GError **error);
