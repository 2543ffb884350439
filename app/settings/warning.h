/* A sentence about what may be wrong and, where one is known, a remedy that can be applied. */
#pragma once

#include "app/base/error.h"

/* It has at most one of the two remedies, and a label exactly if it has one. */
typedef struct {
    char *text;         /* names the cause and the flag to try, so it stands alone */
    char *label;        /* for a button: "Fit an Offset" */
    char *assignments;  /* for settings_apply: "offset=true" */
    GStrv import_flags; /* to open the source with again: "--matrix", "file.mat:A" */
} Warning;

/* A list that owns its Warnings. */
GPtrArray *warnings_new(void);
/* Returns the new one, borrowed, for a remedy to be added. */
Warning *warnings_add(GPtrArray *warnings, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Adds copies. `more` may be NULL. */
void warnings_extend(GPtrArray *warnings, const GPtrArray *more);

/* These copy their arguments. `flags` ends with NULL. */
void warning_advise_settings(Warning *warning, const char *label, const char *assignments);
void warning_advise_import(Warning *warning, const char *label, const char *const *flags);
