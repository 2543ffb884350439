/* The solve that follows the setup, and the run that the window shows for it.
 *
 * Its properties are "shown", "frame", "pace", "flipped", "can-pause" and "can-stop". */
#pragma once

#include "app/document/run-list.h"
#include "app/document/setup.h"
#include "app/jobs/spectrum-job.h"
#include "app/jobs/worker.h"

typedef enum {
    LIVE_IDLE,
    LIVE_SOLVING,
    LIVE_PAUSED
} LiveState;

#define APP_TYPE_LIVE_SOLVE (live_solve_get_type())
G_DECLARE_FINAL_TYPE(LiveSolve, live_solve, APP, LIVE_SOLVE, GObject)

/* Each edit of `setup` is solved: warm if the minimiser moves, and from zero if only the way to it
 * does. A setup that is solved already shows its run. Finished runs go to `runs`, and the run shown
 * and its ghost go to `spectrum_job`. */
LiveSolve *live_solve_new(Changes *changes, Setup *setup, RunList *runs, SpectrumJob *spectrum_job);
/* Drops the solve and the runs, takes that setup and starts nothing. `painted` may be NULL. */
void live_solve_load(LiveSolve *self, Source *source, const Settings *settings, Problem *painted);
/* Takes that setup, and shows its run: the one with that number, or any other, or a new one. */
void live_solve_return_to(LiveSolve *self, const SetupState *state, long number);
/* Shows a listed run and takes its setup; or with NULL shows nothing. A solve in progress goes on
 * unseen, and joins the list. */
void live_solve_show(LiveSolve *self, Run *run);

/* Resumes, or else solves from zero. */
void live_solve_run(LiveSolve *self);
void live_solve_pause(LiveSolve *self);
void live_solve_step(LiveSolve *self);
void live_solve_stop(LiveSolve *self);
void live_solve_seek(LiveSolve *self, guint frame);

Setup *live_solve_setup(const LiveSolve *self);
LiveState live_solve_state(const LiveSolve *self);
/* The least seconds between steps. */
double live_solve_pace(const LiveSolve *self);
/* Whether solves are coming as fast as they can, so that drawing should spare the processor. */
bool live_solve_is_hurried(const LiveSolve *self);
/* The run shown, the place in its timeline and the iterate there. The two may be NULL. */
Run *live_solve_shown(const LiveSolve *self);
guint live_solve_frame(const LiveSolve *self);
Iterate *live_solve_iterate(const LiveSolve *self);
/* The run that the one shown is set against: the newest that is pinned, or else the one that was
 * shown before. NULL if there is none. */
Run *live_solve_ghost(const LiveSolve *self);
/* Whether the pictures are to show the ghost. */
bool live_solve_is_flipped(const LiveSolve *self);

typedef struct {
    bool is_choosing;       /* c is being searched for */
    bool is_dragged;        /* the last solve was one of a gesture's many */
    bool is_unseen;         /* it is for another setup than the one shown */
    long tiles, tiles_done; /* a solve in tiles is shown only once it ends */
    const GArray *trials;   /* PdncgTrial, of the last search on this source; or NULL */
    const char *failure;    /* why the settings cannot be solved; or NULL */
} LiveProgress;

LiveProgress live_solve_progress(const LiveSolve *self);
/* The problem that the setup's mask gave; NULL if there is none, or none yet. */
Problem *live_solve_painted(const LiveSolve *self);
/* A job for the setup as it stands. */
Job live_solve_job(const LiveSolve *self);
