/* Looks at a run's residual and picture, and warns where the model does not fit the readings.
 * docs/command-line.md explains each test. */
#pragma once

#include "app/solving/run.h"

/* Adds what can be said before the solve, from a run's scale and the model it uses. */
void fit_check_model(Run *run);

/* Keeps what it has learnt about one problem, so that a further run costs one use of A. */
typedef struct FitCheck FitCheck;

/* Borrows both. */
FitCheck *fit_check_new(const Problem *problem, PdncgOperator *op);
void fit_check_free(FitCheck *check);
/* Adds to the warnings of a finished run of that problem. */
void fit_check_run(FitCheck *check, Run *run);
