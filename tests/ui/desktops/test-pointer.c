/* The window under a real pointer and keyboard, which xdotool moves, on a screen of 1366×768. */
#include "app/formats/write-file.h"
#include "app/simulate/scenes.h"
#include "tests/ui/harness.h"
#include "ui/controls/sidebar.h"

/* From gdk/x11/gdkx.h, whose Region is not ours. */
unsigned long gdk_x11_surface_get_xid(GdkSurface *surface);

enum {
    SIDE = 12,
    EDGE = 3 /* pixels from a control's top or bottom */
};

static void xdotool(const char *format, ...) G_GNUC_PRINTF(1, 2);

static void xdotool(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = g_strconcat("xdotool ", words, NULL);
    int status = 0;
    g_assert_true(g_spawn_command_line_sync(line, NULL, NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
    gdk_display_sync(gdk_display_get_default());
    while (g_main_context_iteration(NULL, FALSE))
        continue;
}

static graphene_rect_t bounds_of(void *widget)
{
    graphene_rect_t at;
    g_assert_true(
        gtk_widget_compute_bounds(widget, GTK_WIDGET(gtk_widget_get_native(widget)), &at));
    return at;
}

/* From the top left corner of the widget's border. */
static void point_at(void *widget, double x, double y)
{
    GtkNative *native = gtk_widget_get_native(widget);
    const graphene_rect_t at = bounds_of(widget);
    double left = 0, top = 0;
    gtk_native_get_surface_transform(native, &left, &top);
    xdotool("mousemove --window %lu %.0f %.0f",
            gdk_x11_surface_get_xid(gtk_native_get_surface(native)), left + at.origin.x + x,
            top + at.origin.y + y);
}

static void click(void *widget, int button)
{
    harness_draw(widget);
    point_at(widget, bounds_of(widget).size.width / 2, bounds_of(widget).size.height / 2);
    xdotool("click --delay 1 %d", button);
}

static GtkWidget *open_popover(const Harness *harness)
{
    return harness_find(harness->window, GTK_TYPE_POPOVER, NULL);
}

static GtkWindow *other_window(const Harness *harness)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (const GList *link = windows; link; link = link->next)
        if (link->data != harness->window && gtk_widget_get_visible(link->data))
            return link->data;
    return NULL;
}

/* Windows come and go here faster than the window manager can follow them with its focus. */
static void give_keyboard(void *window)
{
    harness_draw(window);
    xdotool("windowfocus --sync %lu", gdk_x11_surface_get_xid(gtk_native_get_surface(window)));
}

static const char *page_of(const Harness *harness)
{
    g_autoptr(GVariant) page =
        g_action_group_get_action_state(G_ACTION_GROUP(harness->window), "view");
    return g_intern_string(g_variant_get_string(page, NULL));
}

static void assert_shortcuts_work(Harness *harness)
{
    const char *page = page_of(harness);
    HARNESS_AWAIT(!open_popover(harness) && !other_window(harness));
    give_keyboard(harness->window);
    xdotool("key alt+%d", g_str_equal(page, "race") ? 3 : 4);
    HARNESS_AWAIT(page_of(harness) != page);
    harness_do(harness->window, "win.view('%s')", page);
}

static void escape_from_menu_or_dialog(Harness *harness)
{
    if (!open_popover(harness) && !other_window(harness))
        return;
    if (other_window(harness))
        give_keyboard(other_window(harness));
    harness_draw(other_window(harness) ? GTK_WIDGET(other_window(harness)) : open_popover(harness));
    xdotool("key Escape");
    assert_shortcuts_work(harness);
}

/* A kind of control, and the signal by which it answers a click. */
typedef struct {
    GType (*type)(void);
    const char *signal; /* NULL if it answers by taking the focus */
} Kind;

static const Kind *kind_of(GtkWidget *widget)
{
    static const Kind KINDS[] = {{gtk_button_get_type, "clicked"},
                                 {gtk_check_button_get_type, "toggled"},
                                 {gtk_switch_get_type, "notify::active"},
                                 {gtk_expander_get_type, "notify::expanded"},
                                 {gtk_scale_get_type, "change-value"},
                                 {gtk_entry_get_type, NULL},
                                 {gtk_spin_button_get_type, NULL},
                                 {gtk_list_box_row_get_type, NULL},
                                 {ui_canvas_get_type, NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (G_TYPE_CHECK_INSTANCE_TYPE(widget, KINDS[i].type()))
            return &KINDS[i];
    return NULL;
}

static bool is_scrolled_away(GtkWidget *widget)
{
    GtkWidget *scroller = gtk_widget_get_ancestor(widget, GTK_TYPE_SCROLLED_WINDOW);
    const graphene_rect_t at = bounds_of(widget), room = bounds_of(scroller ? scroller : widget);
    return !graphene_rect_contains_rect(&room, &at);
}

/* Closing and minimising the window are the desktop's. */
static GPtrArray *find_controls(GtkWidget *root)
{
    GPtrArray *controls = harness_find_all(root, GTK_TYPE_WIDGET);
    for (guint i = controls->len; i-- > 0;) {
        GtkWidget *widget = controls->pdata[i];
        if (!kind_of(widget) || !gtk_widget_is_sensitive(widget) || is_scrolled_away(widget) ||
            gtk_widget_get_ancestor(widget, GTK_TYPE_WINDOW_CONTROLS))
            g_ptr_array_remove_index(controls, i);
    }
    return controls;
}

static gboolean note_answer(bool *has_answered)
{
    *has_answered = true;
    return FALSE;
}

/* Clear of a slider's knob and of a spin button's buttons. */
static double across(GtkWidget *control)
{
    const double width = bounds_of(control).size.width;
    if (!GTK_IS_SCALE(control))
        return GTK_IS_SPIN_BUTTON(control) ? 8 : width / 2;
    GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(control));
    const bool is_low = 2 * gtk_adjustment_get_value(range) <
                        gtk_adjustment_get_lower(range) + gtk_adjustment_get_upper(range);
    return width * (is_low ? 0.66 : 0.3);
}

/* A picture of a sweep goes on to another view. */
static bool has_taken_focus(GtkWidget *control)
{
    return gtk_widget_get_state_flags(control) & GTK_STATE_FLAG_FOCUS_WITHIN ||
           (UI_IS_CANVAS(control) && !gtk_widget_get_mapped(control));
}

/* `height` is 0 for its top, 1 for its middle and 2 for its bottom. */
static void click_and_await_answer(Harness *harness, GtkWidget *widget, int height)
{
    g_autoptr(GtkWidget) control = g_object_ref(widget);
    const char *signal = kind_of(control)->signal;
    GtkWidget *parent = gtk_widget_get_parent(control);
    const bool opens_menu = GTK_IS_MENU_BUTTON(parent) || GTK_IS_DROP_DOWN(parent);
    bool has_answered = false;
    g_test_message("%s “%s” in %s, at %d", G_OBJECT_TYPE_NAME(control), widget_name(control),
                   widget_name(parent), height);
    const gulong handler =
        signal ? g_signal_connect_swapped(control, signal, G_CALLBACK(note_answer), &has_answered)
               : 0;
    point_at(control, across(control),
             EDGE + (double)height * (bounds_of(control).size.height - 1 - 2 * EDGE) / 2);
    xdotool("click --delay 1 1");
    HARNESS_AWAIT(signal ? has_answered : has_taken_focus(control));
    if (handler)
        g_signal_handler_disconnect(control, handler);
    HARNESS_AWAIT(!opens_menu || open_popover(harness));
    escape_from_menu_or_dialog(harness);
}

typedef struct {
    const char *page;
    const char *fold;   /* of the sidebar, which alone is then clicked; or NULL */
    const char *action; /* that brings the scene about; or NULL */
    guint least_controls;
} Scene;

/* Every click begins from the same state: the project's, with a step to undo and one to redo. */
static GtkWidget *set_scene(Harness *harness, const Project *project, const Scene *scene)
{
    g_autoptr(Project) fresh = project_snapshot(project);
    GtkWidget *sidebar = harness_get(harness->window, UI_TYPE_SIDEBAR, NULL);
    gtk_window_set_focus(GTK_WINDOW(harness->window), NULL);
    workbench_open_project(harness->workbench, fresh);
    for (guint i = 0; i < 2; i++)
        edit_history_show_run(harness->workbench->history,
                              run_list_at(harness->workbench->runs, i));
    edit_history_undo(harness->workbench->history);
    document_mark_clean(harness->document);
    ui_sidebar_point_at(UI_SIDEBAR(sidebar), NULL);
    harness_do(harness->window, "win.view('%s')", scene->page);
    if (scene->fold)
        harness_unfold(harness, scene->fold);
    if (scene->action)
        harness_do(harness_get(harness->window, GTK_TYPE_BUTTON, "Start "), "%s", scene->action);
    HARNESS_AWAIT(!workbench_is_busy(harness->workbench));
    harness_draw(harness->window);
    return scene->fold ? sidebar : harness->window;
}

static void click_everything(Harness *harness, const Scene *scene)
{
    g_autoptr(Project) project = workbench_to_project(harness->workbench);
    g_autoptr(GPtrArray) all = find_controls(set_scene(harness, project, scene));
    g_assert_cmpuint(all->len, >=, scene->least_controls);
    for (guint turn = 0; turn < 3 * all->len; turn++) {
        g_autoptr(GPtrArray) controls = find_controls(set_scene(harness, project, scene));
        g_assert_cmpuint(controls->len, ==, all->len);
        click_and_await_answer(harness, controls->pdata[turn / 3], (int)(turn % 3));
    }
    set_scene(harness, project, scene);
}

static void open_two_runs(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_solve(harness, "c=0.02 mu=1e-3");
    give_keyboard(harness->window);
    g_assert_cmpint(gtk_widget_get_allocated_width(harness->window), <=, 1366);
}

static void test_solve(Harness *harness)
{
    open_two_runs(harness);
    click_everything(harness, &(Scene){"solve", .least_controls = 55});
}

static void test_folds(Harness *harness)
{
    open_two_runs(harness);
    click_everything(harness, &(Scene){"solve", "Measurement", .least_controls = 25});
    harness_solve(harness, "min=0 model=itv+haar");
    click_everything(harness, &(Scene){"solve", "Advanced", .least_controls = 25});
}

static void test_compare(Harness *harness)
{
    open_two_runs(harness);
    click_everything(harness, &(Scene){"compare", .least_controls = 45});
}

static void test_sweep(Harness *harness)
{
    open_two_runs(harness);
    const Job job = live_solve_job(harness->live);
    Sweep sweep = {job.settings};
    g_assert_true(sweep_add_axis(&sweep, "c=0.01:0.1:2", NULL));
    g_assert_true(sweep_job_start(harness->workbench->sweep_job, &sweep, &job, true, NULL));
    harness_settle(harness);
    click_everything(harness, &(Scene){"sweep", .least_controls = 45});
}

static void test_race(Harness *harness)
{
    open_two_runs(harness);
    click_everything(harness, &(Scene){"race", .action = "race.start", .least_controls = 43});
}

static void test_restore(Harness *harness)
{
    g_autofree double *pixels = scene_harbour(SIDE);
    g_assert_true(
        raster_write(harness_path("photo.png"), &(Raster){pixels, SIDE, SIDE}, NULL, NULL));
    harness_open(harness, harness_path("photo.png"));
    harness_settle(harness);
    click(harness_get(harness->window, GTK_TYPE_BUTTON, "Restore It"), 1);
    HARNESS_AWAIT(setup_source(harness->setup)->content->picture);
    harness_settle(harness);
    run_list_delete(harness->workbench->runs, run_list_at(harness->workbench->runs, 0));
    harness_solve(harness, "c=0.02");
    click_everything(harness, &(Scene){"solve", .least_controls = 43});
}

static void choose(Harness *harness, const char *item)
{
    g_test_message("%s", item);
    HARNESS_AWAIT(open_popover(harness) &&
                  harness_find(open_popover(harness), GTK_TYPE_LABEL, item));
    harness_draw(open_popover(harness));
    click(harness_get(open_popover(harness), GTK_TYPE_LABEL, item), 1);
}

static void test_submenus_and_dialogs(Harness *harness)
{
    static const char *const DIALOGS[][2] = {{"Main Menu", "Keyboard Shortcuts"},
                                             {"Main Menu", "About"},
                                             {"Main Menu", "Save Project As"},
                                             {"Export", "Result"}};
    open_two_runs(harness);
    for (size_t i = 0; i < G_N_ELEMENTS(DIALOGS); i++) {
        click(harness_get(harness->window, GTK_TYPE_MENU_BUTTON, DIALOGS[i][0]), 1);
        choose(harness, DIALOGS[i][1]);
        HARNESS_AWAIT(other_window(harness));
        escape_from_menu_or_dialog(harness);
    }
    click(harness_get(harness->window, GTK_TYPE_MENU_BUTTON, "Examples"), 1);
    choose(harness, example_at(0)->group);
    choose(harness, example_at(0)->title);
    HARNESS_AWAIT(harness_dialog(ADW_TYPE_MESSAGE_DIALOG));
    escape_from_menu_or_dialog(harness);

    xdotool("key alt+2");
    HARNESS_AWAIT(harness_find(harness->window, UI_TYPE_CANVAS, "A · "));
    UiCanvas *picture = harness_get(harness->window, UI_TYPE_CANVAS, "A · ");
    click(picture, 3);
    choose(harness, "Colours");
    choose(harness, "Inferno");
    HARNESS_AWAIT(ui_canvas_link(picture)->viewport.look.map == colour_map_find("inferno"));
    escape_from_menu_or_dialog(harness);
    assert_shortcuts_work(harness);

    document_import(harness->document,
                    g_test_get_filename(G_TEST_DIST, "tests/app/support/fixtures/lab.npz", NULL));
    HARNESS_AWAIT(other_window(harness));
    escape_from_menu_or_dialog(harness);
}

static void point_at_stage(UiCanvas *plot, double mu, double c)
{
    const Point at = chart_to_surface(ui_canvas_frame(plot), (Point){mu, c});
    point_at(plot, at.x, at.y);
}

static void test_editing_the_schedule(Harness *harness)
{
    harness_open_small(harness, SIDE);
    give_keyboard(harness->window);
    UiCanvas *plot = harness_get(harness->window, UI_TYPE_CANVAS, "Stages of");
    const Schedule first = *setup_stages(harness->setup),
                   *now = &setup_settings(harness->setup)->stages;
    const PdncgStage second = first.stages[1];
    point_at_stage(plot, second.mu, second.c);
    xdotool("mousedown 1");
    for (int i = 2; i <= 4; i++)
        point_at_stage(plot, second.mu, i * second.c);
    xdotool("mouseup 1");
    harness_settle(harness);
    g_assert_cmpfloat_with_epsilon(now->stages[1].c / second.c, 4, 0.4);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 2);

    point_at_stage(plot, second.mu / 3, second.c / 4);
    xdotool("click --delay 1 1");
    HARNESS_AWAIT(now->count == first.count + 1);
    harness_settle(harness);
    point_at_stage(plot, first.stages[0].mu, first.stages[0].c);
    xdotool("click --delay 1 3");
    HARNESS_AWAIT(now->count == first.count);
    harness_settle(harness);

    xdotool("keydown b");
    HARNESS_AWAIT(live_solve_is_flipped(harness->live));
    xdotool("keyup b");
    HARNESS_AWAIT(!live_solve_is_flipped(harness->live));
    xdotool("key ctrl+z ctrl+z ctrl+z");
    HARNESS_AWAIT(live_solve_shown(harness->live)->number == 1);
    xdotool("key ctrl+shift+z");
    HARNESS_AWAIT(live_solve_shown(harness->live)->number == 2);
}

int main(int argc, char **argv)
{
    if (harness_init(&argc, &argv))
        g_object_set(gtk_settings_get_default(), "gtk-double-click-time", 1, NULL);
    harness_add("/pointer/editing-the-schedule", test_editing_the_schedule);
    harness_add("/pointer/submenus-and-dialogs", test_submenus_and_dialogs);
    harness_add("/pointer/solve", test_solve);
    harness_add("/pointer/folds", test_folds);
    harness_add("/pointer/compare", test_compare);
    harness_add("/pointer/sweep", test_sweep);
    harness_add("/pointer/race", test_race);
    harness_add("/pointer/restore", test_restore);
    return harness_run();
}
