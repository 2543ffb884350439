/* The solve view and its controls, in the real window. */
#include "app/solving/metrics.h"
#include "tests/ui/harness.h"

static guint steps_shown(const Harness *harness)
{
    return live_solve_shown(harness->live) ? live_solve_shown(harness->live)->history->len : 0;
}

static guint runs_listed(const Harness *harness)
{
    return run_list_length(harness->workbench->runs);
}

static void set_speed(const Harness *harness, const char *speed)
{
    harness_choose(harness_get(harness->window, GTK_TYPE_DROP_DOWN, "Playback speed"), speed);
}

/* The slowest playback holds a solve between its steps, however fast the machine. */
static void begin_slow_solve(const Harness *harness)
{
    set_speed(harness, "1 step a second");
    harness_do(harness->window, "bench.run");
    HARNESS_AWAIT(steps_shown(harness) > 0 && !live_solve_shown(harness->live)->x);
    g_assert_cmpint(live_solve_state(harness->live), ==, LIVE_SOLVING);
}

static guint points_in(const Harness *harness, const char *plot, guint series)
{
    const Chart *chart = harness_tile(harness->window, plot)->chart;
    return chart ? ((const Series *)chart->series->pdata[series])->points->len : 0;
}

static void test_first_screen(Harness *harness)
{
    harness_open(harness, NULL);
    g_assert_cmpint(live_solve_state(harness->live), ==, LIVE_SOLVING);
    g_assert_cmpuint(setup_source(harness->setup)->content->spec.width, ==, 256);
    const Run *run = harness_solve(harness, "size=32");
    for (const char *const *title = (const char *[]){"Truth", "Naive", "Reconstruction", NULL};
         *title; title++)
        g_assert_cmpuint(harness_tile(harness->window, *title)->picture->field->width, ==, 32);
    g_assert_cmpuint(points_in(harness, "Relative error", 0), ==, run->history->len);
    g_assert_cmpuint(points_in(harness, "PCG", 0) + points_in(harness, "PCG", 1), ==,
                     run->history->len);
    HARNESS_AWAIT(points_in(harness, "Spectrum", 0) > 0 && points_in(harness, "Spectrum", 1) > 0);

    UiCanvas *canvas = harness_get(harness->window, UI_TYPE_CANVAS, "Reconstruction");
    const Box picture = ui_canvas_frame(canvas)->box;
    g_assert_cmpfloat(picture.width, >=, gtk_widget_get_width(GTK_WIDGET(canvas)) - 2);
    g_assert_cmpfloat(picture.y, <=, 2);
}

static void test_driving(Harness *harness)
{
    harness_open_small(harness, 32);
    const LiveSolve *live = harness->live;
    const double first_c = setup_settings(live_solve_setup(live))->c;
    harness_do_file(harness->window, "export.set", harness_path("other.npz"));
    begin_slow_solve(harness);

    gtk_range_set_value(harness_get(harness->window, GTK_TYPE_SCALE, "c"), 0.4);
    g_assert_cmpfloat(setup_settings(live_solve_setup(live))->c, <, first_c);
    harness_do(harness->window, "bench.pause");
    harness_do(harness->window, "bench.step");
    HARNESS_AWAIT(live_solve_shown(live)->used.c == setup_settings(live_solve_setup(live))->c &&
                  steps_shown(harness) > 0);
    g_assert_true(live_solve_shown(live)->warm);
    g_assert_cmpint(live_solve_state(live), ==, LIVE_PAUSED);

    harness_do(harness->window, "bench.stop");
    HARNESS_AWAIT(live_solve_state(live) == LIVE_IDLE);
    g_assert_cmpint(live_solve_shown(live)->status, ==, PDNCG_CANCELLED);
    g_assert_cmpuint(runs_listed(harness), ==, 2);
    for (guint step = 1; step <= 3; step++) {
        harness_do(harness->window, "bench.step");
        HARNESS_AWAIT(!live_solve_shown(live)->x && steps_shown(harness) >= step);
        harness_draw(harness->window);
        g_assert_cmpuint(steps_shown(harness), ==, step);
        g_assert_cmpuint(points_in(harness, "Relative error", 0), ==, step);
        g_assert_cmpfloat(
            harness_tile(harness->window, "Reconstruction")->picture->field->values[500], ==,
            live_solve_iterate(live)->x[500]);
    }

    harness_do(harness->window, "bench.run");
    HARNESS_AWAIT(g_file_test(harness_path("other.npz"), G_FILE_TEST_EXISTS));
    harness_do_file(harness->window, "file.open", harness_path("other.npz"));
    harness_answer("discard");
    HARNESS_AWAIT(setup_source(live_solve_setup(live))->measured);
    g_assert_cmpuint(runs_listed(harness), ==, 0);
    harness_do(harness->window, "bench.set('c=0.05')");
    begin_slow_solve(harness);
    harness_close(harness);
}

static void test_drag_is_one_run(Harness *harness)
{
    harness_open_small(harness, 16);
    GtkRange *slider = harness_get(harness->window, GTK_TYPE_SCALE, "c");
    for (int move = 0; move < 4; move++) {
        gtk_range_set_value(slider, 0.6 + 0.02 * move);
        HARNESS_AWAIT(move % 2 == 0 || live_solve_state(harness->live) == LIVE_IDLE);
    }
    g_assert_cmpuint(runs_listed(harness), ==, 2);
    g_assert_cmpfloat(run_list_at(harness->workbench->runs, 1)->used.c, ==,
                      setup_settings(harness->setup)->c);
    HARNESS_AWAIT(
        !gtk_widget_get_sensitive(harness_get(harness->window, GTK_TYPE_BUTTON, "Stop, and keep")));
}

static void test_entries(Harness *harness)
{
    harness_open_small(harness, 16);
    const Settings *settings = setup_settings(harness->setup);
    GtkWidget *c = harness_get(harness->window, GTK_TYPE_ENTRY, "c");
    harness_type(c, "5e-2");
    g_assert_cmpfloat(settings->c, ==, 0.05);
    harness_type(c, "0,03");
    g_assert_cmpfloat(settings->c, ==, 0.03);
    harness_type(c, "-1");
    g_assert_cmpfloat(settings->c, ==, 0.03);
    g_assert_nonnull(harness_failure(harness));
    harness_unfold(harness, "Measurement");
    harness_type(harness_get(harness->window, GTK_TYPE_ENTRY, "Noise"), "31 dB");
    g_assert_cmpfloat(settings->noise_psnr, ==, 31);
    g_assert_null(harness_failure(harness));
}

static void test_model_keeps_its_c(Harness *harness)
{
    harness_open_small(harness, 16);
    const double c = harness_solve(harness, "mu=1e-3")->used.c;
    harness_do(harness->window, "bench.family('l1')");
    harness_settle(harness);
    g_assert_cmpstr(live_solve_shown(harness->live)->used.model, ==, "haar-frame");
    const double suited_psnr = live_solve_shown(harness->live)->metrics.psnr;
    harness_do(harness->window, "bench.family('itv')");
    g_assert_cmpfloat(setup_settings(harness->setup)->c, ==, c);
    g_assert_cmpfloat(suited_psnr, >, harness_solve(harness, "model=haar-frame")->metrics.psnr);
}

static void test_schedule_editor(Harness *harness)
{
    harness_open_small(harness, 16);
    GtkWidget *window = harness->window;
    const size_t stages = live_solve_shown(harness->live)->used.stages.count;
    harness_choose(harness_get(window, GTK_TYPE_DROP_DOWN, "Schedule"), "Custom");
    harness_settle(harness);
    harness_unfold(harness, "Advanced");
    g_signal_emit_by_name(harness_get(window, GTK_TYPE_BUTTON, "Add an Easier"), "clicked");
    harness_type(harness_get(window, GTK_TYPE_ENTRY, "Stage 1: c"), "0.25");
    harness_type(harness_get(window, GTK_TYPE_ENTRY, "Stage 1: Newton steps"), "1");
    gtk_check_button_set_active(harness_get(window, GTK_TYPE_CHECK_BUTTON, "Stage 1"), FALSE);
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    const HistoryRow *rows = (const HistoryRow *)run->history->data;
    g_assert_cmpuint(run->used.stages.count, ==, stages + 1);
    g_assert_cmpfloat(rows[0].c, ==, 0.25);
    g_assert_false(rows[0].preconditioned);
    g_assert_cmpint(rows[1].stage, ==, 1);
    run = harness_solve(harness, "c=0.04");
    g_assert_cmpuint(run->used.stages.count, ==, stages + 1);

    harness_choose(harness_get(window, GTK_TYPE_DROP_DOWN, "Schedule"), "Off");
    harness_settle(harness);
    g_assert_cmpuint(live_solve_shown(harness->live)->used.stages.count, ==, 1);
}

static void test_automatic_c(Harness *harness)
{
    harness_open_small(harness, 32);
    const LiveSolve *live = harness->live;
    harness_solve(harness, "c=auto");
    g_assert_cmpfloat(setup_settings(live_solve_setup(live))->c, ==,
                      live_solve_shown(live)->used.c);
    harness_do(harness->window, "win.reveal('choice')");
    harness_settle(harness);
    g_assert_cmpuint(points_in(harness, "Choice of c", 0), >=, 3);
    const Series *chosen = harness_tile(harness->window, "Choice of c")->chart->series->pdata[1];
    g_assert_cmpfloat(g_array_index(chosen->points, Point, 0).x, ==,
                      setup_settings(live_solve_setup(live))->c);

    harness_do(harness->window, "bench.set('c=auto size=128')");
    HARNESS_AWAIT(live_solve_progress(live).is_choosing);
    g_assert_nonnull(harness_find(harness->window, GTK_TYPE_INSCRIPTION, "Choosing c"));
    harness_do(harness->window, "bench.stop");
    HARNESS_AWAIT(live_solve_state(live) == LIVE_IDLE);
    g_assert_cmpint(live_solve_shown(live)->status, ==, PDNCG_CANCELLED);
}

static void test_complete_spectra(Harness *harness)
{
    harness_open_small(harness, 8);
    HARNESS_AWAIT(!spectrum_job_is_working(harness->workbench->spectrum_job));
    harness_settle(harness);
    const GPtrArray *spectra = live_solve_shown(harness->live)->spectra;
    g_assert_cmpuint(spectra->len, ==, steps_shown(harness) + 1);
    for (guint i = 0; i < spectra->len; i++)
        g_assert_cmpuint(((const Spectrum *)spectra->pdata[i])->counts[1], ==, 64);
    g_assert_nonnull(strstr(harness_tile(harness->window, "Spectrum")->chart->x.label, "complete"));
}

static void test_timeline(Harness *harness)
{
    harness_open_small(harness, 16);
    const Iterate *second = live_solve_shown(harness->live)->iterates->pdata[1];
    gtk_range_set_value(harness_get(harness->window, GTK_TYPE_SCALE, "Timeline"), 1);
    harness_draw(harness->window);
    const Field *shown = harness_tile(harness->window, "Reconstruction")->picture->field;
    g_assert_cmpfloat(relative_distance(256, shown->values, second->x), ==, 0);
    for (const char *const *plot = (const char *[]){"Relative error", "PCG", "Spectrum", NULL};
         *plot; plot++)
        g_assert_cmpfloat(harness_tile(harness->window, *plot)->chart->cursor, ==, 2);
}

static void test_layout_is_remembered(Harness *harness)
{
    harness_open_small(harness, 8);
    gtk_window_set_default_size(GTK_WINDOW(harness->window), 1200, 700);
    HARNESS_AWAIT(gtk_widget_get_allocated_width(harness->window) < 1250);
    harness_do(harness->window, "win.show-runs");
    harness_do(harness_get(harness->window, UI_TYPE_CANVAS, "PCG"), "pane.show('objective')");
    gtk_paned_set_position(harness_get(harness->window, GTK_TYPE_PANED, NULL), 300);
    harness_close(harness);

    harness_open_small(harness, 8);
    g_assert_cmpint(gtk_widget_get_allocated_width(harness->window), <, 1250);
    g_assert_null(harness_find(harness->window, GTK_TYPE_LIST_BOX, NULL));
    g_assert_nonnull(harness_tile(harness->window, "Objective")->chart);
    g_assert_cmpint(gtk_paned_get_position(harness_get(harness->window, GTK_TYPE_PANED, NULL)), ==,
                    300);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/first-screen", test_first_screen);
    harness_add("/window/driving", test_driving);
    harness_add("/window/drag-is-one-run", test_drag_is_one_run);
    harness_add("/window/entries", test_entries);
    harness_add("/window/model-keeps-its-c", test_model_keeps_its_c);
    harness_add("/window/schedule-editor", test_schedule_editor);
    harness_add("/window/automatic-c", test_automatic_c);
    harness_add("/window/complete-spectra", test_complete_spectra);
    harness_add("/window/timeline", test_timeline);
    harness_add("/window/layout-is-remembered", test_layout_is_remembered);
    return harness_run();
}
