#include "app/inspect/kspace-layers.h"

#include "app/problem/mask.h"

#include <math.h>

enum {
    DECADES_SHOWN = 5,
    MOST_MOSAIC_SIDE = 1024,
};

bool kspace_layer_applies(const Problem *problem)
{
    return problem_domain(problem) == PDNCG_DOMAIN_FOURIER && !problem->is_signal;
}

Field *kspace_layer(const Problem *problem)
{
    const size_t pixels = problem_pixels(problem), readings = problem_readings(problem);
    g_autofree double *power = g_new0(double, pixels);
    for (size_t i = 0; i < problem->m; i++)
        power[problem_row(problem, i / 2 % readings)] += problem->b[i] * problem->b[i];
    g_autofree int32_t *layout = problem_layout(problem);
    Field *field = field_new(FIELD_MAGNITUDE, problem->spec.height, problem->spec.width, NAN);
    for (size_t i = 0; i < pixels; i++)
        if (power[layout[i]] > 0)
            field->values[i] = log10(power[layout[i]]) / 2;
    field_fit_range(field);
    field->low = fmax(field->low, field->high - DECADES_SHOWN);
    return field;
}

bool coil_maps_layer_applies(const Problem *problem)
{
    return problem->spec.coils > 0 && !problem->is_signal;
}

/* Maps are smooth, so every few pixels do for many coils. */
Field *coil_maps_layer(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const double squarest = sqrt((double)(spec->coils * spec->height) / (double)spec->width);
    const size_t across = CLAMP((size_t)round(squarest), 1, spec->coils),
                 down = (spec->coils + across - 1) / across;
    const size_t step = 1 + MAX(across * spec->width, down * spec->height) / MOST_MOSAIC_SIDE;
    const size_t height = (spec->height + step - 1) / step, width = (spec->width + step - 1) / step;
    const size_t gutter = 1 + MAX(height, width) / 40;
    Field *field = field_new(FIELD_MAGNITUDE, down * (height + gutter) - gutter,
                             across * (width + gutter) - gutter, NAN);
    for (size_t coil = 0; coil < spec->coils; coil++)
        for (size_t row = 0; row < height; row++) {
            const double *map =
                spec->sensitivities + 2 * (coil * spec->height + row * step) * spec->width;
            double *out = field->values + (coil / across * (height + gutter) + row) * field->width +
                          coil % across * (width + gutter);
            for (size_t column = 0; column < width; column++, map += 2 * step)
                out[column] = hypot(map[0], map[1]);
        }
    field_fit_range(field);
    field->low = 0;
    field->aspect = spacing_aspect(problem->spacing);
    return field;
}
