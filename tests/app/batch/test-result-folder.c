/* A folder of results on file systems whose locks fail. */
#include "app/batch/sweep-folder.h"
#include "tests/app/support/helpers.h"

#include <errno.h>

static int lock_error;

/* Takes the place of the C library's. */
int flock(int descriptor, int operation);
int flock(int descriptor G_GNUC_UNUSED, int operation G_GNUC_UNUSED)
{
    errno = lock_error;
    return -1;
}

static void test_without_locks(void)
{
    const int errors[] = {ENOSYS, ENOLCK, EOPNOTSUPP, 524};
    Sweep sweep = {settings_defaults()};
    g_assert_true(sweep_add_axis(&sweep, "c=0.01:0.1:2", NULL));
    g_autoptr(Source) source = random_original(4, 6);
    g_autoptr(Problem) problem = NULL;
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) run = sweep_solve_point(&sweep, 1, source, &problem, engine, false, NULL);
    g_autoptr(Importer) importer = importer_new();
    const SweepInput input = {&sweep, source, importer, problem};
    ResultFolder results;
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++) {
        lock_error = errors[i];
        g_autofree char *folder = g_strdup_printf("errno-%d", lock_error);
        g_assert_true(sweep_folder_open(&results, folder, &input, NULL) &&
                      sweep_folder_add(&results, &sweep, 1, run, NULL) &&
                      result_folder_tabulate(&results, NULL));
        g_autofree char *path = g_build_filename(folder, "results.csv", NULL), *table = NULL;
        g_assert_true(g_file_get_contents(path, &table, NULL, NULL));
        g_assert_nonnull(strstr(table, "\n1,0.1,"));
    }
    lock_error = EIO;
    GError *error = NULL;
    g_assert_false(sweep_folder_open(&results, "broken", &input, &error));
    assert_error(&error, APP_ERROR_INPUT, "broken: ");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/result-folder/without-locks", test_without_locks);
    return run_in_scratch_folder();
}
