#include "app/settings/schedule.h"

#include "app/base/number-text.h"

#include <string.h>

enum {
    STEPS_OF_A_NEW_STAGE = 2
};

static bool stages_equal(const PdncgStage *a, const PdncgStage *b)
{
    return a->c == b->c && a->mu == b->mu && a->steps == b->steps &&
           a->precondition == b->precondition;
}

size_t schedule_first_difference(const Schedule *a, const Schedule *b)
{
    size_t index = 0;
    while (index < MIN(a->count, b->count) && stages_equal(&a->stages[index], &b->stages[index]))
        index++;
    return index;
}

/* The solver needs one place for the problem itself. */
size_t schedule_insert(Schedule *schedule, double c, double mu)
{
    if (schedule->count == 0 || schedule->count + 1 >= PDNCG_MAX_STAGES)
        return schedule->count;
    size_t index = 0;
    while (index + 1 < schedule->count && schedule->stages[index].mu > mu)
        index++;
    PdncgStage *stage = &schedule->stages[index];
    memmove(stage + 1, stage, (schedule->count++ - index) * sizeof *stage);
    *stage = (PdncgStage){c, mu, STEPS_OF_A_NEW_STAGE, stage->precondition};
    return index;
}

void schedule_add_easier(Schedule *schedule)
{
    double mu = 0;
    if (schedule->count > 0 && number_parse(number_text(10 * schedule->stages[0].mu, 3).text, &mu))
        schedule_insert(schedule, schedule->stages[0].c, mu);
}

void schedule_remove(Schedule *schedule, size_t index)
{
    if (index < schedule->count)
        memmove(&schedule->stages[index], &schedule->stages[index + 1],
                (--schedule->count - index) * sizeof(PdncgStage));
}
