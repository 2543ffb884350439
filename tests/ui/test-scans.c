/* CT and MRI scans in the real window. */
#include "app/formats/write-file.h"
#include "app/problem/scan.h"
#include "app/simulate/coil-scene.h"
#include "app/simulate/scenes.h"
#include "tests/ui/harness.h"
#include "ui/controls/setting-row.h"
#include "ui/dialogs/import-dialog.h"

#include <hdf5.h>

enum {
    SIDE = 48,
    VIEWS = 30,
    COILS = 4,
};

static double *phantom_views(void)
{
    g_autoptr(Sinogram) scan = sinogram_new(VIEWS, SIDE, g_new0(double, (size_t)VIEWS *SIDE));
    g_autoptr(Problem) problem = problem_from_sinogram(scan, NULL);
    size_t m = 0;
    g_autofree double *x = scene_phantom(SIDE);
    return problem_measure(problem, x, &m, NULL);
}

static const char *put_scan(void)
{
    g_autofree double *b = phantom_views();
    const char *path = harness_path("scan.npy");
    g_assert_true(raster_write(path, &(Raster){b, VIEWS, SIDE}, NULL, NULL));
    return path;
}

static const char *put_exchange(void)
{
    g_autofree double *b = phantom_views();
    const char *path = harness_path("scan.h5");
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t group = H5Gcreate2(file, "exchange", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(3, (hsize_t[]){VIEWS, 1, SIDE}, NULL);
    const hid_t data =
        H5Dcreate2(group, "data", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    g_assert_true(H5Dwrite(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, b) >= 0 &&
                  H5Dclose(data) >= 0 && H5Sclose(space) >= 0 && H5Gclose(group) >= 0 &&
                  H5Fclose(file) >= 0);
    return path;
}

static void import_scan(Harness *harness)
{
    harness_open(harness, put_scan());
    HARNESS_AWAIT(harness_dialog(UI_TYPE_IMPORT_DIALOG));
    GtkWidget *dialog = harness_dialog(UI_TYPE_IMPORT_DIALOG);
    harness_draw(dialog);
    HARNESS_AWAIT(harness_find(dialog, UI_TYPE_CANVAS, "original"));
    harness_choose(harness_get(dialog, GTK_TYPE_DROP_DOWN, "What the file is"), "sinogram");
    HARNESS_AWAIT(harness_find(dialog, UI_TYPE_CANVAS, "back-projection"));
    harness_type(harness_get(dialog, GTK_TYPE_ENTRY, "centre"), "22.5");
    HARNESS_AWAIT(!harness_find(dialog, GTK_TYPE_LABEL, "was found at"));
    g_signal_emit_by_name(harness_get(dialog, GTK_TYPE_BUTTON, "Import"), "clicked");
    harness_settle(harness);
}

static void test_axis_slider(Harness *harness)
{
    import_scan(harness);
    g_assert_nonnull(harness_tile(harness->window, "Filtered back-projection")->picture);
    const double misfit = live_solve_shown(harness->live)->residual_norm;
    harness_unfold(harness, "Measurement");
    GtkWidget *row = harness_get(harness->window, UI_TYPE_SETTING_ROW, "axis-shift");
    GtkRange *slider = harness_get(row, GTK_TYPE_SCALE, NULL);
    gtk_range_set_value(slider, 0.45);
    harness_settle(harness);
    g_assert_cmpfloat(live_solve_shown(harness->live)->problem->spec.centre, ==, 21.5);
    g_assert_cmpfloat_with_epsilon(gtk_range_get_value(slider), 0.45, 1e-9);
    gtk_range_set_value(slider, 0.55);
    harness_settle(harness);
    g_assert_cmpfloat(live_solve_shown(harness->live)->residual_norm, <, misfit);

    const char *project = harness_path("scan.pdncg");
    harness_do_file(harness->window, "file.save-as", project);
    harness_settle(harness);
    harness_close(harness);
    harness_open(harness, project);
    HARNESS_AWAIT(document_path(harness->document));
    harness_settle(harness);
    bool needs_set = true;
    g_autofree char *command = workbench_command(harness->workbench, &needs_set);
    g_assert_false(needs_set);
    g_assert_nonnull(strstr(command, "--centre 22.5"));
    g_assert_nonnull(strstr(command, "--axis-shift 1 "));
    g_assert_cmpfloat(harness_solve(harness, "c=0.5")->problem->spec.centre, ==, 23.5);
}

/* Sweeps, compares, exports, and repeats the run from its project with the command. */
static void study_scan(Harness *harness)
{
    harness_solve(harness, "c=0.01");
    harness_do(harness->window, "win.view('sweep')");
    gtk_spin_button_set_value(harness_get(harness->window, GTK_TYPE_SPIN_BUTTON, NULL), 2);
    harness_do(harness_get(harness->window, GTK_TYPE_BUTTON, "Start "), "sweep.start");
    harness_settle(harness);
    g_assert_nonnull(harness->workbench->sweep_job->runs[1]);
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
    g_assert_nonnull(harness_tile(harness->window, "c = 0.01")->picture);
    static const char *const EXPORTS[] = {"export.result", "export.baseline"};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPORTS); i++) {
        g_autofree char *name =
            g_strconcat(setup_source(harness->setup)->kind, EXPORTS[i], ".tif", NULL);
        harness_do_file(harness->window, EXPORTS[i], harness_path(name));
        HARNESS_AWAIT(g_file_test(harness_path(name), G_FILE_TEST_EXISTS));
    }
    harness_do_file(harness->window, "file.save-as", harness_path("study.pdncg"));
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
    harness_close(harness);
    harness_open(harness, harness_path("study.pdncg"));
    HARNESS_AWAIT(document_path(harness->document));
    harness_settle(harness);
    harness_assert_command_agrees(harness);
}

static void test_sinogram_study(Harness *harness)
{
    import_scan(harness);
    study_scan(harness);
}

static void test_kspace_study(Harness *harness)
{
    g_autoptr(Problem) scan = scene_coils(SIDE, COILS, 0.005, NULL);
    g_autofree double *centred = g_new(double, scan->m);
    for (size_t i = 0; i < scan->m / 2; i++) {
        const size_t row = (i / SIDE + SIDE / 2) % SIDE, column = (i + SIDE / 2) % SIDE;
        memcpy(centred + 2 * ((i / SIDE / SIDE * SIDE + row) * SIDE + column), scan->b + 2 * i,
               2 * sizeof *centred);
    }
    g_assert_true(raster_write(harness_path("coils.npy"),
                               &(Raster){centred, SIDE, SIDE, .slices = COILS, .is_complex = true},
                               NULL, NULL));
    harness_open(harness, harness_path("coils.npy"));
    harness_settle(harness);
    g_assert_cmpuint(live_solve_shown(harness->live)->problem->spec.coils, ==, COILS);
    harness_solve(harness, "pattern=regular ratio=0.5");
    study_scan(harness);
}

/* The dialog begins with what was said before, and takes an added file for no patterns. */
static void test_options(Harness *harness)
{
    import_scan(harness);
    harness_unfold(harness, "Measurement");
    g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, "Options…"), "clicked");
    GtkWidget *dialog = harness_dialog(UI_TYPE_IMPORT_DIALOG);
    harness_draw(dialog);
    HARNESS_AWAIT(harness_find(dialog, UI_TYPE_CANVAS, "back-projection"));
    g_assert_null(harness_find(dialog, GTK_TYPE_DROP_DOWN, "hadamard"));
    g_assert_true(
        raster_write(harness_path("dark.npy"), &(Raster){(double[SIDE]){0}, 1, SIDE}, NULL, NULL));
    harness_do_file(dialog, "import.add-file", harness_path("dark.npy"));
    HARNESS_AWAIT(harness_find(dialog, GTK_TYPE_LABEL, "dark.npy"));
    harness_type(harness_get(dialog, GTK_TYPE_ENTRY, "Use only this many views"), "10");
    HARNESS_AWAIT(gtk_widget_is_sensitive(harness_get(dialog, GTK_TYPE_BUTTON, "Import")));
    g_signal_emit_by_name(harness_get(dialog, GTK_TYPE_BUTTON, "Import"), "clicked");
    harness_settle(harness);
    g_assert_cmpuint(live_solve_shown(harness->live)->problem->m, ==, (size_t)10 * SIDE);
    g_assert_cmpfloat(live_solve_shown(harness->live)->problem->spec.centre, ==, 22.5);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 2);
}

static void test_exchange_opens_unasked(Harness *harness)
{
    harness_open(harness, put_exchange());
    HARNESS_AWAIT(setup_source(harness->setup) &&
                  g_str_equal(setup_source(harness->setup)->kind, "sinogram"));
    harness_do(harness->window, "bench.stop");
    g_assert_null(harness_dialog(UI_TYPE_IMPORT_DIALOG));
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/scans/axis-slider", test_axis_slider);
    harness_add("/scans/sinogram-study", test_sinogram_study);
    harness_add("/scans/kspace-study", test_kspace_study);
    harness_add("/scans/options", test_options);
    harness_add("/scans/exchange-opens-unasked", test_exchange_opens_unasked);
    return harness_run();
}
