/* Readings as laboratories store them: with gaps, zeros and repeats, in tables, beside stacks. */
#include "tests/app/support/helpers.h"

#include "app/formats/write-file.h"
#include "app/problem/mask.h"
#include "tests/app/support/entries.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

enum {
    HEIGHT = 4,
    WIDTH = 8,
    N = HEIGHT * WIDTH,
    M = 12
};

/* A scene, M patterns of 0 and 1 and their readings, twice over, and the Hadamard transform. */
typedef struct {
    double x[N], patterns[2 * M * N], b[2 * M], spectrum[N];
} Lab;

static Lab lab_new(void)
{
    Lab lab = {0};
    g_autofree double *random = random_values((size_t)N * (M + 1), 1);
    memcpy(lab.x, random + (size_t)M * N, sizeof lab.x);
    for (size_t i = 0; i < G_N_ELEMENTS(lab.patterns); i++) {
        lab.patterns[i] = random[i % ((size_t)M * N)] > 0;
        lab.b[i / N] += lab.patterns[i] * lab.x[i % N];
    }
    for (size_t i = 0; i < (size_t)N * N; i++)
        lab.spectrum[i / N] += (__builtin_parityl(i / N & i % N) ? -1 : 1) * lab.x[i % N];
    return lab;
}

static void assert_reads(const char *path, const char *flags, const Lab *lab, size_t readings,
                         const char *note)
{
    g_autoptr(Problem) problem = must_import(path, flags);
    g_assert_cmpuint(problem_readings(problem), ==, readings);
    assert_measures(problem, lab->x, 1e-12);
    g_assert_true(has_notice(problem->notices, note));
    g_assert_cmpuint(problem->warnings->len, ==, 0);
}

static const Warning *only_warning(const Source *source, const char *words)
{
    g_assert_cmpuint(source->content->warnings->len, ==, 1);
    const Warning *warning = source->content->warnings->pdata[0];
    g_assert_nonnull(strstr(warning->text, words));
    return warning;
}

static Source *follow_advice(const Source *source, const char *words)
{
    const Warning *warning = only_warning(source, words);
    g_autoptr(GError) error = NULL;
    Source *mended =
        source_reopen(source, (const char *const *)warning->import_flags, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(mended->content->warnings->len, ==, 0);
    return mended;
}

static void test_hadamard_zeros(void)
{
    Lab lab = lab_new();
    for (size_t i = 1; i < N; i += 4)
        lab.spectrum[i] = 0;
    put_npz("grid.npz", (Entry[]){{"y", REALS(lab.spectrum, HEIGHT, WIDTH)}, {0}});
    put_npz("list.npz", (Entry[]){{"y", REALS(lab.spectrum, N)}, {0}});
    assert_reads("grid.npz", "--hadamard natural", &lab, 24, "--zeros measured");
    assert_reads("list.npz", "--hadamard natural --shape 4x8", &lab, 24, "8 of the 32");
    g_autoptr(Problem) all = must_import("grid.npz", "--hadamard natural --zeros measured");
    g_assert_cmpuint(all->m, ==, N);

    /* Small counts hit zero as often as they hit 1 or −1. */
    for (size_t i = 0; i < N; i++)
        lab.spectrum[i] = (double)(i % 5) - 2;
    put_npz("counts.npz", (Entry[]){{"y", REALS(lab.spectrum, HEIGHT, WIDTH)}, {0}});
    g_autoptr(Problem) counts = must_import("counts.npz", "--hadamard natural");
    g_assert_true(counts->m == N && has_notice(counts->notices, "--zeros unmeasured"));
}

static void test_zeros_elsewhere(void)
{
    Lab lab = lab_new();
    memset(lab.b + 3, 0, 5 * sizeof(double));
    memset(lab.spectrum + 3, 0, 5 * sizeof(double));
    put_npz("matrix.npz", (Entry[]){{"A", REALS(lab.patterns, M, N)}, {"b", REALS(lab.b, M)}, {0}});
    for (size_t is_set = 0; is_set < 2; is_set++) {
        put_npz("set.npz", (Entry[]){{"operator", {NPY_TEXT, "walsh"}},
                                     {"shape", WHOLE(HEIGHT, WIDTH)},
                                     {"b", REALS(lab.spectrum, N)},
                                     {0}});
        g_autoptr(Source) source = must_open(is_set ? "set.npz" : "matrix.npz", "--shape 4x8");
        g_autoptr(Source) mended = follow_advice(source, "--zeros unmeasured");
        g_assert_cmpuint(mended->content->m, ==, source->content->m - 5);
        assert_measures(mended->content, lab.x, 1e-12);
    }
    put_npz("dark.npz", (Entry[]){{"operator", {NPY_TEXT, "pixels"}},
                                  {"shape", WHOLE(HEIGHT, WIDTH)},
                                  {"b", REALS(lab.spectrum, N)},
                                  {0}});
    g_autoptr(Problem) dark = must_import("dark.npz", "");
    g_assert_cmpuint(dark->warnings->len, ==, 0);
}

static void test_gaps(void)
{
    Lab lab = lab_new();
    lab.b[2] = lab.spectrum[7] = NAN;
    lab.b[5] = lab.spectrum[20] = -INFINITY;
    put_npz("matrix.npz", (Entry[]){{"A", REALS(lab.patterns, M, N)}, {"b", REALS(lab.b, M)}, {0}});
    assert_reads("matrix.npz", "--shape 4x8", &lab, M - 2, "2 of the 12 readings are NaN");
    assert_reads("matrix.npz", "--shape 4x8 --pairs alternate", &lab, M / 2 - 2, "NaN");
    put_npz("list.npz", (Entry[]){{"y", REALS(lab.spectrum, HEIGHT, WIDTH)}, {0}});
    assert_reads("list.npz", "--hadamard natural", &lab, N - 2, "NaN");
    put_npz("set.npz", (Entry[]){{"operator", {NPY_TEXT, "walsh"}},
                                 {"shape", WHOLE(HEIGHT, WIDTH)},
                                 {"b", REALS(lab.spectrum, N)},
                                 {0}});
    assert_reads("set.npz", "", &lab, N - 2, "NaN");

    put_npz("k.npz",
            (Entry[]){{"k", COMPLEX(((double[]){5, 0, 1, INFINITY, 0, 0, 1, 2}), 2, 2)}, {0}});
    g_autoptr(Problem) kspace = must_import("k.npz", ""),
                       with_zero = must_import("k.npz", "--zeros measured");
    g_assert_true(kspace->m == 4 && problem_row(kspace, 0) == 0 && problem_row(kspace, 1) == 3);
    g_assert_cmpuint(problem_readings(with_zero), ==, 3);

    put_npz("blocks.npz", (Entry[]){{"operator", {NPY_TEXT, "blocks"}},
                                    {"shape", WHOLE(8)},
                                    {"blocks", REALS(lab.x, 2, 2, 4)},
                                    {"b", REALS(lab.b, 4)},
                                    {0}});
    g_autoptr(Problem) blocks = must_import("blocks.npz", "");
    assert_near(blocks->weights, (double[]){1, 1, 0, 1}, 4, 0);
    g_assert_cmpfloat(blocks->b[2], ==, 0);

    put_npz("none.npz", (Entry[]){{"y", REALS(((double[]){NAN, NAN, NAN, NAN}), 4)}, {0}});
    assert_refused("none.npz", "--hadamard natural", APP_ERROR_EMPTY, "none.npz: every reading");
}

static void test_mask_for_rows(void)
{
    const Lab lab = lab_new();
    int8_t mask[N];
    double chosen[N], as_reals[N], down_columns[N];
    size_t count = 0;
    for (size_t i = 0; i < N; i++) {
        as_reals[i] = mask[i] = (int8_t)lab.patterns[i];
        if (mask[i])
            chosen[count++] = lab.x[i];
    }
    for (size_t variant = 0; variant < 4; variant++) {
        const NpyView rows = variant & 1 ? (NpyView){NPY_INT8, mask, 2, {HEIGHT, WIDTH}}
                                         : (NpyView){NPY_INT8, mask, 1, {N}};
        const NpyView b = variant & 2 ? (NpyView)REALS(lab.x, N) : (NpyView)REALS(chosen, count);
        put_npz("mask.npz", (Entry[]){{"operator", {NPY_TEXT, "pixels"}},
                                      {"shape", WHOLE(HEIGHT, WIDTH)},
                                      {"rows", rows},
                                      {"b", b},
                                      {0}});
        assert_reads("mask.npz", "", &lab, count, "mask");
    }
    for (size_t i = 0, k = 0; i < N; i++)
        if (mask[i % HEIGHT * WIDTH + i / HEIGHT])
            down_columns[k++] = lab.x[i % HEIGHT * WIDTH + i / HEIGHT];
    put_mat("mask.mat", (Entry[]){{"operator", {NPY_TEXT, "pixels"}},
                                  {"shape", REALS(((double[]){HEIGHT, WIDTH}), 2)},
                                  {"rows", REALS(as_reals, HEIGHT, WIDTH)},
                                  {"b", REALS(down_columns, count)},
                                  {0}});
    assert_reads("mask.mat", "", &lab, count, "columns");
    put_npz("turned.npz", (Entry[]){{"operator", {NPY_TEXT, "pixels"}},
                                    {"shape", WHOLE(HEIGHT, WIDTH)},
                                    {"rows", REALS(as_reals, WIDTH, HEIGHT)},
                                    {"b", REALS(lab.x, N)},
                                    {0}});
    assert_refused("turned.npz", "", APP_ERROR_INPUT, "a mask of 8×4");
}

static void test_repeats(void)
{
    Lab lab = lab_new();
    const Entry twice[] = {
        {"A", REALS(lab.patterns, (size_t)2 * M, N)}, {"b", REALS(lab.b, (size_t)2 * M)}, {0}};
    put_npz("once.npz", (Entry[]){{"A", REALS(lab.patterns, M, N)}, {"b", REALS(lab.b, M)}, {0}});
    put_npz("twice.npz", twice);
    g_autoptr(Problem) once = must_import("once.npz", "--shape 4x8"),
                       copied = must_import("twice.npz", "--shape 4x8");
    g_assert_cmpuint(copied->m, ==, M);
    assert_near(copied->b, once->b, M, 0);
    assert_near(copied->weights, (double[]){2, 2, 2, 2}, 4, 0);
    assert_reads("twice.npz", "--shape 4x8 --repeats keep", &lab, (size_t)2 * M, "rows");

    lab.b[1] += 0.25;
    lab.b[M + 1] -= 0.25;
    lab.b[M + 2] = NAN;
    put_npz("noisy.npz", twice);
    assert_reads("noisy.npz", "--shape 4x8", &lab, M, "averaged");
    g_autoptr(Problem) noisy = must_import("noisy.npz", "--shape 4x8");
    assert_near(noisy->weights, (double[]){2, 2, 1, 2}, 4, 0);

    put_npz("set.npz", (Entry[]){{"operator", {NPY_TEXT, "dct"}},
                                 {"shape", WHOLE(8)},
                                 {"rows", WHOLE(5, 2, 5, 5)},
                                 {"weights", REALS(((double[]){1, 7, 3, 0}), 4)},
                                 {"b", REALS(((double[]){1, 9, 5, 99}), 4)},
                                 {0}});
    g_autoptr(Problem) set = must_import("set.npz", "");
    g_assert_true(set->m == 2 && problem_row(set, 0) == 5 && problem_row(set, 1) == 2);
    assert_near(set->b, (double[]){4, 9}, 2, 1e-14);
    assert_near(set->weights, (double[]){4, 7}, 2, 0);
}

static void test_array_of_readings(void)
{
    const Lab lab = lab_new();
    double down_columns[M];
    for (size_t i = 0; i < M; i++)
        down_columns[i % 3 * 4 + i / 3] = lab.b[i];
    const Entry entries[] = {{"A", REALS(lab.patterns, M, N)},
                             {"m", REALS(down_columns, 3, 4)},
                             {"x", REALS(lab.x, HEIGHT, WIDTH)},
                             {"angles", REALS(lab.x, 4)},
                             {0}};
    put_mat("ct.mat", entries);
    put_npz("turned.npz", entries);
    put_npz("ct.npz", (Entry[]){entries[0], {"m", REALS(lab.b, 3, 4)}, {0}});
    assert_reads("ct.mat", "--shape 4x8 --order row", &lab, M, "listed column by column");
    assert_reads("ct.npz", "--shape 4x8", &lab, M, "listed row by row");
    assert_reads("turned.npz", "--shape 4x8 --flatten column", &lab, M, "m (3×4)");
    put_mat("set.mat", (Entry[]){{"operator", {NPY_TEXT, "matrix"}},
                                 entries[0],
                                 {"b", entries[1].view},
                                 {"shape", REALS(((double[]){HEIGHT, WIDTH}), 2)},
                                 {0}});
    assert_reads("set.mat", "", &lab, M, "column by column");
    put_npz("short.npz", (Entry[]){{"m", REALS(lab.b, 3, 3)}, {0}});
    assert_refused("ct.npz", "--data short.npz", APP_ERROR_INPUT, "12 or 32 would fit");
}

static void test_sizes_that_fit_by_chance(void)
{
    const Lab lab = lab_new();
    double photo[M * N];
    for (size_t i = 0; i < G_N_ELEMENTS(photo); i++)
        photo[i] = 1 + lab.patterns[i];
    put_npz("photo.npz",
            (Entry[]){{"photo", REALS(photo, M, N)}, {"pose", REALS(lab.b, 3, 4)}, {0}});
    assert_refused("photo.npz", "", APP_ERROR_AMBIGUOUS, "--image");
    g_autoptr(Problem) meant = must_import("photo.npz", "--data :pose --shape 4x8");
    g_assert_cmpuint(meant->warnings->len, ==, 0);
    put_npz(
        "scene.npz",
        (Entry[]){{"A", REALS(lab.patterns, M, N)}, {"head", REALS(lab.x, HEIGHT, WIDTH)}, {0}});
    assert_refused("scene.npz", "", APP_ERROR_AMBIGUOUS, "--image");
}

static void test_table_of_pairs(void)
{
    const Lab lab = lab_new();
    g_autoptr(GString) text = g_string_new("pos,neg\n");
    double table[2 * N];
    for (size_t i = 0; i < N; i++) {
        table[2 * i] = i == 9 ? 0 : 20 + lab.spectrum[i] / 2;
        table[2 * i + 1] = i == 9 ? 0 : 20 - lab.spectrum[i] / 2;
        g_string_append_printf(text, "%.17g,%.17g\n", table[2 * i], table[2 * i + 1]);
    }
    put_file("pairs.csv", text->str, text->len);
    put_mat("pairs.mat", (Entry[]){{"y", REALS(table, N, 2)}, {0}});
    for (size_t variant = 0; variant < 4; variant++) {
        g_autofree char *flags = g_strconcat("--hadamard natural --shape 4x8 --order row --pairs ",
                                             variant & 1 ? "halves" : "alternate", NULL);
        assert_reads(variant & 2 ? "pairs.mat" : "pairs.csv", flags, &lab, N - 1, "Each row");
    }
}

static void test_containers(void)
{
    const Lab lab = lab_new();
    const Entry readings = {"y", REALS(lab.b, M)};
    put_mat("cell.mat",
            (Entry[]){{"patterns", REALS(lab.patterns, M, HEIGHT, WIDTH)}, readings, {0}});
    assert_reads("cell.mat", "", &lab, M, "first axis");
    /* As many cells as each has columns: MATLAB's habit of the last axis must not decide. */
    put_mat("eight.mat", (Entry[]){{"patterns", REALS(lab.patterns, WIDTH, HEIGHT, WIDTH)},
                                   {"y", REALS(lab.b, WIDTH)},
                                   {0}});
    assert_reads("eight.mat", "", &lab, WIDTH, "first axis");

    put_npz("y.npz", (Entry[]){readings, {0}});
    g_assert_true(
        raster_write("stack.tif", &(Raster){lab.patterns, HEIGHT, WIDTH, .slices = M}, NULL, NULL));
    assert_reads(NULL, "--matrix stack.tif --data y.npz", &lab, M, "first axis");
    g_assert_cmpint(g_mkdir("masks", 0700), ==, 0);
    for (size_t i = 0; i < M; i++) {
        g_autofree char *path = g_strdup_printf("masks/mask%zu.png", i + 1);
        g_assert_true(
            raster_write(path, &(Raster){lab.patterns + i * N, HEIGHT, WIDTH}, NULL, NULL));
    }
    assert_reads(NULL, "--matrix masks --data y.npz", &lab, M, "first axis");

    g_autoptr(Source) middle = must_open("stack.tif", ""), second = must_open("masks", "--slice 1");
    assert_near(middle->content->truth, lab.patterns + (size_t)M / 2 * N, N, 0);
    assert_near(second->content->truth, lab.patterns + N, N, 0);
    g_assert_true(has_notice(middle->content->notices, "--slice"));
    assert_refused("stack.tif", "--slice 12", APP_ERROR_INPUT, "from 0 to 11");
}

/* The file's patterns cannot be read, and it says only how many there are. */
static void test_unreadable_patterns(void)
{
    for (size_t patterns = M - 1; patterns <= M; patterns++) {
        g_autoptr(Importer) importer = importer_new();
        const Lab lab = lab_new();
        put_npz("lab.npz", (Entry[]){{"y", REALS(lab.b, M)}, {0}});
        g_ptr_array_add(importer_file(importer, "lab.npz", NULL, NULL)->arrays,
                        array_new_skipped("masks", SKIP_UNEVEN_CELLS, 2, (size_t[]){1, patterns}));
        g_autoptr(Source) source = importer_open(importer, "lab.npz", NULL, NULL, NULL, NULL);
        g_autoptr(Problem) sampled = must_sample(source, "");
        g_assert_cmpuint(sampled->warnings->len, ==, patterns == M);
        if (patterns == M)
            only_warning(source, "--matrix");
        g_auto(ImportOptions) options = {.as = g_strdup("original")};
        g_autoptr(Source) meant = importer_open(importer, "lab.npz", &options, NULL, NULL, NULL);
        g_assert_cmpuint(meant->content->warnings->len, ==, 0);
    }
}

static void test_unused_patterns(void)
{
    const Lab lab = lab_new();
    put_npz("lab.npz", (Entry[]){{"A", REALS(lab.patterns, M, N)}, {"b", REALS(lab.b, M)}, {0}});
    g_autoptr(Source) source = must_open("lab.npz", "--hadamard natural --shape 4x8");
    g_autoptr(Source) mended = follow_advice(source, "--matrix :A");
    assert_measures(mended->content, lab.x, 1e-12);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/readings/hadamard-zeros", test_hadamard_zeros);
    g_test_add_func("/readings/zeros-elsewhere", test_zeros_elsewhere);
    g_test_add_func("/readings/gaps", test_gaps);
    g_test_add_func("/readings/mask-for-rows", test_mask_for_rows);
    g_test_add_func("/readings/repeats", test_repeats);
    g_test_add_func("/readings/array-of-readings", test_array_of_readings);
    g_test_add_func("/readings/sizes-that-fit-by-chance", test_sizes_that_fit_by_chance);
    g_test_add_func("/readings/table-of-pairs", test_table_of_pairs);
    g_test_add_func("/readings/containers", test_containers);
    g_test_add_func("/readings/unreadable-patterns", test_unreadable_patterns);
    g_test_add_func("/readings/unused-patterns", test_unused_patterns);
    return run_in_scratch_folder();
}
