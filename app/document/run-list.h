/* The finished runs, oldest first, and those picked for comparison. */
#pragma once

#include "app/document/setup-state.h"
#include "app/jobs/changes.h"

enum {
    RUN_LIST_LIMIT = 50, /* beyond it the oldest run goes that is not pinned, named or compared */
    MAX_COMPARED = 4,
};

/* How far the listed runs and the one in progress may make the process grow. */
#define RUN_MEMORY_BUDGET ((size_t)256 << 20)

#define APP_TYPE_RUN_ITEM (run_item_get_type())
G_DECLARE_FINAL_TYPE(RunItem, run_item, APP, RUN_ITEM, GObject)

Run *run_item_run(const RunItem *item);

typedef struct RunList RunList;

/* Beyond `budget` bytes, older runs lose their timelines; then the oldest go, as beyond the limit.
 */
RunList *run_list_new(Changes *changes, size_t budget);
void run_list_free(RunList *list);
void run_list_clear(RunList *list);

/* Of RunItem, newest first. */
GListModel *run_list_model(const RunList *list);
guint run_list_length(const RunList *list);
Run *run_list_at(const RunList *list, guint index);
/* -1 if it is not listed. */
int run_list_find(const RunList *list, const Run *run);
/* NULL if no listed run has that number. */
Run *run_list_numbered(const RunList *list, long number);
/* What a listed run was solved for. */
const SetupState *run_list_setup(const RunList *list, const Run *run);
/* The newest converged run of that setup, or NULL. */
Run *run_list_solved(const RunList *list, const SetupState *state, bool only_from_zero);
/* The run to set `shown` against: the newest that is pinned, or else the one numbered `before`, or
 * else the one listed before it. It is never the one numbered `excluded`. NULL if none suits. */
Run *run_list_ghost(const RunList *list, const Run *shown, long before, long excluded);

typedef struct {
    const SetupState *state;
    const Run *parent;   /* the run that it was made from; or NULL */
    const Run *replaced; /* goes, and gives up its number, unless the user has marked it; or NULL */
    bool is_stored;      /* it is from a project, and never goes for want of memory */
} RunOrigin;

/* Gives it a number and a title, unless it has them. */
void run_list_add(RunList *list, Run *run, RunOrigin origin);
/* The number that the next run gets. Those of deleted runs are not used again. */
long run_list_next_number(const RunList *list);
void run_list_skip_to_number(RunList *list, long number);
/* Keeps within the budget while `growing`, which is not listed, is being solved. */
void run_list_make_room(RunList *list, const Run *growing);
/* An empty name removes it. */
void run_list_rename(RunList *list, Run *run, const char *name);
void run_list_pin(RunList *list, Run *run, bool pinned);
void run_list_delete(RunList *list, Run *run);

bool run_list_is_picked(const RunList *list, const Run *run);
/* A fifth pick displaces the first. */
void run_list_pick(RunList *list, Run *run, bool picked);
/* The picks, made up to two with the newest runs. Returns how many. */
guint run_list_compared(const RunList *list, Run *runs[MAX_COMPARED]);
