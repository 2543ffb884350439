/* Warnings and their remedies, the controls of the model, and colour and complex pictures. */
#include "app/document/control-rules.h"
#include "app/import/result.h"
#include "app/problem/baseline.h"
#include "app/simulate/sampling.h"
#include "tests/ui/harness.h"
#include "ui/controls/setting-row.h"
#include "ui/controls/sidebar.h"
#include "ui/controls/warning-banner.h"
#include "ui/dialogs/import-dialog.h"
#include "ui/displays/display.h"
#include "ui/views/sweep-view.h"

#include <glib/gstdio.h>
#include <math.h>

enum {
    SIDE = 16,
    PIXELS = SIDE * SIDE
};

static const double TINT[] = {1, 0.5, 0.25};

/* A square on black, with a factor of TINT in each plane. */
static void add_square(Problem *problem)
{
    problem->truth = g_new(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++) {
        const size_t row = i % PIXELS / SIDE, column = i % SIDE;
        problem->truth[i] = row > 3 && row < 11 && column > 5 && column < 13 ? TINT[i / PIXELS] : 0;
    }
}

static void open_measured(Harness *harness, Problem *problem, double offset)
{
    add_square(problem);
    problem->b = problem_measure(problem, problem->truth, &problem->m, NULL);
    for (size_t i = 0; i < problem->m; i++)
        problem->b[i] += offset + 0.01 * sin(1e3 * (double)(i * i));
    g_autoptr(Source) source = source_from_problem("Square", problem);
    harness_open_small(harness, SIDE);
    workbench_open_source(harness->workbench, source, NULL);
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
}

static void *control(const Harness *harness, const char *setting, GType type)
{
    GtkWidget *row = harness_get(harness->window, UI_TYPE_SETTING_ROW, setting);
    g_assert_cmpstr(widget_name(row), ==, setting);
    return harness_get(row, type, NULL);
}

static bool shows_row(const Harness *harness, const char *setting)
{
    GtkWidget *row = harness_find(harness->window, UI_TYPE_SETTING_ROW, setting);
    return row && g_str_equal(widget_name(row), setting);
}

static void add(const Harness *harness, const char *setting)
{
    harness_do(harness_get(harness->window, UI_TYPE_SIDEBAR, NULL), "settings.add('%s')", setting);
    harness_draw(harness->window);
}

static void take_away(const Harness *harness, const char *setting)
{
    g_autoptr(GPtrArray) buttons = harness_find_all(
        harness_get(harness->window, UI_TYPE_SETTING_ROW, setting), GTK_TYPE_BUTTON);
    g_signal_emit_by_name(buttons->pdata[buttons->len - 1], "clicked");
    g_assert_false(shows_row(harness, setting));
}

static void press_remedy(Harness *harness, const char *label)
{
    GtkWidget *banner = harness_get(harness->window, UI_TYPE_WARNING_BANNER, NULL);
    g_signal_emit_by_name(harness_get(banner, GTK_TYPE_BUTTON, label), "clicked");
    harness_settle(harness);
    g_assert_null(harness_find(harness->window, GTK_TYPE_LABEL, "warning-text"));
}

static void test_offset_banner(Harness *harness)
{
    g_autoptr(Problem) problem = problem_new("matrix", SIDE, SIDE, false);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double *signs = g_new(double, PIXELS / 2 * PIXELS);
    for (size_t i = 0; i < (size_t)PIXELS / 2 * PIXELS; i++)
        signs[i] = g_rand_boolean(random) ? 1 : -1;
    problem->spec.entries = signs;
    problem->spec.entry_rows = PIXELS / 2;
    problem->spec.entry_columns = PIXELS;
    open_measured(harness, problem, 10);
    g_assert_cmpfloat(live_solve_shown(harness->live)->metrics.psnr, <, 20);
    g_assert_false(shows_row(harness, "offset"));
    press_remedy(harness, "Fit an Offset");
    g_assert_true(gtk_switch_get_active(control(harness, "offset", GTK_TYPE_SWITCH)));
    g_assert_cmpfloat(live_solve_shown(harness->live)->metrics.psnr, >, 40);
}

/* The remedy is attached here, since what is tested is that its button opens the file again. */
static void test_import_remedy(Harness *harness)
{
    const char *path = harness_path("levels.csv");
    g_assert_true(g_file_set_contents(path, "1\n1\n1\n1\n1\n1\n2\n2\n2\n2\n2\n2\n", -1, NULL));
    g_autoptr(Problem) picture = problem_new("pixels", SIDE, SIDE, false);
    add_square(picture);
    g_assert_true(result_write(harness_path("square.npy"), picture, picture->truth, NULL, NULL));
    g_autoptr(Source) source = source_open(path, NULL, NULL, NULL);
    warning_advise_import(warnings_add(source->content->warnings, "Try --image."), "Use the Square",
                          (const char *[]){"--image", harness_path("square.npy"), NULL});
    harness_open_small(harness, SIDE);
    workbench_open_source(harness->workbench, source, NULL);
    harness_settle(harness);
    g_assert_null(strstr(
        gtk_label_get_text(harness_get(harness->window, GTK_TYPE_LABEL, "warning-text")), "--"));
    press_remedy(harness, "Use the Square");
    g_assert_cmpuint(live_solve_shown(harness->live)->problem->spec.height, ==, SIDE);
}

static void test_applied_settings_show(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_unfold(harness, "Measurement");
    for (size_t i = 0; pdncg_operator_info(i); i++) {
        Settings settings = *setup_settings(harness->setup);
        settings.operator_name = pdncg_operator_info(i)->name;
        settings.ratio = 0.5;
        settings.size = 2 * SIDE;
        g_autoptr(Problem) half = source_problem(setup_source(harness->setup), &settings, NULL);
        settings.ratio = 1;
        g_autoptr(Problem) whole = source_problem(setup_source(harness->setup), &settings, NULL);
        setup_start_over(harness->setup, &settings);
        live_solve_stop(harness->live);
        harness_settle(harness);
        g_assert_true(!half || !whole || shows_row(harness, "ratio") == (half->m != whole->m));
    }
}

static void test_model_controls(Harness *harness)
{
    harness_open_small(harness, SIDE);
    add(harness, "chroma");
    g_assert_false(shows_row(harness, "kappa") || shows_row(harness, "chroma"));
    add(harness, "second-penalty");
    harness_choose(control(harness, "second-penalty", GTK_TYPE_DROP_DOWN), "Haar basis");
    harness_settle(harness);
    harness_type(control(harness, "kappa", GTK_TYPE_ENTRY), "0.5");
    add(harness, "min");
    add(harness, "max");
    harness_type(control(harness, "max", GTK_TYPE_ENTRY), "0.25");
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    double low = 0, high = 0;
    values_range(PIXELS, run->x, &low, &high);
    g_assert_cmpstr(run->used.model, ==, "itv+haar:0.5");
    g_assert_true(low >= 0 && high <= 0.25);

    take_away(harness, "max");
    take_away(harness, "second-penalty");
    add(harness, "residual");
    harness_type(control(harness, "residual", GTK_TYPE_ENTRY), "0.3");
    harness_settle(harness);
    g_assert_cmpstr(live_solve_shown(harness->live)->used.model, ==, "itv");
    g_assert_cmpfloat_with_epsilon(live_solve_shown(harness->live)->residual_norm, 0.3, 0.003);
    g_assert_cmpfloat_with_epsilon(harness_solve(harness, "mu=0.01")->residual_norm, 0.3, 0.003);
}

static void build_every_display(Harness *harness)
{
    for (size_t i = 0; display_at(i); i++) {
        harness_do(harness->window, "win.reveal('%s')", display_at(i)->name);
        harness_settle(harness);
        g_autoptr(Tile) tile = display_build(display_at(i), harness->workbench);
        g_assert_cmpstr(tile->caption, !=, "Working…");
    }
}

/* The middle of the square, as it is drawn. */
static guint32 middle_of(const Tile *tile)
{
    cairo_surface_t *surface = picture_to_surface(tile->picture);
    const guint32 pixel = ((guint32 *)cairo_image_surface_get_data(surface))[7 * SIDE + 9];
    cairo_surface_destroy(surface);
    return pixel;
}

static void assert_drawn_as(const Tile *tile, const double colour[3])
{
    for (int k = 0; k < 3; k++)
        g_assert_cmpfloat_with_epsilon(middle_of(tile) >> (16 - 8 * k) & 255, 255 * colour[k], 12);
}

static void check_views(Harness *harness, const double colour[3])
{
    harness_solve(harness, "c=0.02");
    assert_drawn_as(harness_tile(harness->window, "Truth"), colour);
    const char *baseline = problem_baseline(live_solve_shown(harness->live)->problem)->title;
    assert_drawn_as(harness_tile(harness->window, baseline), colour);
    assert_drawn_as(harness_tile(harness->window, "Reconstruction"), colour);
    build_every_display(harness);
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
    assert_drawn_as(harness_tile(harness->window, "B · "), colour);
    harness_do(harness->window, "win.view('sweep')");
    harness_settle(harness);
    harness_do(harness_get(harness->window, UI_TYPE_SWEEP_VIEW, NULL), "sweep.start");
    harness_settle(harness);
    assert_drawn_as(harness_tile(harness->window, "c = 0.002"), colour);

    g_unlink(harness_path("frame-0001.png"));
    harness_do_file(harness->window, "export.frames", harness_path("frame.png"));
    HARNESS_AWAIT(g_file_test(harness_path("frame-0001.png"), G_FILE_TEST_EXISTS));
    g_autoptr(GdkTexture) frame =
        gdk_texture_new_from_filename(harness_path("frame-0001.png"), NULL);
    guint32 pixels[PIXELS];
    gdk_texture_download(frame, (guchar *)pixels, SIDE * sizeof *pixels);
    for (int k = 0; k < 3; k++)
        g_assert_cmpfloat_with_epsilon(pixels[7 * SIDE + 9] >> (16 - 8 * k) & 255, 255 * colour[k],
                                       30);
}

static void test_colour(Harness *harness)
{
    g_autoptr(Problem) problem = problem_new("pixels", SIDE, SIDE, false);
    problem->spec.channels = 3;
    open_measured(harness, problem, 0);
    add(harness, "chroma");
    g_assert_true(shows_row(harness, "chroma"));
    check_views(harness, TINT);
}

static void test_sampled_colour(Harness *harness)
{
    g_autoptr(Problem) original = problem_new("pixels", SIDE, SIDE, false);
    original->spec.channels = 3;
    add_square(original);
    g_autoptr(Source) source = source_from_problem("Square", original);
    harness_open_small(harness, SIDE);
    harness_unfold(harness, "Measurement");
    g_assert_false(shows_row(harness, "colour"));
    workbench_open_source(harness->workbench, source, NULL);
    harness_settle(harness);
    g_assert_cmpuint(harness_tile(harness->window, "Truth")->picture->field->planes, ==, 1);
    gtk_switch_set_active(control(harness, "colour", GTK_TYPE_SWITCH), TRUE);
    harness_settle(harness);
    assert_drawn_as(harness_tile(harness->window, "Truth"), TINT);
    add(harness, "chroma");
    g_assert_true(shows_row(harness, "chroma"));
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
    harness_choose(harness_get(harness->window, GTK_TYPE_DROP_DOWN, "What is subtracted"), "run A");
    g_assert_null(harness_tile(harness->window, "B · ")->picture);
}

static void test_complex(Harness *harness)
{
    g_autoptr(Problem) problem = problem_new("fourier", SIDE, SIDE, false);
    problem->spec.is_complex = true;
    open_measured(harness, problem, 0);
    g_assert_false(control_applies(harness->live, setting_find("min")));
    check_views(harness, (const double[]){1, 1, 1});
}

static bool can_import(GtkWidget *dialog)
{
    return gtk_widget_get_sensitive(harness_get(dialog, GTK_TYPE_BUTTON, "Import"));
}

/* Pattern k lights the first k + 1 pixels. */
static void test_folder_of_patterns(Harness *harness)
{
    g_autoptr(Problem) shape = problem_new("pixels", 3, 4, false);
    g_autoptr(GString) readings = g_string_new(NULL);
    double pattern[12] = {0};
    g_mkdir(harness_path("patterns"), 0700);
    for (int k = 0; k < 10; k++) {
        g_autofree char *name = g_strdup_printf("patterns/%d.png", k + 1);
        pattern[k] = 1;
        g_assert_true(result_write(harness_path(name), shape, pattern, NULL, NULL));
        g_string_append_printf(readings, "%d\n", 2 * (k + 1));
    }
    g_assert_true(g_file_set_contents(harness_path("readings.csv"), readings->str, -1, NULL));
    harness_open(harness, harness_path("patterns"));
    HARNESS_AWAIT(harness_dialog(UI_TYPE_IMPORT_DIALOG));
    GtkWidget *dialog = harness_dialog(UI_TYPE_IMPORT_DIALOG);
    harness_draw(dialog);
    harness_do_file(dialog, "import.add-file", harness_path("readings.csv"));
    HARNESS_AWAIT(can_import(dialog));
    harness_do(dialog, "import.accept");
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    g_assert_cmpuint(run->problem->m, ==, 10);
    g_assert_cmpuint(run->problem->spec.width, ==, 4);
    g_assert_cmpfloat_with_epsilon(run->x[5], 2, 0.05);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/offset-banner", test_offset_banner);
    harness_add("/window/import-remedy", test_import_remedy);
    harness_add("/window/applied-settings-show", test_applied_settings_show);
    harness_add("/window/model-controls", test_model_controls);
    harness_add("/window/colour", test_colour);
    harness_add("/window/sampled-colour", test_sampled_colour);
    harness_add("/window/complex", test_complex);
    harness_add("/window/folder-of-patterns", test_folder_of_patterns);
    return harness_run();
}
