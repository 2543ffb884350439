/* The unknown as something to look at. */
#pragma once

#include "app/inspect/field.h"
#include "app/solving/run.h"

/* `x` in the problem's shape, over the grey range of the truth if there is one. */
Field *field_of_unknown(const Problem *problem, const double *x);
/* At most `side` pixels each way; of a signal, its outline. */
Field *run_thumbnail(const Run *run, size_t side);
