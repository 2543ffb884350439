#include "app/document/run-list.h"

#include "app/jobs/task.h"
#include "app/jobs/timeline.h"

enum {
    UNDO_DEPTH = 10
};

struct _RunItem {
    GObject parent;
    Run *run;
    bool is_stored;
};

G_DEFINE_FINAL_TYPE(RunItem, run_item, G_TYPE_OBJECT)

static void run_item_finalize(GObject *object)
{
    task_release(APP_RUN_ITEM(object)->run, (GDestroyNotify)run_unref);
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

typedef struct {
    RunItem *item;
    guint index;
} Deletion;

struct RunList {
    Changes *changes;
    size_t budget;
    GListStore *items; /* newest first */
    GPtrArray *picks;  /* Run, borrowed */
    GArray *deletions;
    guint gesture; /* that made the newest run */
    bool has_told_of_memory;
};

static void deletion_clear(void *data)
{
    g_object_unref(((Deletion *)data)->item);
}

RunList *run_list_new(Changes *changes, size_t budget)
{
    RunList *list = g_new(RunList, 1);
    *list = (RunList){changes, budget, g_list_store_new(APP_TYPE_RUN_ITEM), g_ptr_array_new(),
                      g_array_new(FALSE, FALSE, sizeof(Deletion))};
    g_array_set_clear_func(list->deletions, deletion_clear);
    return list;
}

void run_list_free(RunList *list)
{
    g_object_unref(list->items);
    g_ptr_array_unref(list->picks);
    g_array_unref(list->deletions);
    g_free(list);
}

void run_list_clear(RunList *list)
{
    g_ptr_array_set_size(list->picks, 0);
    g_list_store_remove_all(list->items);
    list->has_told_of_memory = false;
    g_array_set_size(list->deletions, 0);
    list->gesture = 0;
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

char *run_describe_model(const Run *run)
{
    g_autofree char *model = model_title(run->used.model);
    return g_strdup_printf("%s, c = %s", model, number_text(run->used.c, 3).text);
}

char *run_list_label(const RunList *list, const Run *run)
{
    const int index = run_list_find(list, run);
    if (run->name)
        return g_strdup(run->name);
    if (index < 1)
        return run_describe_model(run);
    const Run *before = run_list_at(list, index - 1);
    const Settings now = run_exact_settings(run), then = run_exact_settings(before);
    g_autofree char *change = settings_describe_change(&now, &then);
    if (run->source && run->source->slices.count > 1 &&
        (!before->source || before->source->slices.index != run->source->slices.index))
        return *change ? g_strdup_printf(_("Slice %zu, %s"), run->source->slices.index, change)
                       : g_strdup_printf(_("Slice %zu"), run->source->slices.index);
    if (*change)
        return g_steal_pointer(&change);
    if (run->problem->m != before->problem->m && run->problem->picture)
        return g_strdup(run->problem->m < before->problem->m ? _("More holes") : _("Fewer holes"));
    if (run->problem->m != before->problem->m)
        return g_strdup_printf(
            ngettext("%zu reading", "%zu readings", problem_readings(run->problem)),
            problem_readings(run->problem));
    return g_strdup(run->warm ? _("The same, warm") : _("The same, from zero"));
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
    for (guint i = 0; i < list->deletions->len; i++)
        bytes += bytes_of(g_array_index(list->deletions, Deletion, i).item->run, counted);
    return bytes > list->budget;
}

static void drop_timeline(Run *run)
{
    task_release(run->iterates, (GDestroyNotify)g_ptr_array_unref);
    run->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
}

static void drop_timelines(RunList *list, const Run *growing)
{
    for (guint i = 0; i < list->deletions->len && is_over_budget(list, growing); i++)
        drop_timeline(g_array_index(list->deletions, Deletion, i).item->run);
    const guint older = MAX(run_list_length(list), !growing) - !growing;
    for (int spare_pinned = 1; spare_pinned >= 0; spare_pinned--) {
        for (guint i = 0; i < older; i++) {
            Run *run = run_list_at(list, i);
            if (run->iterates->len == 0 || (spare_pinned && run->pinned))
                continue;
            if (!is_over_budget(list, growing))
                return;
            drop_timeline(run);
        }
    }
}

/* The newest few always stay, so that there is something to compare. Returns whether any went. */
static bool keep_within_budget(RunList *list, const Run *growing)
{
    const guint before = run_list_length(list);
    drop_timelines(list, growing);
    while (list->deletions->len > 1 && is_over_budget(list, growing))
        g_array_remove_index(list->deletions, 0);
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

static void add(RunList *list, Run *run, guint gesture, bool is_stored)
{
    if (run_list_find(list, run) >= 0)
        return;
    const bool replaces = gesture != 0 && gesture == list->gesture &&
                          is_expendable(list, run_list_at(list, run_list_length(list) - 1));
    g_autoptr(RunItem) item = g_object_new(APP_TYPE_RUN_ITEM, NULL);
    item->run = run_ref(run);
    item->is_stored = is_stored;
    list->gesture = gesture;
    g_list_store_splice(list->items, 0, replaces, (void *[]){item}, 1);
    for (guint i = 0; run_list_length(list) > RUN_LIST_LIMIT && i + 1 < run_list_length(list);) {
        if (is_expendable(list, run_list_at(list, i)))
            remove_at(list, i);
        else
            i++;
    }
    keep_within_budget(list, NULL);
    changes_emit(list->changes, CHANGED_LIST);
}

void run_list_add(RunList *list, Run *run, guint gesture)
{
    add(list, run, gesture, false);
}

void run_list_add_stored(RunList *list, Run *run)
{
    add(list, run, 0, true);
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
    const Deletion deletion = {g_object_ref(item_at(list, index)), index};
    remove_at(list, index);
    g_array_append_val(list->deletions, deletion);
    if (list->deletions->len > UNDO_DEPTH)
        g_array_remove_index(list->deletions, 0);
    list->gesture = 0;
    changes_emit(list->changes, CHANGED_LIST);
}

Run *run_list_undo(RunList *list)
{
    if (list->deletions->len == 0)
        return NULL;
    const Deletion last = g_array_index(list->deletions, Deletion, list->deletions->len - 1);
    if (run_list_find(list, last.item->run) < 0)
        g_list_store_insert(
            list->items, run_list_length(list) - MIN(last.index, run_list_length(list)), last.item);
    g_array_set_size(list->deletions, list->deletions->len - 1);
    list->gesture = 0;
    changes_emit(list->changes, CHANGED_LIST);
    return last.item->run;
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
