#include "app/mri/thinning.h"

#include "app/problem/mask.h"
#include "app/problem/operator-rules.h"
#include "app/problem/patterns.h"
#include "app/problem/select.h"
#include "app/problem/zero-filled.h"

#include <math.h>

static bool is_thinned(const Source *source, const Settings *settings)
{
    return !g_str_equal(settings->pattern, "auto") && kspace_is_complete(source->content);
}

/* A scanner skips whole readouts, so a pattern's rows must lie along them. */
static double *rank_readings(const Problem *scan, const Settings *settings, size_t count)
{
    const size_t height = scan->spec.height, width = scan->spec.width;
    const bool turned = scan->reads_down;
    g_autofree double *of_outputs =
        pattern_ranks(settings->pattern, PDNCG_DOMAIN_FOURIER, turned ? width : height,
                      turned ? height : width, count, settings->seed);
    of_outputs[0] = -1;
    const size_t readings = problem_readings(scan);
    double *ranks = g_new(double, readings);
    for (size_t i = 0; i < readings; i++) {
        const size_t output = problem_row(scan, i);
        ranks[i] = of_outputs[turned ? output % width * height + output / width : output];
    }
    return ranks;
}

Problem *kspace_thin(const Source *source, const Settings *settings, GError **error)
{
    const Problem *scan = source->content;
    if (!is_thinned(source, settings))
        return problem_ref(source->content);
    if (!pattern_suits(settings->pattern, scan->spec.name)) {
        app_fail(error, APP_ERROR_USAGE, _("the pattern “%s” does not go with k-space"),
                 settings->pattern);
        return NULL;
    }
    if (!app_check_memory(6 * sizeof(double) * (double)problem_pixels(scan), _("this subset"),
                          error))
        return NULL;
    const size_t readings = problem_readings(scan);
    const size_t count = (size_t)fmax(1, round(fmin(settings->ratio, 1) * (double)readings));
    g_autofree double *ranks = rank_readings(scan, settings, count);
    g_autofree int32_t *kept = lowest_ranks(ranks, readings, count);
    Problem *thinned = problem_select(scan, kept, count, error);
    if (thinned)
        kspace_lend_truth(scan, thinned);
    return thinned;
}

bool kspace_takes_setting(const Source *source, const Settings *settings, const Setting *setting)
{
    if (g_str_equal(setting->name, "pattern"))
        return kspace_is_complete(source->content);
    return (g_str_equal(setting->name, "ratio") || g_str_equal(setting->name, "seed")) &&
           is_thinned(source, settings);
}
