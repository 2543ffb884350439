/* How a run's readings came about, in words. */
#pragma once

#include "app/solving/run.h"

/* One line: "25% by DCT, 22 dB", or "512×512, no blur". */
char *measurement_summary(const Run *run);
/* "256×256, 16384 readings" */
char *measurement_size(const Run *run);
