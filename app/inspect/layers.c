#include "app/inspect/layers.h"

#include "app/inspect/frequencies.h"
#include "app/problem/mask.h"

#include <math.h>

enum {
    LEAST_NORM_ITERATIONS = 60,
    QUANTILES = 500,
    DECADES_SHOWN = 4,
    GUTTER = 2, /* between bands */
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgOperator, pdncg_operator_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgDictionary, pdncg_dictionary_free)

static Field *naive_estimate(const Problem *problem)
{
    g_autoptr(PdncgOperator) op = pdncg_operator_new(&problem->spec, NULL, NULL);
    g_autoptr(Field) field = field_new(FIELD_GREY, problem->spec.height, problem->spec.width, 0);
    if (!op || !pdncg_least_norm(op, problem->b, LEAST_NORM_ITERATIONS, field->values, NULL))
        return NULL;
    field_fit_range(field);
    return g_steal_pointer(&field);
}

static Field *spread_over_domain(const Field *readings, const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const PdncgDomain domain = problem_domain(problem);
    const bool is_complex = domain == PDNCG_DOMAIN_FOURIER;
    g_autoptr(Field) outputs = field_new(FIELD_SIGNED, spec->height, spec->width, NAN);
    for (size_t i = 0; i < problem_readings(problem); i++) {
        size_t output = spec->rows ? (size_t)spec->rows[i] : i;
        if (domain == PDNCG_DOMAIN_PIXELS && spec->permutation)
            output = spec->permutation[output];
        outputs->values[output] = is_complex
                                      ? hypot(readings->values[2 * i], readings->values[2 * i + 1])
                                      : readings->values[i];
    }
    Field *field =
        field_new(is_complex ? FIELD_MAGNITUDE : FIELD_SIGNED, spec->height, spec->width, 0);
    g_autofree int32_t *layout = mask_layout(domain, spec->height, spec->width);
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        field->values[i] = outputs->values[layout[i]];
    return field;
}

static Field *residual(const Problem *problem, const double *x)
{
    g_autoptr(PdncgOperator) op = pdncg_operator_new(&problem->spec, NULL, NULL);
    if (!op)
        return NULL;
    Field *field = field_new(FIELD_SIGNED, 1, problem->m, 0);
    pdncg_operator_forward(op, x, field->values);
    for (size_t i = 0; i < problem->m; i++)
        field->values[i] -= problem->b[i];
    if (problem_domain(problem) != PDNCG_DOMAIN_NONE && !problem->is_signal) {
        g_autoptr(Field) readings = field;
        field = spread_over_domain(readings, problem);
    } else if (pdncg_operator_find(problem->spec.name)->entries == PDNCG_ENTRIES_KERNEL &&
               !problem->spec.rows) {
        field->height = problem->spec.height;
        field->width = problem->spec.width;
    }
    field_fit_range(field);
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

/* A damaged project may hold fewer numbers than the model has. */
static bool has_dual(const PdncgDictionary *dictionary, const Iterate *iterate)
{
    return iterate->g && iterate->dual_count >= pdncg_dictionary_groups(dictionary) *
                                                    pdncg_dictionary_group_size(dictionary);
}

static Field *dual_variable(const PdncgDictionary *dictionary, const float *g)
{
    const size_t groups = pdncg_dictionary_groups(dictionary);
    const bool paired = pdncg_dictionary_group_size(dictionary) == 2;
    Field *field = field_new(paired ? FIELD_DIRECTION : FIELD_SIGNED, 1, groups, 0);
    field->low = paired ? 0 : -1;
    field->angles = paired ? g_new(double, groups) : NULL;
    for (size_t i = 0; i < groups; i++) {
        field->values[i] = paired ? hypotf(g[i], g[groups + i]) : g[i];
        if (paired)
            field->angles[i] = atan2f(g[groups + i], g[i]);
    }
    return field;
}

static Field *magnitudes(PdncgDictionary *dictionary, const double *x)
{
    const size_t groups = pdncg_dictionary_groups(dictionary),
                 parts = pdncg_dictionary_group_size(dictionary);
    g_autofree double *y = g_new(double, groups *parts);
    pdncg_dictionary_analyse(dictionary, x, y);
    Field *field = field_new(FIELD_MAGNITUDE, 1, groups, 0);
    for (size_t i = 0; i < groups; i++)
        field->values[i] = hypot(y[i], parts == 2 ? y[groups + i] : 0);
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
    const PdncgDictionarySpec spec = {sizeof spec, used->model, problem->spec.height,
                                      problem->spec.width, used->levels};
    g_autoptr(PdncgDictionary) dictionary = pdncg_dictionary_new(&spec, NULL, NULL);
    if (!dictionary || (layer == LAYER_DUAL && !has_dual(dictionary, iterate)))
        return NULL;
    Field *field = layer == LAYER_DUAL ? dual_variable(dictionary, iterate->g)
                                       : magnitudes(dictionary, iterate->x);
    if (layer == LAYER_SORTED) {
        keep_quantiles(field);
        return field;
    }
    if (layer != LAYER_DUAL)
        derive(field, layer, iterate->row.mu);
    if (problem->spec.height > 1)
        arrange_bands(dictionary, field);
    return field;
}

Field *layer_compute(Layer layer, const Problem *problem, const Settings *used,
                     const Iterate *iterate)
{
    const double *x = layer >= LAYER_SPECTRUM ? iterate->x : problem->truth;
    switch (layer) {
    case LAYER_NAIVE:
        return naive_estimate(problem);
    case LAYER_TRUTH_SPECTRUM:
    case LAYER_SPECTRUM:
        return x ? signal_spectrum(x, problem_unknowns(problem)) : NULL;
    case LAYER_TRUTH_SPECTROGRAM:
    case LAYER_SPECTROGRAM:
        return x ? signal_spectrogram(x, problem_unknowns(problem)) : NULL;
    case LAYER_RESIDUAL:
        return residual(problem, x);
    default:
        return coefficient_layer(layer, problem, used, iterate);
    }
}
