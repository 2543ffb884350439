/* A .pdncg file: the source, the settings and the runs, standing alone. */
#pragma once

#include "app/solving/sweep.h"

typedef struct {
    Sweep sweep;
    Run **runs; /* sweep_points() references, by point; NULL where it is not solved */
} ProjectSweep;

/* Fill the fields directly; the project owns a reference to all it holds. */
typedef struct {
    Source *source;
    Settings settings;
    Problem *painted;  /* the source's problem with an edited mask, or NULL */
    GPtrArray *runs;   /* Run, finished */
    int selected;      /* an index into `runs`, or -1 */
    GPtrArray *sweeps; /* ProjectSweep; a run that is also in `runs` is stored once */
    GHashTable *view;  /* the window's own state: string to string, both freed with g_free */
} Project;

Project *project_new(Source *source, const Settings *settings);
void project_free(Project *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Project, project_free)

/* These add references of their own. `runs` is as in ProjectSweep. */
void project_add_run(Project *project, Run *run);
void project_add_sweep(Project *project, const Sweep *sweep, Run *const *runs);
/* A copy that shares only what never changes, to be saved by another thread while the runs are
 * renamed or their iterates dropped. */
Project *project_snapshot(const Project *project);

/* Atomic. Without `with_iterates` a run keeps its history and result but has no timeline. */
bool project_save(const Project *project, const char *path, bool with_iterates, GError **error);
Project *project_load(const char *path, GCancellable *cancellable, GError **error);
/* The selected run, or else the last. Borrowed; fails if there is none. Recompute it with
 * replay_run. */
Run *project_selected_run(const Project *project, GError **error);

/* One finished run in a file of its own, with no source and no timeline. */
bool run_save(const Run *run, bool with_problem, const char *path, GError **error);
/* `problem` is the run's if the file holds none. */
Run *run_load(const char *path, Problem *problem, GError **error);
