/* The stages of a continuation, and the edits that a person makes to them. */
#pragma once

#include "app/base/error.h"

typedef struct {
    size_t count;
    PdncgStage stages[PDNCG_MAX_STAGES];
} Schedule;

/* The first stage in which they differ, or else the shorter one's count. */
size_t schedule_first_difference(const Schedule *a, const Schedule *b);
/* Adds a stage ahead of the first that has no larger μ, and never after the last. Returns its
 * index, or the count if there is no room. */
size_t schedule_insert(Schedule *schedule, double c, double mu);
/* Adds a first stage with ten times the μ. */
void schedule_add_easier(Schedule *schedule);
void schedule_remove(Schedule *schedule, size_t index);
