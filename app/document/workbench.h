/* All that one window works on. Each part has one job, and all report through `changes`. */
#pragma once

#include "app/document/edit-history.h"
#include "app/document/painter.h"
#include "app/document/source-job.h"
#include "app/inspect/layer-cache.h"
#include "app/jobs/race.h"
#include "app/jobs/sweep-job.h"
#include "app/project/project.h"
#include "app/simulate/examples.h"

#define APP_TYPE_WORKBENCH (workbench_get_type())
G_DECLARE_FINAL_TYPE(Workbench, workbench, APP, WORKBENCH, GObject)

struct _Workbench {
    GObject parent;
    Changes *changes;
    RunList *runs;
    SpectrumJob *spectrum_job;
    LayerCache *layer_cache;
    Setup *setup;
    LiveSolve *live;
    EditHistory *history;
    SourceJob *source_job;
    Painter *painter;
    SweepJob *sweep_job;
    Race *race;
    GCancellable *model_choice; /* while a c is worked out for a new model; otherwise NULL */
};

Workbench *workbench_new(void);
/* Calls `changed(listener, flags)` for as long as the listener, a GObject, lives. */
void workbench_listen(Workbench *self, GCallback changed, void *listener);
/* Whether any part has work in hand. A paused solve is none. */
bool workbench_is_busy(const Workbench *self);

/* Forgets a slice that is being read, and a model that is being weighed. */
void workbench_drop_pending(Workbench *self);

/* These replace everything. The first two start solving. NULL settings suit the source. */
void workbench_open_source(Workbench *self, Source *source, const Settings *settings);
bool workbench_open_example(Workbench *self, const char *name, GError **error);
void workbench_open_project(Workbench *self, const Project *project);
/* For the same files, read in another way. The runs stay, and it can be undone. */
void workbench_reopen(Workbench *self, Source *source);
/* A snapshot that any thread may save. */
Project *workbench_to_project(const Workbench *self);

/* Lists the run of a sweep's point, takes its settings and shows it. */
void workbench_open_point(Workbench *self, size_t point);
/* Clears the processors of other work, then starts the race that was entered. */
void workbench_start_race(Workbench *self);
/* The command line for the run shown. Where no arguments can name its problem, the line reads
 * "measurements.npz" and `needs_set` is set. */
char *workbench_command(const Workbench *self, bool *needs_set);
