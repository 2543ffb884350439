#include "app/batch/sweep-folder.h"

static const char *const COLUMNS[] = {
    "index",
    "c",
    "mu",
    "rho",
    "ratio",
    "noise_psnr",
    "status",
    "model",
    "objective",
    "residual_norm",
    "penalty",
    "iterations",
    "pcg_iterations",
    "seconds",
    "psnr",
    "ssim",
    "relative_error",
    "start",
    "file",
    "residual",
    "chroma",
    "offset",
    NULL,
};

bool sweep_folder_open(ResultFolder *folder, const char *path, const Sweep *sweep,
                       const Problem *base, GError **error)
{
    *folder = (ResultFolder){path, "sweep.txt", "point", 0, sweep_points(sweep) - 1, COLUMNS};
    g_autoptr(GString) axes = g_string_new(NULL);
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        g_string_append_printf(axes, "vary %s=%s:%s:%zu\n", axis->setting->name,
                               number_text(axis->first, 0).text, number_text(axis->last, 0).text,
                               axis->count);
    g_autofree char *plan = result_folder_plan(base, axes->str, &sweep->base);
    return result_folder_open(folder, plan, error);
}

bool sweep_folder_add(const ResultFolder *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error)
{
    g_autoptr(JsonObject) report = report_of(run);
    json_object_set_string_member(report, "start", run->warm ? "warm" : "cold");
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        g_autofree char *key = g_strdelimit(g_strdup(axis->setting->name), "-", '_');
        json_object_set_double_member(report, key, settings_get_number(&run->asked, axis->setting));
    }
    return result_folder_add(folder, point, run, report, error);
}
