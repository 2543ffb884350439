#include "app/batch/result-check.h"

#include "app/base/inputs.h"
#include "app/import/result.h"
#include "app/restore/picture-problem.h"

#include <math.h>

/* Of the readings' length: far above what another processor's rounding does. */
static const double ROUNDING = 1e-10;

ResultFit result_check(const char *path, JsonObject *report, const Problem *problem)
{
    if (picture_has_border(problem))
        return RESULT_CANNOT_TELL;
    size_t m = 0;
    g_autofree double *x = result_read(path, problem, NULL),
                      *fitted = x ? problem_measure(problem, x, &m, NULL) : NULL;
    inputs_release(path);
    if (!fitted)
        return RESULT_DIFFERS;
    const double offset = json_object_get_double_member_with_default(report, "offset", 0);
    const size_t size = problem_reading_size(problem);
    double misfit = 0, readings = 0;
    for (size_t i = 0; i < m; i++) {
        const double weight = problem_weight(problem, i / size);
        misfit += weight * pow(fitted[i] + (i % size ? 0 : offset) - problem->b[i], 2);
        readings += weight * problem->b[i] * problem->b[i];
    }
    const double stated = json_object_get_double_member_with_default(report, "residual_norm", NAN);
    return fabs(sqrt(misfit) - stated) <= ROUNDING * sqrt(readings) ? RESULT_FITS : RESULT_DIFFERS;
}
