#include "support.h"

#include <math.h>
#include <string.h>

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

double log_uniform(GRand *rand, double least, double most)
{
    return exp(g_rand_double_range(rand, log(least), log(most)));
}

size_t operator_count(void)
{
    size_t count = 1;
    while (pdncg_operator_info(count))
        count++;
    return count;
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

static void draw_rows(GRand *rand, PdncgOperatorSpec *spec, double ratio, bool drop_mean)
{
    const PdncgShape grid = pdncg_operator_grid(spec);
    const size_t n = grid.height * grid.width;
    int32_t *rows = random_permutation(rand, n);
    const size_t place = drop_mean ? n - 1 : 0;
    for (size_t i = 0; i < n; i++)
        if (rows[i] == 0)
            rows[i] = rows[place];
    rows[place] = 0;
    spec->rows = rows;
    spec->row_count = (size_t)ceil(ratio * (double)n);
}

static void shape_entries(PdncgOperatorSpec *spec, PdncgEntries kind, double ratio)
{
    const size_t n = spec->height * spec->width;
    spec->entry_columns = kind == PDNCG_ENTRIES_MATRIX   ? n
                          : kind == PDNCG_ENTRIES_BLOCKS ? MIN(n, 12)
                                                         : 4;
    spec->entry_rows =
        kind == PDNCG_ENTRIES_KERNEL ? 3 : (size_t)ceil(ratio * (double)spec->entry_columns);
    spec->block_count = kind == PDNCG_ENTRIES_BLOCKS ? n / spec->entry_columns : 1;
    if (pdncg_operator_grid(spec).height == 0) {
        spec->entry_rows = MIN(spec->entry_rows, spec->height);
        spec->entry_columns = MIN(spec->entry_columns, spec->width);
    }
}

static void draw_entries(GRand *rand, PdncgOperatorSpec *spec, PdncgEntries kind)
{
    const size_t count = spec->block_count * spec->entry_rows * spec->entry_columns;
    double *entries = random_vector(rand, count);
    for (size_t i = 0; kind == PDNCG_ENTRIES_KERNEL && i < count; i++)
        entries[i] = (1 + entries[i]) / (double)count;
    spec->entries = entries;
}

/* Half of the scans are fans. The rays cover the picture, and are about as many as its pixels. */
static void draw_scan(GRand *rand, PdncgOperatorSpec *spec)
{
    const double diagonal = hypot((double)spec->height + 1, (double)spec->width + 1);
    spec->detectors = (size_t)diagonal;
    spec->views = MIN(spec->height * spec->width / spec->detectors + 2, 24);
    spec->centre = (diagonal - 2) / 2 + g_rand_double(rand);
    double *angles = random_vector(rand, spec->views);
    for (size_t i = 0; i < spec->views; i++)
        angles[i] *= 180;
    spec->angles = angles;
    if (g_rand_boolean(rand))
        memcpy(spec->fan, (double[]){1, 2, 2 / (diagonal * log_uniform(rand, 0.6, 6))},
               sizeof spec->fan);
}

static size_t power_of_two_below(size_t n)
{
    return (size_t)1 << (g_bit_storage(n) - 1);
}

static void draw_operator(Trial *trial, GRand *rand)
{
    const Recipe *recipe = &trial->recipe;
    const PdncgOperatorInfo *info = pdncg_operator_find(recipe->operator_name);
    const bool walsh = info->domain == PDNCG_DOMAIN_WALSH;
    const double ratio = recipe->ratio > 0 ? recipe->ratio : 0.5;
    PdncgOperatorSpec *spec = &trial->spec;
    *spec = (PdncgOperatorSpec){sizeof *spec,
                                info->name,
                                walsh ? power_of_two_below(recipe->height) : recipe->height,
                                walsh ? power_of_two_below(recipe->width) : recipe->width,
                                .coils = recipe->coils,
                                .channels = recipe->channels,
                                .is_complex = recipe->is_complex};
    trial->pixels = spec->height * spec->width;
    if (info->entries != PDNCG_ENTRIES_NONE)
        shape_entries(spec, info->entries, ratio);
    if (info->domain == PDNCG_DOMAIN_RAYS)
        draw_scan(rand, spec);
    if (info->domain != PDNCG_DOMAIN_NONE && ratio < 1)
        draw_rows(rand, spec, ratio, recipe->drop_mean);
    if (info->entries != PDNCG_ENTRIES_NONE)
        draw_entries(rand, spec, info->entries);
    if (recipe->scramble)
        spec->permutation = random_permutation(rand, trial->pixels);
    if (recipe->coils)
        spec->sensitivities = random_vector(rand, 2 * recipe->coils * trial->pixels);
    trial->op = pdncg_operator_new(spec, recipe->team, NULL);
    g_assert_nonnull(trial->op);
    trial->planes = pdncg_operator_planes(trial->op);
    trial->n = trial->planes * trial->pixels;
    trial->m = pdncg_operator_readings(trial->op);
    trial->reading_size = recipe->is_complex || info->domain == PDNCG_DOMAIN_FOURIER ? 2 : 1;
}

static void draw_readings(Trial *trial, GRand *rand)
{
    const Recipe *recipe = &trial->recipe;
    trial->truth = g_new(double, trial->n);
    for (size_t first = 0; first < trial->n; first += trial->pixels) {
        g_autofree double *scene =
            draw_scene(rand, trial->spec.height, trial->spec.width, recipe->scale);
        memcpy(trial->truth + first, scene, trial->pixels * sizeof *scene);
    }
    g_autofree double *noisy = random_vector(rand, trial->n);
    for (size_t i = 0; i < trial->n; i++)
        noisy[i] = trial->truth[i] + recipe->noise * recipe->scale * noisy[i];
    trial->b = g_new(double, trial->m);
    pdncg_operator_forward(trial->op, noisy, trial->b);
    for (size_t j = 0; recipe->fits_offset && j < trial->m; j += trial->reading_size)
        trial->b[j] += 3 * recipe->scale;
}

static void draw_weights(Trial *trial, GRand *rand, PdncgProblem *problem)
{
    const size_t count = trial->m / trial->reading_size;
    g_autofree double *weights = g_new(double, count);
    for (size_t j = 0; j < count; j++)
        weights[j] = !trial->recipe.is_weighted ? 1 : j % 7 == 6 ? 0 : log_uniform(rand, 0.1, 10);
    trial->weights = g_new(double, trial->m);
    for (size_t j = 0; j < trial->m; j++)
        trial->weights[j] = weights[j / trial->reading_size];
    if (trial->recipe.is_weighted)
        g_assert_true(pdncg_problem_set_weights(problem, weights, count, NULL));
}

Trial *trial_new(Recipe recipe)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(recipe.seed);
    recipe.scale = recipe.scale > 0 ? recipe.scale : 1;
    recipe.kappa = recipe.kappa > 0 ? recipe.kappa : 1;
    recipe.chroma = recipe.chroma > 0 ? recipe.chroma : 1;
    Trial *trial = g_new0(Trial, 1);
    trial->recipe = recipe;
    trial->min = recipe.is_bounded ? 0.16 * recipe.scale : -INFINITY;
    trial->max = recipe.is_bounded ? 0.6 * recipe.scale : INFINITY;
    draw_operator(trial, rand);
    draw_readings(trial, rand);
    g_autoptr(PdncgProblem) problem = pdncg_problem_new(trial->op, trial->b, NULL);
    draw_weights(trial, rand, problem);
    const char *models[] = {recipe.model ? recipe.model : "itv", recipe.second_model};
    for (size_t t = 0; t < 2 && models[t]; t++) {
        const PdncgDictionarySpec spec = {sizeof spec, models[t], trial->spec.height,
                                          trial->spec.width};
        trial->dictionaries[t] = pdncg_dictionary_new(&spec, recipe.team, NULL);
        g_assert_true(
            pdncg_problem_add_penalty(problem, trial->dictionaries[t], t ? recipe.kappa : 1, NULL));
    }
    g_assert_true(pdncg_problem_set_bounds(problem, trial->min, trial->max, NULL));
    g_assert_true(pdncg_problem_set_chroma(problem, recipe.chroma, NULL));
    pdncg_problem_set_offset(problem, recipe.fits_offset);
    trial->solver = pdncg_solver_for(problem, NULL);
    g_assert_nonnull(trial->solver);
    return trial;
}

void trial_free(Trial *trial)
{
    pdncg_solver_free(trial->solver);
    pdncg_dictionary_free(trial->dictionaries[0]);
    pdncg_dictionary_free(trial->dictionaries[1]);
    pdncg_operator_free(trial->op);
    g_free((void *)trial->spec.rows);
    g_free((void *)trial->spec.permutation);
    g_free((void *)trial->spec.entries);
    g_free((void *)trial->spec.sensitivities);
    g_free((void *)trial->spec.angles);
    g_free(trial->weights);
    g_free(trial->truth);
    g_free(trial->b);
    g_free(trial);
}

const PdncgState *trial_start(Trial *trial, PdncgSettings settings, bool warm)
{
    PdncgError error = {0};
    settings.size = sizeof settings;
    const bool has_started = pdncg_solver_start(trial->solver, &settings, warm, &error);
    g_assert_cmpstr(error.message, ==, "");
    g_assert_true(has_started);
    return pdncg_solver_state(trial->solver);
}

const PdncgState *trial_solve(Trial *trial, PdncgSettings settings, bool warm)
{
    trial_start(trial, settings, warm);
    while (pdncg_solver_step(trial->solver) == PDNCG_RUNNING)
        continue;
    return pdncg_solver_state(trial->solver);
}

double *trial_copy_x(const Trial *trial)
{
    return g_memdup2(pdncg_solver_state(trial->solver)->x, trial->n * sizeof(double));
}

/* This map is its own adjoint. */
static void stretch_chroma(const Trial *trial, double *x)
{
    const size_t n = trial->pixels;
    for (size_t i = 0; trial->planes == 3 && i < n; i++) {
        const double mean = (x[i] + x[n + i] + x[2 * n + i]) / 3;
        for (size_t k = i; k < trial->n; k += n)
            x[k] = mean + trial->recipe.chroma * (x[k] - mean);
    }
}

double *trial_analyse(const Trial *trial, size_t t, const double *x, size_t *count)
{
    PdncgDictionary *dictionary = trial->dictionaries[t];
    const size_t each =
        pdncg_dictionary_groups(dictionary) * pdncg_dictionary_group_size(dictionary);
    g_autofree double *stretched = g_memdup2(x, trial->n * sizeof *x);
    stretch_chroma(trial, stretched);
    *count = each * trial->planes;
    double *y = g_new0(double, *count);
    for (size_t p = 0; p < trial->planes; p++)
        pdncg_dictionary_analyse(dictionary, stretched + p * trial->pixels, y + p * each);
    return y;
}

double *trial_residual(const Trial *trial, const double *x, const double *b)
{
    double *residual = g_new0(double, trial->m);
    pdncg_operator_forward(trial->op, x, residual);
    double sum = 0;
    double weight = 0;
    for (size_t j = 0; j < trial->m; j++) {
        residual[j] -= b ? b[j] : 0;
        sum += j % trial->reading_size ? 0 : trial->weights[j] * residual[j];
        weight += j % trial->reading_size ? 0 : trial->weights[j];
    }
    const double offset = trial->recipe.fits_offset ? sum / weight : 0;
    for (size_t j = 0; j < trial->m; j++)
        residual[j] =
            sqrt(trial->weights[j]) * (residual[j] - (j % trial->reading_size ? 0 : offset));
    return residual;
}

static double add_penalty(const Trial *trial, size_t t, const double *x, double c, double mu,
                          double *gradient)
{
    size_t count = 0;
    const size_t groups = pdncg_dictionary_groups(trial->dictionaries[t]);
    g_autofree double *y = trial_analyse(trial, t, x, &count);
    double f = 0;
    for (size_t i = 0; i < groups; i++) {
        double root = mu;
        for (size_t k = i; k < count; k += groups)
            root = hypot(root, y[k]);
        f += c * (root - mu);
        for (size_t k = i; k < count; k += groups)
            y[k] *= c / root;
    }
    if (gradient) {
        g_autofree double *pull = g_new0(double, trial->n);
        for (size_t p = 0; p < trial->planes; p++)
            pdncg_dictionary_synthesise(trial->dictionaries[t], y + p * count / trial->planes,
                                        pull + p * trial->pixels);
        stretch_chroma(trial, pull);
        for (size_t i = 0; i < trial->n; i++)
            gradient[i] += pull[i];
    }
    return f;
}

double trial_objective(const Trial *trial, const double *x, double c, double mu, double *gradient)
{
    g_autofree double *residual = trial_residual(trial, x, trial->b);
    double f = dot(trial->m, residual, residual) / 2;
    for (size_t j = 0; j < trial->m; j++)
        residual[j] *= sqrt(trial->weights[j]);
    if (gradient)
        pdncg_operator_adjoint(trial->op, residual, gradient);
    for (size_t t = 0; t < 2 && trial->dictionaries[t]; t++)
        f += add_penalty(trial, t, x, t ? c * trial->recipe.kappa : c, mu, gradient);
    return f;
}

void add_named_test(const char *prefix, const char *name, GTestDataFunc test)
{
    g_autofree char *path = g_strconcat(prefix, "/", name, NULL);
    g_test_add_data_func(path, name, test);
}
