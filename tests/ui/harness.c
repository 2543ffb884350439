#include "tests/ui/harness.h"

#include "app/import/result.h"
#include "app/jobs/task.h"
#include "app/solving/metrics.h"
#include "ui/controls/sidebar.h"
#include "ui/shell/application.h"

#include <ftw.h>
#include <stdio.h>

static const gint64 PATIENCE = 60 * G_TIME_SPAN_SECOND;

static GApplication *application;
static char *folder;

#ifdef __SANITIZE_ADDRESS__
void __sanitizer_malloc_hook(const volatile void *block, size_t size);

/* GLib drops its first table of 2048 quarks on purpose when it outgrows it. The table is made
 * before main, with a stack too short to suppress, so this keeps it reachable. */
void __sanitizer_malloc_hook(const volatile void *block, size_t size)
{
    static const volatile void *volatile first_table;
    if (size == 2048 * sizeof(char *) && !first_table)
        first_table = block;
}
#endif

static const char *lasting_path(const char *base, const char *name)
{
    g_autofree char *path = g_build_filename(base, name, NULL);
    return g_intern_string(path);
}

const char *harness_path(const char *name)
{
    return lasting_path(folder, name);
}

const char *harness_built(const char *name)
{
    return lasting_path(BUILD_ROOT, name);
}

const char *harness_shared(const char *name)
{
    const char *path = lasting_path(SOURCE_ROOT "/../shared", name);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return path;
    g_test_skip("there is no ../shared");
    return NULL;
}

static void isolate(void)
{
    static const char *const HOMES[] = {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME",
                                        "XDG_CACHE_HOME"};
    /* A process that a test starts shares its folder. */
    folder = g_strdup(g_getenv("HARNESS_FOLDER"));
    if (!folder)
        folder = g_dir_make_tmp("pdncg-window-XXXXXX", NULL);
    g_assert_nonnull(folder);
    g_setenv("HARNESS_FOLDER", folder, TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(HOMES); i++)
        g_setenv(HOMES[i], harness_path(HOMES[i]), TRUE);
    g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
    g_setenv("GSETTINGS_SCHEMA_DIR", harness_built("resources"), TRUE);
    g_setenv("GIO_USE_VFS", "local", TRUE);
    g_setenv("ADW_DISABLE_PORTAL", "1", TRUE);
    g_setenv("GTK_A11Y", "test", FALSE);
    ui_avoid_opengl();
    /* LeakSanitizer reports the thread-local memory of a thread that ends just as it looks. */
    g_thread_pool_set_max_unused_threads(-1);
    g_thread_pool_set_max_idle_time(0);
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
}

/* The toolkit's timers only wake the loop when they are due; this one lets conditions be polled. */
static gboolean keep_awake(void *data G_GNUC_UNUSED)
{
    return G_SOURCE_CONTINUE;
}

bool harness_start(void)
{
    isolate();
    if (!gtk_init_check())
        return false;
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
    application = ui_application_new();
    g_assert_true(g_application_register(application, NULL, NULL));
    g_timeout_add(10, keep_awake, NULL);
    return true;
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int kind G_GNUC_UNUSED, struct FTW *place G_GNUC_UNUSED)
{
    return remove(path);
}

void harness_finish(void)
{
    g_clear_object(&application);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    g_clear_pointer(&folder, g_free);
}

bool harness_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    return harness_start();
}

int harness_run(void)
{
    const int status = g_test_run();
    harness_finish();
    return status;
}

static void reset_preferences(void)
{
    g_autoptr(GSettings) preferences = g_settings_new(APPLICATION_ID);
    g_autoptr(GSettingsSchema) schema = NULL;
    g_object_get(preferences, "settings-schema", &schema, NULL);
    g_auto(GStrv) keys = g_settings_schema_list_keys(schema);
    for (char **key = keys; *key; key++)
        g_settings_reset(preferences, *key);
}

static void run_test(const void *test)
{
    Harness harness = {0};
    if (!application) {
        g_test_skip("there is no display");
        return;
    }
    reset_preferences();
    (*(const HarnessTest *)test)(&harness);
    if (harness.window)
        harness_close(&harness);
}

void harness_add(const char *path, HarnessTest test)
{
    g_test_add_data_func_full(path, g_memdup2(&test, sizeof test), run_test, g_free);
}

bool harness_waits(bool holds, gint64 since, const char *awaited)
{
    if (!holds && g_get_monotonic_time() > since + PATIENCE)
        g_error("gave up waiting at %s", awaited);
    return !holds;
}

static void note_frame(gboolean *is_drawn)
{
    *is_drawn = TRUE;
}

void harness_draw(void *widget)
{
    HARNESS_AWAIT(gtk_widget_get_mapped(widget));
    g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(widget));
    gboolean is_drawn = FALSE;
    const gulong handler =
        g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(note_frame), &is_drawn);
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    HARNESS_AWAIT(is_drawn);
    g_signal_handler_disconnect(clock, handler);
}

static bool is_busy(const Harness *harness)
{
    return workbench_is_busy(harness->workbench) || document_opening(harness->document) ||
           document_is_saving(harness->document);
}

/* Drawing may ask for layers, which are more work. */
void harness_settle(Harness *harness)
{
    do {
        HARNESS_AWAIT(!is_busy(harness));
        ui_canvas_refresh_all(harness->window);
        harness_draw(harness->window);
    } while (is_busy(harness));
}

void harness_open(Harness *harness, const char *path)
{
    g_autoptr(GFile) file = path ? g_file_new_for_path(path) : NULL;
    g_assert_null(harness->window);
    if (file)
        g_application_open(application, &file, 1, "");
    else
        g_application_activate(application);
    UiWindow *window = gtk_application_get_windows(GTK_APPLICATION(application))->data;
    Workbench *workbench = ui_window_workbench(window);
    *harness = (Harness){GTK_WIDGET(window), workbench, workbench->setup, workbench->live,
                         ui_window_document(window)};
    HARNESS_AWAIT(gtk_widget_get_mapped(harness->window));
}

void harness_open_small(Harness *harness, int size)
{
    harness_open(harness, NULL);
    Settings settings = *setup_settings(harness->setup);
    settings.size = size;
    workbench_open_source(harness->workbench, setup_source(harness->setup), &settings);
    harness_settle(harness);
}

static void note_freed(void *survivors, GObject *widget)
{
    g_ptr_array_remove_fast(survivors, widget);
}

void harness_close(Harness *harness)
{
    g_autoptr(GPtrArray) survivors = harness_find_all(harness->window, GTK_TYPE_WIDGET);
    g_ptr_array_add(survivors, harness->workbench);
    for (guint i = 0; i < survivors->len; i++)
        g_object_weak_ref(survivors->pdata[i], note_freed, survivors);
    gtk_window_close(GTK_WINDOW(harness->window));
    if (harness_dialog(ADW_TYPE_MESSAGE_DIALOG))
        harness_answer("discard");
    HARNESS_AWAIT(survivors->len == 0);
    tasks_finish();
    *harness = (Harness){0};
}

void harness_do(void *widget, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *detailed = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    if (!g_action_parse_detailed_name(detailed, &name, &target, NULL) ||
        !gtk_widget_activate_action_variant(widget, name, target))
        g_error("there is no action %s", detailed);
}

void harness_do_file(void *widget, const char *action, const char *path)
{
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    g_assert_true(gtk_widget_activate_action(widget, action, "s", uri));
}

static double *read_numbers(const char *name, size_t *count)
{
    g_autoptr(DataFile) file = data_file_read(harness_path(name), NULL, NULL);
    g_assert_nonnull(file);
    *count = 2 * array_count(file->arrays->pdata[0]);
    return array_to_pairs(file->arrays->pdata[0], NULL);
}

void harness_assert_command_agrees(Harness *harness)
{
    const Run *run = live_solve_shown(harness->live);
    g_auto(GValue) line = G_VALUE_INIT;
    harness_do(harness->window, "export.copy-command");
    g_assert_true(gdk_content_provider_get_value(
        gdk_clipboard_get_content(gtk_widget_get_clipboard(harness->window)),
        g_value_init(&line, G_TYPE_STRING), NULL));
    g_autofree char *search_path = g_strjoin(":", harness_built("app/cli"), g_getenv("PATH"), NULL);
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "PATH", search_path, TRUE);
    const char *arguments[] = {"/bin/sh", "-c", g_value_get_string(&line), NULL};
    int status = 0;
    g_test_message("%s", arguments[2]);
    g_assert_true(g_spawn_sync(harness_path("."), (char **)arguments, environment,
                               G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
    g_assert_true(result_write(harness_path("shown.npy"), run->problem, run->x, NULL, NULL));
    size_t count = 0, shown_count = 0;
    g_autofree double *x = read_numbers("result.npy", &count),
                      *shown = read_numbers("shown.npy", &shown_count);
    g_assert_cmpuint(count, ==, shown_count);
    g_assert_cmpfloat(relative_distance(count, x, shown), <=, run->used.tol);
}

Run *harness_solve(Harness *harness, const char *settings)
{
    harness_do(harness->window, "bench.set('%s')", settings);
    harness_settle(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
    g_assert_cmpint(live_solve_shown(harness->live)->status, ==, PDNCG_CONVERGED);
    return live_solve_shown(harness->live);
}

void harness_unfold(Harness *harness, const char *name)
{
    g_autoptr(GPtrArray) folds =
        harness_find_all(harness_get(harness->window, UI_TYPE_SIDEBAR, NULL), GTK_TYPE_EXPANDER);
    gtk_expander_set_expanded(folds->pdata[g_str_equal(name, "Advanced")], TRUE);
    harness_draw(harness->window);
}

void harness_type(GtkWidget *entry, const char *text)
{
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    g_signal_emit_by_name(entry, "activate");
}

void harness_choose(GtkWidget *drop_down, const char *text)
{
    GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(drop_down)));
    const char *title = NULL;
    guint index = 0;
    while ((title = gtk_string_list_get_string(list, index)) && !strstr(title, text))
        index++;
    if (!title)
        g_error("there is no choice of %s", text);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(drop_down), index);
}

static void collect(GtkWidget *widget, GType type, GPtrArray *found)
{
    if (!gtk_widget_get_mapped(widget))
        return;
    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type))
        g_ptr_array_add(found, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        collect(child, type, found);
}

GPtrArray *harness_find_all(void *root, GType type)
{
    GPtrArray *found = g_ptr_array_new();
    collect(root, type, found);
    return found;
}

static const char *text_of(GtkWidget *widget)
{
    if (GTK_IS_LABEL(widget))
        return gtk_label_get_text(GTK_LABEL(widget));
    if (GTK_IS_INSCRIPTION(widget))
        return gtk_inscription_get_text(GTK_INSCRIPTION(widget));
    return UI_IS_CANVAS(widget) ? ui_canvas_tile(UI_CANVAS(widget))->title : NULL;
}

static bool mentions(GtkWidget *root, const char *text)
{
    g_autoptr(GPtrArray) widgets = harness_find_all(root, GTK_TYPE_WIDGET);
    for (guint i = 0; i < widgets->len; i++) {
        GtkWidget *widget = widgets->pdata[i];
        /* Building a tile may rename its canvas, so the text comes first. */
        const char *own = text_of(widget), *name = widget_name(widget);
        const char *texts[] = {own, gtk_widget_get_tooltip_text(widget),
                               g_str_equal(name, G_OBJECT_TYPE_NAME(widget)) ? NULL : name};
        for (size_t k = 0; k < G_N_ELEMENTS(texts); k++)
            if (texts[k] && strstr(texts[k], text))
                return true;
    }
    return false;
}

/* A widget of exactly that name comes before any that only mentions it. */
void *harness_find(void *root, GType type, const char *text)
{
    g_autoptr(GPtrArray) widgets = harness_find_all(root, type);
    for (guint i = 0; i < widgets->len; i++)
        if (!text || g_str_equal(widget_name(widgets->pdata[i]), text))
            return widgets->pdata[i];
    for (guint i = 0; i < widgets->len; i++)
        if (mentions(widgets->pdata[i], text))
            return widgets->pdata[i];
    return NULL;
}

void *harness_get(void *root, GType type, const char *text)
{
    void *widget = harness_find(root, type, text);
    if (!widget)
        g_error("no %s shows “%s”", g_type_name(type), text ? text : "");
    return widget;
}

const Tile *harness_tile(void *root, const char *title)
{
    return ui_canvas_tile(harness_get(root, UI_TYPE_CANVAS, title));
}

void *harness_dialog(GType type)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (const GList *link = windows; link; link = link->next)
        if (G_TYPE_CHECK_INSTANCE_TYPE(link->data, type) && gtk_widget_get_visible(link->data))
            return link->data;
    return NULL;
}

void harness_answer(const char *response)
{
    HARNESS_AWAIT(harness_dialog(ADW_TYPE_MESSAGE_DIALOG));
    g_autoptr(AdwMessageDialog) dialog = g_object_ref(harness_dialog(ADW_TYPE_MESSAGE_DIALOG));
    adw_message_dialog_response(dialog, response);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

const char *harness_failure(const Harness *harness)
{
    GtkLabel *label = harness_find(harness->window, GTK_TYPE_LABEL, "failure-text");
    return label ? gtk_label_get_text(label) : NULL;
}
