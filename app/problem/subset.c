#include "app/problem/subset.h"

#include "app/arrays/array.h"
#include "app/base/portable-math.h"
#include "app/problem/mask.h"
#include "app/problem/patterns.h"
#include "app/problem/select.h"
#include "app/problem/zero-filled.h"

#include <math.h>

static size_t pixel_of(const PdncgOperatorSpec *spec, size_t row, size_t k)
{
    const size_t column =
        spec->row_starts ? (size_t)spec->column_indices[k] : k - matrix_row_start(spec, row);
    return spec->permutation ? (size_t)spec->permutation[column] : column;
}

/* An edge between two non-zero pixels is met from both, and counts half each time. */
static double edge(double value, double neighbour)
{
    return fabs(value - neighbour) / (neighbour == 0 ? 1 : 2);
}

/* A pattern's total variation over its peak. `picture` is zero before and after. */
static double roughness(const PdncgOperatorSpec *spec, size_t row, double *picture)
{
    const size_t first = matrix_row_start(spec, row), end = matrix_row_start(spec, row + 1),
                 width = spec->width;

    double variation = 0, peak = 0;
    for (size_t k = first; k < end; k++)
        picture[pixel_of(spec, row, k)] = matrix_entry(spec, k);
    for (size_t k = first; k < end; k++) {
        const size_t pixel = pixel_of(spec, row, k);
        const double *at = picture + pixel;
        if (*at == 0)
            continue;
        peak = fmax(peak, fabs(*at));
        const size_t column = pixel % width, line = pixel / width;
        variation += (column > 0 ? edge(*at, at[-1]) : 0) +
                     (column + 1 < width ? edge(*at, at[1]) : 0) +
                     (line > 0 ? edge(*at, *(at - width)) : 0) +
                     (line + 1 < spec->height ? edge(*at, at[width]) : 0);
    }
    for (size_t k = first; k < end; k++)
        picture[pixel_of(spec, row, k)] = 0;
    return peak > 0 && isfinite(variation) ? variation / peak : INFINITY;
}

static double *coarseness_ranks(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const PdncgDomain domain = problem_domain(problem);
    const PdncgShape grid = problem_grid(problem);
    const size_t readings = problem_readings(problem);
    double *ranks = g_new0(double, readings);
    g_autofree double *picture =
        domain == PDNCG_DOMAIN_NONE
            ? g_new0(double, problem_pixels(problem))
            : pattern_ranks("lowest", domain, grid.height, grid.width, readings, 0);
    for (size_t i = 0; i < readings; i++)
        ranks[i] = domain == PDNCG_DOMAIN_NONE ? roughness(spec, i, picture)
                                               : picture[problem_row(problem, i)];
    return ranks;
}

static int32_t *choose_readings(const Problem *problem, const char *which, size_t count)
{
    const size_t readings = problem_readings(problem);
    const bool first = g_str_equal(which, "first");
    g_autofree double *ranks = first ? g_new0(double, readings) : coarseness_ranks(problem);
    if (g_str_equal(which, "random")) {
        g_autofree int32_t *coarsest = lowest_ranks(ranks, readings, 1);
        Random random = random_start(0, STREAM_PATTERN);
        for (size_t i = 0; i < readings; i++)
            ranks[i] = random_uniform(&random);
        ranks[*coarsest] = -1;
    }
    return lowest_ranks(ranks, readings, count);
}

Problem *problem_subset(const Problem *whole, const char *which, double share, GError **error)
{
    if (!problem_can_select(whole)) {
        app_fail(error, APP_ERROR_INPUT, _("--keep cannot take readings out of the operator “%s”"),
                 whole->spec.name);
        return NULL;
    }
    const size_t readings = problem_readings(whole);
    if (!app_check_memory(4 * sizeof(double) * (double)MAX(readings, problem_pixels(whole)),
                          _("this subset"), error))
        return NULL;
    const size_t count = (size_t)fmax(1, round(share * (double)readings));
    g_autofree int32_t *kept = choose_readings(whole, which, count);
    Problem *problem = problem_select(whole, kept, count, error);
    if (!problem)
        return NULL;
    notice(problem->notices, _("%zu of the %zu readings were kept (%s)."), count, readings, which);
    kspace_lend_truth(whole, problem);
    return problem;
}
