#include "app/document/run-list.h"

#include "app/jobs/timeline.h"

enum {
    UNDO_DEPTH = 10
};

typedef struct {
    Run *run;
    guint index;
} Deletion;

struct RunList {
    Changes *changes;
    size_t budget;
    GPtrArray *runs;
    GPtrArray *picks; /* borrowed from `runs` */
    GArray *deletions;
    guint gesture; /* that made the newest run */
};

static void deletion_clear(void *data)
{
    run_unref(((Deletion *)data)->run);
}

RunList *run_list_new(Changes *changes, size_t budget)
{
    RunList *list = g_new(RunList, 1);
    *list = (RunList){changes, budget, g_ptr_array_new_with_free_func((GDestroyNotify)run_unref),
                      g_ptr_array_new(), g_array_new(FALSE, FALSE, sizeof(Deletion))};
    g_array_set_clear_func(list->deletions, deletion_clear);
    return list;
}

void run_list_free(RunList *list)
{
    g_ptr_array_unref(list->runs);
    g_ptr_array_unref(list->picks);
    g_array_unref(list->deletions);
    g_free(list);
}

void run_list_clear(RunList *list)
{
    g_ptr_array_set_size(list->picks, 0);
    g_ptr_array_set_size(list->runs, 0);
    g_array_set_size(list->deletions, 0);
    list->gesture = 0;
    changes_emit(list->changes, CHANGED_LIST);
}

guint run_list_length(const RunList *list)
{
    return list->runs->len;
}

Run *run_list_at(const RunList *list, guint index)
{
    return list->runs->pdata[index];
}

int run_list_find(const RunList *list, const Run *run)
{
    guint index = 0;
    return g_ptr_array_find(list->runs, run, &index) ? (int)index : -1;
}

char *run_describe_model(const Run *run)
{
    const PdncgDictionaryInfo *model = pdncg_dictionary_find(run->used.model);
    return g_strdup_printf("%s, c = %s", model ? model->title : run->used.model,
                           number_text(run->used.c, 3).text);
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
    if (*change)
        return g_steal_pointer(&change);
    if (run->problem->m != before->problem->m)
        return g_strdup_printf("%zu readings", problem_readings(run->problem));
    return g_strdup(run->warm ? "The same, warm" : "The same, from zero");
}

static bool is_expendable(const RunList *list, const Run *run)
{
    return !run->pinned && !run->name && !run_list_is_picked(list, run);
}

static void keep_within_limits(RunList *list)
{
    for (guint i = 0; list->runs->len > RUN_LIST_LIMIT && i + 1 < list->runs->len;) {
        if (is_expendable(list, run_list_at(list, i)))
            g_ptr_array_remove_index(list->runs, i);
        else
            i++;
    }
    size_t bytes = 0;
    for (guint i = 0; i < list->runs->len; i++)
        bytes += timeline_bytes(run_list_at(list, i)->iterates);
    for (int spare_pinned = 1; spare_pinned >= 0; spare_pinned--) {
        for (guint i = 0; bytes > list->budget && i + 1 < list->runs->len; i++) {
            Run *run = run_list_at(list, i);
            if (spare_pinned && run->pinned)
                continue;
            bytes -= timeline_bytes(run->iterates);
            g_ptr_array_set_size(run->iterates, 0);
        }
    }
}

void run_list_add(RunList *list, Run *run, guint gesture)
{
    const guint count = list->runs->len;
    if (run_list_find(list, run) >= 0)
        return;
    if (gesture != 0 && gesture == list->gesture &&
        is_expendable(list, run_list_at(list, count - 1)))
        g_ptr_array_remove_index(list->runs, count - 1);
    list->gesture = gesture;
    g_ptr_array_add(list->runs, run_ref(run));
    keep_within_limits(list);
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
    const Deletion deletion = {g_ptr_array_steal_index(list->runs, index), index};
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
    if (run_list_find(list, last.run) < 0)
        g_ptr_array_insert(list->runs, (int)MIN(last.index, list->runs->len), run_ref(last.run));
    g_array_set_size(list->deletions, list->deletions->len - 1);
    list->gesture = 0;
    changes_emit(list->changes, CHANGED_LIST);
    return last.run;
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
    guint first_filler = list->runs->len, count = 0;
    for (guint have = list->picks->len; have < 2 && first_filler > 0;)
        have += !run_list_is_picked(list, run_list_at(list, --first_filler));
    for (guint i = 0; i < list->runs->len; i++)
        if (i >= first_filler || run_list_is_picked(list, run_list_at(list, i)))
            runs[count++] = run_list_at(list, i);
    return count;
}
