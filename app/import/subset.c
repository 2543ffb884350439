#include "app/import/subset.h"

#include "app/arrays/array.h"
#include "app/base/portable-math.h"
#include "app/problem/mask.h"
#include "app/problem/patterns.h"

#include <math.h>
#include <string.h>

/* Where a matrix row's entries are stored; the next row's start is its end. */
static size_t row_start(const PdncgOperatorSpec *spec, size_t row)
{
    return spec->row_starts ? (size_t)spec->row_starts[row] : row * spec->entry_columns;
}

static size_t pixel_of(const PdncgOperatorSpec *spec, size_t row, size_t k)
{
    const size_t column =
        spec->row_starts ? (size_t)spec->column_indices[k] : k - row_start(spec, row);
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
    const size_t first = row_start(spec, row), end = row_start(spec, row + 1), width = spec->width;

    double variation = 0, peak = 0;
    for (size_t k = first; k < end; k++)
        picture[pixel_of(spec, row, k)] = spec->entries ? spec->entries[k] : spec->small_entries[k];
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
    const size_t readings = problem_readings(problem);
    double *ranks = g_new0(double, readings);
    g_autofree double *picture =
        domain == PDNCG_DOMAIN_NONE
            ? g_new0(double, problem_unknowns(problem))
            : pattern_ranks("lowest", domain, spec->height, spec->width, readings, 0);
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

static void *gather(const PdncgOperatorSpec *from, const void *entries, size_t size,
                    const int32_t *kept, size_t count, size_t total)
{
    char *gathered = entries ? g_malloc_n(MAX(total, 1), size) : NULL, *out = gathered;
    for (size_t i = 0; entries && i < count; i++) {
        const size_t first = row_start(from, (size_t)kept[i]),
                     end = row_start(from, (size_t)kept[i] + 1);
        out = mempcpy(out, (const char *)entries + first * size, (end - first) * size);
    }
    return gathered;
}

static bool keep_matrix_rows(const PdncgOperatorSpec *from, PdncgOperatorSpec *to,
                             const int32_t *kept, size_t count, GError **error)
{
    g_autofree int64_t *starts = g_new0(int64_t, count + 1);
    for (size_t i = 0; i < count; i++)
        starts[i + 1] = starts[i] + (int64_t)(row_start(from, (size_t)kept[i] + 1) -
                                              row_start(from, (size_t)kept[i]));
    const size_t total = (size_t)starts[count];
    if (!app_check_memory((double)total * (from->row_starts ? 12
                                           : from->entries  ? 8
                                                            : 1),
                          "this subset", error))
        return false;
    to->entry_rows = count;
    to->entry_columns = from->entry_columns;
    to->entries = gather(from, from->entries, sizeof(double), kept, count, total);
    to->small_entries = gather(from, from->small_entries, 1, kept, count, total);
    to->column_indices = gather(from, from->column_indices, sizeof(int32_t), kept, count, total);
    to->row_starts = from->row_starts ? g_steal_pointer(&starts) : NULL;
    return true;
}

Problem *problem_subset(const Problem *whole, const char *which, double share, GError **error)
{
    if (whole->spec.block_count) {
        app_fail(error, APP_ERROR_INPUT,
                 "--keep cannot take readings out of a block-diagonal operator");
        return NULL;
    }
    const size_t readings = problem_readings(whole), size = problem_reading_size(whole);
    const size_t count = (size_t)fmax(1, round(share * (double)readings));
    g_autofree int32_t *kept = choose_readings(whole, which, count);
    g_autoptr(Problem) problem = problem_derive(whole);
    problem->m = count * size;
    problem->b = g_new(double, problem->m);
    for (size_t i = 0; i < count; i++)
        memcpy(problem->b + i * size, whole->b + (size_t)kept[i] * size, size * sizeof(double));
    notice(problem->notices, "%zu of the %zu readings were kept (%s).", count, readings, which);
    if (problem_domain(whole) == PDNCG_DOMAIN_NONE)
        return keep_matrix_rows(&whole->spec, &problem->spec, kept, count, error)
                   ? g_steal_pointer(&problem)
                   : NULL;
    for (size_t i = 0; i < count; i++)
        kept[i] = (int32_t)problem_row(whole, (size_t)kept[i]);
    problem->spec.rows = g_steal_pointer(&kept);
    problem->spec.row_count = count;
    return g_steal_pointer(&problem);
}
