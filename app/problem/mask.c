#include "app/problem/mask.h"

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

/* Scrambled pixels are shown where they lie in the picture. */
static int32_t *problem_layout(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    int32_t *layout = mask_layout(problem_domain(problem), spec->height, spec->width);
    if (problem_domain(problem) == PDNCG_DOMAIN_PIXELS && spec->permutation)
        for (size_t i = 0; i < problem_unknowns(problem); i++)
            layout[spec->permutation[i]] = (int32_t)i;
    return layout;
}

size_t problem_row(const Problem *problem, size_t reading)
{
    return problem->spec.rows ? (size_t)problem->spec.rows[reading] : reading;
}

static uint8_t *outputs_read(const Problem *problem)
{
    uint8_t *read = g_malloc0(problem_unknowns(problem));
    for (size_t i = 0; i < problem_readings(problem); i++)
        read[problem_row(problem, i)] = 1;
    return read;
}

uint8_t *problem_mask(const Problem *problem)
{
    if (problem_domain(problem) == PDNCG_DOMAIN_NONE)
        return NULL;
    g_autofree int32_t *layout = problem_layout(problem);
    g_autofree uint8_t *read = outputs_read(problem);
    uint8_t *mask = g_malloc(problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        mask[i] = read[layout[i]];
    return mask;
}

bool problem_can_measure(const Problem *problem)
{
    return problem->noisy || problem->truth;
}

static GArray *rows_drawn(const Problem *base, const uint8_t *wanted)
{
    GArray *rows = g_array_new(false, false, sizeof(int32_t));
    g_autofree uint8_t *read = outputs_read(base);
    for (int32_t row = 0; problem_can_measure(base) && (size_t)row < problem_unknowns(base); row++)
        if (wanted[row] && !read[row])
            g_array_append_val(rows, row);
    return rows;
}

static bool append_measured(const Problem *base, const GArray *drawn, GArray *b, GError **error)
{
    Problem extra = *base;
    extra.spec.rows = (const int32_t *)drawn->data;
    extra.spec.row_count = drawn->len;
    size_t m = 0;
    g_autofree double *readings =
        problem_measure(&extra, base->noisy ? base->noisy : base->truth, &m, error);
    if (readings)
        g_array_append_vals(b, readings, (guint)m);
    return readings != NULL;
}

Problem *problem_with_mask(const Problem *base, const uint8_t *mask, GError **error)
{
    g_return_val_if_fail(problem_domain(base) != PDNCG_DOMAIN_NONE, NULL);
    const size_t size = problem_reading_size(base);
    g_autofree int32_t *layout = problem_layout(base);
    g_autofree uint8_t *wanted = g_malloc0(problem_unknowns(base));
    for (size_t i = 0; i < problem_unknowns(base); i++)
        wanted[layout[i]] = mask[i];

    g_autoptr(GArray) rows = g_array_new(false, false, sizeof(int32_t));
    g_autoptr(GArray) b = g_array_new(false, false, sizeof(double));
    for (size_t i = 0; i < problem_readings(base); i++) {
        const int32_t row = (int32_t)problem_row(base, i);
        if (wanted[row]) {
            g_array_append_val(rows, row);
            g_array_append_vals(b, base->b + i * size, (guint)size);
        }
    }
    g_autoptr(GArray) drawn = rows_drawn(base, wanted);
    if (drawn->len && !append_measured(base, drawn, b, error))
        return NULL;
    g_array_append_vals(rows, drawn->data, drawn->len);
    if (rows->len == 0) {
        app_fail(error, APP_ERROR_INPUT, "the mask leaves no reading");
        return NULL;
    }
    Problem *problem = problem_derive(base);
    problem->spec.rows = g_array_steal(rows, &problem->spec.row_count);
    problem->b = g_array_steal(b, &problem->m);
    return problem;
}
