/* The problems that the benchmarks solve. They are made here, from the examples or a photo. */
#pragma once

#include "app/solving/engine.h"

#include <math.h>

typedef struct {
    Problem *problem;
    Settings settings;
    double *minimiser; /* NULL until it is needed */
} Input;

/* `changes` are "name=value …", on top of the example's settings or the defaults. */
Input *input_from_example(const char *name, const char *changes);
/* The photo at 256 pixels a side or, if `path` is empty, the harbour. A grey one is tinted. */
Input *input_from_photo(const char *path, const char *changes);
void input_free(Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_free)

Settings input_settings(const Input *input, const char *changes);
const double *input_minimiser(Input *input);
/* The quickest of `rounds` solves, set-up included. A positive `error` ends each at that distance
 * from the minimiser. NULL if a solve ends in any other way. */
Run *input_fastest(Input *input, const char *changes, double error, int rounds);
/* One such solve by PDHG, with the best of a grid of fixed steps, two to the octave. */
Run *input_fastest_pdhg(Input *input, double error);

typedef struct {
    Input *input;
    const char *changes;
    double ms; /* the least that it took; INFINITY if it never converged */
} Entrant;

/* As input_fastest, but in turns, so that a slow spell of the machine meets them all. */
void entrants_time(Entrant *entrants, size_t count, double error, int rounds);
/* The changes that repeat a run of input_fastest_pdhg. */
char *pdhg_changes(const Run *run);

static inline double run_ms(const Run *run)
{
    return run ? 1e3 * run->seconds : INFINITY;
}
