/* Runs, comparisons, sweeps, projects and figures, in the real window. */
#include "app/solving/metrics.h"
#include "tests/ui/harness.h"
#include "ui/views/sweep-view.h"

static const char AWKWARD_NAME[] = "<b>&\"=1+1";

static void show_view(Harness *harness, const char *view)
{
    harness_do(harness->window, "win.view('%s')", view);
    harness_settle(harness);
}

static void choose(Harness *harness, const char *menu, const char *choice)
{
    harness_choose(harness_get(harness->window, GTK_TYPE_DROP_DOWN, menu), choice);
    harness_settle(harness);
}

static char *export(Harness *harness, const char *action, const char *name)
{
    char *content = NULL;
    harness_do_file(harness->window, action, harness_path(name));
    g_assert_true(g_file_get_contents(harness_path(name), &content, NULL, NULL));
    return content;
}

static void sweep(Harness *harness)
{
    harness_do(harness_get(harness->window, UI_TYPE_SWEEP_VIEW, NULL), "sweep.start");
    harness_settle(harness);
    g_assert_cmpuint(harness->workbench->sweep_job->solved, ==,
                     harness->workbench->sweep_job->points);
}

static void assert_same_run(const Run *run, const Run *expected)
{
    g_assert_cmpstr(run->name, ==, expected->name);
    g_assert_cmpint(run->pinned, ==, expected->pinned);
    g_assert_cmpstr(run->used.model, ==, expected->used.model);
    g_assert_cmpfloat(run->used.c, ==, expected->used.c);
    g_assert_cmpfloat(run->metrics.psnr, ==, expected->metrics.psnr);
    g_assert_cmpuint(run->history->len, ==, expected->history->len);
    g_assert_cmpuint(run->iterates->len, ==, expected->iterates->len);
    g_assert_cmpfloat(relative_distance(problem_unknowns(run->problem), run->x, expected->x), ==,
                      0);
}

static void assert_holds(Harness *harness, const Project *saved)
{
    const Workbench *workbench = harness->workbench;
    const ProjectSweep *swept = saved->sweeps->pdata[0];
    g_assert_cmpuint(run_list_length(workbench->runs), ==, saved->runs->len);
    for (guint i = 0; i < saved->runs->len; i++)
        assert_same_run(run_list_at(workbench->runs, i), saved->runs->pdata[i]);
    g_assert_cmpint(run_list_find(workbench->runs, live_solve_shown(harness->live)), ==,
                    saved->selected);
    g_assert_cmpfloat(setup_settings(harness->setup)->c, ==, saved->settings.c);
    g_assert_cmpuint(workbench->sweep_job->solved, ==, sweep_points(&swept->sweep));
    for (size_t i = 0; i < workbench->sweep_job->points; i++)
        assert_same_run(workbench->sweep_job->runs[i], swept->runs[i]);
}

static void test_whole_study(Harness *harness)
{
    harness_open_small(harness, 24);
    harness_solve(harness, "model=haar-frame c=0.01 mu=1e-3");
    harness_do(harness->window, "bench.pin");
    show_view(harness, "compare");
    g_assert_nonnull(harness_tile(harness->window, "A · Run 1: Isotropic TV")->picture);
    g_assert_nonnull(harness_tile(harness->window, "Haar frame")->picture);

    harness_do(harness->window, "bench.family('itv')");
    show_view(harness, "sweep");
    sweep(harness);
    const SweepJob *sweep_job = harness->workbench->sweep_job;
    g_assert_cmpuint(sweep_job->points, ==, 9);
    g_assert_nonnull(harness_tile(harness->window, "L-curve")->chart);
    g_signal_emit_by_name(harness_get(harness->window, GTK_TYPE_BUTTON, "Open Best"), "clicked");
    harness_settle(harness);
    g_assert_cmpfloat(setup_settings(harness->setup)->c, ==,
                      live_solve_shown(harness->live)->used.c);
    for (size_t i = 0; i < sweep_job->points; i++)
        g_assert_cmpfloat(live_solve_shown(harness->live)->metrics.psnr, >=,
                          sweep_job->runs[i]->metrics.psnr);
    g_autofree char *pdf = export(harness, "figure.export", "best.pdf");
    g_assert_true(g_str_has_prefix(pdf, "%PDF-"));

    harness_do(harness->window, "bench.rename('best')");
    harness_do_file(harness->window, "file.save-as", harness_path("study.pdncg"));
    harness_settle(harness);
    g_assert_false(document_is_modified(harness->document));
    g_autoptr(Project) saved = workbench_to_project(harness->workbench);
    g_assert_cmpuint(saved->runs->len, ==, 4);
    harness_close(harness);

    harness_open(harness, harness_path("study.pdncg"));
    harness_settle(harness);
    assert_holds(harness, saved);
    g_assert_false(document_is_modified(harness->document));
    show_view(harness, "sweep");
    g_assert_nonnull(harness_tile(harness->window, "L-curve")->chart);
}

static void test_run_list(Harness *harness)
{
    harness_open_small(harness, 16);
    const RunList *runs = harness->workbench->runs;
    const Run *first = live_solve_shown(harness->live), *second = harness_solve(harness, "c=0.02");
    g_assert_nonnull(harness_find(harness->window, GTK_TYPE_LIST_BOX_ROW, "c = 0.02"));
    harness_do(harness->window, "bench.delete");
    g_assert_cmpuint(run_list_length(runs), ==, 1);
    g_assert_true(live_solve_shown(harness->live) == first);
    harness_do(harness->window, "bench.undo");
    g_assert_true(run_list_at(runs, 1) == second);

    harness_settle(harness);
    gtk_widget_activate(harness_get(harness->window, GTK_TYPE_LIST_BOX_ROW, "Isotropic TV"));
    g_assert_true(live_solve_shown(harness->live) == first);
    g_assert_cmpfloat(setup_settings(harness->setup)->c, ==, first->used.c);
    harness_do(harness->window, "bench.undo");
    g_assert_true(live_solve_shown(harness->live) == second);
    g_assert_cmpfloat(setup_settings(harness->setup)->c, ==, 0.02);
}

static void test_comparison(Harness *harness)
{
    harness_open_small(harness, 16);
    GtkWidget *window = harness->window;
    const Run *a = live_solve_shown(harness->live), *b = harness_solve(harness, "c=0.2");
    harness_solve(harness, "c=0.01");
    show_view(harness, "compare");
    gtk_check_button_set_active(harness_get(window, GTK_TYPE_CHECK_BUTTON, "Isotropic TV"), TRUE);
    choose(harness, "What is subtracted", "truth");
    const Field *error = harness_tile(window, "B · ")->picture->field;
    g_assert_cmpfloat(field_at(error, 100), ==, b->x[100] - b->problem->truth[100]);
    g_assert_cmpfloat(error->high, ==, harness_tile(window, "C · ")->picture->field->high);
    choose(harness, "What is subtracted", "run A");
    g_assert_cmpfloat(field_at(harness_tile(window, "B · ")->picture->field, 100), ==,
                      b->x[100] - a->x[100]);

    choose(harness, "What is subtracted", "Results");
    gtk_toggle_button_set_active(harness_get(window, GTK_TYPE_TOGGLE_BUTTON, "Line Profile"), TRUE);
    UiCanvas *picture = harness_get(window, UI_TYPE_CANVAS, "A · ");
    ui_canvas_touch(picture, &(Touch){TOUCH_BEGIN, {4.5 / 16, 6.5 / 16}});
    ui_canvas_touch(picture, &(Touch){TOUCH_MOVE, {12.5 / 16, 6.5 / 16}});
    harness_settle(harness);
    const Series *profile = harness_tile(window, "Line profile")->chart->series->pdata[1];
    g_assert_cmpfloat_with_epsilon(g_array_index(profile->points, Point, 0).y, a->x[6 * 16 + 4],
                                   1e-12);

    choose(harness, "Arrangement", "Wipe");
    g_assert_cmpfloat(harness_tile(window, "A · ")->wiped->field->values[100], ==, b->x[100]);
    choose(harness, "Arrangement", "Flicker");
    HARNESS_AWAIT(g_str_has_prefix(ui_canvas_tile(picture)->title, "B · "));
}

static void test_heat_map(Harness *harness)
{
    harness_open_small(harness, 16);
    show_view(harness, "sweep");
    gtk_spin_button_set_value(harness_get(harness->window, GTK_TYPE_SPIN_BUTTON, NULL), 2);
    choose(harness, "Second setting to vary", "Ratio");
    sweep(harness);
    const SweepJob *sweep_job = harness->workbench->sweep_job;
    g_assert_cmpuint(sweep_job->points, ==, 6);
    UiCanvas *map = harness_get(harness->window, UI_TYPE_CANVAS, "PSNR");
    g_assert_nonnull(ui_canvas_tile(map)->chart->heat);
    const Run *corner = sweep_job->runs[5];
    ui_canvas_touch(map, &(Touch){TOUCH_CLICK, {corner->asked.ratio, corner->asked.c}});
    g_assert_true(live_solve_shown(harness->live) == corner);
    g_assert_cmpfloat(setup_settings(harness->setup)->ratio, ==, corner->asked.ratio);
}

static void test_cancelled_sweep(Harness *harness)
{
    harness_open_small(harness, 16);
    show_view(harness, "sweep");
    const SweepJob *sweep_job = harness->workbench->sweep_job;
    GtkWidget *view = harness_get(harness->window, UI_TYPE_SWEEP_VIEW, NULL);
    harness_do(view, "sweep.start");
    HARNESS_AWAIT(sweep_job->solved == 2);
    harness_do(view, "sweep.cancel");
    harness_settle(harness);
    g_assert_cmpuint(sweep_job->solved, ==, 2);
    g_assert_cmpint(sweep_job->best, >=, 0);
}

static void test_awkward_name(Harness *harness)
{
    harness_open_small(harness, 16);
    harness_solve(harness, "c=0.02");
    gtk_widget_activate_action(harness->window, "bench.rename", "s", AWKWARD_NAME);
    show_view(harness, "compare");
    GtkLabel *label = harness_get(harness->window, GTK_TYPE_LABEL, AWKWARD_NAME);
    g_assert_cmpstr(pango_layout_get_text(gtk_label_get_layout(label)), ==, AWKWARD_NAME);
    g_assert_true(g_str_has_suffix(harness_tile(harness->window, "B · ")->title, AWKWARD_NAME));
    /* An interned name would never be freed. */
    g_assert_cmpuint(g_quark_try_string(AWKWARD_NAME), ==, 0);

    g_autofree char *csv = export(harness, "figure.export-numbers", "table.csv");
    g_assert_nonnull(strstr(csv, "\n\"B · Run 2: <b>&\"\"=1+1\",0.02,"));
    g_autofree char *svg = export(harness, "figure.export", "comparison.svg");
    g_autoptr(GMarkupParseContext) parser =
        g_markup_parse_context_new(&(const GMarkupParser){0}, 0, NULL, NULL);
    g_assert_true(g_markup_parse_context_parse(parser, svg, -1, NULL));
    g_assert_true(g_markup_parse_context_end_parse(parser, NULL));
    g_autofree char *png = export(harness, "figure.export", "comparison.png");
    g_assert_true(g_str_has_prefix(png, "\x89PNG"));

    harness_do_file(harness->window, "file.save-as", harness_path("<i>&_.pdncg"));
    harness_settle(harness);
    harness_do_file(harness->window, "file.open", harness_path("<i>&_.pdncg"));
    harness_settle(harness);
    g_assert_cmpstr(live_solve_shown(harness->live)->name, ==, AWKWARD_NAME);
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/whole-study", test_whole_study);
    harness_add("/window/run-list", test_run_list);
    harness_add("/window/comparison", test_comparison);
    harness_add("/window/heat-map", test_heat_map);
    harness_add("/window/cancelled-sweep", test_cancelled_sweep);
    harness_add("/window/awkward-name", test_awkward_name);
    return harness_run();
}
