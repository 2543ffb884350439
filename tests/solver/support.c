#include "support.h"

#include <math.h>

double *random_vector(GRand *rand, size_t n)
{
    double *v = g_new(double, n);
    for (size_t i = 0; i < n; i++)
        v[i] = g_rand_double_range(rand, -1, 1);
    return v;
}

static size_t below(GRand *rand, size_t end)
{
    return (size_t)g_rand_int_range(rand, 0, (gint32)end);
}

int32_t *random_permutation(GRand *rand, size_t n)
{
    int32_t *order = g_new0(int32_t, n);
    for (size_t i = 0; i < n; i++) {
        const size_t j = below(rand, i + 1);
        order[i] = order[j];
        order[j] = (int32_t)i;
    }
    return order;
}

double dot(size_t n, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

double distance(size_t n, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    const double size = dot(n, b, b);
    return sqrt(size > 0 ? sum / size : sum);
}

static double *draw_scene(GRand *rand, size_t height, size_t width, double scale)
{
    double *scene = g_new0(double, height *width);
    for (size_t i = 0; i < height * width; i++)
        scene[i] = scale * (0.1 + 0.1 * (double)(i % width) / (double)width);
    for (int shape = 0; shape < 5; shape++) {
        const size_t top = below(rand, height);
        const size_t left = below(rand, width);
        const size_t right = left + below(rand, width - left);
        const double value = scale * g_rand_double(rand);
        for (size_t r = top + below(rand, height - top) + 1; r-- > top;)
            for (size_t k = left; k <= right; k++)
                scene[r * width + k] = value;
    }
    return scene;
}

static void draw_rows(GRand *rand, PdncgOperatorSpec *spec, size_t count, bool drop_mean)
{
    const size_t n = spec->height * spec->width;
    int32_t *rows = random_permutation(rand, n);
    const size_t place = drop_mean ? n - 1 : 0;
    for (size_t i = 0; i < n; i++)
        if (rows[i] == 0)
            rows[i] = rows[place];
    rows[place] = 0;
    spec->rows = rows;
    spec->row_count = count;
}

static void draw_entries(GRand *rand, PdncgOperatorSpec *spec, PdncgEntries kind, double ratio)
{
    const size_t n = spec->height * spec->width;
    spec->entry_columns = kind == PDNCG_ENTRIES_MATRIX   ? n
                          : kind == PDNCG_ENTRIES_BLOCKS ? MIN(n, 12)
                                                         : 4;
    spec->entry_rows =
        kind == PDNCG_ENTRIES_KERNEL ? 3 : (size_t)ceil(ratio * (double)spec->entry_columns);
    spec->block_count = kind == PDNCG_ENTRIES_BLOCKS ? n / spec->entry_columns : 1;
    const size_t count = spec->block_count * spec->entry_rows * spec->entry_columns;
    double *entries = random_vector(rand, count);
    for (size_t i = 0; kind == PDNCG_ENTRIES_KERNEL && i < count; i++)
        entries[i] = (1 + entries[i]) / (double)count;
    spec->entries = entries;
}

static size_t power_of_two_below(size_t n)
{
    return (size_t)1 << (g_bit_storage(n) - 1);
}

Trial *trial_new(Recipe recipe)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(recipe.operator_name);
    const bool walsh = info->domain == PDNCG_DOMAIN_WALSH;
    const size_t height = walsh ? power_of_two_below(recipe.height) : recipe.height;
    const size_t width = walsh ? power_of_two_below(recipe.width) : recipe.width;
    const double ratio = recipe.ratio > 0 ? recipe.ratio : 0.5;
    const double scale = recipe.scale > 0 ? recipe.scale : 1;
    g_autoptr(GRand) rand = g_rand_new_with_seed(recipe.seed);
    Trial *trial = g_new0(Trial, 1);
    trial->n = height * width;
    trial->spec = (PdncgOperatorSpec){
        .size = sizeof trial->spec, .name = info->name, .height = height, .width = width};
    if (info->domain != PDNCG_DOMAIN_NONE && ratio < 1)
        draw_rows(rand, &trial->spec, (size_t)ceil(ratio * (double)trial->n), recipe.drop_mean);
    if (info->entries != PDNCG_ENTRIES_NONE)
        draw_entries(rand, &trial->spec, info->entries, ratio);
    if (recipe.scramble)
        trial->spec.permutation = random_permutation(rand, trial->n);
    trial->op = pdncg_operator_new(&trial->spec, recipe.team, NULL);
    trial->dictionary = pdncg_dictionary_new(
        &(PdncgDictionarySpec){sizeof(PdncgDictionarySpec), recipe.model ? recipe.model : "itv",
                               height, width, 0},
        recipe.team, NULL);
    g_assert_nonnull(trial->op);
    g_assert_nonnull(trial->dictionary);
    trial->m = pdncg_operator_readings(trial->op);
    trial->coefficients =
        pdncg_dictionary_groups(trial->dictionary) * pdncg_dictionary_group_size(trial->dictionary);
    trial->truth = draw_scene(rand, height, width, scale);
    g_autofree double *noisy = random_vector(rand, trial->n);
    for (size_t i = 0; i < trial->n; i++)
        noisy[i] = trial->truth[i] + recipe.noise * scale * noisy[i];
    trial->b = g_new(double, trial->m);
    pdncg_operator_forward(trial->op, noisy, trial->b);
    trial->solver = pdncg_solver_new(trial->op, trial->dictionary, trial->b, NULL);
    g_assert_nonnull(trial->solver);
    return trial;
}

void trial_free(Trial *trial)
{
    pdncg_solver_free(trial->solver);
    pdncg_dictionary_free(trial->dictionary);
    pdncg_operator_free(trial->op);
    g_free((void *)trial->spec.rows);
    g_free((void *)trial->spec.permutation);
    g_free((void *)trial->spec.entries);
    g_free(trial->truth);
    g_free(trial->b);
    g_free(trial);
}

const PdncgState *trial_solve(Trial *trial, PdncgSettings settings, bool warm)
{
    PdncgError error = {0};
    settings.size = sizeof settings;
    pdncg_solver_start(trial->solver, &settings, warm, &error);
    g_assert_cmpstr(error.message, ==, "");
    while (pdncg_solver_step(trial->solver) == PDNCG_RUNNING)
        continue;
    return pdncg_solver_state(trial->solver);
}

double *trial_copy_x(const Trial *trial)
{
    return g_memdup2(pdncg_solver_state(trial->solver)->x, trial->n * sizeof(double));
}

double trial_objective(const Trial *trial, const double *x, double c, double mu, double *gradient)
{
    const size_t groups = pdncg_dictionary_groups(trial->dictionary);
    g_autofree double *y = g_new(double, trial->coefficients);
    g_autofree double *residual = g_new(double, trial->m);
    pdncg_dictionary_analyse(trial->dictionary, x, y);
    pdncg_operator_forward(trial->op, x, residual);
    for (size_t i = 0; i < trial->m; i++)
        residual[i] -= trial->b[i];
    double f = dot(trial->m, residual, residual) / 2;
    for (size_t i = 0; i < groups; i++) {
        const double root =
            hypot(mu, hypot(y[i], groups < trial->coefficients ? y[groups + i] : 0));
        f += c * (root - mu);
        for (size_t k = i; k < trial->coefficients; k += groups)
            y[k] *= c / root;
    }
    if (gradient) {
        g_autofree double *pull = g_new(double, trial->n);
        pdncg_dictionary_synthesise(trial->dictionary, y, pull);
        pdncg_operator_adjoint(trial->op, residual, gradient);
        for (size_t i = 0; i < trial->n; i++)
            gradient[i] += pull[i];
    }
    return f;
}

void add_named_test(const char *prefix, const char *name, GTestDataFunc test)
{
    g_autofree char *path = g_strconcat(prefix, "/", name, NULL);
    g_test_add_data_func(path, name, test);
}
