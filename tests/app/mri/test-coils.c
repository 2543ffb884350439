/* Coil maps, whitening and compression. */
#include "tests/app/mri/model.h"

#include "app/import/result.h"
#include "app/inspect/kspace-layers.h"
#include "app/mri/coil-mixing.h"
#include "app/problem/planes.h"
#include "app/problem/zero-filled.h"
#include "app/solving/metrics.h"

#include <math.h>

static void test_estimated_maps(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 6, 48, 32, true);
    scanned_skip_rows(scanned, 3, 14);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Problem) problem = must_import("k.npy", "");
    g_assert_true(has_notice(problem->notices, "central 13×31"));
    g_assert_cmpfloat(zero_filled_error(scanned, 0, problem), >, 0.1);
    g_assert_cmpfloat(solved_error(scanned, 0, problem, ""), <, 0.04);
    g_assert_cmpuint(problem->warnings->len, ==, 0);

    scanned_skip_rows(scanned, 3, 6);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Problem) rough = must_import("k.npy", "");
    g_assert_cmpuint(rough->warnings->len, ==, 1);
    scanned_skip_rows(scanned, 3, 0);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    assert_refused("k.npy", "", APP_ERROR_AMBIGUOUS, "--sensitivities");
}

static void test_given_maps(void)
{
    g_autoptr(Scanned) scanned = scanned_new(2, 4, 24, 20, true);
    scanned_skip_rows(scanned, 2, 0);
    scanned_put(scanned, scanned->kspace, "k.npy", "schw");
    /* Only the middle slice's maps are right. */
    double complex of_slices[2][4 * 24 * 20];
    for (size_t i = 0; i < (size_t)4 * 24 * 20; i++) {
        of_slices[0][i] = 1;
        of_slices[1][i] = scanned->maps[i];
    }
    for (const char *const *order = (const char *[]){"chw", "hwc", "schw", NULL}; *order; order++) {
        scanned_put(scanned, **order == 's' ? *of_slices : scanned->maps, "s.npy", *order);
        g_autoptr(Problem) problem = must_import("k.npy", "--sensitivities s.npy");
        g_assert_cmpfloat(solved_error(scanned, 1, problem, "c=1e-5"), <, 2e-3);
        g_assert_cmpint(has_notice(problem->notices, "every slice"), ==, **order != 's');
    }
    scanned_put(scanned, scanned->maps, "s.npy", "cwh");
    assert_refused("k.npy", "--sensitivities s.npy", APP_ERROR_INPUT, "4 coils of 24×20");
    scanned->maps[5] = NAN;
    scanned_put(scanned, scanned->maps, "s.npy", "chw");
    assert_refused("k.npy", "--sensitivities s.npy", APP_ERROR_INPUT, "NaN");
}

static void test_whitening(void)
{
    enum {
        COILS = 3,
        LENGTH = 50
    };
    g_autoptr(CoilData) noise = coil_data_new(COILS, 1, LENGTH, NULL);
    g_autofree double *random = random_values((size_t)2 * COILS * LENGTH, 2);
    double power = 0;
    for (size_t i = 0; i < (size_t)COILS * LENGTH; i++) {
        noise->values[i] = random[2 * i] + I * random[2 * i + 1] +
                           (i < LENGTH ? 0 : (1 + I) * noise->values[i - LENGTH]);
        power += power_of(noise->values[i]) / COILS;
    }
    g_autoptr(CoilData) scan = coil_data_copy(noise), maps = coil_data_copy(noise);
    g_assert_true(coils_whiten(scan, maps, noise));
    for (size_t pair = 0; pair < (size_t)COILS * COILS; pair++) {
        const size_t a = pair / COILS, b = pair % COILS;
        double complex sum = 0;
        for (size_t i = 0; i < LENGTH; i++)
            sum += scan->values[a * LENGTH + i] * conj(maps->values[b * LENGTH + i]);
        g_assert_cmpfloat(cabs(sum - (a == b ? power : 0)), <, 1e-10 * power);
    }
    for (size_t i = 0; i < LENGTH; i++)
        noise->values[LENGTH + i] = noise->values[i];
    g_assert_false(coils_whiten(scan, maps, noise));
}

static void test_compression(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 14, 24, 20, true);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    static const struct {
        const char *flags;
        size_t coils;
    } ways[] = {{"", 8}, {"--virtual-coils 5", 5}, {"--virtual-coils all", 14}};
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autoptr(Problem) problem = must_import("k.npy", ways[i].flags);
        g_assert_cmpuint(problem->spec.coils, ==, ways[i].coils);
        g_assert_cmpint(has_notice(problem->notices, "keeping 99.9"), ==, ways[i].coils < 14);
        g_assert_cmpfloat(zero_filled_error(scanned, 0, problem), <, 2e-3);
    }
    assert_refused("k.npy", "--virtual-coils 0", APP_ERROR_USAGE, "--virtual-coils");
}

static void test_layers(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, 4, 24, 20, true);
    scanned_skip_rows(scanned, 2, 12);
    scanned_put(scanned, scanned->kspace, "k.npy", "chw");
    g_autoptr(Problem) problem = must_import("k.npy", "");
    g_autoptr(Field) kspace = kspace_layer(problem), maps = coil_maps_layer(problem);
    for (size_t i = 0; i < (size_t)24 * 20; i++) {
        double rss = 0;
        for (size_t coil = 0; coil < 4; coil++)
            rss = hypot(rss, cabs(scanned->kspace[coil * 24 * 20 + i]));
        g_assert_true(rss == 0 ? isnan(kspace->values[i])
                               : fabs(kspace->values[i] - log10(rss)) < 1e-9);
    }
    double squares = 0;
    for (size_t i = 0; i < field_count(maps); i++)
        squares += isnan(maps->values[i]) ? 0 : pow(maps->values[i], 2);
    g_assert_cmpfloat_with_epsilon(squares, 24 * 20, 1e-9);
}

/* BART's own transform and root sum of squares say what its phantom looks like. */
static void test_bart(void)
{
    if (!run_tool("bart phantom -x48 -k -s4 full"))
        return;
    run_tool("bart resize -c 1 40 full k");
    run_tool("bart fft -u -i 3 k pictures");
    run_tool("bart rss 8 pictures rss");
    run_tool("bart ecalib -m1 -c0 k maps");
    for (const char *const *flags = (const char *[]){"", "--sensitivities maps.cfl", NULL}; *flags;
         flags++) {
        g_autoptr(Problem) problem = must_import("k.cfl", *flags);
        g_autofree double *x = kspace_zero_filled(problem, NULL),
                          *stored = result_read("rss.cfl", problem, NULL);
        g_autofree double *ours = problem_to_grey(problem, x);
        g_assert_true(problem->spec.coils == 4 && problem->reads_down);
        g_assert_cmpfloat(relative_distance((size_t)48 * 40, ours, stored), <, 0.03);
        g_assert_true(result_write("ours.cfl", problem, stored, NULL, NULL));
        run_tool("bart nrmse -t 1e-6 rss ours");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/coils/estimated-maps", test_estimated_maps);
    g_test_add_func("/coils/given-maps", test_given_maps);
    g_test_add_func("/coils/whitening", test_whitening);
    g_test_add_func("/coils/compression", test_compression);
    g_test_add_func("/coils/layers", test_layers);
    g_test_add_func("/coils/bart", test_bart);
    return run_in_scratch_folder();
}
