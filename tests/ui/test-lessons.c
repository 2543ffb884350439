/* Plays every step of every lesson in the real window, and checks what it claims. */
#include "tests/ui/harness.h"
#include "ui/views/pane.h"

#include <math.h>

static const char FOLDER[] = RESOURCE_PATH "/lessons/";

static LessonPlayer *player_of(const Harness *harness)
{
    return ui_window_lesson_player(UI_WINDOW(harness->window));
}

static void await_quantities(Harness *harness)
{
    do {
        HARNESS_AWAIT(!lesson_player_is_working(player_of(harness)));
        harness_settle(harness);
    } while (lesson_player_is_working(player_of(harness)));
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
}

/* The sentences are on the screen with every quantity in them, and the claim is true. */
static void assert_said(Harness *harness, const char *text, const char *claim,
                        QuantityReader reader)
{
    g_autofree char *filled = lesson_text_fill(text, reader, NULL);
    g_test_message("%s", filled);
    g_assert_null(strstr(filled, "…"));
    g_assert_nonnull(claim);
    if (claim_judge(claim, reader, NULL) != VERDICT_TRUE)
        g_test_fail_printf("the run does not bear out: %s", claim);
    else
        g_assert_nonnull(harness_find(harness->window, GTK_TYPE_LABEL, filled));
}

static void assert_nothing_blank(Harness *harness)
{
    g_autoptr(GPtrArray) canvases = harness_find_all(harness->window, UI_TYPE_CANVAS);
    g_assert_cmpuint(canvases->len, >, 0);
    for (guint i = 0; i < canvases->len; i++) {
        const Tile *tile = ui_canvas_tile(canvases->pdata[i]);
        if (!tile->picture && !tile->chart && !tile->table)
            g_test_fail_printf("%s shows only: %s", tile->title, tile->caption);
    }
    g_assert_cmpint(live_solve_shown(harness->live)->status, ==, PDNCG_CONVERGED);
}

/* The one invitation with no Change is to paint. */
static void accept_invitation(Harness *harness, const LessonStep *step)
{
    if (step->change) {
        g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, "Do It"), "clicked");
        return;
    }
    UiCanvas *mask = harness_get(harness->window, UI_TYPE_CANVAS, "Sampling pattern");
    ui_canvas_touch(mask, &(Touch){TOUCH_BEGIN, {0.1, 0.1}});
    ui_canvas_touch(mask, &(Touch){TOUCH_MOVE, {0.6, 0.3}});
}

static void play_step(Harness *harness)
{
    LessonPlayer *player = player_of(harness);
    const LessonStep *step = lesson_player_step(player);
    await_quantities(harness);
    assert_said(harness, step->text, step->claim, lesson_player_own_quantities(player));
    assert_nothing_blank(harness);
    g_assert_nonnull(step->invitation);
    g_assert_false(lesson_player_has_outcome(player));
    if (!step->outcome)
        return;
    g_autofree char *text =
        lesson_text_fill(step->text, lesson_player_own_quantities(player), NULL);
    accept_invitation(harness, step);
    await_quantities(harness);
    assert_said(harness, step->outcome, step->outcome_claim, lesson_player_live_quantities(player));
    assert_nothing_blank(harness);
    g_assert_nonnull(harness_find(harness->window, GTK_TYPE_LABEL, text));
    Run *compared[MAX_COMPARED];
    if (step->has_rival) {
        g_assert_cmpuint(run_list_compared(harness->workbench->runs, compared), ==, 3);
        g_assert_true(settings_equal_in(&compared[0]->asked, &step->rival, SETTING_MODEL) &&
                      settings_equal_in(&compared[0]->asked, &step->rival, SETTING_METHOD));
        g_assert_true(compared[2] == live_solve_shown(harness->live));
    }
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static GStrv lesson_names(void)
{
    GStrv names = g_resources_enumerate_children(FOLDER, 0, NULL);
    qsort(names, g_strv_length(names), sizeof *names, by_name);
    return names;
}

/* Under the sanitizers, unless thorough: the lessons with painting and with a race. */
static const char *chosen_lessons(void)
{
#ifdef __SANITIZE_ADDRESS__
    if (!g_test_thorough())
        return "^0[17]";
#endif
    return "";
}

/* The test's path ends in the name of the lesson. */
static void test_lesson(Harness *harness)
{
    const char *name = strrchr(g_test_get_path(), '/') + 1;
    harness_open(harness, NULL);
    harness_do(harness->window, "file.lesson('resource://%s%s')", FOLDER, name);
    const LessonPlayer *player = player_of(harness);
    g_assert_cmpstr(harness_failure(harness), ==, NULL);
    for (guint i = 0, count = lesson_player_lesson(player)->steps->len; i < count; i++) {
        g_assert_cmpint(lesson_player_position(player), ==, i);
        play_step(harness);
        g_assert_false(document_is_modified(harness->document));
        harness_do(harness->window, "lesson.move(1)");
    }
    g_auto(GStrv) names = lesson_names();
    char **following = names;
    while (!g_str_equal(*following++, name))
        continue;
    g_assert_cmpstr(lesson_player_lesson(player) ? lesson_player_lesson(player)->file_name : NULL,
                    ==, *following);
}

static void open_own(Harness *harness, const char *text)
{
    g_assert_true(g_file_set_contents(harness_path("own.lesson"), text, -1, NULL));
    harness_do_file(harness->window, "file.lesson", harness_path("own.lesson"));
}

#define HEAD "[Lesson]\nTitle=Mine\nExample=phantom\nSettings=size=16\n"
#define STEP HEAD "[One]\nTitle=a\nText=b\n"

static void test_own_lesson(Harness *harness)
{
    harness_open(harness, NULL);
    open_own(harness, "\ufeff" HEAD "\r\n[One]\r\nTitle=<b>& \\alpha\r\nText=c is {c}\r\n"
                      "Claim=c > 1\r\nPictures=iterate; dual\r\nPlots=\r\nTry=Halve it.\r\n"
                      "Change=c=0.025 continuation=off\r\nThen=From {before.c} to "
                      "{c}\r\nThenClaim=c < before.c\r\n");
    GtkWidget *window = harness->window;
    await_quantities(harness);
    g_autoptr(GPtrArray) panes = harness_find_all(window, UI_TYPE_PANE);
    g_assert_cmpuint(panes->len, ==, 2);
    g_assert_nonnull(harness_find(window, GTK_TYPE_LABEL, "<b>& \\alpha"));
    g_assert_nonnull(harness_find(window, GTK_TYPE_LABEL, "does not bear"));

    harness_solve(harness, "mu=1e-3");
    g_assert_null(harness_find(window, GTK_TYPE_LABEL, "From "));
    harness_solve(harness, "c=0.01 continuation=paper");
    g_assert_null(harness_find(window, GTK_TYPE_LABEL, "From "));
    harness_solve(harness, "c=0.1 continuation=off");
    g_assert_null(harness_find(window, GTK_TYPE_LABEL, "From "));
    harness_solve(harness, "c=0.01");
    g_assert_nonnull(harness_find(window, GTK_TYPE_LABEL, "From 0.0539 to 0.01"));
    g_assert_nonnull(harness_find(window, GTK_TYPE_LABEL, "c is 0.0539"));

    /* Asked for too early, the change waits for the step's own quantities. */
    harness_do(window, "lesson.move(0)");
    harness_do(window, "lesson.try");
    await_quantities(harness);
    g_assert_nonnull(harness_find(window, GTK_TYPE_LABEL, "From 0.0539 to 0.025"));
    harness_do(window, "file.example('spectrum-mu3')");
    g_assert_null(lesson_player_lesson(player_of(harness)));
}

static void test_documented_lesson(Harness *harness)
{
    g_autofree char *page = NULL;
    g_assert_true(g_file_get_contents(g_test_get_filename(G_TEST_DIST, "docs/lessons.md", NULL),
                                      &page, NULL, NULL));
    const Display *display = NULL;
    for (size_t i = 0; (display = display_at(i)); i++) {
        g_autofree char *quoted = g_strdup_printf("`%s`", display->name);
        g_assert_nonnull(strstr(page, quoted));
    }
    g_auto(GStrv) parts = g_strsplit(page, "```", -1);
    harness_open(harness, NULL);
    open_own(harness, strchr(parts[1], '\n'));
    play_step(harness);
}

static bool read_number(void *data G_GNUC_UNUSED, const char *name, double *value)
{
    *value = g_str_equal(name, "unknown") ? NAN : 454643.2;
    return true;
}

static void test_lesson_text(void)
{
    const QuantityReader reader = {read_number};
    g_autofree char *text =
        lesson_text_fill("{a} {10202} {999.7} {0.012345} {unknown}", reader, NULL);
    g_assert_cmpstr(text, ==, "455,000 10,202 1,000 0.0123 …");
    g_assert_cmpint(claim_judge("2 * 3 > 2 + 3; a > 1", reader, NULL), ==, VERDICT_TRUE);
    g_assert_cmpint(claim_judge("unknown > 1; 1 < 2", reader, NULL), ==, VERDICT_OPEN);
    g_assert_cmpint(claim_judge("a < a; unknown > 1", reader, NULL), ==, VERDICT_FALSE);
}

static void test_bad_lessons(Harness *harness)
{
    static const char *const FAULTS[][2] = {
        {"", "begins with [Lesson]"},
        {"\xff", "UTF-8"},
        {"Title=a\n", "line 1 comes before [Lesson]"},
        {HEAD, "no steps"},
        {HEAD "Colour=red\n", "[Lesson]: there is no key “Colour”"},
        {"[Lesson]\nTitle=a\n[One]\nTitle=a\nText=b\n", "[One]: a step needs an Example"},
        {HEAD "[One]\nTitle=a\n", "needs a Title and a Text"},
        {STEP "and more\n", "line 8 is not Key=value"},
        {STEP "[One]\n", "line 8 repeats"},
        {STEP "Example=cat\n", "no example “cat”"},
        {STEP "Settings=c=much\n", "much"},
        {STEP "Try={psrn}\n", "no quantity “psrn”"},
        {STEP "Try={psnr\n", "a { has no }"},
        {STEP "Then=a\n", "needs a Try"},
        {STEP "Claim=psnr = 3\n", "< or >"},
        {STEP "Claim=psnr >\n", "ends too soon"},
        {STEP "Race=pdncg\n", "two or three"},
        {STEP "Race=pdncg;hare\n", "no runner “hare”"},
        {STEP "View=side\n", "no view “side”"},
        {STEP "Plots=pie\n", "[One]: there is no display “pie”"},
        {STEP "Plots=pcg;pcg;pcg;pcg\n", "at most 3"},
        {STEP "Plots=\nPictures=\n", "both be empty"},
    };
    harness_open_small(harness, 16);
    const Run *run = live_solve_shown(harness->live);
    for (size_t i = 0; i < G_N_ELEMENTS(FAULTS); i++) {
        open_own(harness, FAULTS[i][0]);
        const char *failure = harness_failure(harness);
        g_test_message("%s", failure);
        g_assert_true(g_str_has_prefix(failure, "own.lesson: "));
        g_assert_nonnull(strstr(failure, FAULTS[i][1]));
        g_assert_true(live_solve_shown(harness->live) == run);
    }
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    g_auto(GStrv) names = lesson_names();
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_strconcat("/lessons/", *name, NULL);
        if (g_regex_match_simple(chosen_lessons(), *name, 0, 0))
            harness_add(path, test_lesson);
    }
    harness_add("/lessons/own", test_own_lesson);
    harness_add("/lessons/documented", test_documented_lesson);
    harness_add("/lessons/bad", test_bad_lessons);
    g_test_add_func("/lessons/text", test_lesson_text);
    return harness_run();
}
