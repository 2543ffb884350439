/* The c that is best for the truth, to judge an automatic one by. */
#pragma once

#include "app/solving/engine.h"

#include <math.h>

typedef struct {
    int steps_per_octave, most_steps;
    double clear_rise; /* dB by which the error must rise to have passed its least */
} CGrid;

/* Walks the grid each way from the chosen c, and returns the decibels that the best one gains. */
static inline double decibels_lost(const Run *chosen, CGrid grid, double *best_c)
{
    g_autoptr(Engine) engine = engine_new();
    Settings settings = run_exact_settings(chosen);
    double least = chosen->metrics.relative_error;
    *best_c = settings.c;
    for (int way = -1; way <= 1; way += 2) {
        double error = least;
        for (int step = 1; step <= grid.most_steps && 20 * log10(error / least) < grid.clear_rise;
             step++) {
            settings.c = chosen->used.c * exp2((double)(way * step) / grid.steps_per_octave);
            g_autoptr(Run) run = engine_solve(engine, chosen->problem, &settings, true, NULL);
            error = run->metrics.relative_error;
            *best_c = error < least ? settings.c : *best_c;
            least = fmin(least, error);
        }
    }
    return 20 * log10(chosen->metrics.relative_error / least);
}
