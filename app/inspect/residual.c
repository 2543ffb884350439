#include "app/inspect/residual.h"

#include "app/problem/mask.h"

#include <math.h>

/* The offset that fits best is the weighted mean of the real parts. */
static void remove_offset(const Problem *problem, double *residual)
{
    const size_t size = problem_reading_size(problem);
    double sum = 0, weights = 0;
    for (size_t j = 0; j < problem->m / size; j++) {
        sum += problem_weight(problem, j) * residual[j * size];
        weights += problem_weight(problem, j);
    }
    for (size_t j = 0; weights > 0 && j < problem->m / size; j++)
        residual[j * size] -= sum / weights;
}

/* What a plane shows of one reading: `count` series from `first`. */
static double joined(const Problem *problem, const double *residual, size_t reading, size_t first,
                     size_t count)
{
    const size_t size = problem_reading_size(problem), readings = problem_readings(problem);
    if (size * count == 1)
        return residual[first * readings + reading];
    double square = 0;
    for (size_t series = first; series < first + count; series++)
        for (size_t part = 0; part < size; part++)
            square += pow(residual[(series * readings + reading) * size + part], 2);
    return sqrt(square);
}

/* For each output, its place in the picture. */
static size_t *places_of_outputs(const Problem *problem)
{
    g_autofree int32_t *layout = problem_layout(problem);
    size_t *places = g_new(size_t, problem_pixels(problem));
    for (size_t i = 0; i < problem_pixels(problem); i++)
        if (layout[i] >= 0)
            places[layout[i]] = i;
    return places;
}

static Field *spread(const Problem *problem, const double *residual)
{
    const size_t series = problem_series(problem), planes = problem_channels(problem) == 3 ? 3 : 1;
    const bool is_signed = problem_reading_size(problem) == 1 && series == planes;
    const bool is_laid_out = problem_has_mask(problem);
    const PdncgShape shape = is_laid_out ? (PdncgShape){problem->spec.height, problem->spec.width}
                                         : problem_grid(problem);
    Field *field = field_new_planes(is_signed ? FIELD_SIGNED : FIELD_MAGNITUDE, planes,
                                    shape.height, shape.width, NAN);
    if (problem_domain(problem) == PDNCG_DOMAIN_PIXELS)
        field->aspect = spacing_aspect(problem->spacing);
    g_autofree size_t *places = is_laid_out ? places_of_outputs(problem) : NULL;
    for (size_t plane = 0; plane < planes; plane++)
        for (size_t i = 0; i < problem_readings(problem); i++) {
            const size_t row = problem_row(problem, i);
            field->values[plane * shape.height * shape.width + (places ? places[row] : row)] =
                joined(problem, residual, i, plane * series / planes, series / planes);
        }
    return field;
}

Field *residual_field(const Problem *problem, const Settings *used, const double *x)
{
    size_t m = 0;
    g_autofree double *residual = problem_measure(problem, x, &m, NULL);
    if (!residual || m != problem->m)
        return NULL;
    for (size_t i = 0; i < m; i++)
        residual[i] -= problem->b[i];
    if (used->fits_offset)
        remove_offset(problem, residual);

    const bool has_grid = problem_domain(problem) != PDNCG_DOMAIN_NONE ||
                          pdncg_operator_find(problem->spec.name)->entries == PDNCG_ENTRIES_KERNEL;
    Field *field = has_grid && problem->spec.height > 1
                       ? spread(problem, residual)
                       : field_take(FIELD_SIGNED, 1, 1, m, g_steal_pointer(&residual));
    field_fit_range(field);
    return field;
}
