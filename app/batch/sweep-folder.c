#include "app/batch/sweep-folder.h"

#include "app/import/digest.h"
#include "app/simulate/sampling.h"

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

static const char *key_of(const SweepAxis *axis)
{
    g_autofree char *key = g_strdelimit(g_strdup(axis->setting->name), "-", '_');
    return g_intern_string(key);
}

static Problem *problem_of_point(const void *data, size_t point, GError **error)
{
    const SweepInput *input = data;
    const Settings settings = sweep_settings(input->sweep, point);
    return source_problem(input->source, &settings, error);
}

bool sweep_folder_open(ResultFolder *folder, const char *path, const SweepInput *input,
                       GError **error)
{
    G_STATIC_ASSERT((int)SWEEP_MAX_AXES <= FOLDER_MORE_COLUMNS);
    const Sweep *sweep = input->sweep;
    *folder = (ResultFolder){path,
                             "sweep.txt",
                             "point",
                             0,
                             sweep_points(sweep) - 1,
                             COLUMNS,
                             .problem_of = problem_of_point,
                             .data = input};
    g_autoptr(GString) axes = g_string_new(NULL);
    const char **column = folder->more_columns;
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        g_string_append_printf(axes, "vary %s=%s:%s:%zu\n", axis->setting->name,
                               number_text(axis->first, 0).text, number_text(axis->last, 0).text,
                               axis->count);
        if (!g_strv_contains(COLUMNS, key_of(axis)))
            *column++ = key_of(axis);
    }
    g_autofree char *shared = digest_of_shared(input->importer, input->source, error);
    g_autofree char *digest =
        shared ? digest_of_slice(input->importer, shared, input->source->slices.index, error)
               : NULL;
    return digest &&
           result_folder_open(folder, &(FolderPlan){digest, input->base, axes->str, &sweep->base},
                              error);
}

bool sweep_folder_add(const ResultFolder *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error)
{
    g_autoptr(JsonObject) report = report_of(run);
    json_object_set_string_member(report, "start", run->warm ? "warm" : "cold");
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        json_object_set_double_member(report, key_of(axis),
                                      settings_get_number(&run->asked, axis->setting));
    return result_folder_add(folder, point, run, report, error);
}
