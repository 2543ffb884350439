#include "app/inspect/penalty.h"

#include "app/solving/penalties.h"

#include <math.h>

PdncgDictionary *penalty_dictionary(const Problem *problem, const Settings *settings, size_t index)
{
    const Penalties penalties = penalties_for(problem, settings);
    return penalties_new_dictionary(&penalties, index, NULL, NULL);
}

/* What the penalties see of a colour picture. */
static double *stretch_chroma(const double *x, size_t pixels, double chroma)
{
    double *stretched = g_new(double, 3 * pixels);
    for (size_t i = 0; i < pixels; i++) {
        const double mean = (x[i] + x[pixels + i] + x[2 * pixels + i]) / 3;
        for (size_t k = i; k < 3 * pixels; k += pixels)
            stretched[k] = mean + chroma * (x[k] - mean);
    }
    return stretched;
}

Field *penalty_group_sizes(PdncgDictionary *dictionary, const Problem *problem,
                           const Settings *settings, const double *x)
{
    const size_t groups = pdncg_dictionary_groups(dictionary), pixels = problem_pixels(problem);
    const size_t count = groups * pdncg_dictionary_group_size(dictionary);
    g_autofree double *stretched =
        problem_planes(problem) == 3 ? stretch_chroma(x, pixels, settings->chroma) : NULL;
    g_autofree double *y = g_new(double, count);
    Field *field = field_new(FIELD_MAGNITUDE, 1, groups, 0);
    for (size_t plane = 0; plane < problem_planes(problem); plane++) {
        pdncg_dictionary_analyse(dictionary, (stretched ? stretched : x) + plane * pixels, y);
        for (const double *part = y; part < y + count; part += groups)
            for (size_t i = 0; i < groups; i++)
                field->values[i] += part[i] * part[i];
    }
    for (size_t i = 0; i < groups; i++)
        field->values[i] = sqrt(field->values[i]);
    return field;
}

double penalty_total(const Problem *problem, const Settings *settings, const double *x)
{
    const Model model = model_of(settings->model);
    double total = 0;
    for (size_t t = 0; t < model.count; t++) {
        g_autoptr(PdncgDictionary) dictionary = penalty_dictionary(problem, settings, t);
        if (!dictionary)
            return NAN;
        g_autoptr(Field) sizes = penalty_group_sizes(dictionary, problem, settings, x);
        for (size_t i = 0; i < sizes->width; i++)
            total += model.penalties[t].kappa * sizes->values[i];
    }
    return total;
}
