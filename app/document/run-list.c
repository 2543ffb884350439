#include "app/document/run-list.h"

#include "app/document/run-title.h"
#include "app/jobs/task.h"
#include "app/jobs/timeline.h"

struct _RunItem {
    GObject parent;
    Run *run;
    SetupState state;
    bool is_stored;
};

G_DEFINE_FINAL_TYPE(RunItem, run_item, G_TYPE_OBJECT)

static void run_item_finalize(GObject *object)
{
    task_release(APP_RUN_ITEM(object)->run, (GDestroyNotify)run_unref);
    setup_state_clear(&APP_RUN_ITEM(object)->state);
    G_OBJECT_CLASS(run_item_parent_class)->finalize(object);
}

static void run_item_class_init(RunItemClass *class)
{
    G_OBJECT_CLASS(class)->finalize = run_item_finalize;
}

static void run_item_init(RunItem *item G_GNUC_UNUSED)
{
}

Run *run_item_run(const RunItem *item)
{
    return item->run;
}

struct RunList {
    Changes *changes;
    size_t budget;
    GListStore *items; /* newest first */
    GPtrArray *picks;  /* Run, borrowed */
    long next_number;
    bool has_told_of_memory;
};

RunList *run_list_new(Changes *changes, size_t budget)
{
    RunList *list = g_new(RunList, 1);
    *list = (RunList){changes, budget, g_list_store_new(APP_TYPE_RUN_ITEM), g_ptr_array_new(), 1};
    return list;
}

void run_list_free(RunList *list)
{
    g_object_unref(list->items);
    g_ptr_array_unref(list->picks);
    g_free(list);
}

void run_list_clear(RunList *list)
{
    g_ptr_array_set_size(list->picks, 0);
    g_list_store_remove_all(list->items);
    list->has_told_of_memory = false;
    list->next_number = 1;
    changes_emit(list->changes, CHANGED_LIST);
}

GListModel *run_list_model(const RunList *list)
{
    return G_LIST_MODEL(list->items);
}

guint run_list_length(const RunList *list)
{
    return g_list_model_get_n_items(run_list_model(list));
}

static guint position_of(const RunList *list, guint index)
{
    return run_list_length(list) - 1 - index;
}

/* Borrowed. */
static RunItem *item_at(const RunList *list, guint index)
{
    g_autoptr(RunItem) item = g_list_model_get_item(run_list_model(list), position_of(list, index));
    return item;
}

Run *run_list_at(const RunList *list, guint index)
{
    return item_at(list, index)->run;
}

int run_list_find(const RunList *list, const Run *run)
{
    int index = (int)run_list_length(list) - 1;
    while (index >= 0 && run_list_at(list, index) != run)
        index--;
    return index;
}

Run *run_list_numbered(const RunList *list, long number)
{
    for (guint i = 0; i < run_list_length(list); i++)
        if (run_list_at(list, i)->number == number)
            return run_list_at(list, i);
    return NULL;
}

const SetupState *run_list_setup(const RunList *list, const Run *run)
{
    const int index = run_list_find(list, run);
    return index < 0 ? NULL : &item_at(list, index)->state;
}

Run *run_list_solved(const RunList *list, const SetupState *state, bool only_from_zero)
{
    for (guint i = run_list_length(list); i-- > 0;) {
        const RunItem *item = item_at(list, i);
        if (item->run->status == PDNCG_CONVERGED && !(only_from_zero && item->run->warm) &&
            setup_state_equal(&item->state, state))
            return item->run;
    }
    return NULL;
}

static bool can_be_ghost(const Run *run, const Run *shown, long excluded)
{
    return run && run != shown && run->number != excluded &&
           !run->problem->picture == !shown->problem->picture &&
           run->problem->is_signal == shown->problem->is_signal;
}

Run *run_list_ghost(const RunList *list, const Run *shown, long before, long excluded)
{
    Run *last_shown = run_list_numbered(list, before), *earlier = NULL;
    for (guint i = run_list_length(list); i-- > 0;) {
        Run *run = run_list_at(list, i);
        if (!can_be_ghost(run, shown, excluded))
            continue;
        if (run->pinned)
            return run;
        if (!earlier && run->number < shown->number)
            earlier = run;
    }
    return can_be_ghost(last_shown, shown, excluded) ? last_shown : earlier;
}

long run_list_next_number(const RunList *list)
{
    return list->next_number;
}

void run_list_skip_to_number(RunList *list, long number)
{
    list->next_number = CLAMP(number, list->next_number, G_MAXINT);
}

static bool is_expendable(const RunList *list, const Run *run)
{
    return !run->pinned && !run->name && !run_list_is_picked(list, run);
}

static void remove_at(RunList *list, guint index)
{
    g_list_store_remove(list->items, position_of(list, index));
}

/* Runs share problems, which `counted` holds. A matrix belongs to the source. */
static size_t bytes_of(const Run *run, GHashTable *counted)
{
    const Problem *problem = run->problem;
    const size_t result = problem_unknowns(problem) * sizeof(double);
    size_t bytes = result + timeline_bytes(run->iterates) + (run->start ? run->start->bytes : 0);
    if (g_hash_table_add(counted, run->problem))
        bytes += (!!problem->truth + !!problem->noisy) * result + problem->m * sizeof(double) +
                 problem->spec.row_count * sizeof(int32_t);
    return bytes;
}

static bool is_over_budget(const RunList *list, const Run *growing)
{
    g_autoptr(GHashTable) counted = g_hash_table_new(NULL, NULL);
    size_t bytes = growing ? bytes_of(growing, counted) : 0;
    for (guint i = 0; i < run_list_length(list); i++)
        bytes += bytes_of(run_list_at(list, i), counted);
    return bytes > list->budget;
}

static void drop_timelines(RunList *list, const Run *growing)
{
    const guint older = MAX(run_list_length(list), !growing) - !growing;
    for (int spare_pinned = 1; spare_pinned >= 0; spare_pinned--) {
        for (guint i = 0; i < older; i++) {
            Run *run = run_list_at(list, i);
            if (run->iterates->len == 0 || (spare_pinned && run->pinned))
                continue;
            if (!is_over_budget(list, growing))
                return;
            timeline_drop(run);
        }
    }
}

/* The newest few always stay, so that there is something to compare. Returns whether any went. */
static bool keep_within_budget(RunList *list, const Run *growing)
{
    const guint before = run_list_length(list);
    drop_timelines(list, growing);
    for (guint i = 0; i + MAX_COMPARED < run_list_length(list) && is_over_budget(list, growing);) {
        if (is_expendable(list, run_list_at(list, i)) && !item_at(list, i)->is_stored)
            remove_at(list, i);
        else
            i++;
    }
    const bool has_removed = run_list_length(list) < before;
    if (has_removed && !list->has_told_of_memory)
        changes_tell(list->changes, _("To save memory the oldest runs go. Pin a run to keep it."));
    list->has_told_of_memory |= has_removed;
    return has_removed;
}

void run_list_make_room(RunList *list, const Run *growing)
{
    if (keep_within_budget(list, growing))
        changes_emit(list->changes, CHANGED_LIST);
}

static char *title_for(const RunList *list, const Run *run, RunOrigin origin)
{
    g_autofree SolvedSetup *others = g_new(SolvedSetup, run_list_length(list));
    const SolvedSetup *parent = NULL;
    for (guint i = 0; i < run_list_length(list); i++) {
        others[i] = (SolvedSetup){item_at(list, i)->run, &item_at(list, i)->state};
        parent = others[i].run == origin.parent ? &others[i] : parent;
    }
    return run_title((SolvedSetup){run, origin.state}, parent, others, run_list_length(list));
}

static int newest_first(const void *a, const void *b, void *data G_GNUC_UNUSED)
{
    const long first = ((const RunItem *)a)->run->number,
               second = ((const RunItem *)b)->run->number;
    return (first < second) - (first > second);
}

void run_list_add(RunList *list, Run *run, RunOrigin origin)
{
    if (run_list_find(list, run) >= 0)
        return;
    const int replaced = run_list_find(list, origin.replaced);
    if (replaced >= 0 && is_expendable(list, origin.replaced)) {
        run->number = origin.replaced->number;
        remove_at(list, replaced);
    }
    if (run->number <= 0 || run->number >= G_MAXINT || run_list_numbered(list, run->number))
        run->number = list->next_number;
    run_list_skip_to_number(list, run->number + 1);
    if (!run->title)
        run->title = title_for(list, run, origin);
    g_autoptr(RunItem) item = g_object_new(APP_TYPE_RUN_ITEM, NULL);
    item->run = run_ref(run);
    item->state = setup_state_copy(origin.state);
    item->is_stored = origin.is_stored;
    g_list_store_insert_sorted(list->items, item, newest_first, NULL);
    for (guint i = 0; run_list_length(list) > RUN_LIST_LIMIT && i + 1 < run_list_length(list);) {
        if (run_list_at(list, i) != run && is_expendable(list, run_list_at(list, i)))
            remove_at(list, i);
        else
            i++;
    }
    keep_within_budget(list, NULL);
    changes_emit(list->changes, CHANGED_LIST);
}

void run_list_rename(RunList *list, Run *run, const char *name)
{
    g_free(run->name);
    run->name = *name ? g_strdup(name) : NULL;
    changes_emit(list->changes, CHANGED_LIST);
}

void run_list_pin(RunList *list, Run *run, bool pinned)
{
    run->pinned = pinned;
    changes_emit(list->changes, CHANGED_LIST);
}

void run_list_delete(RunList *list, Run *run)
{
    const int index = run_list_find(list, run);
    if (index < 0)
        return;
    g_ptr_array_remove(list->picks, run);
    remove_at(list, index);
    changes_emit(list->changes, CHANGED_LIST);
}

bool run_list_is_picked(const RunList *list, const Run *run)
{
    return g_ptr_array_find(list->picks, run, NULL);
}

void run_list_pick(RunList *list, Run *run, bool picked)
{
    if (picked == run_list_is_picked(list, run) || run_list_find(list, run) < 0)
        return;
    if (picked)
        g_ptr_array_add(list->picks, run);
    else
        g_ptr_array_remove(list->picks, run);
    if (list->picks->len > MAX_COMPARED)
        g_ptr_array_remove_index(list->picks, 0);
    changes_emit(list->changes, CHANGED_LIST);
}

guint run_list_compared(const RunList *list, Run *runs[MAX_COMPARED])
{
    guint first_filler = run_list_length(list), count = 0;
    for (guint have = list->picks->len; have < 2 && first_filler > 0;)
        have += !run_list_is_picked(list, run_list_at(list, --first_filler));
    for (guint i = 0; i < run_list_length(list); i++)
        if (i >= first_filler || run_list_is_picked(list, run_list_at(list, i)))
            runs[count++] = run_list_at(list, i);
    return count;
}
