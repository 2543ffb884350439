/* The record of one solve. It is counted by reference and used by one thread at a time. */
#pragma once

#include "app/problem/source.h"
#include "app/settings/settings.h"
#include "app/settings/warning.h"
#include "app/solving/iterate.h"
#include "app/solving/metrics.h"
#include "app/solving/spectrum.h"

typedef struct {
    /* Written by whoever drives the engine or lists the runs. */
    long number; /* from 1 once it is listed, and then for good */
    char *title; /* what set it apart when it was listed; or NULL */
    char *name;  /* the user's, in place of the title; or NULL */
    bool pinned;
    bool is_painted; /* its mask was edited, so the source and `asked` do not give its problem */
    Source *source;  /* in the window, the slice that it was made from; or NULL */
    GPtrArray *iterates; /* Iterate, by iteration: those chosen to be kept */
    GPtrArray *spectra;  /* Spectrum, by ascending system: those worked out so far */

    /* Written by the engine alone. */
    Problem *problem;
    Settings asked; /* as given, automatic values included */
    Settings used;  /* with the model, every number and the stages filled in */
    PdncgScale scale;
    bool warm;
    Iterate *start; /* where it began, if not at zero */
    PdncgStatus status;
    bool reached;        /* it stopped at the error asked for */
    long tiles;          /* if it is solved in tiles: those that are done or planned */
    GArray *history;     /* HistoryRow */
    GArray *trials;      /* PdncgTrial, by ascending c, if c was automatic */
    GPtrArray *warnings; /* Warning; if it failed, the last says why */

    /* The result, once finished. It never changes. */
    double *x;
    GBytes *x_storage; /* shared with copies of the run */
    double objective, seconds;
    double residual_norm, penalty; /* ‖Ax − b‖ and Σφ(yᵢ): a point of the L-curve */
    double offset;                 /* fitted to the readings: b ≈ Ax + offset */
    long pcg_iterations;
    Metrics metrics;
} Run;

Run *run_new(Problem *problem, const Settings *asked);
/* A copy of everything but its names, `pinned`, `iterates`, `spectra` and `x`, for another thread.
 */
Run *run_snapshot(const Run *run);
/* A copy of all of a finished run, at a cost that does not depend on the size of its problem. */
Run *run_copy(const Run *run);
/* `x` is from g_malloc. */
void run_take_result(Run *run, double *x);
Run *run_ref(Run *run);
void run_unref(Run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Run, run_unref)

/* converged, reached, limit, stalled, cancelled, failed or running */
const char *run_status_name(const Run *run);
/* `asked`, with the model and c that were used: solving with these repeats the run with no search.
 */
Settings run_exact_settings(const Run *run);

/* Its name, or else its title. */
const char *run_name(const Run *run);
/* "Run 3: c = 0.02" */
char *run_label(const Run *run);
/* Replaces any spectrum of the same system, and adds a reference. */
void run_keep_spectrum(Run *run, Spectrum *spectrum);
/* NULL if it has none of that system. */
const Spectrum *run_find_spectrum(const Run *run, int system);

static inline StepCounts run_count_steps(const Run *run)
{
    return history_count_steps((const HistoryRow *)run->history->data, run->history->len);
}
