#include "app/problem/select.h"

#include "app/arrays/array.h"
#include "app/problem/mask.h"

#include <math.h>
#include <string.h>

size_t matrix_row_start(const PdncgOperatorSpec *spec, size_t row)
{
    return spec->row_starts ? (size_t)spec->row_starts[row] : row * spec->entry_columns;
}

double matrix_entry(const PdncgOperatorSpec *spec, size_t stored)
{
    return spec->entries ? spec->entries[stored] : spec->small_entries[stored];
}

bool problem_can_select(const Problem *problem)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(problem->spec.name);
    return info->domain != PDNCG_DOMAIN_NONE || info->entries == PDNCG_ENTRIES_MATRIX;
}

static void *gather(const PdncgOperatorSpec *from, const void *entries, size_t size,
                    const int32_t *kept, size_t count, size_t total)
{
    char *gathered = entries ? g_malloc_n(MAX(total, 1), size) : NULL, *out = gathered;
    for (size_t i = 0; entries && i < count; i++) {
        const size_t first = matrix_row_start(from, (size_t)kept[i]),
                     end = matrix_row_start(from, (size_t)kept[i] + 1);
        out = mempcpy(out, (const char *)entries + first * size, (end - first) * size);
    }
    return gathered;
}

static bool keep_matrix_rows(const PdncgOperatorSpec *from, PdncgOperatorSpec *to,
                             const int32_t *kept, size_t count, GError **error)
{
    g_autofree int64_t *starts = g_new0(int64_t, count + 1);
    for (size_t i = 0; i < count; i++)
        starts[i + 1] = starts[i] + (int64_t)(matrix_row_start(from, (size_t)kept[i] + 1) -
                                              matrix_row_start(from, (size_t)kept[i]));
    const size_t total = (size_t)starts[count];
    const double entry_bytes = from->row_starts ? 12 : from->entries ? 8 : 1;
    if (!app_check_memory((double)total * entry_bytes, _("this subset"), error))
        return false;
    to->entry_rows = count;
    to->entry_columns = from->entry_columns;
    to->entries = gather(from, from->entries, sizeof(double), kept, count, total);
    to->small_entries = gather(from, from->small_entries, 1, kept, count, total);
    to->column_indices = gather(from, from->column_indices, sizeof(int32_t), kept, count, total);
    to->row_starts = from->row_starts ? g_steal_pointer(&starts) : NULL;
    return true;
}

/* `values` holds series of `readings` items, each of `size` numbers. */
static double *gather_series(const double *values, size_t series, size_t readings, size_t size,
                             const int32_t *kept, size_t count)
{
    double *gathered = g_new0(double, series *count *size);
    for (size_t i = 0; i < series * count; i++)
        memcpy(gathered + i * size, values + (i / count * readings + kept[i % count]) * size,
               size * sizeof *values);
    return gathered;
}

Problem *problem_select(const Problem *whole, const int32_t *kept, size_t count, GError **error)
{
    g_return_val_if_fail(problem_can_select(whole), NULL);
    const size_t readings = problem_readings(whole), size = problem_reading_size(whole);
    g_autoptr(Problem) problem = problem_derive(whole, error);
    if (!problem)
        return NULL;
    problem->m = problem_series(whole) * count * size;
    problem->b = gather_series(whole->b, problem_series(whole), readings, size, kept, count);
    if (whole->weights) {
        const size_t series = whole->weight_count / readings;
        problem->weight_count = series * count;
        problem->weights = gather_series(whole->weights, series, readings, 1, kept, count);
    }
    if (problem_domain(whole) == PDNCG_DOMAIN_NONE)
        return keep_matrix_rows(&whole->spec, &problem->spec, kept, count, error)
                   ? g_steal_pointer(&problem)
                   : NULL;
    int32_t *rows = g_new(int32_t, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = (int32_t)problem_row(whole, (size_t)kept[i]);
    problem->spec.rows = rows;
    problem->spec.row_count = count;
    return g_steal_pointer(&problem);
}

static bool is_gap(const Problem *problem, size_t reading)
{
    const size_t size = problem_reading_size(problem);
    return !isfinite(problem->b[reading * size]) || !isfinite(problem->b[(reading + 1) * size - 1]);
}

static bool give_gaps_no_weight(Problem *problem, GError **error)
{
    const size_t size = problem_reading_size(problem), count = problem->m / size;
    size_t first = 0;
    while (first < count && !is_gap(problem, first))
        first++;
    double *weights =
        first < count ? allocate(count, sizeof *weights, _("the weights"), error) : NULL;
    if (!weights)
        return first == count;
    for (size_t i = 0; i < count; i++) {
        weights[i] = is_gap(problem, i) ? 0 : problem_weight(problem, i);
        if (is_gap(problem, i))
            memset(problem->b + i * size, 0, size * sizeof *problem->b);
    }
    g_free(problem->weights);
    problem->weights = weights;
    problem->weight_count = count;
    return true;
}

Problem *problem_without_gaps(Problem *whole, GError **error)
{
    const size_t readings = problem_readings(whole), series = problem_series(whole);
    g_autofree int32_t *kept = allocate(readings, sizeof *kept, _("the readings"), error);
    if (!kept)
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < readings; i++) {
        size_t gaps = 0;
        for (size_t k = 0; k < series; k++)
            gaps += is_gap(whole, k * readings + i);
        if (gaps < series)
            kept[count++] = (int32_t)i;
    }
    if (count == 0) {
        app_fail(error, APP_ERROR_EMPTY,
                 _("every reading is NaN, infinite or an unmeasured zero, so nothing is measured"));
        return NULL;
    }
    g_autoptr(Problem) problem = count < readings && problem_can_select(whole)
                                     ? problem_select(whole, kept, count, error)
                                     : problem_ref(whole);
    return problem && give_gaps_no_weight(problem, error) ? g_steal_pointer(&problem) : NULL;
}
