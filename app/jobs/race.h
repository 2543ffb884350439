/* Configurations timed one after another on one problem, each until it is near its minimiser. */
#pragma once

#include "app/jobs/changes.h"
#include "app/jobs/worker.h"

enum {
    MAX_RUNNERS = 3
};

#define RACE_GOAL 1e-3

typedef struct {
    const char *name, *title;
    const char *settings; /* for settings_apply, over those in the window */
} RacePreset;

/* NULL past the last, or for an unknown name. */
const RacePreset *race_preset_at(size_t index);
const RacePreset *race_preset_find(const char *name);

typedef struct {
    char *title;
    Settings settings;
    Run *minimiser; /* a far tighter solve, which is not timed */
    Run *run;       /* once it has run; `reached` says whether it got there in the time allowed */
} Runner;

/* Anyone may read the first fields; only these functions change them. */
typedef struct {
    Runner runners[MAX_RUNNERS];
    guint count, turn;
    bool running;

    Changes *changes;
    Worker *worker;
    Job job;
    guint round;
} Race;

Race *race_new(Changes *changes);
void race_free(Race *race);
/* Cancels the race and removes its runners. */
void race_clear(Race *race);
/* `preset` may be NULL. */
void race_enter(Race *race, const char *title, const Settings *settings, const RacePreset *preset);
/* `job` gives the source, the mask and the sampling for all. */
void race_start(Race *race, const Job *job);
/* The time on the clock when the runner stopped; 0 before it has run. */
double runner_seconds(const Runner *runner);
/* Its title and, once pdNCG has run, whether that was the pure method. */
char *runner_describe(const Runner *runner);
/* Whether it was clearly the first at the goal. A warm-up that finishes alone wins nothing. */
bool race_has_won(const Race *race, const Runner *runner);
/* The outcome, in a sentence. */
char *race_verdict(const Race *race);
double race_seconds(const Race *race);
