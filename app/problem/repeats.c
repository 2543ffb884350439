#include "app/problem/repeats.h"

#include "app/arrays/array.h"
#include "app/problem/mask.h"
#include "app/problem/select.h"

#include <string.h>

typedef struct {
    const PdncgOperatorSpec *spec;
    size_t start, length;
    guint hash;
    bool is_empty;
} MatrixRow;

static MatrixRow matrix_row(const PdncgOperatorSpec *spec, size_t index)
{
    MatrixRow row = {spec, matrix_row_start(spec, index), .is_empty = true};
    row.length = matrix_row_start(spec, index + 1) - row.start;
    uint64_t hash = 0;
    for (size_t k = row.start; k < row.start + row.length; k++) {
        const double entry = matrix_entry(spec, k) + 0.0; /* −0 becomes 0 */
        uint64_t bits;
        memcpy(&bits, &entry, sizeof bits);
        bits += spec->column_indices ? (uint64_t)spec->column_indices[k] : 0;
        hash = (hash ^ hash >> 32 ^ bits) * 0x9e3779b97f4a7c15U + 1;
        row.is_empty &= entry == 0;
    }
    row.hash = (guint)(hash >> 32);
    return row;
}

static guint hash_row(const void *row)
{
    return ((const MatrixRow *)row)->hash;
}

static gboolean rows_equal(const void *first, const void *second)
{
    const MatrixRow *a = first, *b = second;
    const int32_t *columns = a->spec->column_indices;
    bool equal = a->length == b->length;
    for (size_t k = 0; equal && k < a->length; k++)
        equal = matrix_entry(a->spec, a->start + k) == matrix_entry(a->spec, b->start + k) &&
                (!columns || columns[a->start + k] == columns[b->start + k]);
    return equal;
}

/* For each reading, the first one of the same pattern. A row of zeros, such as a ray that misses
 * the picture, is no pattern and gets −1. */
static int32_t *first_readings(const Problem *problem)
{
    const size_t readings = problem_readings(problem);
    int32_t *first = g_new0(int32_t, readings);
    if (problem_domain(problem) != PDNCG_DOMAIN_NONE) {
        g_autofree int32_t *of_output = g_new0(int32_t, problem_outputs(problem));
        for (size_t i = readings; i-- > 0;)
            of_output[problem_row(problem, i)] = (int32_t)i;
        for (size_t i = 0; i < readings; i++)
            first[i] = of_output[problem_row(problem, i)];
        return first;
    }
    g_autofree MatrixRow *rows = g_new(MatrixRow, readings);
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_row, rows_equal);
    for (size_t i = 0; i < readings; i++) {
        rows[i] = matrix_row(&problem->spec, i);
        const MatrixRow *twin = g_hash_table_lookup(seen, &rows[i]);
        if (!twin)
            g_hash_table_add(seen, &rows[i]);
        first[i] = rows[i].is_empty ? -1 : (int32_t)(twin ? (size_t)(twin - rows) : i);
    }
    return first;
}

/* `place` says which of the merged readings each of the whole's goes into. */
static void average(Problem *merged, const Problem *whole, const int32_t *place)
{
    const size_t readings = problem_readings(whole), size = problem_reading_size(whole);
    const size_t count = problem_readings(merged), series = problem_series(whole);
    double *weights = g_new0(double, series *count);
    for (size_t i = 0; i < series * readings; i++) {
        const size_t to = i / readings * count + place[i % readings];
        const double weight = problem_weight(whole, i);
        weights[to] += weight;
        for (size_t part = 0; weight > 0 && part < size; part++)
            merged->b[to * size + part] +=
                (whole->b[i * size + part] - merged->b[to * size + part]) * weight / weights[to];
    }
    g_free(merged->weights);
    merged->weights = weights;
    merged->weight_count = whole->weight_count > readings ? series * count : count;
}

Problem *problem_merge_repeats(Problem *whole, GError **error)
{
    if (!problem_can_select(whole))
        return problem_ref(whole);
    const size_t readings = problem_readings(whole);
    if (!app_check_memory(3 * sizeof(int32_t) * (double)MAX(readings, problem_outputs(whole)),
                          _("the readings"), error))
        return NULL;
    g_autofree int32_t *first = first_readings(whole), *kept = g_new(int32_t, readings),
                       *place = g_new0(int32_t, readings);
    size_t count = 0;
    for (size_t i = 0; i < readings; i++) {
        const bool is_new = first[i] < 0 || (size_t)first[i] == i;
        place[i] = is_new ? (int32_t)count : place[first[i]];
        if (is_new)
            kept[count++] = (int32_t)i;
    }
    if (count == readings)
        return problem_ref(whole);
    Problem *merged = problem_select(whole, kept, count, error);
    if (!merged)
        return NULL;
    average(merged, whole, place);
    notice(merged->notices,
           _("Readings of the same pattern were averaged and weighted by their number, which "
             "makes %zu of %zu (--repeats keep keeps them apart)."),
           count, readings);
    return merged;
}
