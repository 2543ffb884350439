#include "tests/app/support/helpers.h"

#include "app/import/result.h"
#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "app/solving/engine.h"
#include "app/solving/metrics.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static const double scene[] = {1, 5, 2, 0.5, 3, 0, 4, 7};

static void put_npy(const char *path, NpyView view)
{
    g_assert_true(npy_write(path, &view, NULL));
}

static void put_list(const char *path, const double *values, size_t count)
{
    put_npy(path, (NpyView){NPY_FLOAT64, values, 1, {count}});
}

static Run *solve(Problem *problem, const char *assignments)
{
    const Settings settings = settings_from(assignments);
    g_autoptr(Engine) engine = engine_new();
    Run *run = engine_solve(engine, problem, &settings, false, NULL);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    return run;
}

/* `solved` holds the checksums of the problems that have passed, which need no second solve. */
static void assert_gives_expected(GHashTable *solved, const char *path, const char *flags)
{
    g_autoptr(Problem) problem = must_import(path, flags);
    if (g_hash_table_add(solved, problem_checksum(problem))) {
        g_autoptr(Run) run = solve(problem, "model=itv c=0.05 mu=1e-4 tol=1e-6");
        g_autofree double *expected =
            result_read(shared_file("formats/expected.npy"), problem, NULL);
        g_assert_cmpfloat(relative_distance(192, run->x, expected), <, 2e-6);
    }
    g_assert_true((problem->spec.row_starts != NULL) ==
                  (strstr(path ? path : flags, "sparse") != NULL));
    g_assert_true(problem->spec.row_starts || problem->spec.small_entries);
}

static void test_shared_formats(void)
{
    if (!need_shared())
        return;
    const char *folder = shared_file("formats");
    g_autoptr(GDir) outer = g_dir_open(folder, 0, NULL), inner = g_dir_open(folder, 0, NULL);
    g_autoptr(GHashTable) solved = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(outer)); g_dir_rewind(inner)) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        const char *shape = strstr(name, "stack") ? "" : "--shape 12x16";
        if (g_str_has_prefix(name, "both") && ++count)
            assert_gives_expected(solved, path, shape);
        for (const char *data;
             g_str_has_prefix(name, "patterns") && (data = g_dir_read_name(inner));) {
            g_autofree char *flags =
                g_strdup_printf("--matrix '%s' --data '%s/%s' %s", path, folder, data, shape);
            if (g_str_has_prefix(data, "readings") && ++count)
                assert_gives_expected(solved, NULL, flags);
        }
    }
    g_assert_cmpuint(count, ==, 7 * 7 + 5);
}

static void test_real_recordings(void)
{
    if (!need_shared())
        return;
    g_autoptr(Problem) car = must_import(shared_file("data/single-pixel/car-boat.mat"),
                                         "--keep 40% --subset coarsest --truth all");
    g_assert_cmpuint(car->m, ==, 410);
    assert_measures(car, car->truth, 1e-6);
    g_autoptr(Run) run = solve(car, "c=auto");
    g_test_message("%.2f dB", run->metrics.psnr);
    g_assert_cmpfloat(run->metrics.psnr, >=, 30);

    const char *path = shared_file("data/single-pixel/jaszczak-haar.mat");
    assert_refused(path, "", APP_ERROR_AMBIGUOUS, "--image");
    g_autofree char *text = import_describe(path, NULL, NULL);
    g_assert_true(strstr(text, "F: 128×128") && strstr(text, "W: 128×128"));
    g_autoptr(Source) picture = must_open(path, "--image F");
    g_assert_true(!picture->measured && problem_pixels(picture->content) == (size_t)128 * 128);
}

static void test_matlab_versions(void)
{
    for (const char *const *name = (const char *[]){"version4.mat", "version6.mat", "struct.mat",
                                                    "version73.mat", "lab.npz", NULL};
         *name; name++) {
        g_autoptr(Problem) problem = must_import(fixture(*name), "--shape 2x4");
        assert_measures(problem, scene, 0);
        g_assert_true(has_notice(problem->notices,
                                 strstr(*name, ".mat") ? "column by column" : "row by row"));
    }
    g_autoptr(Problem) named = must_import(
        fixture("struct.mat"), "--matrix :bench.masks --data bench.log.volts --shape 2x4");
    assert_measures(named, scene, 0);
}

static void test_hdf5(void)
{
    g_autoptr(Problem) sparse = must_import(fixture("variety73.mat"), "--shape 2x4");
    g_assert_nonnull(sparse->spec.row_starts);
    assert_measures(sparse, scene, 0);
    g_autoptr(DataFile) file = must_read(fixture("variety73.mat"));
    g_assert_cmpstr(data_file_find(file, "note")->text, ==, "night");
    assert_near(data_file_find(file, "gain")->values, (double[]){1, 2}, 2, 0);
    g_autoptr(Problem) plain = must_import(fixture("plain.h5"), "");
    assert_measures(plain, scene, 0);
}

static void test_roles(void)
{
    g_autoptr(Importer) importer = importer_new();
    g_auto(ImportOptions) resolved = {0};
    GError *error = NULL;
    g_assert_null(importer_open(importer, fixture("lab.npz"), NULL, &resolved, NULL, &error));
    assert_error(&error, APP_ERROR_AMBIGUOUS, "--shape 2x4");
    g_assert_cmpstr(resolved.matrix, ==, ":Phi");
    g_assert_cmpstr(resolved.data, ==, ":y");
    resolved.shape = g_strdup("2x4");
    resolved.truth = g_strdup(":x");
    g_autoptr(Source) source =
        importer_open(importer, fixture("lab.npz"), &resolved, NULL, NULL, NULL);
    assert_near(source->measured->truth, scene, 8, 0);
    g_autofree char *flags = g_strjoinv(" ", source->arguments + 1);
    g_autoptr(Problem) again = must_import(source->arguments[0], flags);
    assert_same_problem(again, source->measured);

    assert_refused(fixture("sparse.npz"), "--shape 2x3", APP_ERROR_AMBIGUOUS, "--matrix");
    assert_refused(fixture("lab.npz"), "--shape 3x3", APP_ERROR_INPUT,
                   "9 pixels, but the data have 8");
    assert_refused(fixture("lab.npz"), "--data :z", APP_ERROR_INPUT, "no numeric variable “z”");
    assert_refused(fixture("lab.npz"), "--order diagonal", APP_ERROR_USAGE, "row or column");
    assert_refused(fixture("lab.npz"), "--shape 2x4 --truth :Phi --matrix :Phi", APP_ERROR_INPUT,
                   "6×8, but the problem is 2×4");
    put_list("five.npy", scene, 5);
    assert_refused(fixture("lab.npz"), "--data five.npy", APP_ERROR_INPUT,
                   "(5 values) are not one for each pattern in lab.npz:Phi (6×8)");
    put_npy("nan.npy", (NpyView){NPY_FLOAT64, (double[48]){1, 2, 3, NAN}, 2, {6, 8}});
    assert_refused(fixture("lab.npz"), "--matrix nan.npy --data :y", APP_ERROR_INPUT,
                   "nan.npy: the array has NaN at index (0, 3)");
}

static void test_pairs(void)
{
    g_autoptr(Problem) lab = must_import(fixture("lab.npz"), "--shape 2x4");
    g_autoptr(Problem) halves = must_import(fixture("lab.npz"), "--shape 2x4 --pairs halves");
    g_autoptr(Problem) alternate = must_import(fixture("lab.npz"), "--shape 2x4 --pairs alternate");
    g_assert_cmpfloat(halves->b[1], ==, lab->b[1] - lab->b[4]);
    g_assert_cmpfloat(alternate->b[1], ==, lab->b[2] - lab->b[3]);
    assert_measures(halves, scene, 0);
    assert_measures(alternate, scene, 0);

    double both[12];
    for (size_t i = 0; i < 12; i++)
        both[i] = i % 2 ? 22.5 - lab->b[i / 2] : lab->b[i / 2];
    put_list("both.npy", both, 12);
    g_autoptr(Problem) complement =
        must_import(fixture("lab.npz"), "--data both.npy --shape 2x4 --pairs alternate");
    assert_measures(complement, scene, 0);

    double sums[4] = {0};
    for (size_t k = 0; k < 24; k++)
        sums[k / 6] += (double)(k % 5) / 2 * scene[k % 2 * 3 + k % 6 / 2];
    put_list("sums.npy", sums, 4);
    for (const char *const *more =
             (const char *[]){"--pairs halves", "--pairs alternate", "--keep 0.5", NULL};
         *more; more++) {
        g_autofree char *flags =
            g_strconcat("--matrix :csc --data sums.npy --shape 2x3 --order column ", *more, NULL);
        g_autoptr(Problem) sparse = must_import(fixture("sparse.npz"), flags);
        g_assert_true(sparse->spec.row_starts && sparse->m == 2);
        assert_measures(sparse, scene, 0);
    }
}

static int hadamard(size_t row, size_t column)
{
    return __builtin_parityl(row & column) ? -1 : 1;
}

static size_t sign_changes(size_t row, size_t n)
{
    size_t changes = 0;
    for (size_t k = 1; k < n; k++)
        changes += hadamard(row, k) != hadamard(row, k - 1);
    return changes;
}

static void test_hadamard(void)
{
    for (size_t sequency = 0; sequency < 64; sequency++)
        g_assert_cmpuint(sign_changes(walsh_row(sequency, 64), 64), ==, sequency);
    for (size_t variant = 0; variant < 8; variant++) {
        const bool sequency = variant & 1, zero_one = variant & 2, by_columns = variant & 4;
        double b[8] = {0};
        for (size_t row = 0; row < 8; row++)
            for (size_t k = 0; k < 8; k++)
                b[sequency ? sign_changes(row, 8) : row] +=
                    (zero_one ? hadamard(row, k) > 0 : hadamard(row, k)) *
                    scene[by_columns ? k % 2 * 4 + k / 2 : k];
        put_list("walsh.npy", b, 7);
        g_autofree char *flags = g_strdup_printf(
            "--shape 2x4 --hadamard %s%s --order %s", sequency ? "sequency" : "natural",
            zero_one ? "01" : "", by_columns ? "column" : "row");
        g_autoptr(Problem) problem = must_import("walsh.npy", flags);
        assert_measures(problem, scene, 1e-12);
    }
    assert_refused("walsh.npy", "--hadamard natural", APP_ERROR_AMBIGUOUS, "--shape");
    assert_refused("walsh.npy", "--hadamard natural --shape 3x3", APP_ERROR_INPUT, "powers of two");
}

static void test_kspace(void)
{
    static const char *const flags[] = {"", "--kspace corner", "", "--kspace centred",
                                        "--kspace centred-both"};
    g_autoptr(Source) source = random_original(3, 4);
    for (int variant = 0; variant < 5; variant++) {
        double complex k[12] = {0};
        const int shift = variant >= 2, origin = variant == 4;
        for (int i = 0; i < 12 * 12; i++) {
            const int down = i / 12 / 4 - shift, across = i / 12 % 4 - 2 * shift;
            const int row = i % 12 / 4 - origin, column = i % 4 - 2 * origin;
            k[i / 12] += source->content->truth[i % 12] *
                         cexp(-2 * G_PI * I * (down * row / 3.0 + across * column / 4.0)) /
                         sqrt(12);
        }
        k[1] = k[11] = 0;
        put_npy("k.npy", (NpyView){NPY_COMPLEX128, k, 2, {3, 4}});
        g_autoptr(Problem) problem = must_import("k.npy", flags[variant]);
        g_assert_cmpuint(problem_readings(problem), ==, 10);
        assert_measures(problem, source->content->truth, 1e-12);
    }
}

static void test_subsets(void)
{
    double matrix[16 * 16], b[16];
    for (size_t i = 0; i < G_N_ELEMENTS(matrix); i++) {
        matrix[i] = hadamard(i / 16, i % 16);
        b[i % 16] = (double)(i % 16);
    }
    put_npy("h.npy", (NpyView){NPY_FLOAT64, matrix, 2, {16, 16}});
    put_list("b.npy", b, 16);
    for (const char *const *patterns =
             (const char *[]){"--matrix h.npy", "--hadamard natural", NULL};
         *patterns; patterns++)
        for (const char *const *which = (const char *[]){"first", "coarsest", "random", NULL};
             *which; which++) {
            g_autofree char *flags =
                g_strdup_printf("%s --keep 0.19 --subset %s --truth all", *patterns, *which);
            g_autoptr(Problem) problem = must_import("b.npy", flags);
            g_assert_true(problem->m == 3 && problem->b[0] == 0);
            assert_measures(problem, problem->truth, 1e-9);
            if (**which != 'r')
                assert_near(problem->b, **which == 'f' ? b : (double[]){0, 2, 8}, 3, 0);
        }
}

static void assert_set_refused(const char *name, NpyView view, AppError code, const char *words)
{
    const char *names[] = {"operator", "shape", "rows", "b"};
    const NpyView views[] = {{NPY_TEXT, "dct"},
                             {NPY_INT32, (int32_t[]){2, 4}, 1, {2}},
                             {NPY_INT32, (int32_t[]){0, 7}, 1, {2}},
                             {NPY_FLOAT64, scene, 1, {2}}};
    g_autoptr(NpzWriter) writer = npz_writer_new();
    npz_add(writer, "", name, view);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (!g_str_equal(names[i], name))
            npz_add(writer, "", names[i], views[i]);
    g_assert_true(npz_write(writer, "bad.npz", NULL));
    assert_refused("bad.npz", "", code, words);
}

static void test_bad_sets(void)
{
    const AppError input = APP_ERROR_INPUT;
    assert_set_refused("rows", (NpyView){NPY_INT32, (int32_t[]){0, 8}, 1, {2}}, input,
                       "“rows” has 8, out of the range");
    assert_set_refused("rows", (NpyView){NPY_FLOAT64, (double[]){0.5, 1}, 1, {2}}, input,
                       "index 0");
    assert_set_refused("b", (NpyView){NPY_FLOAT64, scene, 1, {3}}, input,
                       "3 readings, but the operator gives 2");
    assert_set_refused("b", (NpyView){NPY_FLOAT64, (double[]){NAN, INFINITY}, 1, {2}},
                       APP_ERROR_EMPTY, "nothing is measured");
    assert_set_refused("b", (NpyView){NPY_COMPLEX128, scene, 1, {2}}, input, "complex");
    assert_set_refused("b", (NpyView){0}, input, "no entry “b”");
    assert_set_refused("operator", (NpyView){0}, input, "no entry “operator”");
    assert_set_refused("operator", (NpyView){NPY_TEXT, "sonar"}, input, "“sonar” is none of");
    assert_set_refused("operator", (NpyView){NPY_TEXT, "blur"}, input, "no entry “kernel”");
    assert_set_refused("permutation", (NpyView){NPY_INT32, (int32_t[8]){0}, 1, {8}}, input,
                       "permutation");
    assert_set_refused("truth", (NpyView){NPY_FLOAT64, scene, 2, {4, 2}}, input,
                       "4×2, but the problem is 2×4");
    assert_set_refused("format", (NpyView){NPY_INT32, (int32_t[]){3}}, input, "newer");
    assert_set_refused("shape", (NpyView){NPY_INT32, (int32_t[]){-2, 4}, 1, {2}}, input,
                       "not a size");
    assert_set_refused("shape", (NpyView){NPY_INT32, (int32_t[]){99999, 99999}, 1, {2}},
                       APP_ERROR_LIMIT, "limit");
}

static void test_sparse_set(void)
{
    g_autoptr(Problem) sparse = must_import(fixture("sparse.npz"), "--matrix :coo --shape 2x3");
    g_assert_true(set_write("sparse-set.npz", sparse, NULL));
    g_autoptr(Problem) again = must_import("sparse-set.npz", "");
    g_assert_nonnull(again->spec.row_starts);
    assert_same_problem(sparse, again);
}

/* A dialog that is drawn from the table shows each kind's flags, and no others. */
static void test_kinds(void)
{
    g_autoptr(Importer) importer = importer_new();
    put_list("list.npy", scene, 8);
    static const char *const cases[][4] = {{"lab.npz", "matrix", "layout", "slice"},
                                           {"set-1.npz", "set", "keep", "pairs"},
                                           {"ramp-16.png", "original", "slice", "keep"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(ImportOptions) resolved = {0};
        g_autoptr(Source) source =
            importer_open(importer, fixture(cases[i][0]), NULL, &resolved, NULL, NULL);
        g_assert_cmpstr(resolved.as, ==, cases[i][1]);
        g_assert_true(!source || g_str_equal(source->kind, cases[i][1]));
        g_assert_true(import_flag_applies(import_flag_find(cases[i][2]), &resolved));
        g_assert_false(import_flag_applies(import_flag_find(cases[i][3]), &resolved));
    }
    g_autoptr(Source) original = must_open(fixture("lab.npz"), "--as original");
    g_assert_null(original->measured);
    assert_refused("list.npy", "--as hadamard", APP_ERROR_AMBIGUOUS, "--hadamard");
    assert_refused("list.npy", "--as set --pairs halves", APP_ERROR_USAGE, "takes no --pairs");
    assert_refused("list.npy", "--as soup", APP_ERROR_USAGE, "original");
    g_autoptr(Problem) lenient =
        must_import("list.npy", "--hadamard natural --shape 8 --layout rows");
    g_assert_true(has_notice(lenient->notices, "--layout"));
}

static void test_own_flags(void)
{
    const ImportFlag first = {"psf"}, second = {"mask"};
    g_auto(ImportOptions) options = {0};
    import_options_set(&options, &first, "disc:3");
    g_assert_null(import_options_get(&options, &second));
    import_options_set(&options, &second, "holes.png");
    g_auto(ImportOptions) copy = import_options_copy(&options);
    import_options_clear(&options);
    g_assert_null(import_options_get(&options, &first));
    g_assert_cmpstr(import_options_get(&copy, &first), ==, "disc:3");
    g_assert_cmpstr(import_options_get(&copy, &second), ==, "holes.png");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/import/shared-formats", test_shared_formats);
    g_test_add_func("/import/matlab-versions", test_matlab_versions);
    g_test_add_func("/import/hdf5", test_hdf5);
    g_test_add_func("/import/roles", test_roles);
    g_test_add_func("/import/kinds", test_kinds);
    g_test_add_func("/import/own-flags", test_own_flags);
    g_test_add_func("/import/pairs", test_pairs);
    g_test_add_func("/import/hadamard", test_hadamard);
    g_test_add_func("/import/kspace", test_kspace);
    g_test_add_func("/import/subsets", test_subsets);
    g_test_add_func("/import/bad-sets", test_bad_sets);
    g_test_add_func("/import/sparse-set", test_sparse_set);
    g_test_add_func("/import/real-recordings", test_real_recordings);
    return run_in_scratch_folder();
}
