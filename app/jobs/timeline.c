#include "app/jobs/timeline.h"

#include "app/jobs/task.h"
#include "app/solving/metrics.h"

static const size_t RUN_BUDGET = (size_t)128 << 20;

static const Iterate *kept_at(const GPtrArray *kept, guint index)
{
    return kept->pdata[index];
}

bool timeline_wants(const Run *run, const GPtrArray *kept)
{
    const double spacing = run_is_first_order(run) ? 1.15 : 1.02;
    return kept->len == 0 ||
           run->history->len >= spacing * kept_at(kept, kept->len - 1)->row.iteration;
}

size_t timeline_bytes(const GPtrArray *kept)
{
    size_t bytes = 0;
    for (guint i = 0; i < kept->len; i++)
        bytes += kept_at(kept, i)->bytes;
    return bytes;
}

void timeline_drop(Run *run)
{
    task_release(run->iterates, (GDestroyNotify)g_ptr_array_unref);
    run->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
}

void timeline_keep(GPtrArray *kept, Iterate *iterate)
{
    g_ptr_array_add(kept, iterate);
    while (kept->len > 2 && timeline_bytes(kept) > RUN_BUDGET) {
        guint densest = 1;
        int narrowest = G_MAXINT;
        for (guint i = 1; i + 1 < kept->len; i++) {
            const int gap =
                kept_at(kept, i + 1)->row.iteration - kept_at(kept, i - 1)->row.iteration;
            if (gap < narrowest) {
                narrowest = gap;
                densest = i;
            }
        }
        g_ptr_array_remove_index(kept, densest);
    }
}

void timeline_measure(Run *run)
{
    for (guint i = 0; i < run->iterates->len; i++) {
        const Iterate *iterate = kept_at(run->iterates, i);
        g_array_index(run->history, HistoryRow, iterate->row.iteration - 1).reference_error =
            relative_distance(problem_unknowns(run->problem), iterate->x,
                              run->x ? run->x : kept_at(run->iterates, run->iterates->len - 1)->x);
    }
}

guint timeline_length(const Run *run)
{
    return MAX(run->iterates->len, run->x ? 1 : 0);
}

Iterate *timeline_frame(const Run *run, guint index)
{
    if (run->iterates->len > 0)
        return iterate_ref(run->iterates->pdata[MIN(index, run->iterates->len - 1)]);
    if (!run->x)
        return run->start ? iterate_ref(run->start) : NULL;
    Iterate *result = iterate_new();
    result->row = (HistoryRow){.c = run->used.c, .mu = run->used.mu};
    if (run->history->len > 0)
        result->row = g_array_index(run->history, HistoryRow, run->history->len - 1);
    result->bytes = problem_unknowns(run->problem) * sizeof(double);
    result->x = run->x;
    result->lender = run_ref((Run *)run);
    result->release_lender = (GDestroyNotify)run_unref;
    return result;
}

double timeline_seconds(const Run *run, const Iterate *frame)
{
    const int step = frame->row.iteration;
    return step > 0 && (guint)step <= run->history->len
               ? g_array_index(run->history, HistoryRow, step - 1).seconds
               : 0;
}

guint timeline_frame_at(const Run *run, double seconds)
{
    guint index = 0;
    while (index + 1 < run->iterates->len &&
           timeline_seconds(run, kept_at(run->iterates, index + 1)) <= seconds)
        index++;
    return index;
}

guint run_warm_up_rows(const Run *run)
{
    guint rows = 0;
    while (rows < run->history->len &&
           g_array_index(run->history, HistoryRow, rows).warm_up_steps > 0)
        rows++;
    return rows;
}

bool run_is_first_order(const Run *run)
{
    return g_str_equal(run->used.method, "pdhg");
}
