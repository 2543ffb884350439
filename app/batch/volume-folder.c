#include "app/batch/volume-folder.h"

#include "app/batch/volume-stack.h"

static const char *const COLUMNS[] = {
    "index",
    "c",
    "mu",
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
    "offset",
    "file",
    NULL,
};

bool volume_folder_open(ResultFolder *folder, const char *path, const Volume *volume, bool shares_c,
                        GError **error)
{
    const Slices *slices = &volume->source->slices;
    *folder = (ResultFolder){path, "volume.txt", "slice", slices->first, slices->last, COLUMNS};
    g_autofree char *lines =
        g_strdup_printf("slices %zu:%zu of %zu\n%s", slices->first, slices->last, slices->count,
                        shares_c ? "one c for all\n" : "");
    g_autofree char *plan = result_folder_plan(volume->problem, lines, &volume->settings);
    return result_folder_open(folder, plan, error);
}

static char *choose_c(void *data, GError **error)
{
    double c = 0;
    return volume_choose_c(data, &c, error) ? g_strconcat(number_text(c, 0).text, "\n", NULL)
                                            : NULL;
}

bool volume_folder_choose_c(const ResultFolder *folder, Volume *volume, double *c, GError **error)
{
    g_autofree char *text = result_folder_share(folder, "c.txt", choose_c, volume, error);
    g_autofree char *name = g_filename_display_name(folder->path);
    return text && ((number_parse(g_strstrip(text), c) && *c > 0) ||
                    app_fail(error, APP_ERROR_INPUT, _("c.txt in %s holds no value of c"), name));
}

bool volume_folder_gather(const ResultFolder *folder, const Volume *volume, const char *path,
                          GPtrArray *notices, GError **error)
{
    g_auto(VolumeStack) stack = {0};
    if (!volume_stack_init(&stack, volume->problem, volume_length(volume), error))
        return false;
    for (size_t slice = folder->first; slice <= folder->last; slice++) {
        g_autofree char *file = result_folder_file(folder, slice);
        if (!volume_stack_add_file(&stack, file, error))
            return false;
    }
    if (stack.is_transparent)
        notice(notices, _("A folder of slices keeps no transparency, so the result is opaque."));
    return volume_stack_write(&stack, path, notices, error);
}
