/* The thread that solves. It does one job at a time, and a new job replaces the one in hand. */
#pragma once

#include "app/problem/source.h"
#include "app/solving/run.h"

typedef struct {
    guint tag; /* comes back with each update */
    Source *source;
    GBytes *mask; /* painted over the source's own; or NULL */
    Settings settings;
    bool warm;
    bool keeps_iterates;
    bool is_one_of_many; /* part of a slider drag: its end is no more urgent than its progress */
    Run *reference;      /* finished; with it the job stops at `stop_error` from its result */
    double stop_error;
    double time_limit; /* seconds; 0 for none */
} Job;

/* A job that is replaced sends no last update. */
typedef struct {
    guint tag;
    Run *run; /* a copy with the whole history so far, or the finished run; NULL with `error` */
    bool finished;
    bool choosing; /* c is being searched for, and the run's one iterate is the last trial's */
    GError *error;
} JobUpdate;

typedef struct Worker Worker;
typedef void (*JobListener)(const JobUpdate *update, void *data);

/* `read` runs on the main loop, and may free the worker. */
Worker *worker_new(JobListener read, void *data);
/* Does not wait for the thread to end. */
void worker_free(Worker *worker);
/* Adds references of its own. */
void worker_submit(Worker *worker, const Job *job);
/* Ends the job with what it has. */
void worker_stop(Worker *worker);

enum {
    WORKER_UNLIMITED = -1
};

/* Lets it take this many steps before it waits. This holds from job to job. */
void worker_allow(Worker *worker, int steps);
void worker_allow_one_more(Worker *worker);
/* The least time between the steps that are shown. */
void worker_set_pace(Worker *worker, double seconds);
