/* Opening, importing, saving and exporting, in the real window. */
#include "app/import/result.h"
#include "app/solving/metrics.h"
#include "tests/ui/harness.h"
#include "ui/dialogs/import-dialog.h"

#include <locale.h>

static void export(Harness *harness, const char *action, const char *name)
{
    harness_do_file(harness->window, action, harness_path(name));
    HARNESS_AWAIT(g_file_test(harness_path(name), G_FILE_TEST_EXISTS));
}

static void open_and_discard(Harness *harness, const char *path)
{
    harness_do_file(harness->window, "file.open", path);
    if (harness_dialog(ADW_TYPE_MESSAGE_DIALOG))
        harness_answer("discard");
    HARNESS_AWAIT(!document_opening(harness->document));
}

static void test_copied_command(Harness *harness)
{
    static const char PICTURE[] = "it's a \"pic\" $HOME ü.png", SET[] = "-a 'set' `x`.npz";
    harness_open_small(harness, 24);
    harness_solve(harness, "c=0.03 seed=5");
    harness_assert_command_agrees(harness);
    export(harness, "export.result", PICTURE);
    export(harness, "export.set", SET);

    open_and_discard(harness, harness_path(PICTURE));
    harness_solve(harness, "c=0.01 ratio=0.5 noise-psnr=30 operator=fourier");
    harness_assert_command_agrees(harness);
    open_and_discard(harness, harness_path(SET));
    harness_solve(harness, "c=0.01 mu=1e-3 model=haar-frame continuation=paper");
    harness_assert_command_agrees(harness);
}

static void test_german_locale(Harness *harness)
{
    g_autoptr(GSubprocess) compiler =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL, "localedef", "-i", "de_DE", "-f",
                         "ISO-8859-1", harness_path("de_DE"), NULL);
    g_setenv("LOCPATH", harness_path("."), TRUE);
    const bool is_german =
        compiler && g_subprocess_wait(compiler, NULL, NULL) && setlocale(LC_NUMERIC, "de_DE");
    g_unsetenv("LOCPATH");
    if (!is_german) {
        g_test_skip("there is no German locale");
        return;
    }
    g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
    harness_open_small(harness, 16);
    harness_type(harness_get(harness->window, GTK_TYPE_ENTRY, "c"), "0,025");
    harness_do(harness->window, "win.view('compare')");
    harness_settle(harness);
    harness_assert_command_agrees(harness);
    g_autofree char *csv = NULL;
    export(harness, "figure.export-numbers", "zahlen.csv");
    g_file_get_contents(harness_path("zahlen.csv"), &csv, NULL, NULL);
    g_assert_true(g_regex_match_simple("^B · Run 2: c = 0\\.025,0\\.025,1e-5,\\d+\\.\\d\\d,0\\.",
                                       csv, G_REGEX_MULTILINE, 0));
    g_assert_nonnull(setlocale(LC_NUMERIC, "C"));
}

static void test_bad_files(Harness *harness)
{
    static const struct {
        const char *name, *content;
    } FILES[] = {{"empty.npz", ""},
                 {"cut <b>.png", "\x89PNG\r\n\x1a\n"},
                 {"cut.pdncg", "PK\3\4"},
                 {"absent.mat"}};
    harness_open_small(harness, 16);
    const Run *run = harness_solve(harness, "c=0.02");
    for (size_t i = 0; i < G_N_ELEMENTS(FILES); i++) {
        if (FILES[i].content)
            g_file_set_contents(harness_path(FILES[i].name), FILES[i].content, -1, NULL);
        open_and_discard(harness, harness_path(FILES[i].name));
        harness_settle(harness);
        g_assert_nonnull(strstr(harness_failure(harness), FILES[i].name));
        g_assert_true(live_solve_shown(harness->live) == run);
        g_assert_true(document_is_modified(harness->document));
    }
    harness_do_file(harness->window, "file.save-as", harness_path("no folder/a.pdncg"));
    harness_settle(harness);
    g_assert_nonnull(strstr(harness_failure(harness), "a.pdncg"));
    g_assert_true(document_is_modified(harness->document));
}

static void test_unsaved_work(Harness *harness)
{
    harness_open_small(harness, 16);
    g_assert_false(document_is_modified(harness->document));
    harness_do_file(harness->window, "file.save-as", harness_path("kept.pdncg"));
    harness_solve(harness, "c=0.02");
    gtk_window_close(GTK_WINDOW(harness->window));
    harness_answer("close");
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 2);

    harness_do(harness->window, "file.example('spectrum-mu3')");
    harness_answer("save");
    HARNESS_AWAIT(setup_source(harness->setup)->content->spec.width == 32);
    g_autoptr(Project) saved = project_load(harness_path("kept.pdncg"), NULL, NULL);
    g_assert_cmpuint(saved->runs->len, ==, 2);
    g_autoptr(GSettings) preferences = g_settings_new("org.pdncg.Workbench");
    g_auto(GStrv) recent = g_settings_get_strv(preferences, "recent-files");
    g_assert_true(g_str_has_suffix(recent[0], "/kept.pdncg"));
}

static void test_frames(Harness *harness)
{
    harness_open_small(harness, 16);
    const Run *run = live_solve_shown(harness->live);
    g_autofree char *last = g_strdup_printf("frame-%04u.npy", run->iterates->len);
    harness_do_file(harness->window, "export.frames", harness_path("frame.npy"));
    HARNESS_AWAIT(g_file_test(harness_path(last), G_FILE_TEST_EXISTS));
    g_autofree double *x = result_read(harness_path("frame-0002.npy"), run->problem, NULL);
    g_assert_cmpfloat(relative_distance(256, x, ((Iterate *)run->iterates->pdata[1])->x), ==, 0);
    harness_do_file(harness->window, "export.frames", harness_path("no ending"));
    HARNESS_AWAIT(harness_failure(harness));
}

static void test_clipboard(Harness *harness)
{
    harness_open_small(harness, 16);
    g_autoptr(Field) shown =
        field_ref(harness_tile(harness->window, "Reconstruction")->picture->field);
    harness_do(harness->window, "export.copy-picture");
    harness_do(harness->window, "file.paste");
    HARNESS_AWAIT(setup_source(harness->setup)->content->spec.width == 16);
    for (size_t i = 0; i < 256; i++) {
        const double grey = (shown->values[i] - shown->low) / (shown->high - shown->low);
        g_assert_cmpfloat_with_epsilon(setup_source(harness->setup)->content->truth[i],
                                       CLAMP(grey, 0, 1), 0.01);
    }
}

static void test_pasted_colour(Harness *harness)
{
    g_autoptr(GdkPixbuf) photo = gdk_pixbuf_new(GDK_COLORSPACE_RGB, FALSE, 8, 20, 12);
    gdk_pixbuf_fill(photo, 0x336699ff);
    g_autoptr(GdkTexture) texture = gdk_texture_new_for_pixbuf(photo);
    harness_open_small(harness, 16);
    gdk_clipboard_set_texture(gtk_widget_get_clipboard(harness->window), texture);
    harness_do(harness->window, "file.paste");
    HARNESS_AWAIT(setup_source(harness->setup)->content->spec.width == 20);
    harness_settle(harness);
    g_assert_cmpuint(problem_channels(live_solve_shown(harness->live)->problem), ==, 3);
    g_assert_null(harness_find(harness->window, GTK_TYPE_BUTTON, "Options…"));

    g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, "Restore"), "clicked");
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    g_assert_nonnull(run->problem->picture);
    g_assert_cmpfloat_with_epsilon(run->x[2 * problem_pixels(run->problem)], 0.6, 0.01);
    g_assert_null(harness_find(harness->window, GTK_TYPE_BUTTON, "cross-validated"));
}

static void test_large_photo(Harness *harness)
{
    g_autoptr(GdkPixbuf) photo = gdk_pixbuf_new(GDK_COLORSPACE_RGB, FALSE, 8, 1200, 600);
    gdk_pixbuf_fill(photo, 0x336699ff);
    g_assert_true(gdk_pixbuf_save(photo, harness_path("photo.jpg"), "jpeg", NULL, NULL));
    harness_open(harness, harness_path("photo.jpg"));
    const LiveSolve *live = harness->live;
    HARNESS_AWAIT(setup_source(live_solve_setup(live))->content->spec.width == 1200 &&
                  live_solve_shown(live));
    g_assert_cmpuint(live_solve_shown(live)->problem->spec.width, ==, 256);
    harness_unfold(harness, "Measurement");
    harness_type(harness_get(harness->window, GTK_TYPE_ENTRY, "Working size"), "20");
    harness_settle(harness);
    g_assert_cmpuint(live_solve_shown(live)->problem->spec.height, ==, 10);
}

static void test_examples(Harness *harness)
{
    const Example *example = NULL;
    harness_open(harness, NULL);
    harness_do(harness->window, "bench.pause");
    for (size_t i = 0; (example = example_at(i)); i++) {
        harness_do(harness->window, "file.example('%s')", example->name);
        harness_do(harness->window, "bench.pause");
        HARNESS_AWAIT(live_solve_shown(harness->live));
        g_assert_cmpstr(setup_source(harness->setup)->title, ==, example->title);
        g_assert_null(harness_failure(harness));
    }
}

/* A try is over when the preview no longer says so. */
static void await_preview(GtkWidget *dialog)
{
    UiCanvas *preview = harness_get(dialog, UI_TYPE_CANVAS, NULL);
    HARNESS_AWAIT(g_strcmp0(ui_canvas_tile(preview)->caption, "Reading…") != 0);
}

static GtkWidget *await_dialog(void)
{
    HARNESS_AWAIT(harness_dialog(UI_TYPE_IMPORT_DIALOG));
    GtkWidget *dialog = harness_dialog(UI_TYPE_IMPORT_DIALOG);
    harness_draw(dialog);
    await_preview(dialog);
    return dialog;
}

static void finish_import(GtkWidget *dialog)
{
    await_preview(dialog);
    g_assert_nonnull(harness_tile(dialog, "Preview")->picture);
    g_signal_emit_by_name(harness_get(dialog, GTK_TYPE_BUTTON, "Import"), "clicked");
    g_assert_null(harness_dialog(UI_TYPE_IMPORT_DIALOG));
}

static void test_import_patterns(Harness *harness)
{
    const char *path = harness_shared("data/single-pixel/car-boat.mat");
    if (!path)
        return;
    harness_open(harness, path);
    harness_do(harness->window, "bench.stop");
    GtkWidget *dialog = await_dialog();
    harness_type(harness_get(dialog, GTK_TYPE_ENTRY, "keep"), "40%");
    harness_choose(harness_get(dialog, GTK_TYPE_DROP_DOWN, "subset"), "Coarsest");
    harness_choose(harness_get(dialog, GTK_TYPE_DROP_DOWN, "truth"), "all the readings");
    finish_import(dialog);
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    g_test_message("%.2f dB at c = %g", run->metrics.psnr, run->used.c);
    g_assert_cmpuint(run->problem->m, ==, 410);
    g_assert_cmpfloat(run->asked.c, ==, 0);
    g_assert_cmpfloat(run->metrics.psnr, >=, 30);
}

static void test_attached_truth(Harness *harness)
{
    harness_open_small(harness, 16);
    const double last = live_solve_shown(harness->live)->x[255];
    export(harness, "export.set", "set.npz");
    export(harness, "export.result", "truth.npy");
    harness_do_file(harness->window, "file.import", harness_path("set.npz"));
    GtkWidget *dialog = await_dialog();
    harness_do_file(dialog, "import.add-file", harness_path("truth.npy"));
    await_preview(dialog);
    harness_choose(harness_get(dialog, GTK_TYPE_DROP_DOWN, "truth"), "truth.npy");
    finish_import(dialog);
    g_assert_cmpfloat(setup_source(harness->setup)->measured->truth[255], ==, last);
}

static void test_import_image(Harness *harness)
{
    const char *path = harness_shared("data/single-pixel/jaszczak-haar.mat");
    if (!path)
        return;
    harness_open(harness, path);
    harness_do(harness->window, "bench.stop");
    GtkWidget *dialog = await_dialog();
    g_autoptr(DataFile) file = data_file_read(path, NULL, NULL);
    const char *listing = gtk_label_get_text(harness_get(dialog, GTK_TYPE_LABEL, "listing"));
    for (guint i = 0; i < file->arrays->len; i++)
        g_assert_nonnull(strstr(listing, ((Array *)file->arrays->pdata[i])->name));
    harness_choose(harness_get(dialog, GTK_TYPE_DROP_DOWN, "image"), "F  (");
    finish_import(dialog);
    g_assert_nonnull(setup_source(harness->setup)->content->truth);
    g_assert_cmpuint(setup_source(harness->setup)->content->spec.height, ==,
                     data_file_find(file, "F")->dims[0]);
    g_assert_nonnull(strstr(setup_source(harness->setup)->title, "jaszczak"));
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/copied-command", test_copied_command);
    harness_add("/window/german-locale", test_german_locale);
    harness_add("/window/bad-files", test_bad_files);
    harness_add("/window/unsaved-work", test_unsaved_work);
    harness_add("/window/frames", test_frames);
    harness_add("/window/clipboard", test_clipboard);
    harness_add("/window/pasted-colour", test_pasted_colour);
    harness_add("/window/large-photo", test_large_photo);
    harness_add("/window/examples", test_examples);
    harness_add("/window/import-patterns", test_import_patterns);
    harness_add("/window/attached-truth", test_attached_truth);
    harness_add("/window/import-image", test_import_image);
    return harness_run();
}
