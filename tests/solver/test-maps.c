/* One check for every map: each thing that it offers or claims agrees with its forward function. */
#include "support.h"

#include "maps/circulant.h"
#include "methods/solver.h"

#include <math.h>

static const size_t SHAPES[][2] = {{1, 1}, {1, 2}, {1, 37},  {9, 1},  {2, 2},
                                   {5, 8}, {8, 7}, {13, 11}, {16, 32}};

/* Damping, twice by a half or once in whole, undoes I + AᵀA/ρ, or does more if it is rough. */
static void check_damping(Map *map, const double *x, double rho)
{
    const size_t n = map->inputs;
    g_autofree double *whole = g_new0(double, n);
    g_autofree double *half = g_new0(double, n);
    g_autofree double *back = g_new0(double, n);
    map_damp(map, (Damping){rho, 1}, x, whole);
    map_normal(map, whole, back);
    for (size_t i = 0; i < n; i++)
        back[i] = whole[i] + back[i] / rho;
    if (map->damps_roughly) {
        g_assert_cmpfloat(dot(n, whole, back), <=, (1 + 1e-10) * dot(n, whole, x));
        return;
    }
    g_assert_cmpfloat(distance(n, back, x), <, 1e-10);
    map_damp(map, (Damping){rho, 0.5}, x, half);
    map_damp(map, (Damping){rho, 0.5}, half, back);
    g_assert_cmpfloat(distance(n, back, whole), <, 1e-10);
}

static void check_map(Map *map)
{
    const size_t n = map->inputs;
    const size_t m = map->outputs;
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autofree double *x = random_vector(rand, n);
    g_autofree double *y = random_vector(rand, m);
    g_autofree double *ax = random_vector(rand, m);
    g_autofree double *back = random_vector(rand, n);
    g_autofree double *normal = random_vector(rand, n);
    map_forward(map, x, ax);
    map_adjoint(map, y, back);
    g_assert_cmpfloat(fabs(dot(m, ax, y) - dot(n, x, back)), <=,
                      1e-12 * sqrt(dot(m, ax, ax) * dot(m, y, y)) + 1e-14);
    if (map->gram > 0)
        g_assert_cmpfloat_with_epsilon(dot(n, back, back) / dot(m, y, y) / map->gram, 1, 1e-12);
    if (map->norm2 > 0)
        g_assert_cmpfloat(dot(n, back, back), <=, (1 + 1e-12) * map->norm2 * dot(m, y, y));
    map_adjoint(map, ax, back);
    map_normal(map, x, normal);
    const double rounding = 1e-12 * (1 + sqrt(dot(n, back, back)));
    for (size_t i = 0; i < n; i++)
        g_assert_cmpfloat_with_epsilon(normal[i], back[i], rounding);
    if (map->is_isometry)
        g_assert_cmpfloat(distance(n, back, x), <, 1e-12);
    for (int power = 0; map_can_damp(map) && power <= 1; power++)
        check_damping(map, x, pow(0.1, power) * fmax(1, map->norm2));
}

static Recipe varied(const char *name, const char *model, guint32 i)
{
    const size_t *shape = SHAPES[i % G_N_ELEMENTS(SHAPES)];
    const guint32 kind = i / G_N_ELEMENTS(SHAPES);
    const bool takes_coils = pdncg_operator_find(name)->domain == PDNCG_DOMAIN_FOURIER;
    return (Recipe){name,
                    model,
                    shape[0],
                    shape[1],
                    .ratio = i % 2 ? 1 : 0.4,
                    .scramble = i & 2,
                    .seed = i,
                    .channels = kind == 4 || kind == 7 ? 3 : 1,
                    .coils = takes_coils && kind >= 6 ? 3 : 0,
                    .is_complex = kind >= 5,
                    .is_weighted = i % 3 == 0,
                    .fits_offset = i % 5 == 0,
                    .chroma = 2};
}

static void test_operator(const void *name)
{
    for (guint32 i = 0; i < 8 * G_N_ELEMENTS(SHAPES); i++) {
        g_autoptr(Trial) trial = trial_new(varied(name, NULL, i));
        check_map(trial->op->map);
        check_map(trial->solver->terms.data.map);
    }
}

static void test_dictionary(const void *model)
{
    for (guint32 i = 3 * G_N_ELEMENTS(SHAPES); i < 6 * G_N_ELEMENTS(SHAPES); i++) {
        g_autoptr(Trial) trial = trial_new(varied("pixels", model, i));
        check_map(trial->solver->terms.penalties[0].map);
    }
}

static void test_threads(const void *name)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(name);
    const bool dense = info->entries == PDNCG_ENTRIES_MATRIX;
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    Recipe recipe = {name,        NULL, dense ? 23 : 261, dense ? 30 : 514, .scramble = true,
                     .team = team};
    g_autoptr(Trial) trial = trial_new(recipe);
    check_map(trial->op->map);
    if (info->domain != PDNCG_DOMAIN_FOURIER)
        return;
    g_autoptr(Trial) coils =
        trial_new((Recipe){name, NULL, 50, 61, .team = team, .coils = 7, .is_complex = true});
    check_map(coils->op->map);
}

/* Whole lines need a transform along one axis only. */
static void test_lines(void)
{
    static const int32_t ROWS[][6] = {{0, 1, 2, 6, 7, 8}, {1, 4, 7, 1, 4, 7}};
    for (size_t i = 0; i < G_N_ELEMENTS(ROWS); i++) {
        Arena arena = {0};
        check_map(map_complex_dft((MapHome){&arena}, (PdncgShape){3, 3}, ROWS[i], 6));
        arena_clear(&arena);
    }
}

static void test_even_weights(void)
{
    static const double ROOTS[] = {3, 3, 3, 3};
    Arena arena = {0};
    const MapHome home = {&arena};
    Map *blur = map_circular(home, (PdncgShape){1, 4}, ROOTS, (PdncgShape){1, 3}, 0, 1);
    Map *weighted = map_chain(home, map_diagonal(home, ROOTS, 4), blur);
    g_assert_true(weighted->damp && !weighted->damps_roughly);
    check_map(weighted);
    arena_clear(&arena);
}

static void test_diagonal(const void *name)
{
    const bool coils = g_str_equal(name, "fourier");
    g_autoptr(Trial) trial = trial_new((Recipe){name, NULL, 6, 7, .coils = coils ? 2 : 0,
                                                .is_complex = coils, .is_weighted = true});
    const double *diagonal = trial->solver->terms.data.diagonal;
    g_autofree double *unit = g_new0(double, trial->n);
    for (size_t i = 0; i < trial->n; i++) {
        unit[i] = 1;
        g_autofree double *column = trial_residual(trial, unit, NULL);
        g_assert_cmpfloat_with_epsilon(diagonal[i], dot(trial->m, column, column), 1e-12);
        unit[i] = 0;
    }
    g_assert_cmpint(trial->solver->terms.data.is_diagonal, ==, g_str_equal(name, "pixels"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_operator_info(i); i++) {
        add_named_test("/map/adjoint", pdncg_operator_info(i)->name, test_operator);
        add_named_test("/map/threads", pdncg_operator_info(i)->name, test_threads);
    }
    for (size_t i = 0; pdncg_dictionary_info(i); i++)
        add_named_test("/map/dictionary", pdncg_dictionary_info(i)->name, test_dictionary);
    for (const char *const *name =
             (const char *const[]){"pixels", "blur", "convolution", "fourier", NULL};
         *name; name++)
        add_named_test("/map/diagonal", *name, test_diagonal);
    g_test_add_func("/map/lines", test_lines);
    g_test_add_func("/map/even-weights", test_even_weights);
    return g_test_run();
}
