/* Slices, contrast, colour maps, phase, the baseline, and how the warm-up is shown. */
#include "app/formats/write-file.h"
#include "app/import/import.h"
#include "app/import/result.h"
#include "app/problem/baseline.h"
#include "tests/ui/harness.h"
#include "ui/views/pane.h"
#include "ui/views/picture-bar.h"
#include "ui/views/race-view.h"

#include <math.h>

enum {
    SIDE = 16,
    PIXELS = SIDE * SIDE,
    SLICES = 5,
    MIDDLE = SIDE / 2 * SIDE + SIDE / 2
};

static double square_level(size_t slice)
{
    return 0.2 + 0.15 * (double)slice;
}

static bool is_in_square(size_t pixel)
{
    return pixel / SIDE > 3 && pixel / SIDE < 12 && pixel % SIDE > 3 && pixel % SIDE < 12;
}

static void open_source(Harness *harness, Source *source, const char *changes)
{
    Settings settings = settings_defaults();
    g_assert_true(settings_apply(&settings, changes, NULL));
    harness_open_small(harness, SIDE);
    workbench_open_source(harness->workbench, source, &settings);
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
}

static void open_stack(Harness *harness)
{
    double values[SLICES * PIXELS];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = is_in_square(i % PIXELS) ? square_level(i / PIXELS) : 0;
    const char *path = harness_path("stack.tif");
    g_assert_true(raster_write(path, &(Raster){values, SIDE, SIDE, .slices = SLICES}, NULL, NULL));
    g_autoptr(Source) source = source_open(path, NULL, NULL, NULL);
    open_source(harness, source, "ratio=1 c=1e-3");
}

static void assert_shows_slice(Harness *harness, size_t slice)
{
    harness_settle(harness);
    g_assert_cmpfloat_with_epsilon(live_solve_shown(harness->live)->x[MIDDLE], square_level(slice),
                                   0.01);
    g_assert_cmpfloat(gtk_range_get_value(harness_get(harness->window, GTK_TYPE_SCALE, "Slice")),
                      ==, (double)slice);
    bool needs_set = false;
    g_autofree char *command = workbench_command(harness->workbench, &needs_set),
                    *flag = g_strdup_printf("--slice %zu", slice);
    g_assert_true(strstr(command, flag) || (slice == SLICES / 2 && !strstr(command, "--slice")));
}

static void test_slices(Harness *harness)
{
    open_stack(harness);
    assert_shows_slice(harness, 2);
    g_autoptr(Run) first = run_ref(live_solve_shown(harness->live));
    GtkRange *slider = harness_get(harness->window, GTK_TYPE_SCALE, "Slice");
    for (int slice = 0; slice < SLICES; slice++)
        gtk_range_set_value(slider, slice);
    assert_shows_slice(harness, 4);
    harness_do(slider, "slice.step(1)");
    harness_do(slider, "slice.step(-1)");
    assert_shows_slice(harness, 3);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 2);
    g_assert_cmpstr(run_name(live_solve_shown(harness->live)), ==, "Slice 3");

    edit_history_show_run(harness->workbench->history, first);
    assert_shows_slice(harness, 2);
}

static void test_project_keeps_slices(Harness *harness)
{
    open_stack(harness);
    harness_do_file(harness->window, "file.save-as", harness_path("stack.pdncg"));
    harness_settle(harness);
    harness_close(harness);
    harness_open(harness, harness_path("stack.pdncg"));
    harness_settle(harness);
    gtk_range_set_value(harness_get(harness->window, GTK_TYPE_SCALE, "Slice"), 0);
    assert_shows_slice(harness, 0);
}

/* As the reconstruction's pane has drawn it. */
static guint32 drawn_colour(Harness *harness, size_t pixel)
{
    harness_draw(harness->window);
    cairo_surface_t *surface = harness_tile(harness->window, "Reconstruction")->picture->surface;
    return ((const guint32 *)cairo_image_surface_get_data(surface))[pixel] & 0xffffff;
}

static void test_look(Harness *harness)
{
    open_stack(harness);
    UiCanvas *canvas = harness_get(harness->window, UI_TYPE_CANVAS, "Reconstruction");
    UiLink *link = ui_canvas_link(canvas);
    g_assert_cmphex(drawn_colour(harness, 0), <=, 0x020202);
    g_assert_false(picture_has_key(ui_canvas_tile(canvas)->picture));
    harness_do(canvas, "look.colours('inverted')");
    g_assert_cmphex(drawn_colour(harness, 0), >=, 0xfdfdfd);
    g_assert_true(picture_has_key(harness_tile(harness->window, "Truth")->picture));

    /* With the scale's middle at the lowest value, that is mid-grey. */
    harness_do(canvas, "look.colours('grey')");
    look_drag(&link->viewport.look, 0, -0.5);
    ui_link_moved(link, false);
    g_assert_cmpint(abs((int)(drawn_colour(harness, 0) & 255) - 128), <=, 2);
    harness_do(canvas, "look.reset-contrast");
    g_assert_cmphex(drawn_colour(harness, 0), <=, 0x020202);
}

/* All of the k-space of a square whose phase is 1 radian. */
static void open_scan(Harness *harness)
{
    g_autoptr(Problem) problem = problem_new("fourier", SIDE, SIDE, false);
    double x[2 * PIXELS];
    for (size_t i = 0; i < G_N_ELEMENTS(x); i++)
        x[i] = is_in_square(i % PIXELS) * (i < PIXELS ? cos(1) : sin(1));
    problem->spec.is_complex = true;
    problem->b = problem_measure(problem, x, &problem->m, NULL);
    g_autoptr(Source) source = source_from_problem("Scan", problem);
    open_source(harness, source, "c=0.1");
}

static void test_scan(Harness *harness)
{
    open_scan(harness);
    const Problem *problem = live_solve_shown(harness->live)->problem;
    const Tile *baseline = harness_tile(harness->window, problem_baseline(problem)->title),
               *result = harness_tile(harness->window, "Reconstruction");
    g_assert_cmpfloat(baseline->picture->field->high, >, result->picture->high);
    g_assert_cmpfloat(baseline->picture->high, ==, result->picture->high);
    g_assert_null(strstr(result->caption, "PSNR"));
    const Chart *chart = harness_tile(harness->window, "Convergence")->chart;
    const Series *distances = chart->series->pdata[1];
    g_assert_nonnull(strstr(distances->name, "latest iterate"));
    g_assert_cmpuint(distances->points->len, >, 0);

    harness_do_file(harness->window, "export.baseline", harness_path("baseline.npy"));
    HARNESS_AWAIT(g_file_test(harness_path("baseline.npy"), G_FILE_TEST_EXISTS));
    g_autofree double *exported = result_read(harness_path("baseline.npy"), problem, NULL);
    g_assert_cmpfloat_with_epsilon(exported[PIXELS + MIDDLE], sin(1), 1e-6);

    GtkWidget *bar = harness_get(harness->window, UI_TYPE_PICTURE_BAR, NULL);
    gtk_toggle_button_set_active(harness_get(bar, GTK_TYPE_TOGGLE_BUTTON, "Phase"), TRUE);
    harness_settle(harness);
    g_assert_cmpfloat_with_epsilon(
        harness_tile(harness->window, "Phase")->picture->field->angles[MIDDLE], 1, 0.01);
    g_assert_true(workbench_open_example(harness->workbench, "phantom", NULL));
    harness_settle(harness);
    g_assert_null(harness_find(harness->window, UI_TYPE_PICTURE_BAR, NULL));
}

static double sum_of(const Series *series)
{
    double sum = 0;
    for (guint i = 0; i < series->points->len; i++)
        sum += g_array_index(series->points, Point, i).y;
    return sum;
}

static void test_no_spectra_in_warm_up(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_solve(harness, "continuation=auto warm-up=on");
    harness_do(harness->window, "bench.step");
    HARNESS_AWAIT(!live_solve_shown(harness->live)->x &&
                  live_solve_shown(harness->live)->history->len == 1);
    HARNESS_AWAIT(!spectrum_job_is_working(harness->workbench->spectrum_job));
    g_assert_cmpuint(live_solve_shown(harness->live)->spectra->len, ==, 0);
}

static void test_warm_up(Harness *harness)
{
    harness_open_small(harness, 2 * SIDE);
    const Run *run = harness_solve(harness, "continuation=auto warm-up=on");
    const StepCounts counts = run_count_steps(run);
    const Chart *chart = harness_tile(harness->window, "PCG iterations")->chart;
    g_assert_cmpint(counts.warm_up_steps, >, 0);
    g_assert_cmpfloat(chart->x.low, ==, -counts.warm_up_steps);
    g_assert_cmpfloat(axis_place(&chart->x, chart->warm_up_end), <, 0.2);
    g_assert_cmpfloat(sum_of(chart->series->pdata[2]), >, 0);
    g_assert_cmpfloat(sum_of(chart->series->pdata[0]) + sum_of(chart->series->pdata[1]) +
                          sum_of(chart->series->pdata[2]),
                      ==, (double)run->pcg_iterations);
    live_solve_seek(harness->live, 0);
    harness_get(harness->window, GTK_TYPE_INSCRIPTION, "Warm-up 1 of");

    Race *race = harness->workbench->race;
    harness_do(harness->window, "win.view('race')");
    race_enter(race, "A", &run->asked, race_preset_find("pdncg"));
    race_enter(race, "B", &run->asked, race_preset_find("pure"));
    workbench_start_race(harness->workbench);
    harness_settle(harness);
    const bool was_alone = run_count_steps(race->runners[0].run).own_steps == 0;
    harness_tile(harness->window,
                 was_alone ? "A (only its warm-up)" : "A (with a first-order warm-up)");
    harness_tile(harness->window, "B (pure Newton)");
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/volumes/slices", test_slices);
    harness_add("/volumes/project-keeps-slices", test_project_keeps_slices);
    harness_add("/volumes/look", test_look);
    harness_add("/volumes/scan", test_scan);
    harness_add("/volumes/no-spectra-in-warm-up", test_no_spectra_in_warm_up);
    harness_add("/volumes/warm-up", test_warm_up);
    return harness_run();
}
