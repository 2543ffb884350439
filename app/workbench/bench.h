/* The problem on the bench: its source, the settings, the solve in progress and the run shown. */
#pragma once

#include "app/workbench/analyst.h"
#include "app/workbench/run-list.h"
#include "app/workbench/worker.h"

typedef enum {
    BENCH_IDLE,
    BENCH_SOLVING,
    BENCH_PAUSED
} BenchState;

/* Anyone may read the fields; only these functions change them. */
typedef struct {
    Source *source; /* NULL before the first is loaded */
    Settings settings;
    GBytes *mask;     /* painted, as problem_mask gives it; or NULL */
    Problem *painted; /* the last problem that was made with a mask */
    BenchState state;
    bool choosing;    /* c is being searched for */
    bool is_dragged;  /* the last solve was one of a gesture's many */
    bool c_is_chosen; /* the settings' c came from a search */
    GArray *trials;   /* PdncgTrial, of the last search on this source; or NULL */
    Run *shown;       /* or NULL */
    guint frame;      /* in its timeline */
    Iterate *iterate; /* at that frame; or NULL */
    char *failure;    /* why the settings cannot be solved; or NULL */
    double pace;
} Bench;

/* Finished runs go to `runs`, and the run shown goes to `analyst`. */
Bench *bench_new(Changes *changes, RunList *runs, Analyst *analyst);
void bench_free(Bench *bench);

/* Drops the solve and the runs, and starts nothing. `painted` may be NULL. */
void bench_load(Bench *bench, Source *source, const Settings *settings, Problem *painted);
/* Edits that share a gesture make one entry in the list. 0 is no gesture. */
guint bench_new_gesture(Bench *bench);
/* Re-solves: warm if the minimiser moves, and from zero if only the way to it does. */
void bench_edit(Bench *bench, const Settings *settings, guint gesture);
/* Solves with exactly these settings, from zero. */
void bench_solve(Bench *bench, const Settings *settings);
void bench_set_mask(Bench *bench, GBytes *mask, guint gesture);

/* Resumes, or else solves from zero. */
void bench_run(Bench *bench);
void bench_pause(Bench *bench);
void bench_step(Bench *bench);
void bench_stop(Bench *bench);
void bench_set_pace(Bench *bench, double seconds);

/* `run` is finished, or NULL. A solve in progress goes on unseen, and joins the list. */
void bench_show(Bench *bench, Run *run);
/* Takes a finished run's settings and mask, and shows it. */
void bench_restore(Bench *bench, Run *run);
void bench_seek(Bench *bench, guint frame);
/* A job for the source, mask and settings as they stand. */
Job bench_job(const Bench *bench);
/* The command line for the run shown. Where no arguments can name its problem, the line reads
 * "measurements.npz" and `needs_set` is set. */
char *bench_command(const Bench *bench, bool *needs_set);
