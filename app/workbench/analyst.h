/* Works out the spectra of a run's Newton systems in the background, while someone is looking. */
#pragma once

#include "app/solving/run.h"
#include "app/workbench/changes.h"

/* Complete spectra come unasked up to this many unknowns. */
enum {
    AUTOMATIC_SPECTRUM = 1024
};

typedef struct {
    int system;        /* the step that solves it, from 1 */
    bool complete;     /* every eigenvalue, not Ritz values */
    double *values[2]; /* of B and of the pencil (B, N), ascending */
    size_t counts[2];
} Spectrum;

typedef struct Analyst Analyst;

Analyst *analyst_new(Changes *changes);
void analyst_free(Analyst *analyst);
/* The run to study, which may be NULL. While the solver is `busy` the analyst rests, or works a
 * little if the solve gives no Ritz values of its own. */
void analyst_set_run(Analyst *analyst, Run *run, bool busy);
/* Counts the viewers: +1 or −1. */
void analyst_watch(Analyst *analyst, int change);
/* Asks for the complete spectra of the system that follows the iterate. */
void analyst_request_complete(Analyst *analyst, Iterate *iterate);
/* Spectrum, by ascending system. */
const GArray *analyst_spectra(const Analyst *analyst);
bool analyst_is_working(const Analyst *analyst);
