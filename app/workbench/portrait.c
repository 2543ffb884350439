#include "app/workbench/portrait.h"

#include "app/solving/metrics.h"

#include <math.h>

Field *portrait_field(const Problem *problem, const double *x)
{
    Field *field = field_new_copy(FIELD_GREY, problem->spec.height, problem->spec.width, x);
    values_range(problem_unknowns(problem), problem->truth ? problem->truth : x, &field->low,
                 &field->high);
    return field;
}

static Field *outline(const Field *signal, size_t side)
{
    Field *field = field_new(FIELD_MASK, side, side, 0);
    const double gain =
        signal->high > signal->low ? 0.8 * (double)side / (signal->high - signal->low) : 0;
    for (size_t column = 0; column < side; column++) {
        const size_t first = column * signal->width / side;
        double low = 0, high = 0;
        values_range(MAX((column + 1) * signal->width / side - first, 1), signal->values + first,
                     &low, &high);
        for (size_t row = 0; row < side; row++) {
            const double level = 0.9 * (double)side - (double)row;
            field->values[row * side + column] =
                level >= (low - signal->low) * gain - 1 && level <= (high - signal->low) * gain + 1;
        }
    }
    return field;
}

Field *portrait_thumbnail(const Run *run, size_t side)
{
    g_autoptr(Field) whole = portrait_field(run->problem, run->x);
    if (whole->height == 1)
        return outline(whole, side);
    const size_t longer = MAX(whole->height, whole->width);
    Field *field = field_new(FIELD_GREY, MAX(whole->height * side / longer, 1),
                             MAX(whole->width * side / longer, 1), 0);
    field->low = whole->low;
    field->high = whole->high;
    for (size_t row = 0; row < field->height; row++)
        for (size_t column = 0; column < field->width; column++)
            field->values[row * field->width + column] =
                field_sample(whole, ((double)column + 0.5) / (double)field->width,
                             ((double)row + 0.5) / (double)field->height);
    return field;
}

double portrait_psnr(const Problem *problem, const double *x)
{
    const size_t n = problem_unknowns(problem);
    return problem->truth ? metrics_psnr(n, x, problem->truth, metrics_peak(n, problem->truth))
                          : NAN;
}

char *portrait_quality(const Run *run, const char *separator)
{
    if (isnan(run->metrics.psnr))
        return g_strdup_printf("misfit %s%spenalty %s", number_text(run->residual_norm, 3).text,
                               separator, number_text(run->penalty, 3).text);
    if (isnan(run->metrics.ssim))
        return g_strdup_printf("%s dB", number_text(run->metrics.psnr, 4).text);
    return g_strdup_printf("%s dB%sSSIM %s", number_text(run->metrics.psnr, 4).text, separator,
                           number_text(run->metrics.ssim, 3).text);
}

char *portrait_cost(const Run *run)
{
    return g_strdup_printf("%u step%s, %s s", run->history->len, run->history->len == 1 ? "" : "s",
                           number_text(run->seconds, run->seconds < 100 ? 2 : 4).text);
}

const char *portrait_ending(const Run *run)
{
    static const char *const ENDINGS[] = {
        [PDNCG_RUNNING] = "stopped",    [PDNCG_CONVERGED] = "converged",
        [PDNCG_LIMIT] = "at the limit", [PDNCG_STALLED] = "stalled",
        [PDNCG_CANCELLED] = "stopped",  [PDNCG_FAILED] = "overflowed"};
    return ENDINGS[run->status];
}

bool run_is_first_order(const Run *run)
{
    return g_str_equal(run->used.method, "pdhg");
}

char *portrait_progress(const Run *run, const Iterate *iterate)
{
    const HistoryRow *row = &iterate->row;
    GString *text = g_string_new(NULL);
    long pcg = 0;
    for (guint i = 0; i < MIN(run->history->len, (guint)row->iteration); i++)
        pcg += g_array_index(run->history, HistoryRow, i).pcg_iterations;
    if (run_is_first_order(run))
        g_string_printf(text, "PDHG %d", row->iteration);
    else
        g_string_printf(text, "stage %d of %zu · Newton %d · PCG %ld", row->stage + 1,
                        run->used.stages.count, row->iteration, pcg);
    if (run->problem->truth)
        g_string_append_printf(text, " · %s dB",
                               number_text(portrait_psnr(run->problem, iterate->x), 4).text);
    g_string_append_printf(text, " · %s s", number_text(row->seconds, 3).text);
    return g_string_free(text, FALSE);
}
