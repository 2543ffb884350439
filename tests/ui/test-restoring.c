/* Restoring a picture in the window, from opening it to opening its project again. */
#include "app/import/result.h"
#include "app/restore/picture-problem.h"
#include "tests/ui/harness.h"
#include "ui/controls/setting-row.h"

#include <math.h>

enum {
    SPOT = 3 /* its half-width */
};

static const double GREY = 0.4;

/* Grainy grey, with a white spot in the middle. */
static const char *write_photo(size_t height, size_t width)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_auto(PixelPlanes) photo = pixel_planes_new(1, height, width, NULL);
    for (size_t row = 0; row < height; row++)
        for (size_t column = 0; column < width; column++)
            photo.values[row * width + column] =
                row + SPOT - height / 2 < (size_t)2 * SPOT &&
                        column + SPOT - width / 2 < (size_t)2 * SPOT
                    ? 1
                    : GREY + g_rand_double_range(random, -0.05, 0.05);
    const char *path = harness_path("photo.png");
    g_assert_true(
        raster_write(path, &(Raster){photo.values, height, width, .type = {'u', 1}}, NULL, NULL));
    return path;
}

static void press(Harness *harness, const char *label)
{
    g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, label), "clicked");
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
}

static void open_to_restore(Harness *harness, size_t height, size_t width)
{
    harness_open(harness, write_photo(height, width));
    HARNESS_AWAIT(setup_source(harness->setup));
    harness_do(harness->window, "bench.stop");
    harness_settle(harness);
    press(harness, "Restore");
    g_assert_nonnull(live_solve_shown(harness->live)->problem->picture);
    harness_unfold(harness, "Measurement");
    g_assert_null(harness_find(harness->window, UI_TYPE_SETTING_ROW, "ratio"));
}

static void drag(Harness *harness, const char *title, Point from, Point to)
{
    UiCanvas *canvas = harness_get(harness->window, UI_TYPE_CANVAS, title);
    g_assert_true(ui_canvas_touch(canvas, &(Touch){TOUCH_BEGIN, from}));
    ui_canvas_touch(canvas, &(Touch){TOUCH_MOVE, to});
    harness_settle(harness);
}

static double middle_of(const Field *field)
{
    return field_at(field, field->height / 2 * field->width + field->width / 2);
}

static const Tile *wipe_of(const Harness *harness)
{
    return harness_tile(harness->window, "Measured and restored");
}

static void paint_spot(Harness *harness)
{
    g_assert_cmpfloat(middle_of(wipe_of(harness)->wiped->field), >, 0.8);
    press(harness, "Paint");
    drag(harness, "Measured and restored", (Point){0.49, 0.5}, (Point){0.51, 0.5});
    g_assert_true(isnan(middle_of(wipe_of(harness)->picture->field)));
    g_assert_cmpfloat_with_epsilon(middle_of(wipe_of(harness)->wiped->field), GREY, 0.03);
}

static void slide(Harness *harness, GtkWidget *row, double by)
{
    GtkRange *slider = harness_get(row, GTK_TYPE_SCALE, NULL);
    for (int i = 0; i < 3; i++)
        gtk_range_set_value(slider, gtk_range_get_value(slider) + by / 3);
    harness_settle(harness);
}

static GtkWidget *row_of(const Harness *harness, const char *setting)
{
    g_autoptr(GPtrArray) rows = harness_find_all(harness->window, UI_TYPE_SETTING_ROW);
    for (guint i = 0; i < rows->len; i++)
        if (g_str_equal(widget_name(rows->pdata[i]), setting))
            return rows->pdata[i];
    return NULL;
}

static void test_large_photo(Harness *harness)
{
    const size_t height = 400, width = 1000;
    open_to_restore(harness, height, width);
    const LiveSolve *live = harness->live;
    const Region first = setup_settings(live_solve_setup(live))->region;
    g_assert_cmpuint(wipe_of(harness)->wiped->field->width, ==, first.width);
    g_assert_null(strstr(wipe_of(harness)->caption, "dB"));
    paint_spot(harness);

    const double chosen = live_solve_shown(live)->used.c;
    slide(harness, row_of(harness, "c"), 0.03);
    const double c = live_solve_shown(live)->used.c;
    g_assert_cmpfloat(c, >, chosen);
    drag(harness, "Whole picture", (Point){0.5, 0.5}, (Point){0, 0});
    g_assert_cmpuint(live_solve_shown(live)->problem->picture->place.left, ==, 0);

    harness_solve(harness, "tile=200 tol=0.004");
    press(harness, "Apply to All");
    g_assert_cmpuint(live_solve_shown(live)->tiles, >=, 10);
    g_assert_cmpfloat(live_solve_shown(live)->used.c, ==, c);
    harness_do_file(harness->window, "export.result", harness_path("mended.png"));
    HARNESS_AWAIT(g_file_test(harness_path("mended.png"), G_FILE_TEST_EXISTS));
    g_autoptr(DataFile) mended = data_file_read(harness_path("mended.png"), NULL, NULL);
    const StoredImage *image = mended->images->pdata[0];
    g_assert_true(image->height == height && image->width == width && image->format.white == 255);
    const uint8_t *middle = stored_image_pixel(image, height / 2, width / 2);
    g_assert_cmpfloat_with_epsilon(*middle, 255 * GREY, 8);

    harness_do_file(harness->window, "file.save-as", harness_path("photo.pdncg"));
    harness_settle(harness);
    harness_close(harness);
    harness_open(harness, harness_path("photo.pdncg"));
    harness_settle(harness);
    g_assert_cmpuint(wipe_of(harness)->wiped->field->width, ==, width);
    g_assert_true(live_solve_shown(harness->live)->is_painted);
    /* The next change goes back to a region, and the hole is still there. */
    harness_solve(harness, "c=0.03");
    g_assert_true(region_equal(setup_settings(harness->setup)->region, first));
    g_assert_true(isnan(middle_of(wipe_of(harness)->picture->field)));
}

static void test_blur_and_undo(Harness *harness)
{
    open_to_restore(harness, 40, 48);
    const LiveSolve *live = harness->live;
    g_assert_null(harness_find(harness->window, GTK_TYPE_BUTTON, "Apply to All"));
    drag(harness, "Measured and restored", (Point){0.5, 0.5}, (Point){0.2, 0.5});
    UiCanvas *wipe = harness_get(harness->window, UI_TYPE_CANVAS, "Measured and restored");
    g_assert_cmpfloat(ui_canvas_link(wipe)->viewport.wipe, ==, 0.2);
    press(harness, "Removed");
    const Field *removed = harness_tile(harness->window, "What was removed")->picture->field;
    g_assert_cmpfloat_with_epsilon(middle_of(removed),
                                   1 - middle_of(wipe_of(harness)->wiped->field), 1e-12);
    paint_spot(harness);

    const double sharp_c = live_solve_shown(live)->used.c;
    harness_choose(harness_get(row_of(harness, "blur"), GTK_TYPE_DROP_DOWN, NULL), "Motion");
    harness_solve(harness, "blur-size=7 blur-angle=90");
    g_assert_cmpuint(live_solve_shown(live)->problem->spec.entry_rows, ==, 7);
    g_assert_cmpfloat(live_solve_shown(live)->used.c, <, sharp_c);
    g_assert_cmpuint(harness_tile(harness->window, "Point-spread")->picture->field->width, ==, 9);
    g_assert_cmpuint(wipe_of(harness)->wiped->field->height, ==, 40);
    g_assert_true(isnan(middle_of(wipe_of(harness)->picture->field)));
    g_assert_cmpuint(wipe_of(harness)->edges->len, >, 0);
    press(harness, "Remove All Painted Holes");
    harness_settle(harness);
    g_assert_cmpfloat(middle_of(wipe_of(harness)->picture->field), ==, 1);

    bool needs_set = true;
    g_autofree char *command = workbench_command(harness->workbench, &needs_set);
    g_assert_false(needs_set);
    g_assert_nonnull(strstr(command, "--as picture --blur motion --blur-size 7 --blur-angle 90 "));
    harness_assert_command_agrees(harness);

    Sweep sweep = {.base = *setup_settings(live_solve_setup(live))};
    const Job job = live_solve_job(live);
    g_assert_true(sweep_add_axis(&sweep, "blur-size=3:9:2", NULL) &&
                  sweep_job_start(harness->workbench->sweep_job, &sweep, &job, true, NULL));
    harness_do(harness->window, "win.view('sweep')");
    harness_settle(harness);
    g_assert_cmpuint(harness->workbench->sweep_job->runs[1]->problem->spec.entry_rows, ==, 9);
    run_list_pick(harness->workbench->runs, run_list_at(harness->workbench->runs, 0), true);
    run_list_pick(harness->workbench->runs, live_solve_shown(live), true);
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
}

static void test_nan_opens_to_restore(Harness *harness)
{
    double values[8 * 8];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = i == 4 * 8 + 4 ? NAN : GREY;
    g_assert_true(raster_write(harness_path("holes.tif"), &(Raster){values, 8, 8}, NULL, NULL));
    harness_open(harness, harness_path("holes.tif"));
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
    g_assert_cmpfloat_with_epsilon(middle_of(wipe_of(harness)->wiped->field), GREY, 1e-3);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/restoring/large-photo", test_large_photo);
    harness_add("/restoring/blur-and-undo", test_blur_and_undo);
    harness_add("/restoring/nan-opens-to-restore", test_nan_opens_to_restore);
    return harness_run();
}
