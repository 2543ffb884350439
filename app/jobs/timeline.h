/* The iterates that a run keeps, so that the user can go back through it. */
#pragma once

#include "app/solving/run.h"

bool run_is_first_order(const Run *run);
/* How many rows at the start of its history are the warm-up's. */
guint run_warm_up_rows(const Run *run);

/* Whether the run's newest step deserves keeping: all at first, then ever fewer. */
bool timeline_wants(const Run *run, const GPtrArray *kept);
/* Takes the iterate, and thins the older ones if they outgrow one run's budget. */
void timeline_keep(GPtrArray *kept, Iterate *iterate);
/* Leaves a finished run only its result. */
void timeline_drop(Run *run);
size_t timeline_bytes(const GPtrArray *kept);
/* Gives each kept step its distance from the result, or until there is one from the latest iterate,
 * as the row's `reference_error`. */
void timeline_measure(Run *run);

/* A finished run whose iterates were dropped still has one frame: its result. */
guint timeline_length(const Run *run);
/* A new reference. Past the end it is the last frame, or else the warm start, or else NULL. */
Iterate *timeline_frame(const Run *run, guint index);
/* When it was ready. The history says so, since a race times its runs again. */
double timeline_seconds(const Run *run, const Iterate *frame);
/* The last frame that was ready at that time, or the first. */
guint timeline_frame_at(const Run *run, double seconds);
