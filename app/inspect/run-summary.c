#include "app/inspect/run-summary.h"

#include "app/jobs/timeline.h"
#include "app/solving/metrics.h"

#include <math.h>

double psnr_to_truth(const Problem *problem, const double *x)
{
    return metrics_psnr(problem, x);
}

char *run_describe_quality(const Run *run, const char *separator)
{
    if (isnan(run->metrics.psnr))
        return g_strdup_printf(_("misfit %s%spenalty %s"), number_text(run->residual_norm, 3).text,
                               separator, number_text(run->penalty, 3).text);
    if (isnan(run->metrics.ssim))
        return g_strdup_printf(_("%s dB"), number_text(run->metrics.psnr, 4).text);
    return g_strdup_printf(_("%s dB%sSSIM %s"), number_text(run->metrics.psnr, 4).text, separator,
                           number_text(run->metrics.ssim, 3).text);
}

char *run_describe_cost(const Run *run)
{
    const NumberText seconds = number_text(run->seconds, run->seconds < 100 ? 2 : 4);
    const StepCounts counts = run_count_steps(run);
    if (run->tiles)
        return g_strdup_printf(ngettext("%u tile, %s s", "%u tiles, %s s", run->history->len),
                               run->history->len, seconds.text);
    if (counts.warm_up_steps > 0)
        return g_strdup_printf(_("%d + %d steps\n%s s"), counts.warm_up_steps, counts.own_steps,
                               seconds.text);
    return g_strdup_printf(ngettext("%u step, %s s", "%u steps, %s s", run->history->len),
                           run->history->len, seconds.text);
}

const char *run_describe_ending(const Run *run)
{
    static const char *const ENDINGS[] = {
        [PDNCG_RUNNING] = N_("stopped"),    [PDNCG_CONVERGED] = N_("converged"),
        [PDNCG_LIMIT] = N_("at the limit"), [PDNCG_STALLED] = N_("stalled"),
        [PDNCG_CANCELLED] = N_("stopped"),  [PDNCG_FAILED] = N_("overflowed")};
    return _(ENDINGS[run->status]);
}

char *run_describe_progress(const Run *run, const Iterate *iterate)
{
    const HistoryRow *row = &iterate->row;
    GString *text = g_string_new(NULL);
    long pcg = 0;
    for (guint i = 0; i < MIN(run->history->len, (guint)row->iteration); i++)
        pcg += g_array_index(run->history, HistoryRow, i).pcg_iterations;
    const StepCounts counts = history_count_steps((const HistoryRow *)run->history->data,
                                                  MIN(run->history->len, (guint)row->iteration));
    if (run->tiles)
        g_string_printf(text, _("tile %d of %ld · PCG %ld"), row->iteration, run->tiles, pcg);
    else if (run_is_first_order(run))
        g_string_printf(text, _("PDHG %d"), row->iteration);
    else if (row->warm_up_steps > 0)
        g_string_printf(text, _("warm-up · first-order %d"), counts.warm_up_steps);
    else if (counts.warm_up_steps > 0)
        g_string_printf(text, _("warm-up %d · Newton %d · PCG %ld"), counts.warm_up_steps,
                        counts.own_steps, pcg);
    else
        g_string_printf(text, _("stage %d of %zu · Newton %d · PCG %ld"), row->stage + 1,
                        run->used.stages.count, row->iteration, pcg);
    if (run->problem->truth)
        g_string_append_printf(text, _(" · %s dB"),
                               number_text(psnr_to_truth(run->problem, iterate->x), 4).text);
    g_string_append_printf(text, " · %s s", number_text(row->seconds, 3).text);
    return g_string_free(text, FALSE);
}
