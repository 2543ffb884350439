/* Computing a finished run again. */
#pragma once

#include "app/solving/engine.h"

/* From the same start, with the same settings. Another version of the solver may take another path,
 * so a run that ended by itself goes on to its own end, and one that stopped at an error comes
 * within twice that of the saved result. Any other takes the same number of steps. */
Run *replay_run(Engine *engine, const Run *saved, GError **error);
