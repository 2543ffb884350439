/* Work that leaves the main thread as a GTask. Call these functions on the main thread. */
#pragma once

#include <gio/gio.h>

typedef struct {
    void (*work)(void *data); /* on another thread; may be NULL */
    void (*done)(void *data); /* on the main loop; may be NULL */
    GDestroyNotify free;      /* on the main loop */
} TaskKind;

/* Once `listener` is cancelled the work still happens, but `done` is not called, so whoever began a
 * task can go without waiting for it. `listener` may be NULL. */
void task_run(const TaskKind *kind, void *data, GCancellable *listener);
/* The same, after every task that was begun in this way: writes reach the disk in order. */
void task_run_in_turn(const TaskKind *kind, void *data, GCancellable *listener);
/* Calls `release` on another thread, since giving a large run's memory back takes long. */
void task_release(void *data, GDestroyNotify release);
/* Runs the main loop until no task is left. For the end of the program. */
void tasks_finish(void);

/* Cancels and releases `*cancellable`, unless it is NULL. */
void cancellable_drop(GCancellable **cancellable);
