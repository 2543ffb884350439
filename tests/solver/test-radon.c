/* The projector against closed forms. test-maps.c checks its adjoint too. */
#include "support.h"

#include <math.h>
#include <string.h>

enum {
    HEIGHT = 70,
    WIDTH = 81,
    DETECTORS = 101,
};
static const double ANGLES[] = {0, 17, 45, 60, 90, 118, 135, 180, 211, 270, 315, -33, 400};
static const double BLOB_X = 11.3, BLOB_Y = -7.6, BLOB_SIGMA = 5;

static PdncgOperatorSpec scan(double source_in_pixels)
{
    const double pitch = source_in_pixels > 0 ? 300 / source_in_pixels : 0;
    return (PdncgOperatorSpec){sizeof(PdncgOperatorSpec),
                               "radon",
                               HEIGHT,
                               WIDTH,
                               .angles = ANGLES,
                               .views = G_N_ELEMENTS(ANGLES),
                               .detectors = DETECTORS,
                               .centre = 47.25,
                               .fan = {pitch > 0 ? 110 : 0, pitch > 0 ? 300 : 0, pitch}};
}

static double blob(double distance)
{
    return exp(-distance * distance / (2 * BLOB_SIGMA * BLOB_SIGMA));
}

/* From the blob's middle to the ray, found in the scanner's own unit. */
static double miss(const PdncgOperatorSpec *spec, size_t view, size_t detector)
{
    const double c = cos(ANGLES[view] * G_PI / 180), s = sin(ANGLES[view] * G_PI / 180);
    const double t = (double)detector - spec->centre, *fan = spec->fan;
    if (fan[0] == 0)
        return BLOB_X * c + BLOB_Y * s - t;
    const double pixel = fan[2] * fan[0] / fan[1];
    const double dx = -fan[1] * s + t * fan[2] * c, dy = fan[1] * c + t * fan[2] * s;
    return ((BLOB_X * pixel - fan[0] * s) * dy - (BLOB_Y * pixel + fan[0] * c) * dx) /
           hypot(dx, dy) / pixel;
}

static void test_gaussian_blob(void)
{
    double x[HEIGHT * WIDTH], b[G_N_ELEMENTS(ANGLES) * DETECTORS];
    for (size_t r = 0; r < HEIGHT; r++)
        for (size_t k = 0; k < WIDTH; k++)
            x[r * WIDTH + k] = blob(hypot((double)k - (WIDTH - 1) / 2.0 - BLOB_X,
                                          (HEIGHT - 1) / 2.0 - (double)r - BLOB_Y));
    static const double sources[] = {0, 900, 120, 56};
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        const PdncgOperatorSpec spec = scan(sources[i]);
        g_autoptr(PdncgOperator) op = pdncg_operator_new(&spec, NULL, NULL);
        pdncg_operator_forward(op, x, b);
        /* Linear interpolation errs by at most f″/8, which is 1/(8σ²) of the peak. */
        const double peak = sqrt(2 * G_PI) * BLOB_SIGMA;
        for (size_t j = 0; j < G_N_ELEMENTS(b); j++)
            g_assert_cmpfloat_with_epsilon(b[j] / peak,
                                           blob(miss(&spec, j / DETECTORS, j % DETECTORS)), 0.0051);
    }
}

static void test_square_views_are_sums(void)
{
    const PdncgOperatorSpec spec = {
        sizeof spec,   "radon",       2, 2, .views = 3, .angles = (const double[]){0, 90, 180},
        .centre = 0.5, .detectors = 2};
    g_autoptr(PdncgOperator) op = pdncg_operator_new(&spec, NULL, NULL);
    double b[6];
    pdncg_operator_forward(op, (const double[]){1, 2, 4, 8}, b);
    g_assert_cmpfloat(distance(6, b, (const double[]){5, 10, 12, 3, 10, 5}), <, 1e-14);
}

/* Near sources and far detectors take every path through the kernels. */
static void test_transpose(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    for (int round = 0; round < 40; round++) {
        PdncgOperatorSpec spec = scan(round % 4 ? log_uniform(rand, 55, 400) : 0);
        spec.detectors = (size_t)g_rand_int_range(rand, 1, 600);
        spec.centre = g_rand_double_range(rand, -10, (double)spec.detectors + 10);
        g_autoptr(PdncgOperator) op = pdncg_operator_new(&spec, team, NULL);
        const size_t n = (size_t)HEIGHT * WIDTH, m = pdncg_operator_readings(op);
        g_autofree double *x = random_vector(rand, n), *y = random_vector(rand, m);
        g_autofree double *ax = g_new(double, m), *back = g_new(double, n);
        pdncg_operator_adjoint(op, y, back);
        pdncg_operator_forward(op, x, ax);
        g_assert_cmpfloat_with_epsilon(dot(m, ax, y), dot(n, x, back), 1e-9);
    }
}

static void assert_refused(PdncgOperatorSpec spec, const char *message)
{
    PdncgError error;
    g_assert_null(pdncg_operator_new(&spec, NULL, &error));
    g_assert_nonnull(strstr(error.message, message));
}

static void test_bad_geometry(void)
{
    PdncgOperatorSpec specs[] = {scan(0), scan(0), scan(0), scan(0), scan(900)};
    specs[0].angles = NULL;
    specs[1].detectors = SIZE_MAX;
    specs[2].centre = NAN;
    specs[3].views = 1;
    specs[3].angles = (const double[]){INFINITY};
    specs[4].fan[0] = 301;
    static const char *const messages[] = {"needs angles", "rays", "centre", "angle 0", "nearer"};
    for (size_t i = 0; i < G_N_ELEMENTS(specs); i++)
        assert_refused(specs[i], messages[i]);
    assert_refused(scan(50), "through the picture");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/radon/gaussian-blob", test_gaussian_blob);
    g_test_add_func("/radon/square-views", test_square_views_are_sums);
    g_test_add_func("/radon/transpose", test_transpose);
    g_test_add_func("/radon/bad-geometry", test_bad_geometry);
    return g_test_run();
}
