/* Warning of a variable that was not used, although it could have been the patterns. */
#pragma once

#include "app/import/variables.h"
#include "app/problem/problem.h"

/* Call it once `content` has been read from import->data. */
void import_warn_of_passed_over(Import *import, const Problem *content);
