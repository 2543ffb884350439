#include "app/batch/volume-folder.h"

#include "app/batch/volume-stack.h"
#include "app/import/digest.h"
#include "app/solving/report.h"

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

static Problem *problem_of_slice(const void *volume, size_t slice, GError **error)
{
    return volume_slice_problem(volume, slice, error);
}

static char *digest_of(const void *data, size_t slice, GError **error)
{
    const Volume *volume = data;
    return digest_of_slice(volume->source->files, volume->digest, slice, error);
}

/* The plan has the middle slice's digest, since what was found on that one holds for all. */
bool volume_folder_open(ResultFolder *folder, const char *path, Volume *volume, bool shares_c,
                        GError **error)
{
    const Slices *slices = &volume->source->slices;
    *folder = (ResultFolder){path,
                             "volume.txt",
                             "slice",
                             slices->first,
                             slices->last,
                             COLUMNS,
                             .problem_of = problem_of_slice,
                             digest_of,
                             volume};
    g_autofree char *lines =
        g_strdup_printf("slices %zu:%zu of %zu\n%s", slices->first, slices->last, slices->count,
                        shares_c ? "one c for all\n" : "");
    volume->digest = digest_of_shared(volume->source->files, volume->source, error);
    g_autofree char *digest = volume->digest ? digest_of(volume, slices->index, error) : NULL;
    return digest &&
           result_folder_open(
               folder, &(FolderPlan){digest, volume->problem, lines, &volume->settings}, error);
}

bool volume_folder_add(const ResultFolder *folder, size_t slice, const Run *run, GError **error)
{
    g_autofree char *digest = digest_of(folder->data, slice, error);
    if (!digest)
        return false;
    g_autoptr(JsonObject) report = report_of(run);
    json_object_set_string_member(report, "input", digest);
    return result_folder_add(folder, slice, run, report, error);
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
        /* Each picture has a depth and a transparency of its own. */
        g_autoptr(Problem) problem = volume->problem->picture
                                         ? volume_slice_problem(volume, slice, error)
                                         : problem_ref(volume->problem);
        if (!problem || !volume_stack_add_file(&stack, problem, file, error))
            return false;
    }
    return volume_stack_write(&stack, path, notices, error);
}
