/* A thread that does tasks in order and reports each on the main loop. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Lane Lane;

typedef struct {
    void (*work)(void *task); /* on the lane's thread */
    void (*done)(void *task); /* on the main loop; may be NULL */
    GDestroyNotify free;
} TaskKind;

/* A `humble` lane gives way to the other threads. */
Lane *lane_new(bool humble);
/* Waits for the work that was pushed, and reports none of it. */
void lane_free(Lane *lane);
void lane_push(Lane *lane, const TaskKind *kind, void *task);
