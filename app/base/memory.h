/* Refusing what would not fit, before the system ends the program for it. */
#pragma once

#include "app/base/error.h"

/* The least that the machine, the process's own limits and its control groups leave. `root` is
 * the folder that holds proc and sys. */
double memory_available(const char *root);

/* Refuses `what` ("this matrix") unless `bytes` more fit. A stage of work that makes many arrays
 * asks once, for the most that it holds at a time. */
bool app_check_memory(double bytes, const char *what, GError **error);

/* g_malloc0 that reports a lack of memory. */
void *allocate(size_t count, size_t size, const char *what, GError **error);
