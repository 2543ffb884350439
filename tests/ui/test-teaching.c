/* The look inside, painting, the race and presenting, in the real window. */
#include "app/jobs/timeline.h"
#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "app/solving/metrics.h"
#include "tests/ui/harness.h"
#include "ui/views/pane.h"
#include "ui/views/race-view.h"

#include <math.h>

enum {
    SIDE = 16,
    PIXELS = SIDE * SIDE
};

/* Puts the display in the first pane. */
static UiCanvas *show(Harness *harness, const char *name)
{
    UiPane *pane = harness_get(harness->window, UI_TYPE_PANE, NULL);
    harness_do(pane, "pane.show('%s')", name);
    harness_settle(harness);
    return harness_get(pane, UI_TYPE_CANVAS, NULL);
}

static Field *field_of(Harness *harness, const char *name)
{
    const Tile *tile = ui_canvas_tile(show(harness, name));
    return field_ref((tile->chart ? tile->chart->heat : tile->picture)->field);
}

/* Of the first series; valid until the window next changes. */
static const GArray *points_of(Harness *harness, const char *name)
{
    const Series *series = ui_canvas_tile(show(harness, name))->chart->series->pdata[0];
    return series->points;
}

static Point gradient_at(const double *x, size_t i)
{
    return (Point){i % SIDE + 1 < SIDE ? x[i + 1] - x[i] : 0,
                   i + SIDE < PIXELS ? x[i + SIDE] - x[i] : 0};
}

/* An iterate in mid-solve, so that following the timeline is tested too. */
static void test_layers(Harness *harness)
{
    harness_open_small(harness, SIDE);
    harness_solve(harness, "operator=pixels scramble=false ratio=0.5 c=0.02 mu=1e-3");
    harness_do(harness->window, "bench.run");
    harness_settle(harness);
    live_solve_seek(harness->live, 2);
    const Run *run = live_solve_shown(harness->live);
    const Iterate *now = run->iterates->pdata[2], *earlier = run->iterates->pdata[1];
    g_assert_cmpfloat(now->row.mu, >, run->used.mu);
    g_autoptr(Field) sizes = field_of(harness, "coefficients");
    g_autoptr(Field) weights = field_of(harness, "weights");
    g_autoptr(Field) split = field_of(harness, "split");
    g_autoptr(Field) step = field_of(harness, "step");
    g_autoptr(Field) residual = field_of(harness, "residual");
    g_autoptr(Field) mask = field_of(harness, "sampling");
    double largest = 0;
    for (size_t i = 0; i < PIXELS; i++) {
        const double size = hypot(gradient_at(now->x, i).x, gradient_at(now->x, i).y);
        largest = MAX(largest, size);
        g_assert_cmpfloat_with_epsilon(sizes->values[i], MAX(log10(size), sizes->high - 4), 1e-9);
        g_assert_cmpfloat_with_epsilon(pow(10, -weights->values[i]), hypot(now->row.mu, size),
                                       1e-9);
        g_assert_cmpfloat(split->values[i], ==, size > 10 * now->row.mu);
        g_assert_cmpfloat(field_at(step, i), ==, now->x[i] - earlier->x[i]);
        g_assert_cmpint(isnan(residual->values[i]) != 0, ==, mask->values[i] == 0);
        if (mask->values[i] != 0)
            g_assert_cmpfloat_with_epsilon(residual->values[i], now->x[i] - run->problem->noisy[i],
                                           1e-12);
    }
    const GArray *sorted = points_of(harness, "sorted");
    g_assert_cmpfloat_with_epsilon(g_array_index(sorted, Point, 0).y, largest, 1e-12);
    for (guint i = 1; i < sorted->len; i++)
        g_assert_cmpfloat(g_array_index(sorted, Point, i).y, <=,
                          g_array_index(sorted, Point, i - 1).y);
    const Point end = g_array_index(points_of(harness, "huber"), Point, 0);
    g_assert_cmpfloat_with_epsilon(end.y, sqrt(pow(now->row.mu, 2) + end.x * end.x) - now->row.mu,
                                   1e-12);
    g_assert_cmpuint(points_of(harness, "pcg-residual")->len, ==, now->row.pcg_iterations + 1);
}

/* At the minimiser g = D y. */
static void test_dual_variable(Harness *harness)
{
    harness_open_small(harness, SIDE);
    const Run *run = harness_solve(harness, "mu=1e-2 tol=1e-8");
    g_autoptr(Field) g = field_of(harness, "dual");
    for (size_t i = 0; i < PIXELS; i++) {
        const Point y = gradient_at(run->x, i);
        const double weight = 1 / hypot(1e-2, hypot(y.x, y.y));
        g_assert_cmpfloat_with_epsilon(g->values[i] * cos(g->angles[i]), weight * y.x, 1e-4);
        g_assert_cmpfloat_with_epsilon(g->values[i] * sin(g->angles[i]), weight * y.y, 1e-4);
    }
}

static void test_every_display(Harness *harness)
{
    harness_open_small(harness, SIDE);
    const char *model = NULL;
    for (size_t k = 0; (model = pdncg_dictionary_info(k) ? pdncg_dictionary_info(k)->name : NULL);
         k++) {
        g_autofree char *settings = g_strdup_printf("model=%s c=0.01 mu=1e-2", model);
        if (!pdncg_dictionary_info(k)->suits_images)
            continue;
        harness_solve(harness, settings);
        const Display *display = NULL;
        for (size_t i = 0; (display = display_at(i)); i++) {
            if (display->group == DISPLAY_SIGNALS || g_str_equal(display->name, "choice") ||
                !display_suits(display, live_solve_shown(harness->live)->problem) ||
                (k > 0 && !(display->depends & CHANGED_LAYERS)))
                continue;
            const Tile *tile = ui_canvas_tile(show(harness, display->name));
            if (!tile->picture && !tile->chart && !tile->table)
                g_error("with %s, %s shows only: %s", model, tile->title, tile->caption);
        }
    }
}

static void test_single_steps(Harness *harness)
{
    harness_open_small(harness, SIDE);
    UiCanvas *canvas = show(harness, "algorithm");
    for (guint step = 1; step <= 3; step++) {
        harness_do(harness->window, "bench.step");
        HARNESS_AWAIT(live_solve_shown(harness->live)->history->len == step);
        const HistoryRow *row =
            &g_array_index(live_solve_shown(harness->live)->history, HistoryRow, step - 1);
        const GPtrArray *lines = ui_canvas_tile(canvas)->table->rows;
        char **last = lines->pdata[lines->len - 1];
        g_assert_true(g_str_has_suffix(last[1], number_text(row->objective, 6).text));
    }
}

static void test_schedule_drag(Harness *harness)
{
    harness_open_small(harness, SIDE);
    UiCanvas *canvas = show(harness, "schedule");
    const Schedule before = live_solve_shown(harness->live)->used.stages;
    const ChartHit second = {ui_canvas_tile(canvas)->chart->series->pdata[0],
                             1,
                             {before.stages[1].mu, before.stages[1].c}};
    g_assert_true(ui_canvas_touch(canvas, &(Touch){TOUCH_BEGIN, {0, 0}, second}));
    ui_canvas_touch(canvas, &(Touch){TOUCH_MOVE, {0.03, 0.2}});
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    g_assert_cmpuint(run->used.stages.count, ==, before.count);
    g_assert_cmpfloat(run->used.stages.stages[0].mu, ==, before.stages[0].mu);
    guint visits = 0;
    for (guint i = 0; i < run->history->len; i++) {
        const HistoryRow *row = &g_array_index(run->history, HistoryRow, i);
        visits += row->stage == 1 && row->c == 0.2 && row->mu == 0.03;
    }
    g_assert_cmpuint(visits, >, 0);
}

/* Along the whole of one row, and no other. */
static void stroke(Harness *harness, const char *tool, int row)
{
    UiCanvas *canvas = show(harness, "sampling");
    gtk_toggle_button_set_active(harness_get(harness->window, GTK_TYPE_TOGGLE_BUTTON, tool), TRUE);
    ui_canvas_touch(canvas, &(Touch){TOUCH_BEGIN, {0, (row + 0.5) / SIDE}});
    ui_canvas_touch(canvas, &(Touch){TOUCH_MOVE, {0.5, (row + 0.5) / SIDE}});
    ui_canvas_touch(canvas, &(Touch){TOUCH_MOVE, {1, (row + 0.5) / SIDE}});
}

/* The problem that was solved reads just these, and its readings are those of the picture. */
static void assert_solved_with(Harness *harness, const uint8_t *expected)
{
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    const Problem *problem = run->problem;
    g_autofree uint8_t *mask = problem_mask(problem);
    g_assert_cmpmem(mask, PIXELS, expected, PIXELS);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    size_t m = 0;
    g_autofree double *b =
        problem->noisy ? problem_measure(problem, problem->noisy, &m, NULL) : NULL;
    g_assert_true(!b || relative_distance(m, b, problem->b) < 1e-12);
}

static void test_painting(Harness *harness)
{
    static const char *const OPERATORS[] = {"pixels", "dct", "fourier", "walsh"};
    harness_open_small(harness, SIDE);
    for (size_t k = 0; k < G_N_ELEMENTS(OPERATORS); k++) {
        g_autofree char *settings =
            g_strdup_printf("operator=%s scramble=false mu=1e-3", OPERATORS[k]);
        g_autofree uint8_t *plain = problem_mask(harness_solve(harness, settings)->problem);
        uint8_t drawn[PIXELS], erased[PIXELS];
        for (size_t i = 0; i < PIXELS; i++) {
            drawn[i] = plain[i] || i / SIDE == 11;
            erased[i] = drawn[i] && i / SIDE != 6;
        }
        stroke(harness, "Draw", 11);
        assert_solved_with(harness, drawn);
        stroke(harness, "Draw", 11); /* changes nothing, so there is nothing to undo */
        stroke(harness, "Erase", 6);
        assert_solved_with(harness, erased);
        harness_do(harness_get(harness->window, UI_TYPE_PANE, NULL), "pane.reset");
        assert_solved_with(harness, plain);
        const uint8_t *undone[] = {erased, drawn, plain};
        for (size_t i = 0; i < G_N_ELEMENTS(undone); i++) {
            harness_do(harness->window, "bench.undo");
            assert_solved_with(harness, undone[i]);
        }
        g_assert_null(setup_mask(harness->setup));
    }
}

static void test_painting_without_truth(Harness *harness)
{
    harness_open_small(harness, SIDE);
    Problem bare = *live_solve_shown(harness->live)->problem;
    bare.truth = bare.noisy = NULL;
    g_autofree uint8_t *plain = problem_mask(&bare);
    g_assert_true(set_write(harness_path("bare.npz"), &bare, NULL));
    harness_do_file(harness->window, "file.open", harness_path("bare.npz"));
    harness_settle(harness);
    stroke(harness, "Erase", 6);
    harness_settle(harness);
    g_assert_cmpuint(live_solve_shown(harness->live)->problem->m, <, bare.m);
    stroke(harness, "Draw", 6);
    assert_solved_with(harness, plain);
    g_autoptr(Field) shown = field_of(harness, "sampling");
    for (size_t i = 0; i < PIXELS; i++)
        g_assert_cmpfloat(shown->values[i], ==, plain[i]);
}

static void test_race(Harness *harness)
{
    harness_open_small(harness, SIDE);
    g_autoptr(Run) exact = run_ref(harness_solve(harness, "mu=1e-3 tol=1e-8"));
    const Race *race = harness->workbench->race;
    harness_do(harness->window, "win.view('race')");
    GtkWidget *view = harness_get(harness->window, UI_TYPE_RACE_VIEW, NULL);
    harness_choose(harness_get(view, GTK_TYPE_DROP_DOWN, "Third runner"), "Primal-only");
    harness_do(view, "race.start");
    harness_settle(harness);
    g_assert_nonnull(harness_find(view, GTK_TYPE_LABEL, "ADMM"));
    g_assert_cmpuint(race->count, ==, 3);
    harness_do(view, "race.play");
    GtkRange *clock = harness_get(view, GTK_TYPE_SCALE, NULL);
    for (guint i = 0; i < race->count; i++) {
        const Runner *runner = &race->runners[i];
        const Run *run = runner->run;
        g_assert_cmpstr(run->used.method, ==, ((const char *[]){"pdncg", "pdhg", "newton"})[i]);
        g_assert_true(run->reached && !run->warm);
        g_assert_cmpfloat(relative_distance(PIXELS, run->x, exact->x), <, 1.02e-3);
        for (guint k = 0; k < race->count && race_has_won(race, runner); k++)
            g_assert_cmpfloat(runner_seconds(runner), <=, runner_seconds(&race->runners[k]));

        const Iterate *second = run->iterates->pdata[1], *third = run->iterates->pdata[2];
        gtk_range_set_value(clock, (timeline_seconds(run, second) + timeline_seconds(run, third)) /
                                       2 / race_seconds(race));
        const Field *shown = harness_tile(view, runner->title)->picture->field;
        g_assert_cmpmem(shown->values, sizeof(double[PIXELS]), second->x, sizeof(double[PIXELS]));
        gtk_range_set_value(clock, 1);
        g_assert_cmpint(harness_tile(view, runner->title)->highlighted, ==,
                        race_has_won(race, runner));
        g_assert_cmpint(harness_tile(view, runner->title)->highlight, ==, i);
    }
    harness_do(view, "race.start");
    harness_do(harness->window, "bench.run");
    g_assert_cmpuint(race->count, ==, 0);
}

/* Two tones 60 dB apart, the second in the later half only. */
static void test_signal_views(Harness *harness)
{
    const size_t length = 4096;
    double *tones = g_new(double, length);
    for (size_t i = 0; i < length; i++)
        tones[i] = sin(2 * G_PI * 0.125 * (double)i) +
                   (2 * i >= length ? 1e-3 * sin(2 * G_PI * 0.375 * (double)i) : 0);
    g_autoptr(Source) source = source_from_original("Tones", tones, 1, length, true);
    Settings settings = settings_defaults();
    settings_apply(&settings, "operator=pixels ratio=1 model=dct c=1e-9 mu=1e-3", NULL);
    harness_open(harness, NULL);
    workbench_open_source(harness->workbench, source, &settings);
    g_autoptr(Field) levels = field_of(harness, "spectrogram");
    const size_t bins = levels->height - 1, early = levels->width / 4, late = 3 * early;
    const double *strong = levels->values + (bins - bins / 4) * levels->width;
    const double *weak = levels->values + (bins - 3 * bins / 4) * levels->width;
    g_assert_cmpfloat_with_epsilon(strong[late], 0, 0.05);
    g_assert_cmpfloat_with_epsilon(weak[late], -60, 0.05);
    g_assert_cmpfloat(weak[early], <, levels->low);
    g_assert_cmpfloat(weak[late], >, levels->low + 30);
    const Point peak = g_array_index(points_of(harness, "signal-spectrum"), Point, 3 * length / 8);
    g_assert_cmpfloat(peak.x, ==, 0.375);
    g_assert_cmpfloat_with_epsilon(peak.y, -66.02, 0.05);

    UiCanvas *waveform = show(harness, "iterate");
    span_zoom(&ui_canvas_link(waveform)->viewport.spans[SPAN_TIME], 4, 1);
    harness_settle(harness);
    g_assert_cmpfloat(ui_canvas_frame(waveform)->x.low, ==, 3072);
}

static void test_presenting(Harness *harness)
{
    harness_open_small(harness, SIDE);
    GtkWidget *window = harness->window;
    UiCanvas *canvas = harness_get(window, UI_TYPE_CANVAS, NULL);
    harness_do(window, "win.present");
    harness_settle(harness);
    g_assert_cmpfloat(ui_canvas_theme(canvas).scale, >, 1.3);
    g_assert_null(harness_find(window, ADW_TYPE_HEADER_BAR, NULL));
    harness_do(window, "win.escape");
    harness_settle(harness);
    g_assert_cmpfloat(ui_canvas_theme(canvas).scale, ==, 1);
    g_assert_nonnull(harness_find(window, ADW_TYPE_HEADER_BAR, NULL));

    harness_do(window, "win.shortcuts");
    GtkWindow *keys = harness_dialog(ADW_TYPE_WINDOW);
    harness_draw(keys);
    g_assert_nonnull(harness_find(keys, GTK_TYPE_LABEL, "Take one step"));
    gtk_window_destroy(keys);
    harness_do(window, "app.about");
    GtkWindow *about = harness_dialog(ADW_TYPE_WINDOW);
    harness_draw(about);
    g_assert_nonnull(harness_find(about, GTK_TYPE_LABEL, "arXiv:1405.4146"));
    gtk_window_destroy(about);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/teaching/layers", test_layers);
    harness_add("/teaching/dual-variable", test_dual_variable);
    harness_add("/teaching/every-display", test_every_display);
    harness_add("/teaching/single-steps", test_single_steps);
    harness_add("/teaching/schedule-drag", test_schedule_drag);
    harness_add("/teaching/painting", test_painting);
    harness_add("/teaching/painting-without-truth", test_painting_without_truth);
    harness_add("/teaching/race", test_race);
    harness_add("/teaching/signal-views", test_signal_views);
    harness_add("/teaching/presenting", test_presenting);
    return harness_run();
}
