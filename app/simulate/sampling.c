/* Simulated measurement of an original. */
#include "app/problem/source.h"

#include "app/arrays/array.h"
#include "app/base/portable-math.h"
#include "app/problem/patterns.h"
#include "app/simulate/reduce.h"
#include "app/solving/metrics.h"

#include <math.h>

enum {
    MAX_RANDOM_ENTRIES = 1 << 28,
    SHORTEST_BLOCK = 64,
    LONGEST_BLOCK = 1024,
    BLUR_SIDE = 9,
};

bool pattern_suits(const char *pattern, const char *operator_name)
{
    const bool fills_matrix = g_str_equal(pattern, "gaussian") || g_str_equal(pattern, "signs");
    return g_str_equal(pattern, "auto") ||
           fills_matrix == (pdncg_operator_find(operator_name)->domain == PDNCG_DOMAIN_NONE);
}

/* White noise, scaled to exactly the PSNR asked for. */
static void add_noise(Problem *problem, const Settings *settings)
{
    const size_t n = problem_unknowns(problem);
    Random random = random_start(settings->seed, STREAM_NOISE);
    problem->noisy = g_new(double, n);
    double energy = 0;
    for (size_t i = 0; i < n; i++) {
        problem->noisy[i] = random_gaussian(&random);
        energy += problem->noisy[i] * problem->noisy[i];
    }
    const double scale = metrics_peak(n, problem->truth) * sqrt((double)n / energy) *
                         portable_exp(-settings->noise_psnr / 20 * G_LN10);
    for (size_t i = 0; i < n; i++)
        problem->noisy[i] = problem->truth[i] + scale * problem->noisy[i];
}

static bool choose_rows(Problem *problem, const Settings *settings, size_t count, GError **error)
{
    PdncgOperatorSpec *spec = &problem->spec;
    const size_t n = problem_unknowns(problem);
    const PdncgDomain domain = problem_domain(problem);
    if (domain == PDNCG_DOMAIN_WALSH && (n & (n - 1)))
        return app_fail(error, APP_ERROR_INPUT,
                        "Walsh patterns need sides that are powers of two, not %zu×%zu; --size "
                        "crops and reduces to them",
                        spec->height, spec->width);
    const bool has_constant_row = domain != PDNCG_DOMAIN_PIXELS;
    if (has_constant_row && settings->drop_mean)
        count = MIN(count, MAX(n - 1, 1));
    if (count == n)
        return true;
    const char *pattern = settings->pattern;
    if (g_str_equal(pattern, "auto"))
        pattern = has_constant_row && !settings->scramble ? "variable" : "uniform";
    g_autofree double *ranks =
        pattern_ranks(pattern, domain, spec->height, spec->width, count, settings->seed);
    if (has_constant_row)
        ranks[0] = settings->drop_mean ? INFINITY : -1;
    spec->rows = lowest_ranks(ranks, n, count);
    spec->row_count = count;
    return true;
}

static double binomial_weight(size_t length, size_t index)
{
    double weight = ldexp(1, 1 - (int)length);
    for (size_t k = 0; k < index; k++)
        weight = weight * (double)(length - 1 - k) / (double)(k + 1);
    return weight;
}

/* Near a Gaussian with σ = √2. Its sides are odd, so that it shifts nothing. */
static void make_kernel(PdncgOperatorSpec *spec)
{
    const size_t rows = MIN(BLUR_SIDE, (spec->height - 1) | 1),
                 columns = MIN(BLUR_SIDE, (spec->width - 1) | 1);
    double *kernel = g_new(double, rows *columns);
    for (size_t i = 0; i < rows * columns; i++)
        kernel[i] = binomial_weight(rows, i / columns) * binomial_weight(columns, i % columns);
    spec->entry_rows = rows;
    spec->entry_columns = columns;
    spec->entries = kernel;
}

/* Short blocks that share the readings equally, and cover all or nearly all of the samples. */
static size_t count_blocks(size_t n, size_t readings)
{
    for (size_t uncovered = 0; uncovered <= n / SHORTEST_BLOCK;
         uncovered += MAX(1, n / SHORTEST_BLOCK))
        for (size_t count = n / SHORTEST_BLOCK; count > n / LONGEST_BLOCK; count--)
            if (readings % count == 0 && n % count <= uncovered)
                return count;
    return 1;
}

static bool fill_randomly(Problem *problem, const Settings *settings, size_t readings,
                          GError **error)
{
    PdncgOperatorSpec *spec = &problem->spec;
    const bool in_blocks = pdncg_operator_find(spec->name)->entries == PDNCG_ENTRIES_BLOCKS;
    const size_t blocks = in_blocks ? count_blocks(problem_unknowns(problem), readings) : 1;
    spec->block_count = in_blocks ? blocks : 0;
    spec->entry_rows = readings / blocks;
    spec->entry_columns = problem_unknowns(problem) / blocks;
    if (readings > MAX_RANDOM_ENTRIES / spec->entry_columns)
        return app_fail(error, APP_ERROR_LIMIT,
                        "a random %zu×%zu matrix is over the limit of %d entries; choose a smaller "
                        "size or ratio, or a fast transform",
                        readings, spec->entry_columns, MAX_RANDOM_ENTRIES);
    const size_t count = readings * spec->entry_columns;
    Random random = random_start(settings->seed, STREAM_PATTERN);
    if (g_str_equal(settings->pattern, "signs") ||
        (in_blocks && g_str_equal(settings->pattern, "auto"))) {
        int8_t *signs = allocate(count, 1, "this matrix", error);
        for (size_t i = 0; signs && i < count; i++)
            signs[i] = random_sign(&random);
        spec->small_entries = signs;
        return signs != NULL;
    }
    double *entries = allocate(count, sizeof *entries, "this matrix", error);
    const double to_unit_rows = 1 / sqrt((double)spec->entry_columns);
    for (size_t i = 0; entries && i < count; i++)
        entries[i] = to_unit_rows * random_gaussian(&random);
    spec->entries = entries;
    return entries != NULL;
}

Problem *source_problem(const Source *source, const Settings *settings, GError **error)
{
    if (source->measured)
        return problem_ref(source->measured);
    if (!pattern_suits(settings->pattern, settings->operator_name)) {
        app_fail(error, APP_ERROR_USAGE, "the pattern “%s” does not go with the operator “%s”",
                 settings->pattern, settings->operator_name);
        return NULL;
    }
    g_autoptr(Problem) problem = reduce_original(source, settings, error);
    if (!problem)
        return NULL;
    const size_t n = problem_unknowns(problem);
    const size_t count = (size_t)fmax(1, round(fmin(settings->ratio, 1) * (double)n));
    const PdncgOperatorInfo *info = pdncg_operator_find(settings->operator_name);
    if (!(info->domain == PDNCG_DOMAIN_NONE ? fill_randomly : choose_rows)(problem, settings, count,
                                                                           error))
        return NULL;
    if (info->entries == PDNCG_ENTRIES_KERNEL)
        make_kernel(&problem->spec);
    /* Scrambling adds nothing to a random matrix or a choice of pixels, and would undo a blur. */
    if (settings->scramble && info->domain != PDNCG_DOMAIN_PIXELS &&
        info->entries != PDNCG_ENTRIES_MATRIX) {
        Random random = random_start(settings->seed, STREAM_PERMUTATION);
        problem->spec.permutation = random_permutation(&random, n);
    }
    if (settings->noise_psnr > 0)
        add_noise(problem, settings);
    problem->b = problem_measure(problem, problem->noisy ? problem->noisy : problem->truth,
                                 &problem->m, error);
    return problem->b ? g_steal_pointer(&problem) : NULL;
}
