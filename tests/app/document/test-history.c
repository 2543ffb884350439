/* Undo and redo, the names of runs, and the run that another is set against. */
#include "app/document/document.h"
#include "app/document/model-choice.h"
#include "app/formats/write-file.h"
#include "app/jobs/task.h"
#include "app/simulate/scenes.h"
#include "tests/app/support/helpers.h"

enum {
    SIDE = 12,
    EDITS = 200
};

static Run *settle(const Workbench *workbench)
{
    while (workbench_is_busy(workbench))
        g_main_context_iteration(NULL, TRUE);
    return live_solve_shown(workbench->live);
}

static Workbench *open_phantom(const char *flags)
{
    g_autofree double *pixels = scene_phantom(SIDE);
    tasks_finish(); /* an earlier test may still hold the file open */
    g_assert_true(raster_write("phantom.png", &(Raster){pixels, SIDE, SIDE}, NULL, NULL));
    g_autoptr(Source) source = must_open("phantom.png", flags);
    const Settings settings = settings_from("c=0.05 mu=1e-3");
    Workbench *workbench = workbench_new();
    workbench_open_source(workbench, source, &settings);
    settle(workbench);
    return workbench;
}

static void set(const Workbench *workbench, const char *assignments, guint gesture)
{
    Settings settings = *setup_settings(workbench->setup);
    g_assert_true(settings_apply(&settings, assignments, NULL));
    setup_edit(workbench->setup, &settings, gesture);
}

static Run *solve(const Workbench *workbench, const char *assignments)
{
    set(workbench, assignments, 0);
    return settle(workbench);
}

static void reopen(Workbench *workbench, const char *flag, const char *value)
{
    g_autoptr(Source) source = source_reopen(setup_source(workbench->setup),
                                             (const char *[]){flag, value, NULL}, NULL, NULL);
    g_assert_nonnull(source);
    workbench_reopen(workbench, source);
}

static bool can(const Workbench *workbench, const char *property)
{
    gboolean value = FALSE;
    g_object_get(workbench->history, property, &value, NULL);
    return value;
}

static GRand *dice;

static int roll(size_t sides)
{
    return g_rand_int_range(dice, 0, (gint32)sides);
}

static void type_a_setting(Workbench *workbench)
{
    static const char *const CHANGES[] = {"c=auto",
                                          "c=0.02",
                                          "mu=1e-2",
                                          "mu=auto",
                                          "rho=3",
                                          "min=0",
                                          "min=none",
                                          "ratio=0.5",
                                          "ratio=0.7",
                                          "operator=fourier",
                                          "operator=dct",
                                          "continuation=off",
                                          "continuation=custom",
                                          "continuation=auto",
                                          "warm-up=on",
                                          "warm-up=off",
                                          "preconditioner=none",
                                          "blur=gaussian blur-size=0.6",
                                          "blur=none"};
    set(workbench, CHANGES[roll(G_N_ELEMENTS(CHANGES))], 0);
}

static void drag_a_slider(Workbench *workbench)
{
    const guint gesture = setup_new_gesture(workbench->setup);
    for (int move = 0; move < 3; move++) {
        g_autofree char *assignment = g_strdup_printf("c=%de-5", 1000 + roll(9000));
        set(workbench, assignment, gesture);
        if (roll(2))
            settle(workbench);
    }
}

static void change_the_model(Workbench *workbench)
{
    model_choose(workbench, (const char *[]){"itv", "atv", "haar"}[roll(3)]);
}

static void paint_a_stroke(Workbench *workbench)
{
    painter_begin(workbench->painter, g_rand_double(dice), g_rand_double(dice), 0.08, roll(2));
    painter_extend(workbench->painter, g_rand_double(dice), g_rand_double(dice));
}

static void add_a_stage(Workbench *workbench)
{
    Schedule stages = *setup_stages(workbench->setup);
    schedule_insert(&stages, 0.1, 0.01 * (1 + roll(9)));
    setup_edit_stages(workbench->setup, &stages, 0);
}

static void change_the_options(Workbench *workbench)
{
    if (setup_source(workbench->setup)->content->picture && roll(2))
        reopen(workbench, "--psf", roll(2) ? "gaussian:0.5" : "gaussian:0.7");
    else
        reopen(workbench, "--as", roll(2) ? "picture" : "original");
}

static void use_the_list(Workbench *workbench)
{
    const guint count = run_list_length(workbench->runs);
    Run *run = run_list_at(workbench->runs, roll(count));
    const int choice = roll(6);
    if (choice == 0)
        edit_history_rename_run(workbench->history, run, roll(2) ? "kept" : "");
    else if (choice == 1)
        edit_history_pin_run(workbench->history, run, !run->pinned);
    else if (choice == 2 || count == 1)
        edit_history_show_run(workbench->history, run);
    else
        edit_history_delete_run(workbench->history, run);
}

static void count(guint *steps)
{
    ++*steps;
}

static void clear_state(void *state)
{
    setup_state_clear(state);
}

static void assert_is_at(const Workbench *workbench, const SetupState *expected)
{
    g_assert_true(setup_state_equal(setup_state(workbench->setup), expected));
    g_assert_cmpint(setup_state(workbench->setup)->c_is_chosen, ==, expected->c_is_chosen);
    if (roll(4) == 0)
        g_assert_true(
            setup_state_equal(run_list_setup(workbench->runs, settle(workbench)), expected));
}

static void test_random_edits(void)
{
    static void (*const MOVES[])(Workbench *) = {type_a_setting,     type_a_setting, drag_a_slider,
                                                 change_the_model,   paint_a_stroke, add_a_stage,
                                                 change_the_options, use_the_list,   use_the_list};
    g_autoptr(Workbench) workbench = open_phantom("");
    g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(SetupState));
    guint recorded = 0;
    dice = g_rand_new_with_seed(1);
    g_array_set_clear_func(states, clear_state);
    g_signal_connect_swapped(workbench->history, "notify::can-undo", G_CALLBACK(count), &recorded);
    /* An edit that changes nothing is no step. */
    for (recorded = 1; states->len <= EDITS;) {
        const SetupState state = setup_state_copy(setup_state(workbench->setup));
        if (recorded == 0)
            g_array_set_size(states, states->len - 1);
        g_array_append_val(states, state);
        recorded = 0;
        if (states->len <= EDITS)
            MOVES[roll(G_N_ELEMENTS(MOVES))](workbench);
        settle(workbench);
    }
    for (guint step = EDITS; step-- > 0;) {
        g_assert_true(edit_history_undo(workbench->history));
        assert_is_at(workbench, &g_array_index(states, SetupState, step));
    }
    g_assert_false(can(workbench, "can-undo"));
    for (guint step = 1; step <= EDITS; step++) {
        g_assert_true(edit_history_redo(workbench->history));
        assert_is_at(workbench, &g_array_index(states, SetupState, step));
    }
    g_assert_false(can(workbench, "can-redo"));
    g_rand_free(dice);
}

static void test_solved_setup_shows_at_once(void)
{
    g_autoptr(Workbench) workbench = open_phantom("");
    const Run *first = settle(workbench), *second = solve(workbench, "c=0.02");
    edit_history_undo(workbench->history);
    g_assert_true(live_solve_shown(workbench->live) == first && !workbench_is_busy(workbench));
    edit_history_redo(workbench->history);
    g_assert_true(live_solve_shown(workbench->live) == second && !workbench_is_busy(workbench));
    g_object_set(workbench->setup, "c", "0.05", NULL);
    g_assert_true(live_solve_shown(workbench->live) == first && !workbench_is_busy(workbench));
    g_assert_true(live_solve_ghost(workbench->live) == second);
}

static void test_deleted_run_comes_back(void)
{
    g_autoptr(Workbench) workbench = open_phantom("");
    Run *second = solve(workbench, "c=0.02");
    edit_history_rename_run(workbench->history, second, "mine");
    edit_history_delete_run(workbench->history, second);
    g_assert_cmpint(solve(workbench, "c=0.03")->number, ==, 3);
    edit_history_undelete_run(workbench->history);
    g_assert_true(run_list_at(workbench->runs, 1) == second);
    for (int step = 0; step < 3; step++)
        edit_history_undo(workbench->history);
    g_assert_true(live_solve_shown(workbench->live) == second);
    g_assert_cmpstr(run_name(second), ==, "mine");
    edit_history_undo(workbench->history);
    g_assert_cmpstr(run_name(second), ==, "c = 0.02");
    edit_history_redo(workbench->history);
    edit_history_redo(workbench->history);
    g_assert_null(run_list_numbered(workbench->runs, 2));
}

static void test_names(void)
{
    static const char *const STEPS[][2] = {
        {"c=0.02", "c = 0.02"},
        {"mu=0.01", "μ = 0.01"},
        {"c=0.05", "c = 0.05, μ = 0.01"},
        {"preconditioner=none", "Preconditioner: None"},
        {"continuation=off", "Schedule: Off"},
        {"continuation=custom stages=0.1:0.1:2:on,0.05:0.01:0:on", "Schedule of 2 stages"},
        {"stages=0.2:0.1:2:on,0.05:0.01:0:on", "Stage 1 at (0.2, 0.1)"},
        {"c=0.04", "c = 0.04"}};
    g_autoptr(Workbench) workbench = open_phantom("");
    set(workbench, "warm-up=off", 0);
    settle(workbench);
    edit_history_delete_run(workbench->history, run_list_at(workbench->runs, 0));
    for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++)
        g_assert_cmpstr(run_name(solve(workbench, STEPS[i][0])), ==, STEPS[i][1]);
    live_solve_run(workbench->live);
    g_assert_true(g_str_has_suffix(run_name(settle(workbench)), "c = 0.04, from zero"));
}

static void test_ghost(void)
{
    g_autoptr(Workbench) workbench = open_phantom("");
    Run *first = settle(workbench);
    g_assert_null(live_solve_ghost(workbench->live));
    const Run *second = solve(workbench, "c=0.02");
    const guint gesture = setup_new_gesture(workbench->setup);
    for (const char *const *move = (const char *[]){"c=0.03", "c=0.04", NULL}; *move; move++) {
        set(workbench, *move, gesture);
        g_assert_cmpint(settle(workbench)->number, ==, 3);
        g_assert_true(live_solve_ghost(workbench->live) == second);
    }
    edit_history_pin_run(workbench->history, first, true);
    g_assert_true(live_solve_ghost(workbench->live) == first);
}

static void test_reopening_keeps_the_work(void)
{
    g_autoptr(Workbench) workbench = open_phantom("--as picture");
    painter_begin(workbench->painter, 0.9, 0.9, 0.01, false);
    const Run *painted = solve(workbench, "mu=0.02");
    reopen(workbench, "--psf", "gaussian:0.5");
    g_assert_cmpuint(settle(workbench)->problem->m, ==, painted->problem->m);
    g_assert_cmpfloat(settle(workbench)->used.mu, ==, 0.02);
    g_assert_cmpstr(run_name(settle(workbench)), ==, "PSF: gaussian:0.5");
    reopen(workbench, "--bin", "2");
    g_assert_cmpuint(settle(workbench)->problem->m, ==, SIDE * SIDE / 4 - 1);

    g_autoptr(Project) project = workbench_to_project(workbench);
    g_assert_true(project_save(project, "reopened.pdncg", true, NULL));
    g_autoptr(Document) document = document_new(workbench);
    document_open(document, "reopened.pdncg");
    tasks_finish();
    g_assert_false(can(workbench, "can-undo"));
    edit_history_show_run(workbench->history, run_list_at(workbench->runs, 0));
    const Problem *again = solve(workbench, "c=0.07")->problem;
    g_assert_true(again->m == (size_t)SIDE * SIDE && !again->spec.entries);
    document_mark_clean(document);
}

static void test_long_first_run_is_work(void)
{
    g_autoptr(Workbench) workbench = open_phantom("");
    g_autoptr(Document) document = document_new(workbench);
    g_autoptr(Source) source = source_ref(setup_source(workbench->setup));
    const Settings settings = *setup_settings(workbench->setup);
    workbench_open_source(workbench, source, &settings);
    while (!live_solve_shown(workbench->live))
        g_main_context_iteration(NULL, TRUE);
    g_assert_false(document_is_modified(document));
    /* The clock of a run that has not been listed yet. */
    live_solve_shown(workbench->live)->seconds = 46;
    changes_emit(workbench->changes, CHANGED_SOURCE);
    changes_emit(workbench->changes, CHANGED_RUN);
    g_assert_true(document_is_modified(document));
    document_mark_clean(document);
}

static void test_best_rho_is_least_work(void)
{
    g_autoptr(Workbench) workbench = open_phantom("");
    solve(workbench, "warm-up=off scramble=true");
    const Job job = live_solve_job(workbench->live);
    const SweepJob *swept = workbench->sweep_job;
    Sweep sweep = {job.settings};
    g_assert_true(sweep_add_axis(&sweep, "rho=1e-3:1e3:5", NULL));
    g_assert_true(sweep_job_start(workbench->sweep_job, &sweep, &job, true, NULL));
    settle(workbench);
    for (size_t i = 0; i < swept->points; i++)
        g_assert_cmpint(swept->runs[swept->best]->pcg_iterations, <=,
                        swept->runs[i]->pcg_iterations);
    g_assert_true(swept->best != 0 && swept->best != 4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/history/random-edits", test_random_edits);
    g_test_add_func("/history/solved-setup-shows-at-once", test_solved_setup_shows_at_once);
    g_test_add_func("/history/deleted-run-comes-back", test_deleted_run_comes_back);
    g_test_add_func("/history/names", test_names);
    g_test_add_func("/history/ghost", test_ghost);
    g_test_add_func("/history/reopening-keeps-the-work", test_reopening_keeps_the_work);
    g_test_add_func("/history/long-first-run-is-work", test_long_first_run_is_work);
    g_test_add_func("/history/best-rho-is-least-work", test_best_rho_is_least_work);
    const int status = run_in_scratch_folder();
    tasks_finish();
    return status;
}
