/* The promise behind `converged`: x is within twice the tolerance of the minimiser. */
#pragma once

#include "support.h"

/* The stopping rule's constants were fitted to the problems of seeds below FIRST_HELD_OUT, so those
 * cannot tell its margin. Only `-m thorough` draws the others, and nothing may be fitted to them:
 * once one has led to a change in the solver, raise this past them all and measure again. */
enum {
    FIRST_HELD_OUT = 30000
};

/* One test's random problems, and what became of them. */
typedef struct {
    const char *name;
    bool is_held_out;
    guint32 drawn, checked;
    guint32 unfinished; /* solves that should have converged, and said that they had not */
    double worst_ratio; /* of distance to tolerance, among results that say `converged` */
} Survey;

/* Adds PREFIX/fitted/NAME and, with `-m thorough`, PREFIX/held-out/NAME. */
void add_surveys(const char *prefix, const char *name, void (*test)(Survey *, const void *));
/* A problem on which a laxer rule breaks the promise. */
typedef struct {
    const char *name; /* of the survey; NULL for all */
    guint32 seed;     /* 0 ends a list */
} HardSeed;

/* Gives the first `count` seeds of the survey's set and then, if that is the fitted one, those of
 * `hard` that are its own. False after the last. */
bool survey_next(Survey *survey, guint32 count, const HardSeed *hard, guint32 *seed);

/* Solves, and checks the distance if the solver says `converged`. */
PdncgStatus keeps_promise(Survey *survey, Trial *trial, PdncgSettings settings, bool warm,
                          const double *minimiser);
/* The same, and counts it as unfinished if it does not say so. */
void should_converge(Survey *survey, Trial *trial, PdncgSettings settings, bool warm,
                     const double *minimiser);
