#include "app/problem/mask.h"

#include "app/base/portable-math.h"
#include "app/problem/operator-rules.h"

#include <string.h>

size_t walsh_row(size_t sequency, size_t n)
{
    size_t gray = sequency ^ (sequency >> 1), row = 0;
    for (; n > 1; n >>= 1, gray >>= 1)
        row = row << 1 | (gray & 1);
    return row;
}

static size_t output_along_axis(PdncgDomain domain, size_t place, size_t length)
{
    if (domain == PDNCG_DOMAIN_FOURIER)
        return (place + length - length / 2) % length;
    return domain == PDNCG_DOMAIN_WALSH ? walsh_row(place, length) : place;
}

int32_t *mask_layout(PdncgDomain domain, size_t height, size_t width)
{
    int32_t *layout = g_new0(int32_t, height * width);
    for (size_t column = 0; column < width; column++) {
        const size_t across = output_along_axis(domain, column, width);
        layout[column] = (int32_t)across;
    }
    /* Last row first, because the first holds the columns' numbers until its own turn. */
    for (size_t row = height; row-- > 0;) {
        const int32_t start = (int32_t)(output_along_axis(domain, row, height) * width);
        for (size_t column = 0; column < width; column++)
            layout[row * width + column] = start + layout[column];
    }
    return layout;
}

int32_t *problem_layout(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const PdncgShape grid = problem_grid(problem);
    g_autofree int32_t *outputs = mask_layout(problem_domain(problem), grid.height, grid.width);
    const int32_t *permutation =
        problem_domain(problem) == PDNCG_DOMAIN_PIXELS ? spec->permutation : NULL;
    const size_t top = (spec->height - grid.height) / 2, left = (spec->width - grid.width) / 2;
    int32_t *layout = g_new(int32_t, problem_pixels(problem));
    memset(layout, -1, problem_pixels(problem) * sizeof *layout);
    for (size_t i = 0; i < grid.height * grid.width; i++) {
        const size_t place = (top + i / grid.width) * spec->width + left + i % grid.width;
        layout[permutation ? (size_t)permutation[place] : place] = outputs[i];
    }
    return layout;
}

size_t problem_row(const Problem *problem, size_t reading)
{
    return problem->spec.rows ? (size_t)problem->spec.rows[reading] : reading;
}

static uint8_t *outputs_read(const Problem *problem)
{
    uint8_t *read = g_malloc0(problem_outputs(problem));
    for (size_t i = 0; i < problem_readings(problem); i++)
        read[problem_row(problem, i)] = 1;
    return read;
}

bool problem_has_mask(const Problem *problem)
{
    return operator_has_mask(pdncg_operator_find(problem->spec.name));
}

uint8_t *problem_mask(const Problem *problem)
{
    if (!problem_has_mask(problem))
        return NULL;
    g_autofree int32_t *layout = problem_layout(problem);
    g_autofree uint8_t *read = outputs_read(problem);
    uint8_t *mask = g_malloc(problem_pixels(problem));
    for (size_t i = 0; i < problem_pixels(problem); i++)
        mask[i] = layout[i] >= 0 && read[layout[i]];
    return mask;
}

bool problem_can_measure(const Problem *problem)
{
    return problem->noisy || problem->truth;
}

/* Simulated noise follows the output, so that a reading is the same whenever it is drawn. */
static double *measure_rows(const Problem *base, const int32_t *rows, size_t count, GError **error)
{
    if (count == 0)
        return g_new0(double, 1);
    Problem extra = *base;
    extra.spec.rows = rows;
    extra.spec.row_count = count;
    const size_t size = problem_reading_size(base);
    size_t m = 0;
    double *b = problem_measure(&extra, base->noisy ? base->noisy : base->truth, &m, error);
    for (size_t i = 0; b && base->noise_deviation > 0 && i < count; i++) {
        Random random = random_start(rows[i], STREAM_NOISE);
        for (size_t k = 0; k < m / count; k++)
            b[(k / size * count + i) * size + k % size] +=
                base->noise_deviation * random_gaussian(&random);
    }
    return b;
}

/* The problem's rows are those of base's readings `kept`, and then those whose readings are
 * `drawn`. A drawn reading has the weight 1. */
static void fill_readings(Problem *problem, const Problem *base, const GArray *kept,
                          const double *drawn)
{
    const size_t size = problem_reading_size(base), series = problem_series(base);
    const size_t count = problem->spec.row_count, readings = problem_readings(base);
    problem->m = series * count * size;
    problem->b = g_new(double, problem->m);
    problem->weight_count = base->weight_count / readings * count;
    problem->weights = g_new(double, problem->weight_count);
    for (size_t i = 0, next = 0; i < series * count; i++) {
        const bool is_kept = i % count < kept->len;
        const size_t from =
            is_kept ? i / count * readings + g_array_index(kept, size_t, i % count) : next++;
        memcpy(problem->b + i * size, (is_kept ? base->b : drawn) + from * size,
               size * sizeof(double));
        if (i < problem->weight_count)
            problem->weights[i] = is_kept ? problem_weight(base, from) : 1;
    }
}

Problem *problem_with_mask(const Problem *base, const uint8_t *mask, GError **error)
{
    g_return_val_if_fail(problem_has_mask(base), NULL);
    g_autofree int32_t *layout = problem_layout(base);
    g_autofree uint8_t *wanted = g_malloc0(problem_outputs(base)), *read = outputs_read(base);
    for (size_t i = 0; i < problem_pixels(base); i++)
        if (layout[i] >= 0)
            wanted[layout[i]] = mask[i];

    g_autoptr(GArray) rows = g_array_new(false, false, sizeof(int32_t));
    g_autoptr(GArray) kept = g_array_new(false, false, sizeof(size_t));
    for (size_t i = 0, readings = problem_readings(base); i < readings; i++) {
        const int32_t row = (int32_t)problem_row(base, i);
        if (wanted[row]) {
            g_array_append_val(rows, row);
            g_array_append_val(kept, i);
        }
    }
    const size_t measurable = problem_can_measure(base) ? problem_outputs(base) : 0;
    for (int32_t row = 0; (size_t)row < measurable; row++)
        if (wanted[row] && !read[row])
            g_array_append_val(rows, row);
    if (rows->len == 0) {
        app_fail(error, APP_ERROR_INPUT, _("the mask leaves no reading"));
        return NULL;
    }
    g_autofree double *drawn =
        measure_rows(base, (const int32_t *)rows->data + kept->len, rows->len - kept->len, error);
    if (!drawn)
        return NULL;
    Problem *problem = problem_derive(base, error);
    if (!problem)
        return NULL;
    problem->spec.rows = g_array_steal(rows, &problem->spec.row_count);
    fill_readings(problem, base, kept, drawn);
    return problem;
}
