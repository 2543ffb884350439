#include "app/project/check.h"

#include "app/solving/penalties.h"

#include <math.h>

struct RunChecker {
    GHashTable *coefficients; /* of one plane, by a dictionary's name, shape and levels */
};

RunChecker *run_checker_new(void)
{
    RunChecker *checker = g_new(RunChecker, 1);
    checker->coefficients = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return checker;
}

void run_checker_free(RunChecker *checker)
{
    g_hash_table_unref(checker->coefficients);
    g_free(checker);
}

/* 0 on failure. */
static size_t coefficients_of(RunChecker *checker, const Penalties *penalties, size_t index,
                              GError **error)
{
    const PdncgDictionarySpec *spec = &penalties->dictionaries[index];
    g_autofree char *key =
        g_strdup_printf("%s %zu %zu %d", spec->name, spec->height, spec->width, spec->levels);
    size_t count = GPOINTER_TO_SIZE(g_hash_table_lookup(checker->coefficients, key));
    PdncgDictionary *dictionary =
        count ? NULL : penalties_new_dictionary(penalties, index, NULL, error);
    if (!dictionary)
        return count;
    count = pdncg_dictionary_groups(dictionary) * pdncg_dictionary_group_size(dictionary);
    pdncg_dictionary_free(dictionary);
    g_hash_table_insert(checker->coefficients, g_steal_pointer(&key), GSIZE_TO_POINTER(count));
    return count;
}

static bool check_dual(RunChecker *checker, const Run *run, Iterate *iterate, GError **error)
{
    if (!iterate || !iterate->g)
        return true;
    const Penalties penalties = penalties_for(run->problem, &run->used);
    size_t coefficients = 0;
    for (size_t i = 0; i < penalties.model.count; i++) {
        const size_t count = coefficients_of(checker, &penalties, i, error);
        if (count == 0)
            return false;
        coefficients += count * problem_planes(run->problem);
    }
    const size_t most_multipliers =
        settings_have_bounds(&run->used) ? 2 * problem_unknowns(run->problem) : 0;
    if (iterate->dual_count < coefficients || iterate->dual_count > coefficients + most_multipliers)
        return false;
    /* A relaxed first-order step can leave g outside the unit ball, but never this far. */
    for (size_t i = 0; i < coefficients; i++)
        iterate->g[i] = CLAMP(iterate->g[i], -10, 10);
    return true;
}

static bool is_positive(double value)
{
    return value > 0 && isfinite(value);
}

static bool is_step_of(const HistoryRow *row, const Run *run)
{
    return row->iteration >= 1 && (guint)row->iteration <= run->history->len &&
           (size_t)row->stage < MAX(run->used.stages.count, 1) && is_positive(row->c) &&
           is_positive(row->mu) && row->seconds >= 0 && isfinite(row->seconds);
}

static bool has_sound_settings(const Run *run)
{
    const Model model = model_of(run->used.model);
    for (size_t i = 0; i < model.count; i++)
        if (!pdncg_dictionary_find(model.penalties[i].name))
            return false;
    return run->used.c > 0 && run->used.mu > 0 && settings_check(&run->used, NULL) &&
           is_positive(run->scale.range) && is_positive(run->scale.gain) &&
           run->status != PDNCG_RUNNING;
}

static bool has_sound_records(const Run *run)
{
    for (guint i = 0; i < run->history->len; i++) {
        const HistoryRow *row = &g_array_index(run->history, HistoryRow, i);
        if (!is_step_of(row, run) || (guint)row->iteration != i + 1)
            return false;
    }
    for (guint i = 0; i < run->trials->len; i++)
        if (!is_positive(g_array_index(run->trials, PdncgTrial, i).c))
            return false;
    int last = 0;
    for (guint i = 0; i < run->iterates->len; i++) {
        const HistoryRow *row = &((const Iterate *)run->iterates->pdata[i])->row;
        if (!is_step_of(row, run) || row->iteration < last)
            return false;
        last = row->iteration;
    }
    const HistoryRow *start = run->start ? &run->start->row : &(HistoryRow){0};
    return start->iteration == 0 && start->stage == 0 && start->c >= 0 && isfinite(start->c) &&
           start->mu >= 0 && isfinite(start->mu);
}

bool run_checker_accepts(RunChecker *checker, Run *run, GError **error)
{
    bool is_sound = has_sound_settings(run) && has_sound_records(run) &&
                    check_dual(checker, run, run->start, error);
    for (guint i = 0; is_sound && i < run->iterates->len; i++)
        is_sound = check_dual(checker, run, run->iterates->pdata[i], error);
    return is_sound;
}
