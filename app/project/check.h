/* Whether a run that was read from a file is one that the engine could have made. The panes and a
 * replay index by its numbers without looking. */
#pragma once

#include "app/solving/run.h"

/* Remembers the sizes of the dictionaries it has met. */
typedef struct RunChecker RunChecker;

RunChecker *run_checker_new(void);
void run_checker_free(RunChecker *checker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RunChecker, run_checker_free)

/* Also brings each coefficient of a stored g into [−1, 1]. If it fails with no error, the run is
 * damaged. */
bool run_checker_accepts(RunChecker *checker, Run *run, GError **error);
