#include "app/simulate/sampling.h"

#include "app/base/portable-math.h"
#include "app/import/source-kinds.h"
#include "app/problem/patterns.h"
#include "app/problem/planes.h"
#include "app/problem/scan.h"

#include <math.h>

enum {
    MAX_RANDOM_ENTRIES = 1 << 28,
    SHORTEST_BLOCK = 64,
    LONGEST_BLOCK = 1024,
    BLUR_SIDE = 9,
};

/* A copy with white noise whose root mean square is exactly what the PSNR says for this peak. */
static double *with_noise(const double *clean, size_t count, double peak, const Settings *settings)
{
    Random random = random_start(settings->seed, STREAM_NOISE);
    double *noisy = g_new(double, count);
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        noisy[i] = random_gaussian(&random);
        energy += noisy[i] * noisy[i];
    }
    const double scale =
        peak * sqrt((double)count / energy) * portable_exp(-settings->noise_psnr / 20 * G_LN10);
    for (size_t i = 0; i < count; i++)
        noisy[i] = clean[i] + scale * noisy[i];
    return noisy;
}

/* Rays and patterns of ±1 add up many pixels, so their noise is scaled as if each had unit length.
 * The two parts of a complex reading share its noise. */
static double noise_gain(const Problem *problem)
{
    const size_t summed = problem_domain(problem) == PDNCG_DOMAIN_WALSH ? problem_pixels(problem)
                          : problem->spec.small_entries ? problem->spec.entry_columns
                          : problem_is_scan(problem)    ? problem->spec.height
                                                        : 1;
    return sqrt((double)summed / (double)problem_reading_size(problem));
}

static bool measure(Problem *problem, const Settings *settings, GError **error)
{
    const size_t n = problem_unknowns(problem);
    const bool is_noisy = settings->noise_psnr > 0,
               on_pixels = g_str_equal(settings->noise_on, "pixels");
    const double peak = truth_peak(n, problem->truth);
    if (is_noisy && on_pixels)
        problem->noisy = with_noise(problem->truth, n, peak, settings);
    problem->b = problem_measure(problem, problem->noisy ? problem->noisy : problem->truth,
                                 &problem->m, error);
    if (problem->b && is_noisy && !on_pixels) {
        g_autofree double *clean = problem->b;
        const double reading_peak = peak * noise_gain(problem);
        problem->b = with_noise(clean, problem->m, reading_peak, settings);
        problem->noise_deviation = reading_peak * portable_exp(-settings->noise_psnr / 20 * G_LN10);
    }
    return problem->b != NULL;
}

static size_t count_readings(const Settings *settings, size_t most)
{
    return (size_t)fmax(1, round(fmin(settings->ratio, 1) * (double)most));
}

static bool choose_rows(Problem *problem, const Settings *settings, GError **error)
{
    PdncgOperatorSpec *spec = &problem->spec;
    const PdncgShape grid = problem_grid(problem);
    const size_t n = problem_outputs(problem);
    size_t count = count_readings(settings, n);
    const PdncgDomain domain = problem_domain(problem);
    if (domain == PDNCG_DOMAIN_WALSH && (n & (n - 1)))
        return app_fail(error, APP_ERROR_INPUT,
                        _("Walsh patterns need sides that are powers of two, not %zu×%zu; --size "
                          "crops and reduces to them"),
                        spec->height, spec->width);
    const bool has_constant_row = operator_has_constant_row(pdncg_operator_find(spec->name));
    if (has_constant_row && settings->drop_mean)
        count = MIN(count, MAX(n - 1, 1));
    if (count == n)
        return true;
    const char *pattern = settings->pattern;
    if (g_str_equal(pattern, "auto"))
        pattern = has_constant_row && !settings->scramble ? "variable" : "uniform";
    g_autofree double *ranks =
        pattern_ranks(pattern, domain, grid.height, grid.width, count, settings->seed);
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

static bool fill_randomly(Problem *problem, const Settings *settings, GError **error)
{
    PdncgOperatorSpec *spec = &problem->spec;
    const size_t n = problem_pixels(problem), readings = count_readings(settings, n);
    const bool in_blocks = pdncg_operator_find(spec->name)->entries == PDNCG_ENTRIES_BLOCKS;
    const size_t blocks = in_blocks ? count_blocks(n, readings) : 1;
    spec->block_count = in_blocks ? blocks : 0;
    spec->entry_rows = readings / blocks;
    spec->entry_columns = n / blocks;
    if (readings > MAX_RANDOM_ENTRIES / spec->entry_columns)
        return app_fail(
            error, APP_ERROR_LIMIT,
            _("a random %zu×%zu matrix is over the limit of %d entries; choose a smaller "
              "size or ratio, or a fast transform"),
            readings, spec->entry_columns, MAX_RANDOM_ENTRIES);
    const size_t count = readings * spec->entry_columns;
    Random random = random_start(settings->seed, STREAM_PATTERN);
    if (g_str_equal(settings->pattern, "signs") ||
        (in_blocks && g_str_equal(settings->pattern, "auto"))) {
        int8_t *signs = allocate(count, 1, _("this matrix"), error);
        for (size_t i = 0; signs && i < count; i++)
            signs[i] = random_sign(&random);
        spec->small_entries = signs;
        return signs != NULL;
    }
    double *entries = allocate(count, sizeof *entries, _("this matrix"), error);
    const double to_unit_rows = 1 / sqrt((double)spec->entry_columns);
    for (size_t i = 0; entries && i < count; i++)
        entries[i] = to_unit_rows * random_gaussian(&random);
    spec->entries = entries;
    return entries != NULL;
}

static bool sample(Problem *problem, const Settings *settings, GError **error)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(problem->spec.name);
    if (!pattern_suits(settings->pattern, info->name))
        return app_fail(error, APP_ERROR_USAGE,
                        _("the pattern “%s” does not go with the operator “%s”"), settings->pattern,
                        info->name);
    if (info->entries == PDNCG_ENTRIES_KERNEL)
        make_kernel(&problem->spec);
    if (problem_is_scan(problem))
        problem_plan_scan(problem, settings->ratio);
    if ((operator_has_mask(info) && !choose_rows(problem, settings, error)) ||
        (operator_has_random_entries(info) && !fill_randomly(problem, settings, error)))
        return false;
    if (settings->scramble && operator_takes_setting(info, "scramble")) {
        Random random = random_start(settings->seed, STREAM_PERMUTATION);
        problem->spec.permutation = random_permutation(&random, problem_pixels(problem));
    }
    problem->is_simulated = true;
    return measure(problem, settings, error);
}

Problem *source_problem(const Source *source, const Settings *settings, GError **error)
{
    const SourceKind *kind = source_kind_of(source);
    g_autoptr(Problem) problem =
        kind->make ? kind->make(source, settings, error) : problem_ref(source->content);
    if (!problem || !(problem->b || sample(problem, settings, error)))
        return NULL;
    return problem_is_scan(problem) && settings->axis_shift != 0
               ? problem_with_axis_shift(problem, settings->axis_shift, error)
               : g_steal_pointer(&problem);
}

bool sampling_applies(const Source *source, const Settings *settings, const Setting *setting)
{
    const SourceKind *kind = source_kind_of(source);
    if (setting->is_for_scans)
        return source->measured
                   ? problem_is_scan(source->measured)
                   : pdncg_operator_find(settings->operator_name)->domain == PDNCG_DOMAIN_RAYS;
    return kind->takes_setting && kind->takes_setting(source, settings, setting);
}
