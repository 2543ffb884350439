/* First-order steps in place of the early stages of continuation. One costs a small part of a
 * Newton step, and they gain as much until the edges are in place. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>
#include <string.h>

enum {
    BATCH = 8, /* first-order steps to one step of the solver */
    MOST_BATCHES = 60
};
/* Newton's method takes over once this share of the tolerance seems to be left, */
static const double NEAR_ENOUGH = 0.5;
/* or once the last WARM_UP_MEMORY batches, which cost about one Newton step, gained less than it
 * would. */
static const double LEAST_GAIN = 1.5;

/* From this c, in units of range × gain, the penalty dominates both B and N. */
static const double STRONG_C = 0.02;
/* While a batch moves x by more than this share of it, edges are not yet in place. */
static const double FAR_MOVE = 3e-3;
/* Batches count as iterations, so they would use up a limit that was meant for Newton steps. */
bool warm_up_suits(const PdncgSolver *solver)
{
    return solver->settings.max_iterations >= 3 * MOST_BATCHES &&
           data_term_can_solve(&solver->terms.data);
}

void warm_up_begin(PdncgSolver *solver)
{
    solver->warm_up = (WarmUp){.is_running = true};
    stopping_begin_stage(solver, solver->settings.stage_count - 1);
    pdhg_begin(solver);
}

static bool newton_is_cheap(const PdncgSolver *solver)
{
    const PdncgScale *scale = &solver->scale;
    return solver->system.stencil && solver->settings.c >= STRONG_C * scale->range * scale->gain;
}

/* The moves shrink about geometrically, so their rate gives the distance that is left. */
static void judge_batch(PdncgSolver *solver, double move)
{
    WarmUp *self = &solver->warm_up;
    const int slot = self->batches++ % WARM_UP_MEMORY;
    const double before = self->moves[(slot + WARM_UP_MEMORY - 1) % WARM_UP_MEMORY];
    const double left = move == 0                            ? 0
                        : before > move && self->batches > 2 ? move * move / (before - move)
                                                             : INFINITY;
    const bool is_slow = pdhg_is_slow(solver);
    const bool has_levelled = self->moves[slot] > 0 && self->moves[slot] < LEAST_GAIN * move;
    const bool is_near = left <= NEAR_ENOUGH * solver->settings.tol;
    self->moves[slot] = move;
    /* A new descent of τ lengthens the moves, which says nothing of the distance. */
    if (solver->pdhg.round_start == solver->pdhg.steps)
        memset(self->moves, 0, sizeof self->moves);
    if (!is_near && !has_levelled && !(is_slow && newton_is_cheap(solver)) &&
        self->batches < MOST_BATCHES)
        return;
    self->is_running = false;
    solver_refresh(solver);
    /* From far away, Newton's method still needs the stages of a warm start. */
    if (!is_near && move > FAR_MOVE)
        stopping_begin_stage(solver, 0);
    if (is_near)
        solver->progress.kind = STEP_SOFTENED;
}

PdncgStatus warm_up_step(PdncgSolver *solver)
{
    PdncgState *state = &solver->state;
    if (is_cancelled(&solver->cancel))
        return PDNCG_CANCELLED;
    for (int i = 0; i < BATCH; i++)
        if (!pdhg_iterate(solver, false))
            return PDNCG_FAILED;
    state->warm_up_steps += BATCH;
    state->relative_step = relative(pdhg_mark(solver), solver->x_norm);
    judge_batch(solver, state->relative_step);
    return PDNCG_RUNNING;
}
