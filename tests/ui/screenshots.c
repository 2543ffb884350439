/* Draws the pictures of docs/ from the real window, into the folder given. See
 * build-aux/screenshots. */
#include "app/formats/write-file.h"
#include "app/import/import.h"
#include "app/simulate/scenes.h"
#include "tests/ui/harness.h"
#include "ui/views/pane.h"
#include "ui/views/race-view.h"

static const char *folder;

static void shoot(Harness *harness, const char *name)
{
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(harness->window);
    gtk_window_set_focus(GTK_WINDOW(harness->window), NULL);
    harness_settle(harness);
    HARNESS_AWAIT(!spectrum_job_is_working(harness->workbench->spectrum_job));
    harness_settle(harness);
    harness_draw(harness->window); /* the paintable is a frame behind */
    harness_draw(harness->window);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    gdk_paintable_snapshot(paintable, snapshot, gdk_paintable_get_intrinsic_width(paintable),
                           gdk_paintable_get_intrinsic_height(paintable));
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    g_autoptr(GdkTexture) texture = gsk_renderer_render_texture(
        gtk_native_get_renderer(GTK_NATIVE(harness->window)), node, NULL);
    g_autofree char *path = g_strdup_printf("%s/%s.png", folder, name);
    if (!gdk_texture_save_to_png(texture, path))
        g_error("cannot write %s", path);
}

static void open_example(Harness *harness, const char *name)
{
    workbench_open_example(harness->workbench, name, NULL);
    harness_do(harness->window, "win.reset-layout");
    harness_settle(harness);
}

/* The names of displays, one for each pane in turn. */
static void arrange(Harness *harness, const char *displays)
{
    g_autoptr(GPtrArray) panes = harness_find_all(harness->window, UI_TYPE_PANE);
    g_auto(GStrv) names = g_strsplit(displays, " ", -1);
    for (guint i = 0; names[i]; i++)
        harness_do(panes->pdata[i], "pane.show('%s')", names[i]);
    harness_settle(harness);
}

static void start_in(Harness *harness, const char *view)
{
    harness_do(harness->window, "win.view('%s')", view);
    harness_do(harness_get(harness->window, GTK_TYPE_BUTTON, "Start "), "%s.start", view);
    harness_settle(harness);
}

static void shoot_studies(Harness *harness)
{
    open_example(harness, "phantom");
    harness_solve(harness, "c=0.02");
    harness_do(harness->window, "bench.undo");
    shoot(harness, "workbench");
    start_in(harness, "race");
    GtkWidget *race = harness_get(harness->window, UI_TYPE_RACE_VIEW, NULL);
    gtk_range_set_value(harness_get(race, GTK_TYPE_SCALE, NULL), 1);
    shoot(harness, "race");

    open_example(harness, "deblur");
    Settings smaller = *setup_settings(harness->setup);
    smaller.size = 128;
    workbench_open_source(harness->workbench, setup_source(harness->setup), &smaller);
    harness_settle(harness);
    harness_solve(harness, "model=haar-frame");
    harness_do(harness->window, "win.view('compare')");
    shoot(harness, "compare");

    open_example(harness, "single-pixel");
    start_in(harness, "sweep");
    shoot(harness, "sweep");
}

static const char *write_noisy_photo(void)
{
    const size_t side = 128;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree double *planes = scene_harbour_in_colour(side);
    for (size_t i = 0; i < 3 * side * side; i++)
        planes[i] += 0.2 * (g_rand_double(random) - g_rand_double(random));
    const char *path = harness_path("harbour.png");
    const Raster photo = {planes,           side,      side, .channels = 3, .planar = true,
                          .type = {'u', 1}, .range = 1};
    if (!raster_write(path, &photo, NULL, NULL))
        g_error("cannot write %s", path);
    return path;
}

static void shoot_measurements(Harness *harness)
{
    g_autoptr(Source) photo =
        source_open(write_noisy_photo(), &(ImportOptions){.as = (char[]){"picture"}}, NULL, NULL);
    workbench_open_source(harness->workbench, photo, NULL);
    harness_do(harness->window, "win.reset-layout");
    shoot(harness, "restore");

    open_example(harness, "coils");
    arrange(harness, "kspace naive iterate");
    shoot(harness, "mri");

    open_example(harness, "ct");
    shoot(harness, "ct");
}

static void shoot_teaching(Harness *harness)
{
    open_example(harness, "mri");
    arrange(harness, "sampling iterate difference error pcg sorted");
    UiCanvas *mask = harness_get(harness->window, UI_TYPE_CANVAS, "Sampling pattern");
    ui_canvas_touch(mask, &(Touch){TOUCH_BEGIN, {0.58, 0.42}});
    ui_canvas_touch(mask, &(Touch){TOUCH_MOVE, {0.75, 0.2}});
    ui_canvas_touch(mask, &(Touch){TOUCH_MOVE, {0.85, 0.4}});
    shoot(harness, "painting");

    open_example(harness, "radar");
    arrange(harness, "iterate signal-spectrum spectrogram error naive truth-spectrogram");
    shoot(harness, "signals");

    harness_do(harness->window, "lesson.start('resource://%s/lessons/04-preconditioner.lesson')",
               RESOURCE_PATH);
    shoot(harness, "lesson");

    open_example(harness, "phantom");
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       ADW_COLOR_SCHEME_FORCE_DARK);
    arrange(harness, "coefficients weights algorithm sorted pcg-residual schedule");
    live_solve_seek(harness->live, 7);
    shoot(harness, "inside");
}

int main(int argc, char **argv)
{
    Harness harness = {0};
    if (argc != 2 || !harness_start()) {
        g_printerr("usage: screenshots FOLDER, on a display\n");
        return 2;
    }
    folder = argv[1];
    harness_open(&harness, NULL);
    shoot_studies(&harness);
    shoot_measurements(&harness);
    shoot_teaching(&harness);
    harness_close(&harness);
    harness_finish();
    return 0;
}
