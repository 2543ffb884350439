/* The samples of one page of a TIFF. */
#pragma once

#include "app/images/codecs.h"

#include <tiffio.h>

uint16_t tiff_short_tag(TIFF *tiff, uint32_t tag, uint16_t fallback);
uint32_t tiff_long_tag(TIFF *tiff, uint32_t tag, uint32_t fallback);
/* Adds the frames of the present page to `input->images`: usually one. `description` is that
 * of the first page. It leaves `error` unset where libtiff has the cause. */
bool tiff_read_page(TIFF *tiff, const ImageInput *input, const char *description, GError **error);
