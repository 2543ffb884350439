/* Whether a stored result was made from a problem, where no digest says so. Its report has the
 * length of its residual, which other readings would change. */
#pragma once

#include "app/problem/problem.h"

#include <json-glib/json-glib.h>

typedef enum {
    RESULT_FITS,
    RESULT_DIFFERS,
    RESULT_CANNOT_TELL, /* the result of deblurring lacks the border that its residual needs */
} ResultFit;

ResultFit result_check(const char *path, JsonObject *report, const Problem *problem);
