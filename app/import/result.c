#include "app/import/result.h"

#include "app/import/picture-array.h"
#include "app/problem/planes.h"
#include "app/problem/scan.h"
#include "app/restore/picture-raster.h"

Raster result_shape(const Problem *problem)
{
    Raster raster = {NULL,
                     problem->spec.height,
                     problem->spec.width,
                     problem->is_signal,
                     .channels = problem_channels(problem),
                     .is_complex = problem_is_complex(problem),

                     .has_no_white =
                         problem_is_scan(problem) && !problem->is_simulated && !problem->truth,
                     .sample_rate = problem->sample_rate,
                     .spacing = problem->spacing};
    if (problem->picture)
        picture_shape_raster(problem, &raster);
    return raster;
}

Raster result_raster(const Problem *problem, const double *x, double **storage, GError **error)
{
    Raster raster = result_shape(problem);
    raster.values = x;
    raster.planar = true;
    *storage = NULL;
    return !problem->picture || picture_fill_raster(problem, &raster, storage, error) ? raster
                                                                                      : (Raster){0};
}

bool result_check_path(const char *path, const Problem *problem, GError **error)
{
    const Raster shape = problem ? result_shape(problem) : (Raster){0};
    return raster_check_path(path, problem ? &shape : NULL, error);
}

bool result_write(const char *path, const Problem *problem, const double *x, GPtrArray *notices,
                  GError **error)
{
    g_autofree double *storage = NULL;
    const Raster raster = result_raster(problem, x, &storage, error);
    return raster.values && raster_write(path, &raster, notices, error);
}

double *result_read(const char *reference, const Problem *problem, GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    Import import = {.importer = importer, .error = error};
    Variable variable;
    if (!import_locate(&import, reference, &variable) ||
        !import_choose(&import, &variable, 1, problem_channels(problem) > 1 ? 3 : 2, "reference"))
        return NULL;
    const bool is_colour_image =
        variable.file->format == FORMAT_IMAGE && problem_planes(problem) == 3;
    g_autoptr(Array) colour = is_colour_image ? import_picture(&import, variable, true) : NULL;
    import_options_clear(&import.options);
    if (is_colour_image && !colour)
        return NULL;
    double *x = array_in_shape(colour ? colour : variable.array, problem,
                               variable.file->format == FORMAT_MAT, error);
    if (!x)
        g_prefix_error(error, "%s: ", variable.file->name);
    const PictureInfo *info = problem->picture;
    const bool is_in_counts = x && info && info->is_array && variable.file->format != FORMAT_IMAGE;
    for (size_t i = 0; is_in_counts && i < problem_unknowns(problem); i++)
        x[i] /= info->white;
    return x;
}
