/* A seeded random walk through the real window: short as it stands, and 2000 actions with
 * `-m thorough`. PDNCG_WALK_ACTIONS sets another length, PDNCG_WALK_SEED picks another walk, and
 * --verbose lists its actions. */
#include "app/formats/write-file.h"
#include "app/import/result.h"
#include "app/jobs/timeline.h"
#include "app/problem/scan.h"
#include "app/problem/set.h"
#include "app/simulate/coil-scene.h"
#include "app/simulate/scenes.h"
#include "app/solving/metrics.h"
#include "tests/ui/harness.h"
#include "ui/controls/restore-bar.h"
#include "ui/controls/sidebar.h"
#include "ui/views/pane.h"
#include "ui/views/picture-bar.h"

#include <math.h>

enum {
    SHORT_WALK = 200,
    LONG_WALK = 2000,
    LONGEST_REST_MS = 250,
    SIDE = 16,
    PIXELS = SIDE * SIDE,
    LAYERS = 3, /* channels, coils or slices */
    VIEWS = 12,
    WIDE_HEIGHT = 330, /* enough pixels to be restored a region at a time */
    WIDE_WIDTH = 1130,
};

static const char LESSON[] =
    "[Lesson]\nTitle=Walk\nExample=phantom\nSettings=size=16 mu=1e-3\nNext=walk.lesson\n"
    "[1]\nTitle=a\nText={spread} "
    "{large-percent}\nPictures=sampling\nTry=a\nChange=c=auto\nThen={c}\n"
    "[2]\nTitle=b\nText={rival.psnr}\nAgainst=model=haar\nTry=b\nChange=mu=0.1\n"
    "[3]\nTitle=c\nText={best.c}\nSweep=c=0.01:1:3\nTry=c\nChange=ratio=0.5\n"
    "[4]\nTitle=d\nText={runner2.steps}\nRace=pdncg;pdhg\nTry=d\nChange=seed=2\n";

static GRand *dice;

static guint roll(size_t sides)
{
    return (guint)g_rand_int_range(dice, 0, (gint32)sides);
}

#define ANY(array) ((array)[roll(G_N_ELEMENTS(array))])

/* NULL if none shows. */
static void *any_widget(void *root, GType type)
{
    g_autoptr(GPtrArray) widgets = harness_find_all(root, type);
    return widgets->len > 0 ? widgets->pdata[roll(widgets->len)] : NULL;
}

static void command(Harness *harness)
{
    static const char *const ACTIONS[] = {"bench.run",
                                          "bench.run-or-pause",
                                          "bench.pause",
                                          "bench.step",
                                          "bench.stop",
                                          "bench.seek(-2)",
                                          "bench.seek(1)",
                                          "bench.delete",
                                          "bench.undo",
                                          "bench.undo",
                                          "bench.redo",
                                          "bench.undelete",
                                          "bench.flip",
                                          "bench.pin",
                                          "bench.restore",
                                          "bench.rename('<i>&')",
                                          "bench.scale(('c', 2.0))",
                                          "bench.scale(('mu', 0.1))",
                                          "bench.complete-spectrum",
                                          "lesson.move(1)",
                                          "lesson.move(-1)",
                                          "lesson.try",
                                          "win.view('solve')",
                                          "win.view('solve')",
                                          "win.view('compare')",
                                          "win.view('sweep')",
                                          "win.view('race')",
                                          "win.present",
                                          "win.escape",
                                          "win.escape",
                                          "win.reset-layout",
                                          "win.reveal('sampling')",
                                          "win.reveal('schedule')",
                                          "export.copy-command",
                                          "export.copy-picture",
                                          "file.paste",
                                          "file.options",
                                          "file.cancel-open"};
    const char *action = ANY(ACTIONS);
    g_test_message("%s", action);
    harness_do(harness->window, "%s", action);
}

static void change(Harness *harness)
{
    static const char *const CHANGES[] = {"c=auto",
                                          "c=1e-6",
                                          "c=0.03",
                                          "c=1e3",
                                          "mu=1e-9",
                                          "mu=1e-2",
                                          "rho=1e4",
                                          "model=haar-frame",
                                          "model=itv",
                                          "model=curvelet",
                                          "method=pdhg",
                                          "method=newton",
                                          "method=pdncg",
                                          "profile=paper",
                                          "continuation=custom",
                                          "operator=fourier",
                                          "operator=walsh01",
                                          "operator=blur",
                                          "operator=pixels",
                                          "operator=matrix",
                                          "ratio=0.01",
                                          "ratio=1",
                                          "size=1",
                                          "size=7",
                                          "size=16",
                                          "max-iterations=2",
                                          "threads=2",
                                          "model=itv+haar-frame",
                                          "min=0",
                                          "min=0.2 max=0.6",
                                          "chroma=4",
                                          "residual=0.5",
                                          "offset=true",
                                          "colour=true",
                                          "warm-up=off",
                                          "operator=radon",
                                          "pattern=regular ratio=0.5",
                                          "axis-shift=-1.5",
                                          "blur=gaussian blur-size=1",
                                          "blur=motion blur-size=5 blur-angle=30",
                                          "blur=disc blur-size=40",
                                          "blur=none",
                                          "region=2,3,9,8",
                                          "region=15,15,40,40",
                                          "region=all"};
    const char *settings = ANY(CHANGES);
    g_test_message("%s", settings);
    harness_do(harness->window, "bench.set('%s')", settings);
}

/* A file chooser would wait for a person, a menu would stay open, and closing is a move apart. */
static bool is_off_limits(GtkWidget *button)
{
    GVariant *target = gtk_actionable_get_action_target_value(GTK_ACTIONABLE(button));
    const char *action = gtk_actionable_get_action_name(GTK_ACTIONABLE(button));
    return gtk_widget_get_ancestor(button, GTK_TYPE_WINDOW_CONTROLS) ||
           (action && g_str_has_suffix(action, "-folder")) ||
           gtk_widget_get_ancestor(button, GTK_TYPE_MENU_BUTTON) ||
           gtk_widget_get_ancestor(button, GTK_TYPE_DROP_DOWN) ||
           (target && g_variant_is_of_type(target, G_VARIANT_TYPE_STRING) &&
            !*g_variant_get_string(target, NULL));
}

static void work(GtkWidget *widget)
{
    static const char *const TEXTS[] = {"",      "0",    "-1",  "3", "0.5",   "1e-3",
                                        "1e400", "auto", "4x4", "ü", "0:170", "1,2,8,8"};
    if (GTK_IS_DROP_DOWN(widget)) {
        const guint count =
            g_list_model_get_n_items(gtk_drop_down_get_model(GTK_DROP_DOWN(widget)));
        gtk_drop_down_set_selected(GTK_DROP_DOWN(widget), roll(MAX(count, 1)));
    } else if (GTK_IS_SCALE(widget)) {
        GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(widget));
        const double value = g_rand_double_range(dice, gtk_adjustment_get_lower(range),
                                                 gtk_adjustment_get_upper(range));
        gboolean handled = FALSE;
        g_signal_emit_by_name(widget, "change-value", GTK_SCROLL_JUMP, value, &handled);
    } else if (GTK_IS_ENTRY(widget)) {
        harness_type(widget, ANY(TEXTS));
    } else if (GTK_IS_SWITCH(widget)) {
        gtk_switch_set_active(GTK_SWITCH(widget), !gtk_switch_get_active(GTK_SWITCH(widget)));
    } else if (GTK_IS_MENU_BUTTON(widget)) {
        gtk_menu_button_popup(GTK_MENU_BUTTON(widget));
        gtk_menu_button_popdown(GTK_MENU_BUTTON(widget));
    } else if (!GTK_IS_BUTTON(widget)) {
        gtk_widget_activate(widget);
    } else if (!is_off_limits(widget)) {
        g_signal_emit_by_name(widget, "clicked");
    }
}

static void work_any(void *root, GType type)
{
    g_autoptr(GtkWidget) widget = any_widget(root, type);
    if (!widget)
        return;
    g_object_ref(widget);
    g_test_message("%s %s", G_OBJECT_TYPE_NAME(widget), widget_name(widget));
    if (gtk_widget_is_sensitive(widget))
        work(widget);
}

static void work_any_control(void *root)
{
    const GType types[] = {GTK_TYPE_BUTTON,       GTK_TYPE_BUTTON,    GTK_TYPE_BUTTON,
                           GTK_TYPE_DROP_DOWN,    GTK_TYPE_DROP_DOWN, GTK_TYPE_SCALE,
                           GTK_TYPE_ENTRY,        GTK_TYPE_SWITCH,    GTK_TYPE_MENU_BUTTON,
                           GTK_TYPE_CHECK_BUTTON, GTK_TYPE_EXPANDER,  GTK_TYPE_LIST_BOX_ROW};
    work_any(root, ANY(types));
}

static void use_control(Harness *harness)
{
    work_any_control(harness->window);
}

/* Among all the window's controls, those of one kind of source would seldom come up. */
static void use_source_control(Harness *harness)
{
    const GType panels[] = {UI_TYPE_RESTORE_BAR, UI_TYPE_PICTURE_BAR, UI_TYPE_SIDEBAR};
    harness_do(harness->window, "win.view('solve')");
    for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
        GtkWidget *panel = any_widget(harness->window, panels[i]);
        const GType types[] = {GTK_TYPE_SCALE, GTK_TYPE_SCALE, GTK_TYPE_BUTTON, GTK_TYPE_ENTRY,
                               GTK_TYPE_DROP_DOWN};
        if (panel)
            work_any(panel, ANY(types));
    }
}

static void change_look(Harness *harness)
{
    size_t count = 0;
    while (colour_map_at(count))
        count++;
    const char *map = colour_map_at(roll(count))->name;
    harness_do(harness->window, "win.view('solve')");
    UiPane *pane = any_widget(harness->window, UI_TYPE_PANE);
    UiCanvas *canvas = any_widget(pane, UI_TYPE_CANVAS);
    if (!canvas)
        return;
    g_test_message("colours %s", map);
    harness_do(canvas, "look.colours('%s')", map);
    harness_do(canvas, roll(2) ? "look.scale" : "look.reset-contrast");
    look_drag(&ui_canvas_link(canvas)->viewport.look, g_rand_double_range(dice, -3, 3),
              g_rand_double_range(dice, -3, 3));
    ui_link_moved(ui_canvas_link(canvas), false);
}

static void start_study(Harness *harness)
{
    const char *name = roll(2) ? "sweep" : "race";
    g_test_message("%s", name);
    harness_do(harness->window, "win.view('%s')", name);
    GtkWidget *start = harness_find(harness->window, GTK_TYPE_BUTTON, "Start ");
    if (start)
        work(start);
}

static void choose_display(Harness *harness)
{
    size_t count = 0;
    while (display_at(count))
        count++;
    const char *name = display_at(roll(count))->name;
    harness_do(harness->window, "win.view('solve')");
    UiPane *pane = any_widget(harness->window, UI_TYPE_PANE);
    g_test_message("show %s", name);
    harness_do(pane, "pane.show('%s')", name);
    if (roll(8) == 0)
        harness_do(pane, "pane.enlarge");
}

static void *controller_of(void *widget, GType type)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0;; i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (G_TYPE_CHECK_INSTANCE_TYPE(controller, type))
            return controller;
    }
}

static void rest(Harness *harness)
{
    const gint64 end = g_get_monotonic_time() + LONGEST_REST_MS * G_TIME_SPAN_MILLISECOND;
    const guint kind = roll(4);
    if (kind >= 2)
        HARNESS_AWAIT(g_get_monotonic_time() > end || !(workbench_is_busy(harness->workbench) ||
                                                        document_opening(harness->document)));
    if (kind >= 1)
        harness_draw(harness->window);
}

/* Points, zooms, then drags: it paints a mask, moves a stage, a wipe or a profile, or seeks. */
static void touch_canvas(Harness *harness)
{
    static const guint KEYS[] = {GDK_KEY_plus, GDK_KEY_minus, GDK_KEY_0, GDK_KEY_Left,
                                 GDK_KEY_Return};
    GtkWidget *restorer = any_widget(harness->window, UI_TYPE_RESTORE_BAR);
    if (restorer && roll(2)) {
        harness_do(restorer, "restore.brush('%s')", roll(3) ? "paint" : "erase");
        harness_do(harness->window, "win.reveal('wipe')");
    } else if (roll(2)) {
        harness_do(harness->window, "win.reveal('%s')", roll(3) ? "sampling" : "schedule");
    }
    harness_draw(harness->window);
    g_autoptr(UiCanvas) canvas = any_widget(harness->window, UI_TYPE_CANVAS);
    if (!canvas)
        return;
    const Tile *tile = ui_canvas_tile(g_object_ref(canvas));
    const ChartFrame frame = *ui_canvas_frame(canvas);
    const Point start = box_point(frame.box, (Point){g_rand_double(dice), g_rand_double(dice)});
    g_test_message("touch %s", tile->title ? tile->title : "a canvas");
    ui_canvas_set_pointer(canvas, start);
    if (frame.box.width < 1)
        return;
    Touch touch = {roll(4)   ? TOUCH_BEGIN
                   : roll(2) ? TOUCH_CLICK
                             : TOUCH_REMOVE,
                   chart_from_surface(&frame, start)};
    if (tile->chart)
        touch.near = chart_nearest(tile->chart, &frame, start);
    const bool is_dragged = ui_canvas_touch(canvas, &touch) && touch.phase == TOUCH_BEGIN;
    for (int i = 0; i < 3 && is_dragged; i++) {
        const Point fraction = {g_rand_double_range(dice, -0.3, 1.3), g_rand_double(dice)};
        ui_canvas_touch(canvas, &(Touch){TOUCH_MOVE, chart_from_surface(
                                                         &frame, box_point(frame.box, fraction))});
        rest(harness);
    }
    gboolean handled = FALSE;
    if (gtk_widget_get_mapped(GTK_WIDGET(canvas)))
        g_signal_emit_by_name(controller_of(canvas, GTK_TYPE_EVENT_CONTROLLER_KEY), "key-pressed",
                              ANY(KEYS), 0, roll(3) ? 0 : GDK_SHIFT_MASK, &handled);
}

static void open_file(Harness *harness)
{
    static const char *const FILES[] = {"picture.png", "set.npz",    "bare.npz",    "signal.npy",
                                        "walk.pdncg",  "walk.pdncg", "walk.lesson", "walk.lesson",
                                        "absent.png",  "loose.npz",  "photo.png",   "stack.tif",
                                        "coils.npy",   "scan.npy"};
    const char *name = ANY(FILES);
    g_test_message("open %s", name);
    harness_do_file(harness->window, "file.open", harness_path(name));
}

/* As the import dialog would, with flags that the walk would hardly hit upon there. */
static void open_measurement(Harness *harness)
{
    static const char *const ARGUMENTS[][6] = {{"photo.png", "--as", "picture"},
                                               {"photo.png", "--psf", "motion:4:20"},
                                               {"stack.tif", "--as", "picture", "--bin", "2"},
                                               {"wide.png", "--as", "picture"},
                                               {"coils.npy", "--coil-axis", "0"},
                                               {"coils.npy", "--coil-axis", "none"},
                                               {"scan.npy", "--angles", "0:165"},
                                               {"scan.npy", "--fan", "40:80:2", "--views", "5"}};
    const char *const *arguments = ANY(ARGUMENTS), *unused = NULL;
    g_test_message("open %s %s %s", arguments[0], arguments[1], arguments[2]);
    g_auto(ImportOptions) options = {0};
    g_autoptr(GError) error = NULL;
    g_assert_true(import_options_parse(&options, arguments + 1, &unused, NULL));
    g_autoptr(Source) source = source_open(harness_path(arguments[0]), &options, NULL, &error);
    g_assert_no_error(error);
    workbench_open_source(harness->workbench, source, NULL);
}

static void attach_file(Harness *harness)
{
    static const char *const FILES[] = {"psf.png", "mask.png", "photo.png", "absent.png"};
    GtkWidget *restorer = any_widget(harness->window, UI_TYPE_RESTORE_BAR);
    const char *action = roll(2) ? "restore.psf" : "restore.mask", *name = ANY(FILES);
    g_test_message("%s %s", action, name);
    if (restorer)
        harness_do_file(restorer, action, harness_path(name));
}

static void write_file(Harness *harness)
{
    static const char *const WRITINGS[][2] = {
        {"file.save-as", "walk.pdncg"}, {"file.save-as", "walk.pdncg"},
        {"export.result", "out.png"},   {"export.set", "out.npz"},
        {"export.report", "out.json"},  {"export.baseline", "out.tif"},
        {"export.result", "out.cfl"},   {"figure.export", "out.svg"},
        {"figure.export", "out.pdf"},   {"figure.export-numbers", "out.csv"}};
    const char *const *writing = ANY(WRITINGS);
    g_test_message("%s", writing[0]);
    harness_do_file(harness->window, writing[0], harness_path(writing[1]));
}

static void reopen(Harness *harness)
{
    g_test_message("close");
    harness_close(harness);
    harness_open(harness, NULL);
    harness_do(harness->window, "bench.set('size=%d')", SIDE);
}

/* Dialogs are modal, so they come before anything else. */
static void deal_with_dialogs(Harness *harness)
{
    for (int i = 0; i < 6 && harness_dialog(ADW_TYPE_WINDOW); i++) {
        work_any_control(harness_dialog(ADW_TYPE_WINDOW));
        rest(harness);
    }
    if (harness_dialog(ADW_TYPE_WINDOW))
        gtk_window_close(harness_dialog(ADW_TYPE_WINDOW));
    while (harness_dialog(ADW_TYPE_MESSAGE_DIALOG))
        harness_answer(roll(4) ? "discard" : "close");
}

static void assert_sound(const Harness *harness)
{
    const LiveSolve *live = harness->live;
    const Run *run = live_solve_shown(live);
    g_assert_cmpuint(live_solve_frame(live), <, MAX(run ? timeline_length(run) : 0, 1));
    for (size_t i = 0; run && run->x && i < problem_unknowns(run->problem); i++)
        g_assert_true(isfinite(run->x[i]));
    /* A picture never stands beside other settings than its own, unless those cannot be solved. */
    const SetupState *solved = run_list_setup(harness->workbench->runs, run);
    if (solved && live_solve_state(live) == LIVE_IDLE && !live_solve_progress(live).failure)
        g_assert_true(setup_state_equal(solved, setup_state(harness->setup)));
    for (guint i = 0; i < run_list_length(harness->workbench->runs); i++)
        g_assert_nonnull(run_list_at(harness->workbench->runs, i)->x);
}

static void put(const char *name, const Raster *raster)
{
    g_assert_true(raster_write(harness_path(name), raster, NULL, NULL));
}

static void write_pictures(void)
{
    g_autofree double *planes = scene_harbour_in_colour(SIDE),
                      *wide = g_new(double, (size_t)WIDE_HEIGHT *WIDE_WIDTH);
    double mask[PIXELS];
    for (size_t i = 0; i < PIXELS; i++)
        mask[i] = i % 7 == 0;
    for (size_t i = 0; i < (size_t)WIDE_HEIGHT * WIDE_WIDTH; i++)
        wide[i] = g_rand_double_range(dice, 0.4, 0.5);
    put("photo.png", &(Raster){planes, SIDE, SIDE, .channels = LAYERS, .planar = true});
    put("stack.tif", &(Raster){planes, SIDE, SIDE, .slices = LAYERS});
    put("wide.png", &(Raster){wide, WIDE_HEIGHT, WIDE_WIDTH, .type = {'u', 1}});
    put("mask.png", &(Raster){mask, SIDE, SIDE});
    put("psf.png", &(Raster){(const double[]){0, 0.5, 0, 0.5, 1, 0.5}, 2, 3});
}

static void write_scans(void)
{
    g_autoptr(Problem) coils = scene_coils(SIDE, LAYERS, 0.005, NULL);
    double centred[2 * LAYERS * PIXELS];
    g_assert_cmpuint(coils->m, ==, G_N_ELEMENTS(centred));
    for (size_t i = 0; i < G_N_ELEMENTS(centred); i++)
        centred[i ^ (PIXELS + SIDE)] = coils->b[i];
    put("coils.npy", &(Raster){centred, SIDE, SIDE, .slices = LAYERS, .is_complex = true});

    g_autoptr(Sinogram) scan = sinogram_new(VIEWS, SIDE, g_new0(double, (size_t)VIEWS *SIDE));
    g_autoptr(Problem) rays = problem_from_sinogram(scan, NULL);
    size_t m = 0;
    g_autofree double *head = scene_phantom(SIDE), *b = problem_measure(rays, head, &m, NULL);
    put("scan.npy", &(Raster){b, VIEWS, SIDE});
}

static guint64 number_from_environment(const char *name, guint64 usual)
{
    return g_getenv(name) ? g_ascii_strtoull(g_getenv(name), NULL, 10) : usual;
}

static void write_inputs(const Run *run)
{
    Problem bare = *run->problem,
            signal = {.spec = {.name = "pixels", .height = 1, .width = PIXELS}, .is_signal = true};
    bare.truth = bare.noisy = NULL;
    g_autofree char *loose = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(
        g_test_get_filename(G_TEST_DIST, "tests/app/support/fixtures/lab.npz", NULL), &loose, &size,
        NULL));
    g_assert_true(g_file_set_contents(harness_path("loose.npz"), loose, (gssize)size, NULL));
    g_assert_true(g_file_set_contents(harness_path("walk.lesson"), LESSON, -1, NULL));
    g_assert_true(set_write(harness_path("set.npz"), run->problem, NULL));
    g_assert_true(set_write(harness_path("bare.npz"), &bare, NULL));
    g_assert_true(result_write(harness_path("picture.png"), run->problem, run->x, NULL, NULL));
    g_assert_true(result_write(harness_path("signal.npy"), &signal, run->x, NULL, NULL));
    write_pictures();
    write_scans();
}

static void test_walk(Harness *harness)
{
    static void (*const MOVES[])(Harness *) = {command,
                                               command,
                                               command,
                                               command,
                                               change,
                                               change,
                                               use_control,
                                               use_control,
                                               use_control,
                                               use_control,
                                               use_control,
                                               choose_display,
                                               choose_display,
                                               touch_canvas,
                                               touch_canvas,
                                               start_study,
                                               open_file,
                                               write_file,
                                               change,
                                               open_measurement,
                                               open_measurement,
                                               attach_file,
                                               use_source_control,
                                               use_source_control,
                                               change_look};
    const guint64 length =
        number_from_environment("PDNCG_WALK_ACTIONS", g_test_thorough() ? LONG_WALK : SHORT_WALK);
    dice = g_rand_new_with_seed((guint32)number_from_environment("PDNCG_WALK_SEED", 1));
    harness_open_small(harness, SIDE);
    g_autoptr(Run) first = run_ref(live_solve_shown(harness->live));
    write_inputs(first);
    for (guint64 i = length; i > 0; i--) {
        /* GTK 4.8 leaks a widget that is hidden with the focus in it, unless a frame follows. */
        gtk_window_set_focus(GTK_WINDOW(harness->window), NULL);
        (i % 70 == 35 ? reopen : ANY(MOVES))(harness);
        rest(harness);
        deal_with_dialogs(harness);
        assert_sound(harness);
    }
    g_rand_free(dice);

    /* After all that, the same window still gives the first answer. */
    harness_do(harness->window, "file.cancel-open");
    g_object_set(harness->live, "pace", 0.0, NULL);
    g_assert_true(workbench_open_example(harness->workbench, "phantom", NULL));
    setup_start_over(harness->setup, &first->asked);
    harness_settle(harness);
    g_assert_cmpfloat(relative_distance(PIXELS, live_solve_shown(harness->live)->x, first->x), <,
                      1e-9);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/walk", test_walk);
    return harness_run();
}
