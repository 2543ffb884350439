/* Works out the spectra of a run's Newton systems in the background, while someone is looking. */
#pragma once

#include "app/jobs/changes.h"
#include "app/solving/run.h"

/* Complete spectra come unasked up to this many unknowns. */
enum {
    AUTOMATIC_SPECTRUM = 1024
};

typedef struct SpectrumJob SpectrumJob;

SpectrumJob *spectrum_job_new(Changes *changes);
void spectrum_job_free(SpectrumJob *spectrum_job);
/* The runs to analyse, in this order; either may be NULL. Their spectra are added to them. While
 * the solver is `busy` the job rests, or works a little if the solve gives no Ritz values of its
 * own. */
void spectrum_job_set_runs(SpectrumJob *spectrum_job, Run *run, Run *ghost, bool busy);
/* Counts the viewers: +1 or −1. */
void spectrum_job_watch(SpectrumJob *spectrum_job, int change);
/* Asks for the complete spectra of the system that follows the iterate. */
void spectrum_job_request_complete(SpectrumJob *spectrum_job, Iterate *iterate);
bool spectrum_job_is_working(const SpectrumJob *spectrum_job);
