/* A sweep, solved point by point in the background. */
#pragma once

#include "app/jobs/changes.h"
#include "app/jobs/worker.h"
#include "app/solving/sweep.h"

/* Anyone may read the fields; only these functions change them. */
typedef struct {
    Sweep sweep;
    size_t points, solved; /* both 0 before the first sweep */
    Run **runs;            /* by point; NULL where it is not solved */
    bool running;
    int best; /* the point of highest PSNR; −1 without a truth */
} SweepJob;

SweepJob *sweep_job_new(Changes *changes);
void sweep_job_free(SweepJob *sweep_job);
/* `job` gives the source and the mask. Warm starts apply only where the sweep prefers them. */
bool sweep_job_start(SweepJob *sweep_job, const Sweep *sweep, const Job *job, bool allow_warm,
                     GError **error);
/* Keeps the points that are done. */
void sweep_job_cancel(SweepJob *sweep_job);
/* Shows a stored sweep, or none for NULL. */
void sweep_job_load(SweepJob *sweep_job, const Sweep *sweep, Run *const *runs);
/* A point counts as solved only after the writes that "point-finished" began, so none that was seen
 * can be lost. This is `runs` with those that still wait; NULL if there are none at all. */
Run *const *sweep_job_finished_runs(const SweepJob *sweep_job);
/* "c = 0.01, μ = 0.001" */
char *sweep_job_label(const SweepJob *sweep_job, size_t point);
