#include "app/inspect/layers.h"

#include "app/inspect/frequencies.h"
#include "app/inspect/penalty.h"
#include "app/inspect/residual.h"
#include "app/inspect/restoring.h"
#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "app/problem/baseline.h"

#include <math.h>

enum {
    QUANTILES = 500,
    DECADES_SHOWN = 4,
    GUTTER = 2, /* between bands */
};

static Field *naive_estimate(const Problem *problem)
{
    double *x = problem_baseline(problem)->estimate(problem, NULL);
    if (!x)
        return NULL;
    const double psnr = psnr_to_truth(problem, x);
    Field *field = field_of_unknown(problem, x);
    field->psnr = psnr;
    return field;
}

/* Sets the bands in rows of at most `width`, and returns the height. `mosaic` may be NULL. */
static size_t shelve_bands(const PdncgDictionary *dictionary, const double *groups, size_t width,
                           double *mosaic)
{
    size_t left = 0, top = 0, bottom = 0;
    const PdncgBand *band = NULL;
    for (size_t b = 0; (band = pdncg_dictionary_band(dictionary, b)); b++) {
        if (left + band->width > width) {
            left = 0;
            top = bottom + GUTTER;
        }
        for (size_t row = 0; mosaic && row < band->height; row++)
            memcpy(mosaic + (top + row) * width + left, groups + band->offset + row * band->width,
                   band->width * sizeof *groups);
        left += band->width + GUTTER;
        bottom = MAX(bottom, top + band->height);
    }
    return bottom;
}

/* Rearranges a field of one value for each group into a picture of the bands. */
static void arrange_bands(const PdncgDictionary *dictionary, Field *field)
{
    size_t widest = 0, bands = 0;
    for (const PdncgBand *band; (band = pdncg_dictionary_band(dictionary, bands)); bands++)
        widest = MAX(widest, band->width);
    const size_t across =
        bands == 1 ? 1 : (size_t)ceil(sqrt((double)field->width) / (double)widest);
    field->width = across * (widest + GUTTER) - GUTTER;
    field->height = shelve_bands(dictionary, NULL, field->width, NULL);
    double **planes[] = {&field->values, &field->angles};
    for (size_t i = 0; i < G_N_ELEMENTS(planes) && *planes[i]; i++) {
        g_autoptr(Field) mosaic = field_new(field->kind, field->height, field->width, NAN);
        shelve_bands(dictionary, *planes[i], field->width, mosaic->values);
        g_free(*planes[i]);
        *planes[i] = g_steal_pointer(&mosaic->values);
    }
}

/* Of the first penalty. Groups of more than two numbers have only a length to show. NULL if the
 * iterate kept none, or too few, as in a damaged project. */
static Field *dual_variable(const PdncgDictionary *dictionary, size_t planes,
                            const Iterate *iterate)
{
    const size_t groups = pdncg_dictionary_groups(dictionary),
                 size = planes * pdncg_dictionary_group_size(dictionary);
    const float *g = iterate->g;
    if (!g || iterate->dual_count < groups * size)
        return NULL;
    Field *field = field_new(size == 1   ? FIELD_SIGNED
                             : size == 2 ? FIELD_DIRECTION
                                         : FIELD_MAGNITUDE,
                             1, groups, 0);
    field->low = size == 1 ? -1 : 0;
    field->angles = size == 2 ? g_new(double, groups) : NULL;
    for (size_t i = 0; i < groups; i++) {
        float square = 0;
        for (size_t part = 0; part < size; part++)
            square += g[part * groups + i] * g[part * groups + i];
        field->values[i] = size == 1 ? g[i] : sqrtf(square);
        if (field->angles)
            field->angles[i] = atan2f(g[groups + i], g[i]);
    }
    return field;
}

static int larger_first(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

static void keep_quantiles(Field *field)
{
    const size_t groups = field->width;
    qsort(field->values, groups, sizeof *field->values, larger_first);
    field->width = MIN(groups, QUANTILES);
    for (size_t i = 1; i < field->width; i++)
        field->values[i] = field->values[i * (groups - 1) / (field->width - 1)];
}

/* Turns magnitudes into the layer. */
static void derive(Field *field, Layer layer, double mu)
{
    field_fit_range(field);
    const double faintest = MAX(field->high * pow(10, -DECADES_SHOWN), G_MINDOUBLE);
    for (double *value = field->values; value < field->values + field->width; value++) {
        if (layer == LAYER_SPLIT) {
            *value = *value > SPLIT_RATIO * mu;
            field->share += *value / (double)field->width;
        } else {
            *value =
                layer == LAYER_WEIGHTS ? -log10(hypot(mu, *value)) : log10(MAX(*value, faintest));
        }
    }
    field_fit_range(field);
    if (layer == LAYER_SPLIT) {
        field->kind = FIELD_MASK;
        field->low = 0;
        field->high = 1;
    }
}

static Field *coefficient_layer(Layer layer, const Problem *problem, const Settings *used,
                                const Iterate *iterate)
{
    g_autoptr(PdncgDictionary) dictionary = penalty_dictionary(problem, used, 0);
    if (!dictionary)
        return NULL;
    Field *field = layer == LAYER_DUAL ? dual_variable(dictionary, problem_planes(problem), iterate)
                                       : penalty_group_sizes(dictionary, problem, used, iterate->x);
    if (!field)
        return NULL;
    if (layer == LAYER_SORTED) {
        keep_quantiles(field);
        return field;
    }
    if (layer != LAYER_DUAL)
        derive(field, layer, iterate->row.mu);
    if (problem->spec.height > 1)
        arrange_bands(dictionary, field);
    field->aspect = spacing_aspect(problem->spacing);
    return field;
}

Field *layer_compute(Layer layer, const Problem *problem, const Settings *used,
                     const Iterate *iterate)
{
    if (!app_check_memory(3 * sizeof(double) * (double)MAX(problem->m, problem_unknowns(problem)),
                          "", NULL))
        return NULL;
    if (layer >= LAYER_EXTRA && layer < LAYER_SPECTRUM) {
        const ExtraLayer *extra = extra_layer_at(layer - LAYER_EXTRA);
        return extra && extra->applies(problem) ? extra->compute(problem) : NULL;
    }
    const double *x = layer >= LAYER_SPECTRUM ? iterate->x : problem->truth;
    switch (layer) {
    case LAYER_NAIVE:
        return naive_estimate(problem);
    case LAYER_TRUTH_SPECTRUM:
    case LAYER_SPECTRUM:
        return x ? signal_spectrum(x, problem_pixels(problem)) : NULL;
    case LAYER_TRUTH_SPECTROGRAM:
    case LAYER_SPECTROGRAM:
        return x ? signal_spectrogram(x, problem_pixels(problem)) : NULL;
    case LAYER_REMOVED:
        return problem->picture ? field_of_removed(problem, x) : NULL;
    case LAYER_RESIDUAL:
        return residual_field(problem, used, x);
    default:
        return coefficient_layer(layer, problem, used, iterate);
    }
}
