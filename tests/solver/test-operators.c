#include "support.h"

#include "operators/operator.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static const size_t SHAPES[][2] = {{1, 1}, {1, 2}, {1, 37},  {9, 1},  {2, 2},
                                   {5, 8}, {8, 7}, {13, 11}, {16, 32}};

static void check_adjoint(Trial *trial)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autofree double *x = random_vector(rand, trial->n);
    g_autofree double *y = random_vector(rand, trial->m);
    g_autofree double *ax = random_vector(rand, trial->m);
    g_autofree double *back = random_vector(rand, trial->n);
    g_autofree double *normal = random_vector(rand, trial->n);
    pdncg_operator_forward(trial->op, x, ax);
    pdncg_operator_adjoint(trial->op, y, back);
    g_assert_cmpfloat(fabs(dot(trial->m, ax, y) - dot(trial->n, x, back)), <=,
                      1e-12 * sqrt(dot(trial->m, ax, ax) * dot(trial->m, y, y)));
    pdncg_operator_adjoint(trial->op, ax, back);
    operator_normal(trial->op, x, normal);
    g_assert_cmpfloat(distance(trial->n, normal, back), <, 1e-12);
}

static void test_adjoint(const void *name)
{
    for (guint32 i = 0; i < 4 * G_N_ELEMENTS(SHAPES); i++) {
        g_autoptr(Trial) trial =
            trial_new((Recipe){name, NULL, SHAPES[i / 4][0], SHAPES[i / 4][1],
                               .ratio = i % 2 ? 1 : 0.4, .scramble = i & 2, .seed = i});
        check_adjoint(trial);
    }
}

static void test_threads_agree(const void *name)
{
    const bool dense = pdncg_operator_find(name)->entries == PDNCG_ENTRIES_MATRIX;
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    Recipe recipe = {name, NULL, dense ? 23 : 261, dense ? 30 : 514, .scramble = true};
    g_autoptr(Trial) alone = trial_new(recipe);
    recipe.team = team;
    g_autoptr(Trial) together = trial_new(recipe);
    g_assert_cmpfloat(distance(alone->m, together->b, alone->b), <, 1e-13);
    check_adjoint(together);
}

static double cosine(size_t k, size_t i, size_t length)
{
    return sqrt((k ? 2.0 : 1.0) / (double)length) *
           cos(G_PI * (double)(k * (2 * i + 1)) / (double)(2 * length));
}

static double blur_entry(const PdncgOperatorSpec *spec, size_t row, size_t pixel)
{
    double sum = 0;
    for (size_t r = 0; r < spec->entry_rows; r++)
        for (size_t k = 0; k < spec->entry_columns; k++)
            if ((pixel / spec->width + r) % spec->height ==
                    (row / spec->width + spec->entry_rows / 2) % spec->height &&
                (pixel + k) % spec->width == (row + spec->entry_columns / 2) % spec->width)
                sum += spec->entries[r * spec->entry_columns + k];
    return sum;
}

/* The transform's matrix, entry by entry from its definition. */
static double complex entry_of(const PdncgOperatorSpec *spec, size_t row, size_t pixel)
{
    const size_t h = spec->height;
    const size_t w = spec->width;
    const size_t down[2] = {row / w, pixel / w};
    const int sign = __builtin_parityll(row & pixel) ? -1 : 1;
    if (g_str_equal(spec->name, "dct"))
        return cosine(down[0], down[1], h) * cosine(row % w, pixel % w, w);
    if (g_str_equal(spec->name, "fourier"))
        return cexp(-2 * G_PI * I *
                    ((double)(down[0] * down[1]) / (double)h +
                     (double)(row % w * (pixel % w)) / (double)w)) /
               sqrt((double)(h * w));
    if (g_str_has_prefix(spec->name, "walsh"))
        return g_str_equal(spec->name, "walsh") ? sign : sign > 0;
    if (g_str_equal(spec->name, "blur"))
        return blur_entry(spec, row, pixel);
    if (spec->entries)
        return row / spec->entry_rows == pixel / spec->entry_columns
                   ? spec->entries[row * spec->entry_columns + pixel % spec->entry_columns]
                   : 0;
    return row == pixel;
}

static void test_definition(const void *name)
{
    const size_t each = pdncg_operator_find(name)->domain == PDNCG_DOMAIN_FOURIER ? 2 : 1;
    for (guint32 shape = 0; shape < G_N_ELEMENTS(SHAPES); shape++) {
        g_autoptr(Trial) trial = trial_new((Recipe){name, NULL, SHAPES[shape][0], SHAPES[shape][1],
                                                    .ratio = 0.8, .scramble = true, .seed = shape});
        g_autofree double *expected = g_new0(double, trial->m);
        for (size_t j = 0; j < trial->m / each; j++) {
            double complex sum = 0;
            for (size_t i = 0; i < trial->n; i++)
                sum +=
                    entry_of(&trial->spec, trial->spec.rows ? (size_t)trial->spec.rows[j] : j, i) *
                    trial->truth[trial->spec.permutation[i]];
            memcpy(expected + each * j, &sum, each * sizeof(double));
        }
        g_assert_cmpfloat(distance(trial->m, trial->b, expected), <, 1e-12);
    }
}

static void test_matrix_storages_agree(void)
{
    enum {
        M = 3,
        N = 4
    };
    const double dense[M * N] = {1, 0, -1, 0, 0, 0, 0, 0, 1, 1, 0, -1};
    const int8_t small[M * N] = {1, 0, -1, 0, 0, 0, 0, 0, 1, 1, 0, -1};
    const PdncgOperatorSpec base = {sizeof base, "matrix",        2,
                                    2,           .entry_rows = M, .entry_columns = N};
    PdncgOperatorSpec specs[] = {base, base, base};
    specs[0].entries = dense;
    specs[1].small_entries = small;
    specs[2].entries = (const double[]){1, -1, 1, 1, -1};
    specs[2].row_starts = (const int64_t[]){0, 2, 2, 5};
    specs[2].column_indices = (const int32_t[]){0, 2, 0, 1, 3};
    for (size_t i = 0; i < G_N_ELEMENTS(specs); i++) {
        g_autoptr(PdncgOperator) op = pdncg_operator_new(&specs[i], NULL, NULL);
        double out[N];
        pdncg_operator_forward(op, (const double[]){1, 2, 4, 8}, out);
        g_assert_cmpfloat(distance(M, out, (const double[]){-3, 0, -5}), ==, 0);
        operator_normal(op, (const double[]){1, 2, 4, 8}, out);
        g_assert_cmpfloat(distance(N, out, (const double[]){-8, -5, 3, 5}), ==, 0);
    }
}

static void test_least_norm(void)
{
    /* The least-norm point of x₀ + x₁ = 2, x₁ + x₂ = 4 is Aᵀ(0, 2). */
    const PdncgOperatorSpec spec = {sizeof spec,
                                    "matrix",
                                    1,
                                    3,
                                    .entry_rows = 2,
                                    .entry_columns = 3,
                                    .entries = (const double[]){1, 1, 0, 0, 1, 1}};
    g_autoptr(PdncgOperator) op = pdncg_operator_new(&spec, NULL, NULL);
    double x[3];
    g_assert_true(pdncg_least_norm(op, (const double[]){2, 4}, 50, x, NULL));
    g_assert_cmpfloat(distance(3, x, (const double[]){0, 2, 2}), <, 1e-12);
}

static void test_bad_specs(void)
{
    const size_t size = sizeof(PdncgOperatorSpec);
    const struct {
        PdncgOperatorSpec spec;
        const char *message;
    } cases[] = {
        {{0, "dct", 2, 2}, "`size`"},
        {{size, "radon", 2, 2}, "radon"},
        {{size, "dct", 0, 2}, "empty"},
        {{size, "dct", SIZE_MAX, 2}, "limit"},
        {{size, "walsh", 3, 2}, "power of two"},
        {{size, "dct", 2, 2, (const int32_t[]){1, 4}, 2}, "rows[1] is 4"},
        {{size, "dct", 2, 2, (const int32_t[]){1}, 0}, "no readings"},
        {{size, "dct", 1, 2, .permutation = (const int32_t[]){1, 1}}, "twice"},
        {{size, "matrix", 2, 2, .entry_rows = 1, .entry_columns = 3}, "3 columns"},
        {{size, "blur", 2, 2, .entry_rows = 1, .entry_columns = 2,
          .entries = (const double[]){1, NAN}},
         "entry 1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        PdncgError error;
        g_assert_null(pdncg_operator_new(&cases[i].spec, NULL, &error));
        g_assert_nonnull(strstr(error.message, cases[i].message));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_operator_info(i); i++) {
        add_named_test("/operator/adjoint", pdncg_operator_info(i)->name, test_adjoint);
        add_named_test("/operator/definition", pdncg_operator_info(i)->name, test_definition);
        add_named_test("/operator/threads", pdncg_operator_info(i)->name, test_threads_agree);
    }
    g_test_add_func("/operator/matrix-storages", test_matrix_storages_agree);
    g_test_add_func("/operator/least-norm", test_least_norm);
    g_test_add_func("/operator/bad-specs", test_bad_specs);
    return g_test_run();
}
