/* Scans of a few discs, whose line integrals are known in closed form. */
#include "app/ct/axis.h"
#include "app/problem/baseline.h"
#include "app/problem/scan.h"
#include "app/problem/set.h"
#include "app/simulate/sampling.h"
#include "app/solving/engine.h"
#include "tests/app/support/entries.h"
#include "tests/app/support/helpers.h"

#include <hdf5.h>
#include <math.h>

enum {
    DETECTORS = 96,
    VIEWS = 60,
    RAYS = VIEWS * DETECTORS,
};
static const double CENTRE = 44.3;

/* In widths of the detector: x, y and the radius; and the attenuation across one width. */
static const double DISCS[][4] = {
    {0.02, -0.01, 0.36, 1}, {0.15, 0.12, 0.09, 2}, {-0.17, 0.05, 0.06, 3}, {0, -0.2, 0.08, -0.6}};

/* `source` is its distance in widths of the detector, or 0. */
static Sinogram *scan_discs(size_t views, size_t detectors, double step, double centre,
                            double source)
{
    const double width = (double)detectors;
    Sinogram *scan = sinogram_new(views, detectors, g_new0(double, views *detectors));
    sinogram_space_angles(scan, 0, step);
    scan->centre = centre;
    if (source > 0)
        memcpy(scan->fan, (double[]){100, 300, 300 / (source * width)}, sizeof scan->fan);
    for (size_t i = 0; i < 4 * views * detectors; i++) {
        const size_t view = i / 4 / detectors;
        const double t = ((double)(i % (4 * detectors)) / 4 - 0.375 - centre) / width;
        const double tilt = source > 0 ? atan(t / source) : 0;
        const double normal = scan->angles[view] * G_PI / 180 - tilt;
        for (size_t k = 0; k < G_N_ELEMENTS(DISCS); k++) {
            const double *disc = DISCS[k];
            const double miss = disc[0] * cos(normal) + disc[1] * sin(normal) - t * cos(tilt);
            scan->values[i / 4] += disc[3] * sqrt(fmax(0, disc[2] * disc[2] - miss * miss)) / 2;
        }
    }
    return scan;
}

static Sinogram *half_turn(void)
{
    return scan_discs(VIEWS, DETECTORS, 3, CENTRE, 0);
}

static void add_noise(Sinogram *scan, double size)
{
    g_autofree double *noise = random_values(sinogram_count(scan), 1);
    for (size_t i = 0; i < sinogram_count(scan); i++)
        scan->values[i] += size * noise[i];
}

static void put_sinogram(const char *path, const Sinogram *scan)
{
    put_npz(path, (Entry[]){{"s", REALS(scan->values, scan->views, scan->detectors)}, {0}});
}

/* In the middle of each disc, which no other but the first covers. */
static void assert_shows_discs(const Problem *problem)
{
    g_autofree double *x = problem_baseline(problem)->estimate(problem, NULL);
    const size_t side = problem->spec.width;
    const double width = (double)side, middle = (width - 1) / 2;
    for (size_t k = 0; k < G_N_ELEMENTS(DISCS); k++) {
        const size_t row = (size_t)round(middle - DISCS[k][1] * width),
                     column = (size_t)round(middle + DISCS[k][0] * width);
        double mean = 0;
        for (size_t i = 0; i < 9; i++)
            mean += x[(row - 1 + i / 3) * side + column - 1 + i % 3] / 9;
        g_assert_cmpfloat_with_epsilon(mean * width, DISCS[k][3] + (k > 0), 0.08);
    }
}

static void test_back_projection(void)
{
    static const double scans[][3] = {{90, 2, 0},    {121, 3, 0},   {100, -2.5, 0},
                                      {120, 3, 1.5}, {115, 2, 1.5}, {150, -2, 3}};
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        g_autoptr(Sinogram) scan =
            scan_discs((size_t)scans[i][0], DETECTORS, scans[i][1], CENTRE, scans[i][2]);
        g_autoptr(Problem) problem = problem_from_sinogram(scan, NULL);
        assert_shows_discs(problem);
    }
}

static void test_axis(void)
{
    /* Views, the step between them, and the source's distance. */
    static const double scans[][3] = {{180, 1, 0}, {20, 9, 0},    {19, 10, 0},   {40, 3, 0},
                                      {45, 8, 0},  {120, 3, 1.5}, {110, 2, 1.5}, {90, -2, 2}};
    static const double centres[] = {139.4, 150, 171.75};
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        const double centre = centres[i % 3];
        g_autoptr(Sinogram) scan =
            scan_discs((size_t)scans[i][0], 310, scans[i][1], centre, scans[i][2]);
        add_noise(scan, 0.01);
        scan->centre = 0;
        g_test_message("scan %zu: %g for %g", i, axis_find(scan).centre, centre);
        g_assert_cmpfloat_with_epsilon(axis_find(scan).centre, centre, 0.3);
    }
}

static void test_axis_of_wide_object(void)
{
    g_autoptr(Sinogram) whole = scan_discs(180, 300, 1, 150, 0);
    g_autoptr(Sinogram) cut = sinogram_new(180, 150, g_new(double, (size_t)180 * 150));
    for (size_t view = 0; view < cut->views; view++)
        memcpy(sinogram_view(cut, view), sinogram_view(whole, view) + 85, 150 * sizeof(double));
    g_assert_cmpfloat_with_epsilon(axis_find(cut).centre, 65, 0.3);
}

static void test_angles_are_guessed(void)
{
    static const double scans[][3] = {{60, 3, 0}, {61, 3, 0},   {90, 4, 0},   {45, 8, 0},
                                      {91, 4, 0}, {90, 4, 1.5}, {90, -4, 1.5}};
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        g_autoptr(Sinogram) scan =
            scan_discs((size_t)scans[i][0], DETECTORS, scans[i][1], CENTRE, scans[i][2]);
        add_noise(scan, 0.003);
        angles_guess(scan);
        g_test_message("scan %zu", i);
        g_assert_cmpfloat_with_epsilon(scan->angles[1], scans[i][1], 1e-9);
    }
}

static void assert_is_half_turn(const Problem *problem, double tolerance)
{
    g_autoptr(Sinogram) expected = half_turn(), found = problem_sinogram(problem, problem->b, 0);
    g_assert_cmpuint(found->views, ==, VIEWS);
    g_assert_cmpuint(found->detectors, ==, DETECTORS);
    assert_near(found->angles, expected->angles, VIEWS, 1e-9);
    g_assert_cmpfloat_with_epsilon(found->centre, CENTRE, 0.2);
    for (size_t i = 0; i < RAYS; i++)
        if (!isnan(found->values[i]))
            g_assert_cmpfloat_with_epsilon(found->values[i], expected->values[i], tolerance);
    g_assert_cmpuint(problem->warnings->len, ==, 0);
}

static void test_orientations_and_units(void)
{
    for (int way = 0; way < 4; way++) {
        g_autoptr(Sinogram) scan = half_turn();
        for (size_t i = 0; i < RAYS; i++)
            scan->values[i] = way & 1 ? 5000 * exp(-scan->values[i]) : scan->values[i] + 0.03;
        g_autoptr(Sinogram) turned = sinogram_transposed(scan);
        put_sinogram("s.npz", way & 2 ? turned : scan);
        g_autoptr(Problem) problem = must_import("s.npz", "--as sinogram");
        assert_is_half_turn(problem, 1e-9);
        g_assert_cmpuint(problem->m, ==, RAYS);
        g_assert_true(has_notice(problem->notices, way & 1 ? "taken as counts" : "Air reads 0.03"));
        g_assert_true(has_notice(problem->notices, "0° to 177°"));
    }
}

static void test_dead_readings(void)
{
    for (int as_counts = 0; as_counts < 2; as_counts++) {
        g_autoptr(Sinogram) scan = half_turn();
        for (size_t i = 0; i < RAYS; i++) {
            const bool is_dead = i % DETECTORS == 30 || i / DETECTORS == 7 || i == 50;
            scan->values[i] = is_dead     ? 0
                              : as_counts ? 900 * exp(-scan->values[i])
                                          : scan->values[i];
        }
        scan->values[DETECTORS + 40] = NAN;
        put_sinogram("s.npz", scan);
        g_autoptr(Problem) problem = must_import("s.npz", "--angles 0:177");
        g_assert_cmpuint(problem->m, ==, RAYS - (VIEWS + DETECTORS + 1));
        g_assert_true(has_notice(problem->notices, "157 readings of 5760 are dead"));
        assert_is_half_turn(problem, 1e-9);
    }
}

static void put_dataset(hid_t file, const char *name, int rank, const hsize_t *dims,
                        const double *values)
{
    const hid_t space = H5Screate_simple(rank, dims, NULL);
    const hid_t set =
        H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    g_assert_cmpint(H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), >=, 0);
    H5Dclose(set);
    H5Sclose(space);
}

/* Three slices, of which the first and last attenuate half as much. Each pixel has its own gain. */
static void put_exchange(const char *path, double angle_unit, size_t angles)
{
    enum {
        FRAME = 3 * DETECTORS
    };
    g_autoptr(Sinogram) scan = half_turn();
    g_autofree double *gains = random_values(FRAME, 2), *data = g_new(double, (size_t)VIEWS *FRAME);
    double white[2 * FRAME], dark[FRAME], theta[VIEWS];
    for (size_t i = 0; i < FRAME; i++) {
        dark[i] = 100 + (double)(i % 7);
        const double beam = 3000 + 1000 * gains[i];
        white[i] = dark[i] + beam - 20;
        white[FRAME + i] = dark[i] + beam + 20;
        for (size_t view = 0; view < VIEWS; view++)
            data[view * FRAME + i] =
                dark[i] + beam * exp(-sinogram_view(scan, view)[i % DETECTORS] /
                                     (i / DETECTORS == 1 ? 1 : 2));
    }
    for (size_t view = 0; view < VIEWS; view++)
        theta[view] = scan->angles[view] * angle_unit;
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    H5Gclose(H5Gcreate2(file, "exchange", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    put_dataset(file, "exchange/data", 3, (hsize_t[]){VIEWS, 3, DETECTORS}, data);
    put_dataset(file, "exchange/data_white", 3, (hsize_t[]){2, 3, DETECTORS}, white);
    put_dataset(file, "exchange/data_dark", 3, (hsize_t[]){1, 3, DETECTORS}, dark);
    put_dataset(file, "exchange/theta", 1, (hsize_t[]){angles}, theta);
    H5Fclose(file);
    put_npz("parts.npz", (Entry[]){{"data", REALS(data, VIEWS, 3, DETECTORS)},
                                   {"flat", REALS(white, 2, 3, DETECTORS)},
                                   {"dark", REALS(dark, 3, DETECTORS)},
                                   {0}});
}

static void test_data_exchange(void)
{
    put_exchange("degrees.h5", 1, VIEWS);
    put_exchange("radians.h5", G_PI / 180, VIEWS);
    g_autoptr(Source) source = must_open("degrees.h5", "");
    g_autoptr(Problem) radians = must_import("radians.h5", "");
    g_autoptr(Problem) parts = must_import("parts.npz", "--data :data --flat :flat --dark :dark");
    assert_is_half_turn(source->content, 1e-12);
    assert_is_half_turn(radians, 1e-12);
    assert_is_half_turn(parts, 1e-12);
    g_assert_true(has_notice(radians->notices, "radians"));
    g_autoptr(Source) other = source_open_slice(source, 2, NULL, NULL);
    g_assert_cmpfloat(other->content->spec.centre, ==, source->content->spec.centre);
    g_assert_cmpfloat_with_epsilon(2 * other->content->b[50], source->content->b[50], 1e-12);
    const hid_t file = H5Fopen("radians.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    H5Lmove(file, "exchange/theta", file, "rotation", H5P_DEFAULT, H5P_DEFAULT);
    H5Lcreate_soft("/rotation", file, "exchange/theta", H5P_DEFAULT, H5P_DEFAULT);
    H5Fclose(file);
    g_autoptr(Problem) linked = must_import("radians.h5", "");
    g_assert_true(has_notice(linked->notices, "taken as radians"));
    put_exchange("short.h5", 1, VIEWS - 1);
    assert_refused("short.h5", "", APP_ERROR_INPUT, "there are 59 angles");
}

static void test_stack_of_sinograms(void)
{
    g_autoptr(Sinogram) scan = half_turn();
    g_autofree double *stack = g_new(double, (size_t)5 * RAYS);
    for (size_t i = 0; i < (size_t)5 * RAYS; i++) {
        const size_t slice = i / RAYS;
        stack[i] = scan->values[i % RAYS] * (0.8 + 0.1 * (double)slice);
    }
    put_npz("stack.npz", (Entry[]){{"s", REALS(stack, 5, VIEWS, DETECTORS)}, {0}});
    g_autoptr(Problem) problem = must_import("stack.npz", "--as sinogram");
    assert_is_half_turn(problem, 1e-12);
}

static void test_binned_and_thinned_fan(void)
{
    g_autoptr(Sinogram) scan = scan_discs(240, 3 * DETECTORS + 1, 1.5, 137.2, 1.5);
    put_sinogram("fan.npz", scan);
    g_autofree char *flags =
        g_strdup_printf("--fan 100:300:%s --bin 3 --views 120", number_text(scan->fan[2], 0).text);
    g_autoptr(Problem) problem = must_import("fan.npz", flags);
    g_assert_cmpuint(problem->m, ==, (size_t)120 * DETECTORS);
    g_assert_cmpfloat_with_epsilon(problem->spec.angles[119], 357, 1e-9);
    g_assert_cmpfloat_with_epsilon(problem->spec.centre, (137.2 - 1) / 3, 0.05);
    g_assert_true(has_notice(problem->notices, "last 1 detector"));
    assert_shows_discs(problem);

    g_assert_true(set_write("set.npz", problem, NULL));
    g_autoptr(Problem) again = must_import("set.npz", "");
    g_autofree char *before = problem_checksum(problem), *after = problem_checksum(again);
    g_assert_cmpstr(before, ==, after);

    g_autofree char *backwards = g_strconcat(flags, " --angles 0:-358.5", NULL);
    g_autoptr(Problem) wrong = must_import("fan.npz", backwards);
    g_assert_cmpuint(wrong->warnings->len, ==, 1);
    g_assert_cmpstr(((const Warning *)wrong->warnings->pdata[0])->import_flags[1], ==, "0:358.5");
}

static void assert_warns(const Sinogram *scan, const char *flags, const char *words)
{
    put_sinogram("s.npz", scan);
    g_autoptr(Problem) problem = must_import("s.npz", flags);
    g_assert_cmpuint(problem->warnings->len, ==, 1);
    g_assert_nonnull(strstr(((const Warning *)problem->warnings->pdata[0])->text, words));
}

static void test_wrong_angles_are_noticed(void)
{
    g_autoptr(Sinogram) scan = half_turn(), shorter = scan_discs(VIEWS, DETECTORS, 2, CENTRE, 0),
                        longer = scan_discs(VIEWS, DETECTORS, 3.5, CENTRE, 0);
    assert_warns(scan, "--angles 0:354", "do not agree");
    assert_warns(scan, "--angles 0:3.09", "radians");
    assert_warns(shorter, "--as sinogram", "half a turn");
    assert_warns(longer, "--as sinogram", "half a turn");
}

static void test_counts_below_zero(void)
{
    g_autoptr(Sinogram) scan = half_turn();
    for (size_t i = 0; i < RAYS; i++)
        scan->values[i] = 1000 * exp(-scan->values[i]) - 450;
    assert_warns(scan, "--as sinogram", "--counts yes");
}

static void test_angles_beside_the_data(void)
{
    g_autoptr(Sinogram) scan = scan_discs(VIEWS, DETECTORS, -3, CENTRE, 0);
    put_npz("s.npz", (Entry[]){{"s", REALS(scan->values, VIEWS, DETECTORS)},
                               {"angle", REALS(scan->angles, 7)},
                               {"Theta", REALS(scan->angles, VIEWS)},
                               {0}});
    g_autoptr(Problem) problem = must_import("s.npz", "--as sinogram");
    assert_near(problem->spec.angles, scan->angles, VIEWS, 1e-12);
}

/* The detectors are so coarse that opposite rays agree no better with the right step. */
static void test_whole_turn_with_both_ends(void)
{
    g_autoptr(Sinogram) scan = scan_discs(181, 32, 2, 15.25, 0);
    angles_guess(scan);
    g_assert_cmpfloat_with_epsilon(scan->angles[1], 2, 1e-9);
}

static double distance_to_discs(const double *x)
{
    double squares = 0;
    for (size_t i = 0; i < (size_t)DETECTORS * DETECTORS; i++) {
        const size_t row = i / DETECTORS;
        const double right = ((double)(i % DETECTORS) + 0.5) / DETECTORS - 0.5,
                     up = 0.5 - ((double)row + 0.5) / DETECTORS;
        double truth = 0;
        for (size_t k = 0; k < G_N_ELEMENTS(DISCS); k++) {
            const double inside = DISCS[k][2] - hypot(right - DISCS[k][0], up - DISCS[k][1]);
            truth += DISCS[k][3] * CLAMP(0.5 + inside * DETECTORS, 0, 1);
        }
        squares += pow(x[i] * DETECTORS - truth, 2);
    }
    return sqrt(squares);
}

static double error_with(const Source *source, const char *assignments, double *c)
{
    g_autoptr(Engine) engine = engine_new();
    Settings settings = settings_from(assignments);
    settings.c = *c;
    settings.threads = 1;
    settings.tol = 0.01;
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    g_autoptr(Run) run = engine_solve(engine, problem, &settings, false, NULL);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    g_assert_true(*c > 0 || run->warnings->len == 0);
    *c = run->used.c;
    return distance_to_discs(run->x);
}

static void test_few_noisy_views(void)
{
    g_autoptr(Sinogram) scan = half_turn();
    add_noise(scan, 0.03);
    put_sinogram("s.npz", scan);
    g_autoptr(Source) source = must_open("s.npz", "--views 15");
    g_autofree double *baseline = problem_filtered_back_projection(source->content, NULL);
    double c = 0;
    const double error = error_with(source, "", &c);
    g_assert_cmpfloat(3 * error, <, distance_to_discs(baseline));
    /* Flat discs bear more smoothing than real objects do, so the best c is higher. */
    for (int power = -2; power <= 2; power++)
        g_assert_cmpfloat(20 * log10(error / error_with(source, "", &(double){ldexp(c, power)})), <,
                          1.5);
    g_assert_cmpfloat(error, <, error_with(source, "axis-shift=1.5", &c));
}

static void test_refusals(void)
{
    g_autoptr(Sinogram) scan = half_turn(), turned = sinogram_transposed(scan);
    put_sinogram("s.npz", scan);
    put_npz("list.npz", (Entry[]){{"a", REALS(scan->angles, 7)}, {0}});
    assert_refused("s.npz", "--angles list.npz", APP_ERROR_INPUT, "there are 7 angles");
    assert_refused("s.npz", "--flat list.npz", APP_ERROR_INPUT, "does not have the detectors");
    assert_refused("s.npz", "--flat s.npz --counts no", APP_ERROR_USAGE, "do not go with");
    assert_refused("s.npz", "--centre 96", APP_ERROR_INPUT, "from 0 to 95");
    assert_refused("s.npz", "--views 61", APP_ERROR_INPUT, "from 1 to 60");
    assert_refused("s.npz", "--fan 300:110:1", APP_ERROR_USAGE, "--fan takes");
    assert_refused("s.npz", "--fan 10:20:1", APP_ERROR_INPUT, "through the picture");
    assert_refused("list.npz", "--as sinogram", APP_ERROR_INPUT, "is no sinogram");
    put_npz("set.npz", (Entry[]){{"operator", {NPY_TEXT, "radon"}},
                                 {"shape", WHOLE(DETECTORS, DETECTORS)},
                                 {"detectors", WHOLE(DETECTORS)},
                                 {"angles", REALS(scan->angles, VIEWS)},
                                 {"b", REALS(turned->values, DETECTORS, VIEWS)},
                                 {0}});
    assert_refused("set.npz", "", APP_ERROR_INPUT, "view by view");
}

static void test_real_scans(void)
{
    if (!need_shared())
        return;
    g_autoptr(Problem) tooth = must_import(shared_file("data/ct/tooth.h5"), "");
    g_autoptr(Problem) walnut =
        must_import(shared_file("data/ct/walnut-sinogram.png"), "--fan 110:300:0.35");
    g_assert_cmpfloat_with_epsilon(tooth->spec.centre, 296, 1);
    g_assert_cmpfloat_with_epsilon(walnut->spec.centre, 162.75, 0.25);
    g_assert_cmpfloat_with_epsilon(walnut->spec.angles[119], 357, 1e-9);
    g_assert_cmpuint(tooth->warnings->len + walnut->warnings->len, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/ct/back-projection", test_back_projection);
    g_test_add_func("/ct/axis", test_axis);
    g_test_add_func("/ct/axis-of-wide-object", test_axis_of_wide_object);
    g_test_add_func("/ct/angles-are-guessed", test_angles_are_guessed);
    g_test_add_func("/ct/orientations-and-units", test_orientations_and_units);
    g_test_add_func("/ct/dead-readings", test_dead_readings);
    g_test_add_func("/ct/data-exchange", test_data_exchange);
    g_test_add_func("/ct/stack-of-sinograms", test_stack_of_sinograms);
    g_test_add_func("/ct/binned-and-thinned-fan", test_binned_and_thinned_fan);
    g_test_add_func("/ct/wrong-angles", test_wrong_angles_are_noticed);
    g_test_add_func("/ct/counts-below-zero", test_counts_below_zero);
    g_test_add_func("/ct/angles-beside-the-data", test_angles_beside_the_data);
    g_test_add_func("/ct/whole-turn-with-both-ends", test_whole_turn_with_both_ends);
    g_test_add_func("/ct/few-noisy-views", test_few_noisy_views);
    g_test_add_func("/ct/refusals", test_refusals);
    g_test_add_func("/ct/real-scans", test_real_scans);
    return run_in_scratch_folder();
}
