#include "support.h"

#include "operators/operator.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static const size_t SHAPES[][2] = {{1, 1}, {1, 2}, {1, 37},  {9, 1},  {2, 2},
                                   {5, 8}, {8, 7}, {13, 11}, {16, 32}};

static void test_threads_agree(const void *name)
{
    const bool dense = pdncg_operator_find(name)->entries == PDNCG_ENTRIES_MATRIX;
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    Recipe recipe = {name, NULL, dense ? 23 : 261, dense ? 30 : 514, .scramble = true};
    g_autoptr(Trial) alone = trial_new(recipe);
    recipe.team = team;
    g_autoptr(Trial) together = trial_new(recipe);
    g_assert_cmpfloat(distance(alone->m, together->b, alone->b), <, 1e-13);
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

static double convolution_entry(const PdncgOperatorSpec *spec, size_t row, size_t pixel)
{
    const size_t across = spec->width + 1 - spec->entry_columns;
    const size_t r = row / across + spec->entry_rows - 1 - pixel / spec->width;
    const size_t k = row % across + spec->entry_columns - 1 - pixel % spec->width;
    return r < spec->entry_rows && k < spec->entry_columns
               ? spec->entries[r * spec->entry_columns + k]
               : 0;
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
    if (g_str_equal(spec->name, "convolution"))
        return convolution_entry(spec, row, pixel);
    if (spec->entries)
        return row / spec->entry_rows == pixel / spec->entry_columns
                   ? spec->entries[row * spec->entry_columns + pixel % spec->entry_columns]
                   : 0;
    return row == pixel;
}

static double complex reading_of(const Trial *trial, size_t channel, size_t coil, size_t j)
{
    const PdncgOperatorSpec *spec = &trial->spec;
    const size_t n = trial->pixels;
    const double *x = trial->truth + channel * n * (spec->is_complex ? 2 : 1);
    double complex sum = 0;
    for (size_t i = 0; i < n; i++) {
        const size_t pixel = (size_t)spec->permutation[i];
        const double *s = spec->coils ? spec->sensitivities + 2 * (coil * n + pixel) : NULL;
        sum += entry_of(spec, spec->rows ? (size_t)spec->rows[j] : j, i) *
               (x[pixel] + (spec->is_complex ? I * x[n + pixel] : 0)) * (s ? s[0] + I * s[1] : 1);
    }
    return sum;
}

static void test_definition(const void *name)
{
    const bool takes_coils = pdncg_operator_find(name)->domain == PDNCG_DOMAIN_FOURIER;
    for (guint32 i = 0; i < 3 * G_N_ELEMENTS(SHAPES); i++) {
        const size_t channels = i % 3 ? 2 : 1;
        const size_t coils = takes_coils && i % 3 == 2 && i % 2 ? 3 : 0;
        g_autoptr(Trial) trial = trial_new((Recipe){
            name, NULL, SHAPES[i / 3][0], SHAPES[i / 3][1], .ratio = 0.8, .scramble = true,
            .seed = i / 3, .channels = channels, .coils = coils, .is_complex = i % 3 == 2});
        const size_t runs = channels * MAX(coils, 1);
        const size_t each = trial->m / trial->reading_size / runs;
        g_autofree double *expected = g_new0(double, trial->m);
        for (size_t j = 0; j < runs * each; j++) {
            const double complex sum =
                reading_of(trial, j / each / MAX(coils, 1), j / each % MAX(coils, 1), j % each);
            memcpy(expected + trial->reading_size * j, &sum, trial->reading_size * sizeof(double));
        }
        g_assert_cmpfloat(distance(trial->m, trial->b, expected), <, 1e-12);
    }
}

/* (1 + 2i)(5 + 7i) + (3 + 4i)(6 + 8i) */
/* Every radix of the complex transform, along rows and down columns, and a prime beyond them. */
static void test_complex_lengths(void)
{
    static const size_t LENGTHS[] = {2, 3, 8, 15, 28, 46, 64, 77, 127, 131, 230, 262};
    for (guint32 i = 0; i < 2 * G_N_ELEMENTS(LENGTHS); i++) {
        const size_t length = LENGTHS[i / 2];
        g_autoptr(Trial) trial =
            trial_new((Recipe){"fourier", NULL, i % 2 ? length : 5, i % 2 ? 5 : length,
                               .ratio = 0.2, .scramble = true, .seed = i, .is_complex = true});
        g_autofree double *expected = g_new(double, trial->m), *back = g_new(double, trial->n);
        for (size_t j = 0; j < trial->m / 2; j++)
            memcpy(expected + 2 * j, &(double complex){reading_of(trial, 0, 0, j)},
                   sizeof(double complex));
        g_assert_cmpfloat(distance(trial->m, trial->b, expected), <, 1e-11);
        pdncg_operator_adjoint(trial->op, expected, back);
        g_assert_cmpfloat_with_epsilon(
            dot(trial->n, back, trial->truth) / dot(trial->m, expected, expected), 1, 1e-11);
    }
}

static void test_complex_rows(void)
{
    const PdncgOperatorSpec spec = {sizeof spec,
                                    "matrix",
                                    1,
                                    2,
                                    .entry_rows = 2,
                                    .entry_columns = 2,
                                    .entries = (const double[]){1, 3, 2, 4},
                                    .is_complex = true,
                                    .has_complex_rows = true};
    g_autoptr(PdncgOperator) op = pdncg_operator_new(&spec, NULL, NULL);
    double out[2];
    g_assert_cmpuint(pdncg_operator_readings(op), ==, 2);
    pdncg_operator_forward(op, (const double[]){5, 6, 7, 8}, out);
    g_assert_cmpfloat(distance(2, out, (const double[]){-23, 65}), ==, 0);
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
        map_normal(op->map, (const double[]){1, 2, 4, 8}, out);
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
        {{size, "sonar", 2, 2}, "sonar"},
        {{size, "dct", 0, 2}, "empty"},
        {{size, "dct", SIZE_MAX, 2}, "limit"},
        {{size, "walsh", 3, 2}, "power of two"},
        {{size, "dct", 2, 2, (const int32_t[]){1, 4}, 2}, "rows[1] is 4"},
        {{size, "dct", 2, 2, (const int32_t[]){1}, 0}, "no readings"},
        {{size, "dct", 1, 2, .permutation = (const int32_t[]){1, 1}}, "twice"},
        {{size, "matrix", 2, 2, .entry_rows = 1, .entry_columns = 3}, "3 columns"},
        {{size, "convolution", 2, 2, .entry_rows = 1, .entry_columns = 3}, "larger than"},
        {{size, "dct", 1, 1, .sensitivities = (const double[]){1, 0}, .coils = 1}, "no coil"},
        {{size, "dct", 1, 1, .channels = 1000}, "1000 channels"},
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
    static const char *const DEFINED[] = {"dct",  "fourier", "walsh",  "walsh01",    "pixels",
                                          "blur", "matrix",  "blocks", "convolution"};
    for (size_t i = 0; i < G_N_ELEMENTS(DEFINED); i++)
        add_named_test("/operator/definition", DEFINED[i], test_definition);
    for (size_t i = 0; pdncg_operator_info(i); i++)
        add_named_test("/operator/threads", pdncg_operator_info(i)->name, test_threads_agree);
    g_test_add_func("/operator/complex-lengths", test_complex_lengths);
    g_test_add_func("/operator/complex-rows", test_complex_rows);
    g_test_add_func("/operator/matrix-storages", test_matrix_storages_agree);
    g_test_add_func("/operator/least-norm", test_least_norm);
    g_test_add_func("/operator/bad-specs", test_bad_specs);
    return g_test_run();
}
