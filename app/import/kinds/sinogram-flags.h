/* The flags of --as sinogram. */
#pragma once

#include "app/import/variables.h"

typedef enum {
    SCAN_ANGLES,
    SCAN_CENTRE,
    SCAN_FAN,
    SCAN_FLAT,
    SCAN_DARK,
    SCAN_COUNTS,
    SCAN_AIR,
    SCAN_VIEW_AXIS,
    SCAN_VIEWS,
    SCAN_BIN,
} ScanFlag;

extern const ImportFlag scan_flags[];

/* NULL if it is not given, or is "auto". */
const char *scan_flag(const Import *import, ScanFlag flag);
/* Records what was worked out. Takes `text`. */
void scan_flag_settle(Import *import, ScanFlag flag, char *text);
/* Leaves `value` alone if the flag is not given. */
bool scan_flag_count(const Import *import, ScanFlag flag, size_t least, size_t most, size_t *value);
/* Whether `text` is `count` numbers with colons between them. */
bool parse_numbers(const char *text, size_t count, double *numbers);
