#include "app/solving/report.h"

#include "app/base/json-text.h"
#include "app/base/output.h"
#include "app/restore/picture-problem.h"

#include <math.h>

static void set_number(JsonObject *object, const char *name, double value)
{
    if (!isfinite(value))
        json_object_set_null_member(object, name);
    else if (value == floor(value) && fabs(value) < 1e15)
        json_object_set_int_member(object, name, (gint64)value);
    else
        json_object_set_double_member(object, name, value);
}

static JsonArray *sentences(const GPtrArray *list)
{
    JsonArray *array = json_array_new();
    for (guint i = 0; list && i < list->len; i++)
        json_array_add_string_element(array, list->pdata[i]);
    return array;
}

static JsonArray *warning_texts(const GPtrArray *warnings)
{
    JsonArray *array = json_array_new();
    for (guint i = 0; i < warnings->len; i++)
        json_array_add_string_element(array, ((const Warning *)warnings->pdata[i])->text);
    return array;
}

static JsonArray *history_rows(const GArray *history)
{
    JsonArray *rows = json_array_new();
    for (guint i = 0; i < history->len; i++) {
        JsonObject *row = json_object_new();
        for (size_t column = 0; history_column_name(column); column++) {
            const double value = history_get(&g_array_index(history, HistoryRow, i), column);
            if (!isnan(value))
                set_number(row, history_column_name(column), value);
        }
        json_array_add_object_element(rows, row);
    }
    return rows;
}

static JsonArray *search_rows(const GArray *trials)
{
    JsonArray *rows = json_array_new();
    for (guint i = 0; i < trials->len; i++) {
        JsonObject *row = json_object_new();
        set_number(row, "c", g_array_index(trials, PdncgTrial, i).c);
        set_number(row, "score", g_array_index(trials, PdncgTrial, i).score);
        json_array_add_object_element(rows, row);
    }
    return rows;
}

static JsonArray *shape_of(const Problem *problem)
{
    JsonArray *shape = json_array_new();
    const Region result = picture_in_unknown(problem);
    if (!problem->is_signal)
        json_array_add_int_element(shape, (gint64)result.height);
    json_array_add_int_element(shape, (gint64)result.width);
    if (problem_channels(problem) > 1)
        json_array_add_int_element(shape, (gint64)problem_channels(problem));
    return shape;
}

/* Each is there only if it took part. */
static void add_optional_terms(JsonObject *report, const Run *run)
{
    if (problem_is_complex(run->problem))
        json_object_set_boolean_member(report, "complex", true);
    if (problem_channels(run->problem) == 3)
        set_number(report, "chroma", run->used.chroma);
    if (isfinite(run->used.min))
        set_number(report, "min", run->used.min);
    if (isfinite(run->used.max))
        set_number(report, "max", run->used.max);
    if (run->asked.residual > 0)
        set_number(report, "residual", run->asked.residual);
    if (run->problem->spacing.in_millimetres) {
        JsonArray *spacing = json_array_new();
        json_array_add_double_element(spacing, run->problem->spacing.down);
        json_array_add_double_element(spacing, run->problem->spacing.across);
        json_object_set_array_member(report, "spacing", spacing);
    }
    if (run->tiles)
        set_number(report, "tiles", (double)run->tiles);
    if (run->used.fits_offset)
        set_number(report, "offset", run->offset);
}

JsonObject *report_of(const Run *run)
{
    JsonObject *report = json_object_new();
    json_object_set_string_member(report, "status", run_status_name(run));
    json_object_set_string_member(report, "model", run->used.model);
    json_object_set_string_member(report, "method", run->used.method);
    set_number(report, "c", run->used.c);
    set_number(report, "mu", run->used.mu);
    set_number(report, "rho", run->used.rho);
    add_optional_terms(report, run);
    set_number(report, "objective", run->objective);
    set_number(report, "residual_norm", run->residual_norm);
    set_number(report, "penalty", run->penalty);
    set_number(report, "iterations", run->history->len);
    json_object_set_string_member(report, "warm_up", run->used.warm_up);
    set_number(report, "warm_up_steps", run_count_steps(run).warm_up_steps);
    set_number(report, "method_steps", run_count_steps(run).own_steps);
    set_number(report, "pcg_iterations", (double)run->pcg_iterations);
    set_number(report, "seconds", run->seconds);
    set_number(report, "threads", run->used.threads);
    if (run->problem->truth) {
        set_number(report, "psnr", run->metrics.psnr);
        set_number(report, "ssim", run->metrics.ssim);
        set_number(report, "relative_error", run->metrics.relative_error);
        set_number(report, "peak", run->metrics.peak);
    }
    JsonArray *notices = sentences(run->problem->notices);
    if (run->metrics.peak != 1) {
        g_autofree char *notice = g_strdup_printf(
            _("The truth is not in [0, 1], so PSNR and SSIM take its range, %s, as the peak."),
            number_text(run->metrics.peak, 6).text);
        json_array_add_string_element(notices, notice);
    }
    json_object_set_array_member(report, "shape", shape_of(run->problem));
    json_object_set_array_member(report, "warnings", warning_texts(run->warnings));
    json_object_set_array_member(report, "notices", notices);
    if (run->trials->len)
        json_object_set_array_member(report, "c_search", search_rows(run->trials));
    json_object_set_array_member(report, "history", history_rows(run->history));
    return report;
}

bool report_write(JsonObject *report, const char *path, GError **error)
{
    g_autofree char *text = json_text(report);
    return output_write_text(path, text, error);
}
