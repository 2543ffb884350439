#include "app/import/result.h"

#include "app/import/import-job.h"
#include "app/problem/set.h"

static Raster problem_raster(const Problem *problem, const double *x)
{
    return (Raster){x, problem->spec.height, problem->spec.width, problem->is_signal,
                    .sample_rate = problem->sample_rate};
}

bool result_check_path(const char *path, const Problem *problem, GError **error)
{
    const Raster shape = problem ? problem_raster(problem, NULL) : (Raster){0};
    return raster_check_path(path, problem ? &shape : NULL, error);
}

bool result_write(const char *path, const Problem *problem, const double *x, GPtrArray *notices,
                  GError **error)
{
    const Raster raster = problem_raster(problem, x);
    return raster_write(path, &raster, notices, error);
}

double *result_read(const char *reference, const Problem *problem, GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    const ImportJob job = {.importer = importer, .error = error};
    Variable variable;
    if (!job_locate(&job, reference, &variable) || !job_choose(&job, &variable, 1, 2, "reference"))
        return NULL;
    double *x = array_in_shape(variable.array, problem, variable.file->format == FORMAT_MAT, error);
    if (!x)
        g_prefix_error(error, "%s: ", variable.file->name);
    return x;
}
