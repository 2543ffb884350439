/* An OutputWriter for each format of result. `data` is a Raster. */
#pragma once

#include "app/arrays/raster.h"
#include "app/base/output.h"

bool write_mat(const char *temporary, const void *data, GError **error);
bool write_csv(const char *temporary, const void *data, GError **error);
bool write_wav(const char *temporary, const void *data, GError **error);

bool cfl_check_header_path(const char *path, GError **error);
/* Writes the .hdr too. */
bool cfl_write(const char *path, const Raster *raster, GError **error);
