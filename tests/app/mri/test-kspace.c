/* What is worked out about an array of k-space: its axes, its centring and its phase. */
#include "tests/app/mri/model.h"

#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "app/problem/zero-filled.h"
#include "app/simulate/sampling.h"
#include "tests/app/support/array-checks.h"
#include "tests/app/support/ismrmrd-file.h"

#include <math.h>

/* The plain DFT, perhaps after fftshift, of a picture that is perhaps first moved by ifftshift. */
static void put_in_layout(const Scanned *scanned, bool centres_kspace, bool centres_picture)
{
    const size_t height = scanned->height, width = scanned->width;
    g_autofree double complex *values = g_new(double complex, height *width);
    for (size_t i = 0; i < height * width; i++) {
        const size_t middle[] = {height / 2, width / 2}, place[] = {i / width, i % width};
        const double down = (double)place[0] - (double)middle[0],
                     across = (double)place[1] - (double)middle[1];
        const double turns =
            down * (double)middle[0] / (double)height + across * (double)middle[1] / (double)width;
        const size_t corner = (place[0] + height - middle[0]) % height * width +
                              (place[1] + width - middle[1]) % width;
        values[centres_kspace ? i : corner] =
            scanned->kspace[i] * (centres_picture ? 1 : cexp(-2 * G_PI * I * turns));
    }
    scanned_put(scanned, values, "k.npy", "hw");
}

static void test_layouts(void)
{
    for (unsigned variant = 0; variant < 16; variant++) {
        const bool has_phase = variant & 4, is_odd = variant & 8;
        g_autoptr(Scanned) scanned = scanned_new(1, 1, 32 + is_odd, 40 - is_odd, has_phase);
        put_in_layout(scanned, variant & 1, variant & 2);
        g_autoptr(Problem) problem = must_import("k.npy", "");
        g_assert_cmpint(problem_is_complex(problem), ==, has_phase);
        g_assert_cmpfloat(zero_filled_error(scanned, 0, problem), <, 1e-9);
    }
}

/* Neither a dark object on white nor a picture that fills its frame is taken to be split. */
static void test_whole_pictures_stay(void)
{
    for (unsigned variant = 0; variant < 4; variant++) {
        g_autoptr(Scanned) scanned = scanned_new(1, 1, 32, 32, false);
        for (size_t row = 0, i = 0; row < 32; row++)
            for (size_t column = 0; column < 32; column++, i++)
                scanned->kspace[i] = scanned->pictures[i] =
                    variant & 1 ? 1 - scanned->pictures[i]
                                : 0.1 * scanned->pictures[i] + (double)(row + column) / 64;
        transform_axis(scanned->kspace, 1, 32, 32);
        transform_axis(scanned->kspace, 32, 32, 1);
        put_in_layout(scanned, true, variant & 2);
        g_autoptr(Problem) problem = must_import("k.npy", "");
        g_assert_cmpfloat(zero_filled_error(scanned, 0, problem), <, 1e-9);
    }
}

/* A constant phase, a ramp that moves the peak, and a slight one under noise. */
static void test_phase(void)
{
    static const struct {
        double constant, ramp;
    } phases[] = {{0, 0}, {G_PI / 2, 0}, {0, 3}, {0.1, 0}};
    g_autofree double *noise = random_values((size_t)3 * 1024, 1);
    for (size_t k = 0; k < G_N_ELEMENTS(phases); k++) {
        g_autoptr(Scanned) scanned = scanned_new(1, 1, 32, 32, false);
        for (size_t i = 0; i < 1024; i++)
            scanned->kspace[i] =
                scanned->pictures[i] *
                cexp(I * (phases[k].constant + 2 * G_PI * phases[k].ramp * (double)(i % 32) / 32));
        transform_axis(scanned->kspace, 1, 32, 32);
        transform_axis(scanned->kspace, 32, 32, 1);
        for (size_t i = 0; i < 1024; i++) {
            const bool is_central = labs((long)i / 32 - 16) < 4 && labs((long)i % 32 - 16) < 5;
            scanned->kspace[i] += 0.005 * (noise[i] + I * noise[1024 + i]);
            scanned->kspace[i] *= is_central || noise[2048 + i] > 0;
        }
        scanned_put(scanned, scanned->kspace, "k.npy", "hw");
        g_autoptr(Problem) problem = must_import("k.npy", ""),
                           as_real = must_import("k.npy", "--unknown real"),
                           as_complex = must_import("k.npy", "--unknown complex");
        g_assert_cmpint(problem_is_complex(problem), ==, k > 0);
        g_assert_true(!problem_is_complex(as_real) && problem_is_complex(as_complex));
        g_assert_cmpuint(as_real->warnings->len, ==, k > 0);
        g_assert_cmpfloat(solved_error(scanned, 0, problem, "c=2e-3"), <, 0.03);
    }
}

static void test_axes(void)
{
    g_autoptr(Scanned) scanned = scanned_new(3, 4, 24, 20, true);
    static const struct {
        const char *order, *flags;
        size_t slice;
    } files[] = {{"chw", ""},
                 {"hwc", ""},
                 {"hcw", ""},
                 {"schw", "", 1},
                 {"hwcs", "--slice 2", 2},
                 {"shwc", "", 1},
                 {"cshw", "--coil-axis 0", 1},
                 {"shwc", "--coil-axis -1 --slice 0"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        scanned_put(scanned, scanned->kspace, "k.npy", files[i].order);
        g_autoptr(Source) source = must_open("k.npy", files[i].flags);
        g_assert_cmpuint(source->content->spec.coils, ==, 4);
        g_assert_cmpfloat(zero_filled_error(scanned, files[i].slice, source->content), <, 1e-3);
        g_assert_cmpint(has_notice(source->content->notices, "to count 4 coils"), ==, i < 6);
        g_autoptr(Source) first = source_open_slice(source, 0, NULL, NULL);
        g_assert_cmpfloat(zero_filled_error(scanned, 0, first->content), <, 1e-3);
    }
    assert_refused("k.npy", "--coil-axis 4", APP_ERROR_INPUT, "no such axis");
    assert_refused("k.npy", "--coil-axis none", APP_ERROR_INPUT, "more axes");
    assert_refused("k.npy", "--unknown real", APP_ERROR_INPUT, "cannot be real");
}

/* A block that moves from each supposed coil to the next; and true coils, under much noise. */
static void test_slices_taken_for_coils(void)
{
    enum {
        SIDE = 64,
        COUNT = 4 * SIDE * SIDE
    };
    g_autoptr(Scanned) scanned = scanned_new(1, 4, SIDE, SIDE, true);
    g_autofree double *noise = random_values((size_t)2 * COUNT, 1);
    for (size_t i = 0; i < COUNT; i++)
        scanned->kspace[i] += 0.3 * (noise[i] + I * noise[COUNT + i]);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Problem) coils = must_import("k.npy", "");
    g_assert_cmpuint(coils->warnings->len, ==, 0);

    for (long i = 0; i < COUNT; i++)
        scanned->kspace[i] =
            labs(i / SIDE % SIDE - 32) < 16 && labs(i % SIDE - 26 - 3 * (i / SIDE / SIDE)) < 10;
    transform_axis(scanned->kspace, 4, SIDE, SIDE);
    transform_axis(scanned->kspace, (size_t)4 * SIDE, SIDE, 1);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Problem) slices = must_import("k.npy", "--zeros measured");
    g_assert_cmpuint(slices->warnings->len, ==, 1);
    const Warning *warning = slices->warnings->pdata[0];
    g_assert_nonnull(strstr(warning->text, "same object"));
    g_assert_cmpstr(warning->import_flags[1], ==, "none");
}

static void test_parts_on_an_axis(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 1, 24, 20, true);
    put_npz("k.npz", (Entry[]){{"k", REALS((const double *)scanned->kspace, 24, 20, 2)}, {0}});
    assert_refused("k.npz", "--as kspace", APP_ERROR_INPUT, "imaginary parts along axis 2");
}

/* More slices than pixels a side, and slices whose gaps differ. */
static void test_slices_of_one_coil(void)
{
    g_autoptr(Scanned) scanned = scanned_new(20, 1, 16, 16, true);
    scanned_put(scanned, scanned->kspace, "k.npy", "shw");
    g_autoptr(Problem) problem = must_import("k.npy", "--slice 7");
    g_assert_cmpfloat(zero_filled_error(scanned, 7, problem), <, 1e-9);
    g_assert_true(has_notice(problem->notices, "slices of one coil"));
    for (size_t i = 0; i < 256; i += 2)
        scanned->kspace[i] = 0;
    scanned_put(scanned, scanned->kspace, "k.npy", "shw");
    g_autoptr(Problem) as_coils = must_import("k.npy", "");
    g_assert_cmpstr(((Warning *)as_coils->warnings->pdata[0])->import_flags[1], ==, "none");
}

static void test_volume(void)
{
    g_autoptr(Scanned) scanned = scanned_new(17, 2, 20, 24, true);
    transform_axis(scanned->kspace, 1, 17, (size_t)2 * 20 * 24);
    scanned_put(scanned, scanned->kspace, "k.npy", "hwsc");
    g_autoptr(Problem) problem = must_import("k.npy", "--slice 3");
    g_assert_true(has_notice(problem->notices, "3-D"));
    g_assert_cmpfloat(zero_filled_error(scanned, 3, problem), <, 1e-3);
}

static void test_among_other_arrays(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 3, 24, 20, true);
    g_autofree double *mask = g_new0(double, 24 * 20);
    put_npz("a.npz", (Entry[]){{"maps", COMPLEX(scanned->maps, 3, 24, 20)},
                               {"raw", COMPLEX(scanned->kspace, 3, 24, 20)},
                               {"mask", REALS(mask, 24, 20)},
                               {0}});
    g_autoptr(Problem) problem = must_import("a.npz", "");
    g_assert_cmpfloat(zero_filled_error(scanned, 0, problem), <, 1e-3);
    g_assert_true(has_notice(problem->notices, "--sensitivities :maps"));
    put_npz("b.npz", (Entry[]){{"one", COMPLEX(scanned->kspace, 24, 20)},
                               {"two", COMPLEX(scanned->kspace, 24, 20)},
                               {0}});
    assert_refused("b.npz", "", APP_ERROR_AMBIGUOUS, "--data");
    g_autoptr(Source) chosen = must_open("b.npz", "--data :two");
    g_assert_cmpstr(chosen->kind, ==, "kspace");
}

static void test_complex_picture(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 1, 32, 24, true);
    scanned_put(scanned, scanned->pictures, "x.npy", "hw");
    g_autoptr(Source) source = must_open("x.npy", "");
    g_assert_cmpstr(source->kind, ==, "picture");
    g_autoptr(Problem) problem = must_sample(source, "");
    g_assert_cmpfloat(solved_error(scanned, 0, problem, ""), <, 0.01);
}

static void test_radial(void)
{
    double complex spokes[2][32][24];
    for (int i = 0; i < 2 * 32 * 24; i++)
        spokes[i / (32 * 24)][i / 24 % 32][i % 24] =
            cexp(I * (double)i) / (1 + pow(i / 24 % 32 - 16, 2));
    g_assert_true(npy_write("k.npy", &(NpyView)COMPLEX(spokes, 2, 32, 24), NULL));
    assert_refused("k.npy", "", APP_ERROR_AMBIGUOUS, "radial");
}

static void test_fastmri(void)
{
    g_autofree char *xml = ismrmrd_xml(48, 20, 1, 2, "<trajectory>cartesian</trajectory>");
    for (size_t coils = 1; coils <= 3; coils += 2) {
        g_autoptr(Scanned) scanned = scanned_new(2, coils, 48, 20, true);
        put_fastmri("a.h5", xml, scanned->kspace, coils > 1 ? 4 : 3,
                    coils > 1 ? (size_t[]){2, coils, 48, 20} : (size_t[]){2, 48, 20});
        g_autoptr(Source) source = must_open("a.h5", "");
        const Problem *problem = source->content;
        g_assert_true(source->slices.count == 2 && problem_series(problem) == coils);
        g_assert_true(problem->spec.height == 24 && problem->spec.width == 20);
        g_assert_cmpfloat(zero_filled_error(scanned, 1, problem), <, 1e-3);

        /* Its readouts are columns, also after a set has been saved. */
        g_assert_true(set_write("set.npz", problem, NULL));
        g_autoptr(Problem) saved = must_import("set.npz", "");
        g_assert_true(saved->reads_down);
        g_autoptr(Problem) thinned = must_sample(source, "pattern=regular ratio=0.5");
        g_autofree uint8_t *mask = problem_mask(thinned);
        for (size_t i = 0; i < (size_t)24 * 20; i++)
            g_assert_cmpint(mask[i], ==, i % 2 == 0);
    }
}

static void test_thinning(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 4, 32, 24, true);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Source) source = must_open("k.npy", "");
    g_autoptr(Problem) whole = must_sample(source, ""),
                       lines = must_sample(source, "pattern=cartesian ratio=0.5"),
                       kept = must_import("k.npy", "--keep 0.5");
    g_assert_true(whole == source->content && !whole->truth);
    for (Problem **part = (Problem *[]){lines, kept, NULL}; *part; part++) {
        g_assert_cmpuint(problem_readings(*part), ==, 32 * 24 / 2);
        g_assert_cmpfloat(distance_from_rss(scanned, 0, *part, (*part)->truth), <, 1e-3);
    }
    g_autofree uint8_t *mask = problem_mask(lines);
    for (size_t i = 0; i < (size_t)32 * 24; i++)
        g_assert_cmpint(mask[i], ==, mask[i - i % 24]);

    scanned_skip_rows(scanned, 2, 12);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Source) gappy = must_open("k.npy", "--keep 0.9");
    const Settings settings = settings_defaults();
    g_assert_null(gappy->content->truth);
    g_assert_true(sampling_applies(source, &settings, setting_find("pattern")));
    g_assert_false(sampling_applies(gappy, &settings, setting_find("pattern")));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/kspace/layouts", test_layouts);
    g_test_add_func("/kspace/whole-pictures-stay", test_whole_pictures_stay);
    g_test_add_func("/kspace/phase", test_phase);
    g_test_add_func("/kspace/axes", test_axes);
    g_test_add_func("/kspace/slices-of-one-coil", test_slices_of_one_coil);
    g_test_add_func("/kspace/slices-taken-for-coils", test_slices_taken_for_coils);
    g_test_add_func("/kspace/parts-on-an-axis", test_parts_on_an_axis);
    g_test_add_func("/kspace/volume", test_volume);
    g_test_add_func("/kspace/among-other-arrays", test_among_other_arrays);
    g_test_add_func("/kspace/complex-picture", test_complex_picture);
    g_test_add_func("/kspace/radial", test_radial);
    g_test_add_func("/kspace/fastmri", test_fastmri);
    g_test_add_func("/kspace/thinning", test_thinning);
    return run_in_scratch_folder();
}
