/* What the window keeps in sight, and whether what it shows is true. */
#include "app/formats/write-file.h"
#include "app/simulate/scenes.h"
#include "tests/ui/harness.h"
#include "ui/controls/setting-row.h"
#include "ui/controls/sidebar.h"
#include "ui/widgets/canvas-input.h"

#include <math.h>

enum {
    SIDE = 16,
    MOST_ROWS = 10
};

static const char *write_photo(size_t side)
{
    g_autofree double *pixels = scene_harbour(side);
    const char *path = harness_path("photo.png");
    g_assert_true(raster_write(path, &(Raster){pixels, side, side, .type = {'u', 1}}, NULL, NULL));
    return path;
}

static void press(Harness *harness, const char *label)
{
    g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, label), "clicked");
    harness_settle(harness);
}

static GtkWidget *row_of(const Harness *harness, const char *setting)
{
    GtkWidget *row = harness_get(harness->window, UI_TYPE_SETTING_ROW, setting);
    g_assert_cmpstr(widget_name(row), ==, setting);
    return row;
}

static const char *choice_of(const Harness *harness, const char *setting)
{
    return gtk_string_object_get_string(gtk_drop_down_get_selected_item(
        harness_get(row_of(harness, setting), GTK_TYPE_DROP_DOWN, NULL)));
}

/* Things side by side are one row. */
static int count_rows(GtkWidget *sidebar)
{
    g_autoptr(GPtrArray) widgets = harness_find_all(sidebar, GTK_TYPE_WIDGET);
    const int height = gtk_widget_get_height(sidebar);
    g_autofree bool *is_taken = g_new0(bool, height + 1);
    int rows = 0;
    for (guint i = 0; i < widgets->len; i++) {
        GtkWidget *widget = widgets->pdata[i];
        graphene_rect_t at;
        if ((GTK_IS_LABEL(widget) || GTK_IS_BUTTON(widget) || UI_IS_SETTING_ROW(widget) ||
             UI_IS_CANVAS(widget)) &&
            !gtk_widget_has_css_class(widget, "caption") &&
            gtk_widget_compute_bounds(widget, sidebar, &at))
            for (int y = MAX((int)at.origin.y, 0);
                 y < MIN((int)(at.origin.y + at.size.height), height); y++)
                is_taken[y] = true;
    }
    for (int y = 0; y < height; y++)
        rows += is_taken[y] && !is_taken[y + 1];
    return rows;
}

static void assert_in_sight(Harness *harness)
{
    GtkWidget *sidebar = harness_get(harness->window, UI_TYPE_SIDEBAR, NULL);
    GtkWidget *const parts[] = {harness_get(sidebar, GTK_TYPE_BUTTON, "iTV"),
                                row_of(harness, "c"),
                                row_of(harness, "mu"),
                                row_of(harness, "rho"),
                                row_of(harness, "continuation"),
                                harness_get(sidebar, UI_TYPE_CANVAS, "Stages")};
    g_assert_cmpint(gtk_widget_get_allocated_width(harness->window), <=, 1366);
    g_assert_cmpint(gtk_widget_get_allocated_height(harness->window), <=, 768);
    g_assert_cmpint(gtk_widget_get_width(sidebar), <, 320);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        graphene_rect_t at;
        g_assert_true(gtk_widget_compute_bounds(parts[i], sidebar, &at));
        g_assert_null(gtk_widget_get_ancestor(parts[i], GTK_TYPE_SCROLLED_WINDOW));
        g_assert_cmpfloat(at.origin.y + at.size.height, <=, gtk_widget_get_height(sidebar));
    }
}

static void check_sidebar(Harness *harness)
{
    GtkWidget *sidebar = harness_get(harness->window, UI_TYPE_SIDEBAR, NULL);
    HARNESS_AWAIT(!document_opening(harness->document) && live_solve_shown(harness->live));
    harness_do(harness->window, "bench.stop");
    harness_settle(harness);
    g_assert_cmpint(count_rows(sidebar), >=, MOST_ROWS - 1);
    g_assert_cmpint(count_rows(sidebar), <=, MOST_ROWS);
    assert_in_sight(harness);
    harness_unfold(harness, "Measurement");
    assert_in_sight(harness);
    harness_unfold(harness, "Advanced");
    assert_in_sight(harness);
    ui_sidebar_point_at(UI_SIDEBAR(sidebar), NULL);
}

static void test_sidebar(Harness *harness)
{
    harness_open(harness, write_photo(40));
    check_sidebar(harness);
    press(harness, "Restore");
    check_sidebar(harness);
    g_autoptr(Source) source =
        source_from_original("Noted", scene_harbour(SIDE), SIDE, SIDE, false);
    for (int i = 0; i < 20; i++)
        notice(source->content->notices, "Something was assumed about line %d.", i);
    workbench_open_source(harness->workbench, source, NULL);
    check_sidebar(harness);
    harness_get(harness->window, GTK_TYPE_INSCRIPTION, "line 19");
    for (const char *const *name = (const char *[]){"phantom", "ct", "coils", "radar", NULL}; *name;
         name++) {
        g_assert_true(workbench_open_example(harness->workbench, *name, NULL));
        check_sidebar(harness);
    }
}

static void test_controls_say_what_is_done(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_unfold(harness, "Advanced");
    harness_solve(harness, "warm-up=on");
    harness_solve(harness, "continuation=off");
    g_assert_cmpstr(choice_of(harness, "warm-up"), ==, "Auto: Off");
    g_assert_true(gtk_widget_is_sensitive(row_of(harness, "rho")));
    harness_solve(harness, "model=haar-frame mu=1e-2");
    g_assert_cmpstr(choice_of(harness, "preconditioner"), ==, "Auto: None");
    g_assert_false(gtk_widget_is_sensitive(row_of(harness, "rho")));
    harness_get(row_of(harness, "rho"), GTK_TYPE_INSCRIPTION, "No preconditioner");
}

static void test_automatic_buttons(Harness *harness)
{
    harness_open_small(harness, SIDE);
    const Settings *settings = setup_settings(harness->setup);
    const double rho = live_solve_shown(harness->live)->used.rho;
    press(harness, "Automatic ρ");
    g_assert_cmpfloat_with_epsilon(settings->rho, rho, 0.01 * rho);
    press(harness, "Automatic ρ");
    g_assert_cmpfloat(settings->rho, ==, 0);
    press(harness, "Automatic c");
    const double chosen = settings->c;
    g_assert_true(chosen > 0 && setup_state(harness->setup)->c_is_chosen);
    press(harness, "Automatic c");
    g_assert_true(settings->c == chosen && !setup_state(harness->setup)->c_is_chosen);
}

static const Series *series_named(const Harness *harness, const char *plot, const char *name)
{
    const Chart *chart = harness_tile(harness->window, plot)->chart;
    for (guint i = 0; i < chart->series->len; i++)
        if (g_str_has_prefix(((const Series *)chart->series->pdata[i])->name, name))
            return chart->series->pdata[i];
    g_error("%s has no %s", plot, name);
}

static void test_schedule_shows_what_ran(Harness *harness)
{
    harness_open_small(harness, 2 * SIDE);
    const Run *run = harness_solve(harness, "warm-up=on");
    guint stages = 0;
    for (guint i = 0, seen = 0; i < run->history->len; i++) {
        const HistoryRow *row = &g_array_index(run->history, HistoryRow, i);
        const guint bit = row->warm_up_steps ? 0 : 1U << row->stage;
        stages += (bit & ~seen) != 0;
        seen |= bit;
    }
    g_assert_cmpuint(series_named(harness, "Stages of", "ran")->points->len, ==, stages);
    g_assert_cmpfloat(
        g_array_index(series_named(harness, "Stages of", "this step")->points, Point, 0).x, ==,
        run->used.mu);
}

static void await_spectra(Harness *harness)
{
    HARNESS_AWAIT(!spectrum_job_is_working(harness->workbench->spectrum_job));
    harness_settle(harness);
}

static void test_ghosts_and_flip(Harness *harness)
{
    harness_open_small(harness, 8);
    const Run *first = live_solve_shown(harness->live),
              *second = harness_solve(harness, "preconditioner=none c=0.01");
    await_spectra(harness);
    for (const char *const *plot = (const char *[]){"Relative error", "PCG", "Spectrum", NULL};
         *plot; plot++) {
        const Series *ghost = series_named(harness, *plot, "Run 1");
        g_assert_true(ghost->is_ghost);
        g_assert_cmpuint(ghost->points->len, >=, first->history->len);
    }
    for (int flips = 1; flips >= 0; flips--) {
        harness_do(harness->window, "bench.flip");
        const Tile *tile = harness_tile(harness->window, "Reconstruction");
        g_assert_cmpmem(tile->picture->field->values, sizeof(double[64]),
                        (flips ? first : second)->x, sizeof(double[64]));
        g_assert_nonnull(strstr(tile->title, flips ? "Run 1: " : "Run 2: "));
    }
}

static void test_one_system(Harness *harness)
{
    harness_open_small(harness, 8);
    harness_do(harness->window, "win.reveal('eigenvalues')");
    harness_settle(harness);
    await_spectra(harness);
    for (const char *const *name = (const char *[]){"B: ", "N⁻¹B: ", NULL}; *name; name++) {
        const Series *series = series_named(harness, "Spectrum of one", *name);
        const Point *points = (const Point *)series->points->data;
        g_assert_cmpuint(series->points->len, ==, 64);
        g_autofree char *expected =
            g_strconcat(*name, "κ = ", number_text(points[63].y / points[0].y, 2).text, NULL);
        g_assert_cmpstr(series->name, ==, expected);
    }
}

static Viewport *viewport_of(const Harness *harness, const char *title)
{
    return &ui_canvas_link(harness_get(harness->window, UI_TYPE_CANVAS, title))->viewport;
}

static void test_view_is_kept(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_solve(harness, "c=0.02");
    harness_do(harness->window, "win.reveal('sampling')");
    harness_settle(harness);
    Viewport *picture = viewport_of(harness, "Reconstruction");
    span_zoom(&picture->spans[SPAN_ACROSS], 4, 0.5);
    picture->look = (Look){colour_map_find("inferno"), 0.25, 0.5};
    g_assert_cmpfloat(viewport_of(harness, "Truth")->spans[SPAN_ACROSS].length, ==, 0.25);
    g_assert_cmpfloat(viewport_of(harness, "Sampling")->spans[SPAN_ACROSS].length, ==, 1);
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
    press(harness, "Line Profile");
    viewport_of(harness, "A · ")->line[1] = (Point){0.75, 0.125};
    harness_do_file(harness->window, "file.save-as", harness_path("view.pdncg"));
    harness_settle(harness);
    harness_close(harness);

    harness_open(harness, harness_path("view.pdncg"));
    harness_settle(harness);
    g_assert_nonnull(harness_tile(harness->window, "Line profile")->chart);
    g_assert_cmpfloat(viewport_of(harness, "B · Run 2: c = 0.02")->line[1].y, ==, 0.125);
    harness_do(harness->window, "win.view('solve')");
    harness_settle(harness);
    picture = viewport_of(harness, "Reconstruction");
    g_assert_cmpfloat(picture->spans[SPAN_ACROSS].start, ==, 0.375);
    g_assert_true(picture->look.map == colour_map_find("inferno") && picture->look.level == 0.25);
    harness_tile(harness->window, "Sampling");
}

static void test_mode_is_remembered(Harness *harness)
{
    harness_open(harness, write_photo(SIDE));
    harness_settle(harness);
    press(harness, "Restore It");
    g_assert_null(harness_find(harness->window, GTK_TYPE_BUTTON, "Keep Simulating"));
    harness_close(harness);
    harness_open(harness, write_photo(SIDE));
    harness_settle(harness);
    g_assert_nonnull(live_solve_shown(harness->live)->problem->picture);
    harness_get(row_of(harness, "c"), GTK_TYPE_INSCRIPTION, "Strength");
    g_assert_null(harness_find(harness->window, UI_TYPE_CANVAS, "PCG"));
    press(harness, "Plots");
    harness_get(harness->window, UI_TYPE_CANVAS, "PCG");
}

static size_t exported_width(Harness *harness, const char *action, const char *name)
{
    harness_do_file(harness->window, action, harness_path(name));
    HARNESS_AWAIT(g_file_test(harness_path(name), G_FILE_TEST_EXISTS));
    g_autoptr(DataFile) file = data_file_read(harness_path(name), NULL, NULL);
    return ((const StoredImage *)file->images->pdata[0])->width;
}

static void test_export_is_whole(Harness *harness)
{
    harness_open(harness, write_photo(40));
    harness_settle(harness);
    press(harness, "Restore It");
    harness_solve(harness, "region=4,4,20,20");
    g_assert_cmpuint(exported_width(harness, "export.region", "part.jpg"), ==, 20);
    g_assert_cmpuint(exported_width(harness, "export.result", "whole.jpg"), ==, 40);

    harness_solve(harness, "region=4,4,20,20 c=0.01");
    harness_do_file(harness->window, "export.result", harness_path("never.png"));
    harness_do(harness->window, "bench.undo");
    harness_settle(harness);
    g_assert_nonnull(strstr(harness_failure(harness), "was not exported"));
    g_assert_false(g_file_test(harness_path("never.png"), G_FILE_TEST_EXISTS));
}

static void test_lesson_points_at_its_control(Harness *harness)
{
    const char *path = harness_path("own.lesson");
    g_assert_true(g_file_set_contents(path,
                                      "[Lesson]\nTitle=a\nExample=phantom\nSettings=size=8\n[1]"
                                      "\nTitle=a\nText=a\nTry=a\nChange=threads=1\n"
                                      "[2]\nTitle=b\nText=b\nTry=b\nChange=min=0 ratio=0.5\n",
                                      -1, NULL));
    harness_open_small(harness, 8);
    harness_do_file(harness->window, "file.open", path);
    harness_settle(harness);
    harness_draw(harness->window);
    GtkWidget *row = row_of(harness, "threads");
    graphene_rect_t at;
    g_assert_true(gtk_widget_has_css_class(row, "pointed"));
    g_assert_true(gtk_widget_compute_bounds(row, harness->window, &at));
    g_assert_true(gtk_widget_is_ancestor(
        gtk_widget_pick(harness->window, at.origin.x + 5, at.origin.y + 10, 0), row));
    harness_do(harness->window, "lesson.move(1)");
    harness_settle(harness);
    g_assert_false(gtk_widget_has_css_class(row, "pointed"));
    g_assert_true(gtk_widget_has_css_class(row_of(harness, "min"), "pointed"));
    g_assert_true(gtk_widget_has_css_class(row_of(harness, "ratio"), "pointed"));
}

static double exponent_width(double scale)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, scale, scale);
    g_auto(Pen) pen = pen_begin(cr, (Theme){.scale = 1, .for_export = true});
    const double width = pen_set_markup(&pen, "10<sup>88888888</sup>");
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return width;
}

static void test_scales(Harness *harness G_GNUC_UNUSED)
{
    g_assert_cmpfloat_with_epsilon(exponent_width(3), exponent_width(1), 3);
    /* A touchpad reports a few pixels at a time. */
    g_assert_cmpfloat(scroll_zoom_factor(-3, GDK_SCROLL_UNIT_SURFACE), >, 1);
    g_assert_cmpfloat(scroll_zoom_factor(-3, GDK_SCROLL_UNIT_SURFACE), <,
                      sqrt(scroll_zoom_factor(-1, GDK_SCROLL_UNIT_WHEEL)));
}

/* Programs drive the window by these names. */
static void test_released_actions(Harness *harness)
{
    static const char *const ACTIONS[] = {"bench.run",
                                          "bench.pause",
                                          "bench.run-or-pause",
                                          "bench.step",
                                          "bench.stop",
                                          "bench.seek(1)",
                                          "bench.set('c=0.1')",
                                          "bench.scale(('c', 2.0))",
                                          "bench.family('itv')",
                                          "bench.complete-spectrum",
                                          "bench.restore",
                                          "bench.rename('a')",
                                          "bench.pin",
                                          "bench.delete",
                                          "bench.undelete",
                                          "bench.undo",
                                          "pane.undo",
                                          "pane.reset",
                                          "pane.show('truth')",
                                          "pane.enlarge",
                                          "restore.brush('paint')",
                                          "restore.undo",
                                          "restore.reset",
                                          "mode.as('original')",
                                          "look.scale",
                                          "look.colours('grey')",
                                          "look.reset-contrast",
                                          "figure.fit",
                                          "win.reveal('choice')",
                                          "win.reset-layout"};
    harness_open_small(harness, 8);
    UiCanvas *canvas = harness_get(harness->window, UI_TYPE_CANVAS, "Truth");
    for (size_t i = 0; i < G_N_ELEMENTS(ACTIONS); i++)
        harness_do(canvas, "%s", ACTIONS[i]);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/honesty/sidebar", test_sidebar);
    harness_add("/honesty/controls-say-what-is-done", test_controls_say_what_is_done);
    harness_add("/honesty/automatic-buttons", test_automatic_buttons);
    harness_add("/honesty/schedule-shows-what-ran", test_schedule_shows_what_ran);
    harness_add("/honesty/ghosts-and-flip", test_ghosts_and_flip);
    harness_add("/honesty/one-system", test_one_system);
    harness_add("/honesty/view-is-kept", test_view_is_kept);
    harness_add("/honesty/mode-is-remembered", test_mode_is_remembered);
    harness_add("/honesty/export-is-whole", test_export_is_whole);
    harness_add("/honesty/lesson-points-at-its-control", test_lesson_points_at_its_control);
    harness_add("/honesty/scales", test_scales);
    harness_add("/honesty/released-actions", test_released_actions);
    return harness_run();
}
