/* The import flags that only k-space has. */
#pragma once

#include "app/import/variables.h"

typedef enum {
    FLAG_SENSITIVITIES,
    FLAG_COIL_AXIS,
    FLAG_VIRTUAL_COILS,
    FLAG_UNKNOWN,
} KspaceFlag;

extern const ImportFlag kspace_flags[];

/* The flag's text, or NULL. */
const char *kspace_option(const Import *import, KspaceFlag flag);
