/* The solve that follows the controls: each change to the setup starts it again. */
#pragma once

#include "app/document/run-list.h"
#include "app/document/selection.h"
#include "app/document/setup.h"
#include "app/jobs/spectrum-job.h"
#include "app/jobs/worker.h"

typedef enum {
    LIVE_IDLE,
    LIVE_SOLVING,
    LIVE_PAUSED
} LiveState;

/* Anyone may read the fields; only these functions change them. */
typedef struct {
    Setup setup;
    Selection shown;
    LiveState state;
    bool choosing;   /* c is being searched for */
    bool is_dragged; /* the last solve was one of a gesture's many */
    GArray *trials;  /* PdncgTrial, of the last search on this source; or NULL */
    char *failure;   /* why the settings cannot be solved; or NULL */
    double pace;
    Region preview; /* of a large picture: where edits show, even after it was restored whole */
    long tiles, tiles_done; /* of the solve in progress, which is shown only once it ends */
} LiveSolve;

/* Finished runs go to `runs`, and the run shown goes to `spectrum_job`. */
LiveSolve *live_solve_new(Changes *changes, RunList *runs, SpectrumJob *spectrum_job);
void live_solve_free(LiveSolve *live);

/* Drops the solve and the runs, and starts nothing. `painted` may be NULL. */
void live_solve_load(LiveSolve *live, Source *source, const Settings *settings, Problem *painted);
/* Edits that share a gesture make one entry in the list. 0 is no gesture. */
guint live_solve_new_gesture(LiveSolve *live);
/* Re-solves: warm if the minimiser moves, and from zero if only the way to it does. */
void live_solve_edit(LiveSolve *live, const Settings *settings, guint gesture);
/* Solves with exactly these settings, from zero. */
void live_solve_from_zero(LiveSolve *live, const Settings *settings);
/* For the same files, opened in another way. The settings and the runs stay. */
void live_solve_set_source(LiveSolve *live, Source *source, guint gesture);
void live_solve_set_mask(LiveSolve *live, GBytes *mask, guint gesture);

/* Resumes, or else solves from zero. */
void live_solve_run(LiveSolve *live);
void live_solve_pause(LiveSolve *live);
void live_solve_step(LiveSolve *live);
void live_solve_stop(LiveSolve *live);
void live_solve_set_pace(LiveSolve *live, double seconds);

/* `run` is finished, or NULL. A solve in progress goes on unseen, and joins the list. */
void live_solve_show(LiveSolve *live, Run *run);
/* Takes a finished run's settings and mask, and shows it. */
void live_solve_restore(LiveSolve *live, Run *run);
void live_solve_seek(LiveSolve *live, guint frame);
/* A job for the source, mask and settings as they stand. */
Job live_solve_job(const LiveSolve *live);
/* The command line for the run shown. Where no arguments can name its problem, the line reads
 * "measurements.npz" and `needs_set` is set. */
char *live_solve_command(const LiveSolve *live, bool *needs_set);
