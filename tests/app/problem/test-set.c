/* Measurement sets of format 2, and problems of several planes. */
#include "tests/app/support/helpers.h"

#include "app/import/result.h"
#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "tests/app/support/entries.h"

#include <math.h>
#include <string.h>

static double format_written(const Problem *problem)
{
    g_assert_true(set_write("written.npz", problem, NULL));
    g_autoptr(Problem) again = must_import("written.npz", "");
    assert_same_problem(again, problem);
    g_autoptr(DataFile) file = must_read("written.npz");
    return array_get(data_file_find(file, "format"), 0);
}

/* NumPy made the readings of each from its truth. */
static const char *const fixtures[] = {"set-2-colour.npz", "set-2-coils.npz", "set-2-complex.npz",
                                       "set-2-convolution.npz"};

static void test_fixtures(void)
{
    static const size_t planes[] = {3, 2, 2, 1}, series[] = {3, 2, 1, 1};
    for (size_t i = 0; i < G_N_ELEMENTS(fixtures); i++) {
        g_autoptr(Problem) problem = must_import(fixture(fixtures[i]), "");
        g_assert_cmpuint(problem_planes(problem), ==, planes[i]);
        g_assert_cmpuint(problem_series(problem), ==, series[i]);
        assert_measures(problem, problem->truth, 1e-12);
        g_assert_cmpfloat(format_written(problem), ==, 2);
    }
}

/* The checksum is the one that version 1.0 gives. */
static void test_format_1_stays(void)
{
    g_autoptr(Problem) problem = must_import(fixture("set-1.npz"), "");
    g_autofree char *checksum = problem_checksum(problem);
    g_assert_cmpstr(checksum, ==,
                    "0f3f21aa92b06d421c9a73602c45f48aecdb1cba5bb0e8004a56187731e21c89");
    g_assert_cmpfloat(format_written(problem), ==, 1);
    problem->weight_count = problem_readings(problem);
    problem->weights = g_memdup2(problem->truth, problem->weight_count * sizeof(double));
    g_autofree char *weighted = problem_checksum(problem);
    g_assert_cmpstr(weighted, !=, checksum);
    g_assert_cmpfloat(format_written(problem), ==, 2);
}

static void test_selections(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(fixtures); i++) {
        g_autoptr(Problem) whole = must_import(fixture(fixtures[i]), ""),
                           part = must_import(fixture(fixtures[i]), "--keep 0.5 --subset coarsest");
        g_assert_cmpuint(2 * part->m, ==, whole->m);
        g_assert_cmpuint(2 * part->weight_count, ==, whole->weight_count);
        assert_measures(part, whole->truth, 1e-12);

        g_autofree uint8_t *mask = problem_mask(part);
        for (size_t k = 0; k < problem_pixels(part); k += 2)
            mask[k] = !mask[k];
        g_autoptr(Problem) painted = problem_with_mask(part, mask, NULL);
        assert_measures(painted, whole->truth, 1e-12);
        g_assert_cmpfloat(format_written(painted), ==, 2);
    }
}

static void test_results(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(fixtures); i++)
        for (const char *const *path = (const char *[]){"x.npy", "x.npz", "x.mat", NULL}; *path;
             path++) {
            g_autoptr(Problem) problem = must_import(fixture(fixtures[i]), "");
            g_assert_true(result_write(*path, problem, problem->truth, NULL, NULL));
            g_autoptr(DataFile) written = must_read(*path), set = must_read(fixture(fixtures[i]));
            const Array *x = written->arrays->pdata[0], *truth = data_file_find(set, "truth");
            g_autofree char *shape = array_describe(x), *expected = array_describe(truth);
            g_assert_cmpstr(shape, ==, expected);
            assert_near(x->values, truth->values, problem_unknowns(problem), 0);
            g_autofree double *again = result_read(*path, problem, NULL);
            assert_near(again, problem->truth, problem_unknowns(problem), 0);

            g_autofree char *flags = g_strconcat("--truth ", *path, NULL);
            g_autoptr(Problem) scored = must_import(fixture(fixtures[i]), flags);
            assert_same_problem(scored, problem);
        }
    g_autoptr(Problem) colour = must_import(fixture(fixtures[0]), "");
    g_assert_true(result_write("x.png", colour, colour->truth, NULL, NULL));
    g_autofree double *from_png = result_read("x.png", colour, NULL);
    assert_near(from_png, colour->truth, problem_unknowns(colour), 1.0 / 65535);
}

static void test_gap_in_one_channel(void)
{
    const double b[] = {1, NAN, 3, 4, NAN, NAN};
    put_npz("gaps.npz", (Entry[]){{"operator", {NPY_TEXT, "pixels"}},
                                  {"shape", WHOLE(1, 3)},
                                  {"channels", WHOLE(2)},
                                  {"b", REALS(b, 2, 3)},
                                  {0}});
    g_autoptr(Problem) problem = must_import("gaps.npz", "");
    g_assert_true(problem->m == 4 && problem->weight_count == 4 && problem_row(problem, 1) == 2);
    assert_near(problem->b, (double[]){1, 3, 4, 0}, 4, 0);
    assert_near(problem->weights, (double[]){1, 1, 1, 0}, 4, 0);
}

static void put_set(Entry first, Entry second)
{
    static const double b[] = {1, 2, 3, 4, 5, 6};
    put_npz("bad.npz", (Entry[]){first,
                                 second,
                                 {"format", WHOLE(2)},
                                 {"operator", {NPY_TEXT, "fourier"}},
                                 {"shape", WHOLE(2, 3)},
                                 {"b", REALS(b, 6)},
                                 {0}});
}

static void assert_set_refused(Entry first, Entry second, const char *words)
{
    put_set(first, second);
    assert_refused("bad.npz", "", APP_ERROR_INPUT, words);
}

static void test_bad_sets(void)
{
    g_autofree double *values = random_values(48, 2);
    const Entry none = {"", {0}}, negative = {"weights", WHOLE(1, 1, -2, 1, 1, 1)};
    assert_set_refused(negative, none, "bad.npz: “weights” has -2 at index 2");
    assert_set_refused((Entry){"weights", WHOLE(1, 1)}, none, "must be 6 values");
    assert_set_refused((Entry){"weights", WHOLE(0, 0, 0, 0, 0, 0)}, none, "all zeros");
    assert_set_refused((Entry){"sensitivities", COMPLEX(values, 2, 3, 4)}, none,
                       "is 2×3×4 complex, but must be coils×2×3");
    assert_set_refused((Entry){"sensitivities", COMPLEX(values, 4, 2, 3)}, none, "each of 4 coils");
    assert_set_refused((Entry){"sensitivities", COMPLEX(values, 2, 3)},
                       (Entry){"operator", {NPY_TEXT, "dct"}}, "takes no “sensitivities”");
    assert_set_refused((Entry){"channels", WHOLE(3)}, (Entry){"b", REALS(values, 2, 3, 3)},
                       "each of 3 channels");
    assert_set_refused((Entry){"channels", WHOLE(0)}, none, "from 1 to 256");
    assert_set_refused((Entry){"truth", REALS(values, 2, 3, 3)}, none, "but the problem is 2×3");
    assert_set_refused((Entry){"operator", {NPY_TEXT, "convolution"}},
                       (Entry){"kernel", REALS(values, 3, 3)}, "larger than the picture");
}

static void test_entry_that_format_1_ignored(void)
{
    const Entry formats[] = {{"format", WHOLE(1)}, {"format", {0}}};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        put_set((Entry){"weights", WHOLE(70, 82)}, formats[i]);
        g_autoptr(Problem) problem = must_import("bad.npz", "");
        g_assert_true(!problem->weights && problem->warnings->len == 1);
        g_assert_nonnull(strstr(((const Warning *)problem->warnings->pdata[0])->text, "“weights”"));
    }
}

static void test_shared_sets(void)
{
    if (!need_shared())
        return;
    g_autoptr(GDir) folder = g_dir_open(shared_file("general"), 0, NULL);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (!g_str_has_suffix(name, ".npz"))
            continue;
        g_autofree char *path = g_build_filename(shared_file("general"), name, NULL);
        g_autoptr(Problem) problem = must_import(path, "");
        g_assert_true(problem->truth && problem->warnings->len == 0);
        format_written(problem);
        count++;
    }
    g_assert_cmpuint(count, >=, 9);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/set/fixtures", test_fixtures);
    g_test_add_func("/set/format-1-stays", test_format_1_stays);
    g_test_add_func("/set/selections", test_selections);
    g_test_add_func("/set/results", test_results);
    g_test_add_func("/set/gap-in-one-channel", test_gap_in_one_channel);
    g_test_add_func("/set/bad-sets", test_bad_sets);
    g_test_add_func("/set/entry-that-format-1-ignored", test_entry_that_format_1_ignored);
    g_test_add_func("/set/shared-sets", test_shared_sets);
    return run_in_scratch_folder();
}
