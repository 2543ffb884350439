/* Drives the library for one thread, and keeps its plans and work space from solve to solve. */
#pragma once

#include "app/solving/run.h"

typedef struct Engine Engine;

Engine *engine_new(void);
void engine_free(Engine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Engine, engine_free)

/* Polled during steps, on the engine's thread. */
void engine_set_cancel(Engine *engine, bool (*cancelled)(void *data), void *data);
/* Borrowed. Adds the error against it to each row; a positive `stop_error` replaces the tolerance.
 */
void engine_set_reference(Engine *engine, const double *reference, double stop_error);

/* Begins a run. `warm` goes on from the last iterate where that is valid: with the same shape,
 * first dictionary and scale. */
bool engine_start(Engine *engine, Problem *problem, const Settings *settings, bool warm,
                  GError **error);
/* Begins a run at `start`, or at zero if that is NULL. */
bool engine_start_at(Engine *engine, Problem *problem, const Settings *settings, Iterate *start,
                     GError **error);
/* Steps try values of c while this is true; they add to the run's trials and not to its history. */
bool engine_is_choosing(const Engine *engine);
/* After PDNCG_CANCELLED it may be called again. */
PdncgStatus engine_step(Engine *engine);
/* The run so far; the engine goes on writing to it until engine_finish. */
const Run *engine_run(const Engine *engine);
/* A copy of the present state. */
Iterate *engine_iterate(Engine *engine, bool with_dual);
/* Ends the run, as cancelled if it had not ended, and hands it over with its result and metrics. */
Run *engine_finish(Engine *engine);
/* For the run just finished, from zero to a `stop_error`. Measuring and copying its iterates cooled
 * the processor's caches, and most for a method that reports often. This takes the same steps with
 * nothing between them, several times, and gives each step the best of its times. */
void engine_time_again(Engine *engine, Run *run);
/* Start, step to the end, finish. */
Run *engine_solve(Engine *engine, Problem *problem, const Settings *settings, bool warm,
                  GError **error);

/* Moves to a run's iterate, to analyse it or to start warm from it. The solver then stands at the
 * system that follows the iterate: see pdncg_solver_ritz. `used` is the run's. */
bool engine_visit(Engine *engine, Problem *problem, const Settings *used, const Iterate *iterate,
                  GError **error);
/* Valid until the next start or visit. */
PdncgSolver *engine_solver(const Engine *engine);
