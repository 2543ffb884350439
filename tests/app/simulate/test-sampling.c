#include "tests/app/support/helpers.h"

#include "app/base/portable-math.h"
#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"
#include "app/solving/metrics.h"
#include "tests/app/support/entries.h"

#include <math.h>
#include <string.h>

static void test_portable_functions(void)
{
    Random random = random_start(3, STREAM_NOISE);
    double moments[5] = {0};
    const int count = 40000;
    for (int i = 0; i < count; i++) {
        const double x = random_gaussian(&random);
        for (int power = 1; power < 5; power++)
            moments[power] += pow(x, power) / count;
        g_assert_cmpfloat_with_epsilon(portable_sin(x), sin(2 * G_PI * x), 1e-14);
        g_assert_cmpfloat_with_epsilon(portable_exp(x) / exp(x), 1, 1e-14);
        g_assert_cmpfloat_with_epsilon(portable_log(fabs(x)), log(fabs(x)), 1e-14);
    }
    assert_near(moments + 1, (double[]){0, 1}, 2, 0.03);
    assert_near(moments + 3, (double[]){0, 3}, 2, 0.15);
}

/* Changing any of these changes what every published seed means. */
static void test_seed_is_fixed(void)
{
    Random zero = {0};
    g_assert_cmpfloat(random_uniform(&zero), ==,
                      ((double)(0xe220a8397b1dcdafU >> 12) + 0.5) * 0x1p-52);
    g_autoptr(Problem) kept = must_import(fixture("set-1.npz"), "");
    g_autoptr(Source) source =
        source_from_original("", g_memdup2(kept->truth, 24 * sizeof(double)), 4, 6, false);
    g_autoptr(Problem) again = must_sample(
        source, "operator=fourier pattern=variable scramble=true ratio=0.5 noise-psnr=30 seed=5");
    g_assert_cmpmem(again->spec.rows, 12 * sizeof(int32_t), kept->spec.rows, 12 * sizeof(int32_t));
    g_assert_cmpmem(again->spec.permutation, 24 * sizeof(int32_t), kept->spec.permutation,
                    24 * sizeof(int32_t));
    assert_near(again->b, kept->b, 24, 1e-14);
}

static void check_sampling(const Source *source, const char *operator_name, const char *pattern,
                           double ratio)
{
    g_autofree char *text =
        g_strdup_printf("operator=%s pattern=%s ratio=%g noise-psnr=20 scramble=%s", operator_name,
                        pattern, ratio, ratio > 0.5 ? "true" : "false");
    g_autoptr(Problem) problem = must_sample(source, text);
    const size_t n = problem_pixels(problem), detectors = problem->spec.detectors;
    const size_t count =
        detectors ? detectors * (size_t)fmax(1, round(ratio * (double)n / (double)detectors))
                  : (size_t)fmax(1, round(ratio * (double)problem_outputs(problem)));
    g_assert_cmpuint(problem_readings(problem), ==, count);
    g_assert_cmpfloat_with_epsilon(metrics_psnr(problem, problem->noisy), 20, 1e-9);
    g_autofree uint8_t *mask = problem_mask(problem);
    size_t marked = 0;
    for (size_t i = 0; mask && i < n; i++)
        marked += mask[i];
    g_assert_true(!mask || marked == count);
    g_assert_true(problem_domain(problem) == PDNCG_DOMAIN_PIXELS || problem_row(problem, 0) == 0);
    g_assert_true(set_write("set.npz", problem, NULL));
    g_autoptr(Problem) again = must_import("set.npz", "");
    g_assert_true(again->is_signal == source->content->is_signal);
    assert_measures(again, problem->noisy, 1e-12);
}

static void test_every_operator_and_pattern(void)
{
    static const size_t shapes[][2] = {{1, 1}, {1, 256}, {8, 16}, {7, 5}};
    static const double ratios[] = {0.001, 0.37, 0.9, 1};
    Choice pattern;
    for (size_t shape = 0, turn = 0; shape < G_N_ELEMENTS(shapes); shape++) {
        g_autoptr(Source) source = random_original(shapes[shape][0], shapes[shape][1]);
        for (size_t i = 0; pdncg_operator_info(i); i++, turn++)
            for (size_t k = 0; setting_find("pattern")->choice_at(k, &pattern); k++) {
                const PdncgOperatorInfo *info = pdncg_operator_info(i);
                if (pattern_suits(pattern.name, info->name) &&
                    (info->domain != PDNCG_DOMAIN_WALSH || shape < 3))
                    check_sampling(source, info->name, pattern.name,
                                   ratios[(turn + k + shape) % 4]);
            }
    }
}

static void assert_mask(const char *assignments, const char *picture)
{
    g_autoptr(Source) source = random_original(8, 8);
    g_autoptr(Problem) problem = must_sample(source, assignments);
    g_autofree uint8_t *mask = problem_mask(problem);
    char found[65] = {0};
    for (size_t i = 0; i < 64; i++)
        found[i] = mask[i] ? '#' : '.';
    g_assert_cmpstr(found, ==, picture);
}

static void test_pattern_shapes(void)
{
    assert_mask("operator=walsh pattern=lowest ratio=0.0625",
                "##......##......................................................");
    assert_mask("operator=dct pattern=lowest ratio=0.05 drop-mean=true",
                ".#......##......................................................");
    assert_mask("operator=fourier pattern=lowest ratio=0.08",
                "............................#......###......#...................");
    assert_mask("operator=fourier pattern=cartesian ratio=0.125",
                "................................########........................");
    assert_mask("operator=fourier pattern=radial ratio=0.2",
                "............#.......#.......#....#######....#.......#.......#...");
}

static void test_reduction(void)
{
    g_autoptr(Source) steps =
        source_from_original("", g_memdup2((double[]){0, 3, 6}, 3 * sizeof(double)), 1, 3, false);
    g_autoptr(Problem) two = must_sample(steps, "size=2");
    assert_near(two->truth, (double[]){1, 5}, 2, 1e-15);

    g_autoptr(Source) source = random_original(75, 100);
    g_autoptr(Problem) reduced = must_sample(source, "size=40");
    g_assert_true(reduced->spec.height == 30 && reduced->spec.width == 40);
    double difference = 0;
    for (size_t i = 0; i < 7500; i++)
        difference += source->content->truth[i] / 7500 - (i < 1200 ? reduced->truth[i] / 1200 : 0);
    g_assert_cmpfloat_with_epsilon(difference, 0, 1e-12);
    g_autoptr(Problem) walsh = must_sample(source, "size=40 operator=walsh");
    g_assert_true(walsh->spec.height == 32 && walsh->spec.width == 32 &&
                  has_notice(walsh->notices, "Cropped"));

    GError *error = NULL;
    const Settings full = settings_from("operator=walsh"),
                   mismatched = settings_from("pattern=signs");
    g_assert_null(source_problem(source, &full, &error));
    assert_error(&error, APP_ERROR_INPUT, "powers of two");
    g_assert_null(source_problem(source, &mismatched, &error));
    assert_error(&error, APP_ERROR_USAGE, "signs");
}

static void test_painting(void)
{
    g_autoptr(Source) source = random_original(4, 8);
    for (const char *const *name =
             (const char *[]){"pixels", "dct", "fourier", "walsh01", "blur", NULL};
         *name; name++) {
        g_autofree char *text = g_strdup_printf("operator=%s noise-psnr=20 scramble=true", *name);
        g_autoptr(Problem) base = must_sample(source, text);
        uint8_t mask[32] = {0};
        g_assert_null(problem_with_mask(base, mask, NULL));
        memset(mask + 5, 1, 20);
        g_autoptr(Problem) painted = problem_with_mask(base, mask, NULL);
        g_autofree uint8_t *shown = problem_mask(painted);
        g_assert_cmpmem(shown, 32, mask, 32);
        assert_measures(painted, base->noisy, 1e-12);

        g_clear_pointer(&base->noisy, g_free);
        g_clear_pointer(&base->truth, g_free);
        memset(mask, 1, 32);
        g_autoptr(Problem) restored = problem_with_mask(base, mask, NULL);
        assert_same_problem(restored, base);
    }
}

/* A setting is shown exactly if changing it changes the problem. */
static void test_shown_is_applied(void)
{
    static const char *const changes[][2] = {{"ratio", "0.5"},      {"scramble", "true"},
                                             {"drop-mean", "true"}, {"colour", "true"},
                                             {"size", "8"},         {"noise-on", "readings"}};
    for (size_t height = 1; height <= 16; height += 15)
        for (size_t i = 0; pdncg_operator_info(i); i++)
            for (size_t k = 0; k < G_N_ELEMENTS(changes); k++) {
                g_autoptr(Source) source = random_original(height, 32);
                Settings settings = settings_from("noise-psnr=20");
                settings.operator_name = pdncg_operator_info(i)->name;
                g_autoptr(Problem) before = source_problem(source, &settings, NULL);
                g_assert_true(settings_set_text(&settings, changes[k][0], changes[k][1], NULL));
                g_autoptr(Problem) after = source_problem(source, &settings, NULL);
                g_autofree char *first = problem_checksum(before),
                                *second = problem_checksum(after);
                const bool is_shown =
                    sampling_applies(source, &settings, setting_find(changes[k][0]));
                /* Size crops a signal for Walsh patterns only if its length needs it. */
                if (height > 1 || !g_str_equal(changes[k][0], "size"))
                    g_assert_cmpint(is_shown, ==, !g_str_equal(first, second));
            }
}

static void test_noise_on_readings(void)
{
    static const struct {
        const char *settings;
        double gain;
    } cases[] = {
        {"operator=blur", 1}, {"operator=dct", 1}, {"operator=fourier", 1}, {"operator=walsh", 16}};
    g_autoptr(Source) source = random_original(16, 16);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strconcat(cases[i].settings, " noise-psnr=20 noise-on=readings", NULL);
        g_autoptr(Problem) base = must_sample(source, text);
        uint8_t everything[256];
        memset(everything, 1, sizeof everything);
        g_autoptr(Problem) painted = problem_with_mask(base, everything, NULL);
        for (size_t is_painted = 0; is_painted < 2; is_painted++) {
            const Problem *problem = is_painted ? painted : base;
            size_t m = 0;
            g_autofree double *clean = problem_measure(problem, problem->truth, &m, NULL);
            double energy = 0;
            for (size_t k = 0; k < m; k++)
                energy += pow(problem->b[k] - clean[k], 2);
            /* Of 192 drawn readings the deviation is known to 5%; four times that is allowed. */
            g_assert_cmpfloat_with_epsilon(sqrt(energy / (double)problem_readings(problem)) /
                                               cases[i].gain,
                                           0.1, is_painted ? 0.02 : 1e-12);
        }
    }
}

/* Each channel is measured as a grey picture would be, and grey is the luminance of them all. */
static void test_colour(void)
{
    g_autofree double *pixels = random_values((size_t)8 * 16 * 3, 4);
    put_npz("colour.npz", (Entry[]){{"photo", REALS(pixels, 8, 16, 3)}, {0}});
    g_autoptr(Source) source = must_open("colour.npz", "");
    const Settings defaults = settings_defaults();
    g_assert_true(sampling_applies(source, &defaults, setting_find("colour")));
    for (size_t i = 0; pdncg_operator_info(i); i++) {
        g_autofree char *text = g_strdup_printf("operator=%s scramble=true size=8",
                                                pdncg_operator_info(i)->name),
                        *in_colour = g_strconcat(text, " colour=true", NULL);
        g_autoptr(Problem) grey = must_sample(source, text),
                           colour = must_sample(source, in_colour);
        g_assert_cmpuint(colour->m, ==, 3 * grey->m);
        g_assert_true(has_notice(grey->notices, "--colour") &&
                      !has_notice(colour->notices, "luminance"));
        for (size_t k = 0, m = grey->m; k < m; k++)
            g_assert_cmpfloat_with_epsilon(
                luminance(colour->b[k], colour->b[m + k], colour->b[2 * m + k]), grey->b[k], 1e-12);
    }
    g_autoptr(Problem) whole = must_sample(source, "colour=true");
    assert_near(whole->truth + 128, (double[]){pixels[1], pixels[4]}, 2, 0);
}

static void test_examples(void)
{
    for (size_t i = 0; example_at(i); i++) {
        const Example *example = example_find(example_at(i)->name, NULL);
        g_assert_true(example == example_at(i));
        for (size_t earlier = 0; example_begins_group(i) && earlier < i; earlier++)
            g_assert_cmpstr(example_at(earlier)->group, !=, example->group);
        const Settings settings = example_settings(example);
        g_autoptr(Source) source = example_source(example, NULL);
        g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
        g_assert_true(problem->truth && problem_check(problem, NULL));
        g_assert_cmpstr(source->arguments[1], ==, example->name);
    }
}

static void test_phantom(void)
{
    if (!need_shared())
        return;
    g_autoptr(Source) source = example_source(example_at(0), NULL);
    g_autoptr(Problem) theirs = must_import(shared_file("cases/phantom256.npz"), "");
    assert_near(source->content->truth, theirs->truth, problem_unknowns(theirs), 1e-12);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sampling/portable-functions", test_portable_functions);
    g_test_add_func("/sampling/seed-is-fixed", test_seed_is_fixed);
    g_test_add_func("/sampling/every-operator-and-pattern", test_every_operator_and_pattern);
    g_test_add_func("/sampling/pattern-shapes", test_pattern_shapes);
    g_test_add_func("/sampling/reduction", test_reduction);
    g_test_add_func("/sampling/painting", test_painting);
    g_test_add_func("/sampling/shown-is-applied", test_shown_is_applied);
    g_test_add_func("/sampling/noise-on-readings", test_noise_on_readings);
    g_test_add_func("/sampling/colour", test_colour);
    g_test_add_func("/sampling/examples", test_examples);
    g_test_add_func("/sampling/phantom", test_phantom);
    return run_in_scratch_folder();
}
