/* Text as other programs save it. */
#pragma once

#include "app/base/error.h"

/* UTF-8 with \n for every line end, from UTF-8, -16 or -32 or a Windows code page. Typographic
 * minus signs, spaces and digits become plain ones. Fails for what is not text. */
char *decode_text(const uint8_t *bytes, size_t size, GError **error);
