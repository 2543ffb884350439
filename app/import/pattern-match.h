/* Telling from their sizes which array holds the patterns and which their readings. */
#pragma once

#include "app/import/variables.h"

/* Whether some array of import->data.file has one reading for each pattern in another. */
bool import_has_match(const Import *import);
/* Settles import->matrix and import->data. Sets `*patterns_last` if the patterns are the columns of
 * the matrix, or lie along a stack's last axis. */
bool import_match_patterns(Import *import, bool *patterns_last);
