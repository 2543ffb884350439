/* The two loops that must run without Python's lock. Taking it back from a busy thread costs 5 ms,
 * which is longer than most steps. Loading this file also loads the libpdncg that belongs to it. */
#include "pdncg.h"

#include <time.h>

/* _library.py declares both again. */
typedef struct {
    bool (*should_stop)(void);
    double due;
    bool has_stopped;
} Watch;

typedef struct {
    PdncgState state;
    double clock; /* when the step ended, as time.monotonic() counts */
} Record;

/* Seconds between questions to Python, which runs its signal handlers then. */
static const double PATIENCE = 0.05;

void pdncg_python_watch(PdncgSolver *solver, Watch *watch);
size_t pdncg_python_steps(PdncgSolver *solver, Record *records, size_t most);

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool is_cancelled(void *data)
{
    Watch *watch = data;
    if (!watch->has_stopped && now() >= watch->due) {
        watch->has_stopped = watch->should_stop();
        watch->due = now() + PATIENCE;
    }
    return watch->has_stopped;
}

void pdncg_python_watch(PdncgSolver *solver, Watch *watch)
{
    watch->due = now() + PATIENCE;
    pdncg_solver_set_cancel(solver, is_cancelled, watch);
}

/* Returns how many steps were completed. */
size_t pdncg_python_steps(PdncgSolver *solver, Record *records, size_t most)
{
    const PdncgState *state = pdncg_solver_state(solver);
    size_t count = 0;
    while (count < most && state->status == PDNCG_RUNNING) {
        const PdncgStatus status = pdncg_solver_step(solver);
        if (status != PDNCG_CANCELLED && status != PDNCG_FAILED)
            records[count++] = (Record){*state, now()};
    }
    return count;
}
