/* What the panes show of problems with several planes, against sums worked out here. */
#include "app/inspect/layers.h"
#include "app/inspect/penalty.h"
#include "app/inspect/run-picture.h"
#include "app/solving/engine.h"
#include "tests/app/support/helpers.h"

#include <math.h>

enum {
    HEIGHT = 5,
    WIDTH = 7,
    PIXELS = HEIGHT * WIDTH
};

/* Every pixel of every plane is read as 0. */
static Problem *blank_problem(size_t channels, bool is_complex)
{
    Problem *problem = problem_new("pixels", HEIGHT, WIDTH, false);
    problem->spec.channels = channels;
    problem->spec.is_complex = is_complex;
    problem->m = problem_unknowns(problem);
    problem->b = g_new0(double, problem->m);
    return problem;
}

static Iterate *random_iterate(const Problem *problem)
{
    Iterate *iterate = iterate_new();
    iterate->row.mu = 0.01;
    iterate->x = g_new(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        iterate->x[i] = g_test_rand_double_range(-1, 1);
    return iterate;
}

static Settings with_model(const char *model)
{
    Settings settings = settings_defaults();
    settings.model = model;
    return settings;
}

static void test_pictures(void)
{
    g_autoptr(Problem) colour = blank_problem(3, false), phased = blank_problem(1, true),
                       bands = blank_problem(5, false);
    g_autoptr(Iterate) iterate = random_iterate(bands);
    g_autoptr(Field) rgb = field_of_iterate(colour, iterate),
                     magnitude = field_of_iterate(phased, iterate),
                     mosaic = field_of_iterate(bands, iterate);
    const double *x = iterate->x;
    g_assert_cmpuint(rgb->planes, ==, 3);
    g_assert_true(rgb->values == x);
    g_assert_cmpuint(field_count(magnitude), ==, PIXELS);
    for (size_t i = 0; i < PIXELS; i++)
        g_assert_cmpfloat_with_epsilon(magnitude->values[i], hypot(x[i], x[PIXELS + i]), 1e-12);
    /* Three above two. */
    g_assert_cmpuint(field_count(mosaic), ==, (size_t)6 * PIXELS);
    g_assert_cmpfloat(mosaic->values[HEIGHT * mosaic->width + WIDTH], ==, x[(size_t)4 * PIXELS]);
    g_assert_true(isnan(mosaic->values[(size_t)6 * PIXELS - 1]));
}

static void test_flat_picture(void)
{
    g_autoptr(Problem) grey = blank_problem(1, false);
    g_autoptr(Iterate) iterate = random_iterate(grey);
    for (size_t i = 0; i < PIXELS; i++)
        iterate->x[i] = 4 + 1e-7 * iterate->x[i];
    g_autoptr(Field) field = field_of_iterate(grey, iterate);
    g_assert_cmpfloat(2e-7 / (field->high - field->low), <, 1.0 / 256);
}

static void test_residual(void)
{
    g_autoptr(Problem) colour = blank_problem(3, false), phased = blank_problem(1, true);
    g_autoptr(Iterate) iterate = random_iterate(colour);
    Settings used = with_model("itv");
    g_autoptr(Field) moduli = layer_compute(LAYER_RESIDUAL, phased, &used, iterate);
    used.fits_offset = true;
    g_autoptr(Field) centred = layer_compute(LAYER_RESIDUAL, colour, &used, iterate);
    const double *x = iterate->x;
    double mean = 0;
    for (size_t i = 0; i < (size_t)3 * PIXELS; i++)
        mean += x[i] / (3 * PIXELS);
    for (size_t i = 0; i < (size_t)3 * PIXELS; i++)
        g_assert_cmpfloat_with_epsilon(centred->values[i], x[i] - mean, 1e-12);
    for (size_t i = 0; i < PIXELS; i++)
        g_assert_cmpfloat_with_epsilon(moduli->values[i], hypot(x[i], x[PIXELS + i]), 1e-12);
}

/* One step from black to red: (1, 0, 0) becomes (5, −1, −1)/3 at a chroma of 2, of length √3. */
static void test_colour_penalty(void)
{
    g_autoptr(Problem) colour = blank_problem(3, false);
    double x[3 * PIXELS] = {0};
    for (size_t i = 0; i < PIXELS; i++)
        x[i] = i % WIDTH > 2;
    const Settings single = with_model("itv"), sum = with_model("itv+itv:0.5");
    g_assert_cmpfloat_with_epsilon(penalty_total(colour, &single, x), HEIGHT * sqrt(3), 1e-12);
    g_assert_cmpfloat_with_epsilon(penalty_total(colour, &sum, x), 1.5 * HEIGHT * sqrt(3), 1e-12);
}

static void test_short_dual(void)
{
    g_autoptr(Problem) grey = blank_problem(1, false);
    g_autoptr(Iterate) iterate = random_iterate(grey);
    const Settings used = with_model("itv");
    for (size_t count = (size_t)2 * PIXELS - 1; count <= (size_t)2 * PIXELS; count++) {
        g_free(iterate->g);
        iterate->g = g_new0(float, count);
        iterate->dual_count = count;
        g_autoptr(Field) field = layer_compute(LAYER_DUAL, grey, &used, iterate);
        g_assert_cmpint(field != NULL, ==, count == (size_t)2 * PIXELS);
    }
}

static void test_pixel_shape(void)
{
    g_autoptr(Source) source = random_original(4, 8);
    g_autoptr(Problem) problem = must_sample(source, "ratio=1");
    problem->spacing = (Spacing){6, 3, true};
    const Settings settings = settings_from("c=0.01");
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) run = engine_solve(engine, problem, &settings, false, NULL);
    g_autoptr(Field) result = field_of_result(run), truth = field_of_truth(problem),
                     difference = field_new_difference(result, truth),
                     small = run_thumbnail(run, 16);
    g_assert_true(result->aspect == 2 && difference->aspect == 2);
    g_assert_true(small->height == 16 && small->width == 16 && small->aspect == 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/layers/pictures", test_pictures);
    g_test_add_func("/layers/flat-picture", test_flat_picture);
    g_test_add_func("/layers/residual", test_residual);
    g_test_add_func("/layers/colour-penalty", test_colour_penalty);
    g_test_add_func("/layers/short-dual", test_short_dual);
    g_test_add_func("/layers/pixel-shape", test_pixel_shape);
    return g_test_run();
}
