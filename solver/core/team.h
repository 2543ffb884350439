/* Parallel loops. A loop is always cut the same way and its sums are added in order, so a result
 * depends on the thread count but never on timing. */
#pragma once

#include "core/base.h"

enum {
    TEAM_MAX_THREADS = 64
};

typedef struct {
    size_t begin, end;
    size_t part; /* below pdncg_team_size(); picks the scratch space */
} Span;

typedef struct {
    double first, second;
} Sums;

typedef Sums (*TeamJob)(const void *context, Span span);

/* How many parts a loop over about `work` numbers is worth: 1, or the whole team. Moving a
 * vector between cores can cost more than a pass over it, so short loops stay on one. */
size_t team_parts(const PdncgTeam *team, size_t work);
Span span_of(size_t count, size_t part, size_t parts);
/* Runs `job` over [0, count) in `parts` spans, and adds up what they return. */
Sums team_split(PdncgTeam *team, size_t parts, size_t count, TeamJob job, const void *context);
/* The same for a loop whose work is in proportion to `count`. */
Sums team_for(PdncgTeam *team, size_t count, TeamJob job, const void *context);
