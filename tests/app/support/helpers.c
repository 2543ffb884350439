#include "tests/app/support/helpers.h"

#include "app/simulate/sampling.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <string.h>

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int type, G_GNUC_UNUSED struct FTW *place)
{
    return g_remove(path);
}

int run_in_scratch_folder(void)
{
    if (g_test_subprocess())
        return g_test_run();
    g_autofree char *folder = g_dir_make_tmp("Größe 'µ' 測定-XXXXXX", NULL);
    g_assert_cmpint(g_chdir(folder), ==, 0);
    g_setenv("XDG_STATE_HOME", folder, TRUE);
    const int status = g_test_run();
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return status;
}

static const char *source_path(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(g_getenv("G_TEST_SRCDIR"), folder, name, NULL);
    return g_intern_string(path);
}

const char *fixture(const char *name)
{
    return source_path("tests/app/support/fixtures", name);
}

const char *shared_file(const char *name)
{
    return source_path("../shared", name);
}

bool need_shared(void)
{
    const bool present = g_file_test(shared_file("formats"), G_FILE_TEST_IS_DIR);
    if (!present)
        g_test_skip("../shared is absent");
    return present;
}

void put_file(const char *path, const void *bytes, size_t size)
{
    g_remove(path);
    g_assert_true(
        g_file_set_contents_full(path, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0666, NULL));
}

GBytes *get_file(const char *path)
{
    char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    return g_bytes_new_take(bytes, size);
}

size_t count_files(const char *folder)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    size_t count = 0;
    while (g_dir_read_name(listing))
        count++;
    return count;
}

DataFile *must_read(const char *path)
{
    g_autoptr(GError) error = NULL;
    DataFile *file = data_file_read(path, NULL, &error);
    g_assert_no_error(error);
    return file;
}

static Source *open_with_flags(const char *path, const char *flags, GError **error)
{
    g_auto(ImportOptions) options = {0};
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autofree GOptionEntry *entries = import_options_entries(&options);
    g_option_context_add_main_entries(context, entries, NULL);
    g_autofree char *line = g_strconcat("pdncg ", flags, NULL);
    g_auto(GStrv) words = NULL;
    g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    g_assert_true(g_option_context_parse_strv(context, &words, NULL));
    return source_open(path, &options, NULL, error);
}

Source *must_open(const char *path, const char *flags)
{
    g_autoptr(GError) error = NULL;
    Source *source = open_with_flags(path, flags, &error);
    g_assert_no_error(error);
    return source;
}

Problem *must_import(const char *path, const char *flags)
{
    g_autoptr(Source) source = must_open(path, flags);
    g_assert_nonnull(source->measured);
    return problem_ref(source->measured);
}

Settings settings_from(const char *assignments)
{
    Settings settings = settings_defaults();
    g_autoptr(GError) error = NULL;
    settings_apply(&settings, assignments, &error);
    g_assert_no_error(error);
    return settings;
}

Problem *must_sample(const Source *source, const char *assignments)
{
    const Settings settings = settings_from(assignments);
    g_autoptr(GError) error = NULL;
    Problem *problem = source_problem(source, &settings, &error);
    g_assert_no_error(error);
    return problem;
}

Source *random_original(size_t height, size_t width)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    double *pixels = g_new(double, height *width);
    for (size_t i = 0; i < height * width; i++)
        pixels[i] = g_rand_double(random);
    return source_from_original("random", pixels, height, width, height == 1);
}

void assert_error(GError **error, AppError code, const char *words)
{
    if (!*error || !strstr((*error)->message, words))
        g_error("expected “%s”, got “%s”", words, *error ? (*error)->message : "no error");
    g_assert_error(*error, APP_ERROR, (int)code);
    g_clear_error(error);
}

void assert_refused(const char *path, const char *flags, AppError code, const char *words)
{
    GError *error = NULL;
    g_autoptr(Source) source = open_with_flags(path, flags, &error);
    assert_error(&error, code, words);
    g_assert_null(source);
}

void assert_near(const double *found, const double *expected, size_t count, double tolerance)
{
    g_assert_nonnull(found);
    for (size_t i = 0; i < count; i++)
        if (!(ABS(found[i] - expected[i]) <= tolerance))
            g_error("element %zu is %.17g, not %.17g", i, found[i], expected[i]);
}

void assert_measures(const Problem *problem, const double *x, double tolerance)
{
    size_t m = 0;
    g_autofree double *b = problem_measure(problem, x, &m, NULL);
    g_assert_cmpuint(m, ==, problem->m);
    assert_near(b, problem->b, m, tolerance);
}

void assert_same_problem(const Problem *a, const Problem *b)
{
    g_autofree char *first = problem_checksum(a), *second = problem_checksum(b);
    g_assert_cmpstr(first, ==, second);
}

bool has_notice(const GPtrArray *notices, const char *words)
{
    for (guint i = 0; i < notices->len; i++)
        if (strstr(notices->pdata[i], words))
            return true;
    return false;
}
