#include "tests/app/support/helpers.h"

#include "app/formats/npz.h"
#include "app/formats/readers.h"
#include "app/problem/mask.h"
#include "app/project/project.h"
#include "app/simulate/sampling.h"
#include "app/solving/replay.h"

#include <math.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static const char awkward_name[] = "<b>&\"=1+1 µ";

/* Takes `steps` and stops, keeping the last iterate. */
static void add_run(Project *project, Engine *engine, Problem *problem, const char *assignments,
                    bool warm, int steps)
{
    const Settings settings = settings_from(assignments);
    g_assert_true(engine_start(engine, problem, &settings, warm, NULL));
    while (steps-- > 0 && engine_step(engine) == PDNCG_RUNNING)
        continue;
    Iterate *last = engine_iterate(engine, true);
    g_autoptr(Run) run = engine_finish(engine);
    g_ptr_array_add(run->iterates, last);
    project_add_run(project, run);
}

static Project *make_project(void)
{
    g_autoptr(Source) source = random_original(4, 6);
    source->arguments = g_strsplit("/tmp/a \xff%.png|--image|:F", "|", -1);
    Sweep sweep = {.base = settings_from("ratio=0.5 noise-psnr=30 c=0.02")};
    Project *project = project_new(source, &sweep.base);
    g_autoptr(Problem) problem = source_problem(source, &sweep.base, NULL);
    project->painted = problem_with_mask(problem, (uint8_t[24]){1, 1, 1, 0, 1, 1, 1}, NULL);
    g_autoptr(Engine) engine = engine_new();
    add_run(project, engine, problem, "c=auto", false, 1000);
    add_run(project, engine, problem, "c=0.05", true, 2);
    add_run(project, engine, project->painted,
            "c=0.02 model=haar-frame levels=1 continuation=custom stages=0.1:0.1:2:off", false,
            1000);
    Run *named = project->runs->pdata[1];
    named->name = g_strdup(awkward_name);
    named->pinned = true;
    project->selected = 1;
    g_assert_true(sweep_add_axis(&sweep, "c=0.05:0.2:3", NULL));
    project_add_sweep(project, &sweep, (Run *[]){named, NULL, NULL});
    g_hash_table_insert(project->view, g_strdup("pane"), g_strdup("wipe\n2"));
    return project;
}

static Project *must_load(const char *path)
{
    g_autoptr(GError) error = NULL;
    Project *project = project_load(path, NULL, &error);
    g_assert_no_error(error);
    return project;
}

static void assert_is_made_project(const Project *project)
{
    g_assert_cmpuint(project->runs->len, ==, 3);
    const Run *run = project_selected_run(project, NULL), *first = project->runs->pdata[0];
    g_assert_cmpstr(run->name, ==, awkward_name);
    g_assert_true(run->pinned && run->warm && run->start && run->status == PDNCG_CANCELLED);
    g_assert_true(run->history->len == 2 && run->iterates->len == 1 && run->used.c == 0.05);
    g_assert_true(first->problem == run->problem && first->trials->len > 2 && first->asked.c == 0);
    g_assert_cmpstr(project->source->arguments[0], ==, "/tmp/a \xff%.png");
    g_assert_cmpstr(g_hash_table_lookup(project->view, "pane"), ==, "wipe\n2");
    g_assert_cmpuint(problem_readings(project->painted), ==, 6);
    const ProjectSweep *sweep = project->sweeps->pdata[0];
    g_assert_true(sweep->runs[0] == run && !sweep->runs[2] && sweep->sweep.axes[0].last == 0.2);
    g_autoptr(Problem) sampled = source_problem(project->source, &project->settings, NULL);
    assert_measures(run->problem, sampled->noisy, 1e-12);
}

static void test_round_trip(void)
{
    g_autoptr(Project) project = make_project(), snapshot = project_snapshot(project);
    g_assert_true(project_save(snapshot, "first.pdncg", true, NULL));
    g_assert_true(file_is_project("first.pdncg") && !file_is_project(fixture("lab.npz")));
    g_autoptr(Project) loaded = must_load("first.pdncg");
    assert_is_made_project(loaded);
    g_assert_true(project_save(loaded, "second.pdncg", true, NULL));
    g_autoptr(GBytes) first = get_file("first.pdncg"), second = get_file("second.pdncg");
    g_assert_true(g_bytes_equal(first, second));

    for (guint i = 0; i < loaded->runs->len; i++) {
        const Run *before = project->runs->pdata[i], *after = loaded->runs->pdata[i];
        g_assert_cmpmem(&after->metrics, sizeof(Metrics), &before->metrics, sizeof(Metrics));
        g_autoptr(Engine) engine = engine_new();
        g_autoptr(Run) replay = replay_run(engine, after, NULL);
        g_assert_cmpfloat(relative_distance(24, replay->x, before->x), <=, 1e-6);
    }
    g_assert_true(project_save(loaded, "lean.pdncg", false, NULL));
    g_autoptr(Project) lean = must_load("lean.pdncg");
    g_assert_cmpuint(project_selected_run(lean, NULL)->iterates->len, ==, 0);
}

static void test_measured_source(void)
{
    g_autoptr(Source) source = must_open(fixture("sparse.npz"), "--matrix :csr --shape 6");
    const Settings settings = settings_defaults();
    g_autoptr(Project) project = project_new(source, &settings);
    g_assert_true(project_save(project, "empty.pdncg", true, NULL));
    g_autoptr(Project) loaded = must_load("empty.pdncg");
    assert_same_problem(loaded->source->measured, source->measured);
    g_assert_true(loaded->source->content->is_signal &&
                  has_notice(loaded->source->content->notices, "The patterns"));
    g_assert_null(project_selected_run(loaded, NULL));
}

static void test_version_1(void)
{
    g_autoptr(Project) project = must_load(fixture("project-1.pdncg"));
    assert_is_made_project(project);
    g_autoptr(Engine) engine = engine_new();
    for (guint i = 0; i < project->runs->len; i += 2) {
        const Run *saved = project->runs->pdata[i];
        g_autoptr(Run) again = replay_run(engine, saved, NULL);
        g_assert_true(saved->status == PDNCG_CONVERGED && again->status == PDNCG_CONVERGED);
        g_assert_cmpfloat(relative_distance(24, again->x, saved->x), <=, saved->used.tol);
    }
}

static void test_version_2(void)
{
    g_autoptr(Project) project = must_load(fixture("project-2.pdncg"));
    const Run *saved = project_selected_run(project, NULL);
    const Settings asked =
        settings_from("model=itv+haar:0.3 residual=0.2 chroma=1.5 min=0.2 max=0.8 offset=true");
    g_assert_true(settings_equal_in(&saved->asked, &asked, SETTING_MODEL));
    g_assert_true(problem_channels(saved->problem) == 3 && saved->problem->weights);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) again = replay_run(engine, saved, NULL);
    g_assert_cmpfloat(relative_distance(problem_unknowns(saved->problem), again->x, saved->x), <=,
                      saved->used.tol);
}

static void test_version_3(void)
{
    g_autoptr(Project) project = must_load(fixture("project-3.pdncg"));
    const Run *first = project->runs->pdata[0], *last = project_selected_run(project, NULL);
    g_assert_cmpint(last->number, ==, 3);
    g_assert_cmpstr(last->title, ==, "PSF: gaussian:0.6");
    g_assert_true(first->source && !first->source->content->picture->psf.values);
    g_assert_cmpuint(last->spectra->len, >, 0);
    const Iterate *early = first->iterates->pdata[0];
    g_assert_true(early->is_rounded);
    g_assert_cmpfloat_with_epsilon(
        relative_distance(problem_unknowns(first->problem), early->x, first->x),
        g_array_index(first->history, HistoryRow, 0).reference_error, 1e-4);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) again = replay_run(engine, last, NULL);
    g_assert_cmpfloat(relative_distance(problem_unknowns(last->problem), again->x, last->x), <=,
                      last->used.tol);
}

static void test_rounded_timeline(void)
{
    const size_t height = 64, width = 65, n = height * width;
    g_autoptr(Source) source = random_original(height, width);
    const Settings settings = settings_from("c=0.05 mu=1e-2 warm-up=off");
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    g_autoptr(Project) project = project_new(source, &settings);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(GPtrArray) exact = g_ptr_array_new();
    g_assert_true(engine_start(engine, problem, &settings, false, NULL));
    for (bool goes_on = true; goes_on; g_ptr_array_add(exact, engine_iterate(engine, true)))
        goes_on = engine_step(engine) == PDNCG_RUNNING;
    g_autoptr(Run) run = engine_finish(engine);
    g_ptr_array_extend(run->iterates, exact, NULL, NULL);
    project_add_run(project, run);
    g_assert_true(project_save(project, "rounded.pdncg", true, NULL));

    g_autoptr(Project) loaded = must_load("rounded.pdncg");
    const Run *kept = loaded->runs->pdata[0];
    g_assert_cmpmem(kept->x, n * sizeof(double), run->x, n * sizeof(double));
    g_assert_cmpuint(kept->iterates->len, ==, exact->len);
    for (guint i = 0; i < exact->len; i++) {
        const Iterate *was = exact->pdata[i], *is = kept->iterates->pdata[i];
        double farthest = 0, worst = 0;
        for (size_t k = 0; k < n; k++) {
            farthest = fmax(farthest, fabs(was->x[k] - run->x[k]));
            worst = fmax(worst, fabs(is->x[k] - was->x[k]));
        }
        /* Half of one of the 2047 levels. */
        g_assert_cmpfloat(worst, <=, farthest / 4000);
        g_assert_cmpint(is->is_rounded, ==, i + 1 < exact->len);
        g_assert_cmpint(is->g != NULL, ==, !is->is_rounded);
    }
}

static void test_lowest_version(void)
{
    const char *const cases[][2] = {{"c=0.1 model=atv", "1"},
                                    {"min=0", "2"},
                                    {"offset=true", "2"},
                                    {"model=itv:2", "2"},
                                    {"residual=1", "2"}};
    g_autoptr(Source) source = random_original(4, 6);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Settings settings = settings_from(cases[i][0]);
        g_autoptr(Project) project = project_new(source, &settings);
        g_assert_true(project_save(project, "version.pdncg", true, NULL));
        g_autoptr(DataFile) file = data_file_read_all("version.pdncg", NULL, NULL);
        g_autofree char *member = g_strconcat("\"version\" : ", cases[i][1], NULL);
        g_assert_nonnull(strstr(data_file_find(file, PROJECT_MANIFEST)->text, member));
    }
}

static void test_remedies(void)
{
    g_autoptr(Project) project = make_project();
    Run *run = project_selected_run(project, NULL);
    g_ptr_array_set_size(run->warnings, 0);
    warnings_add(run->warnings, "Plain.");
    warning_advise_settings(warnings_add(run->warnings, "Dark."), "Mend", "min=0");
    warning_advise_settings(warnings_add(run->warnings, "Odd."), "Mend", "unheard-of=1");
    warning_advise_import(warnings_add(run->problem->warnings, "Skipped."), "Use",
                          (const char *[]){"--matrix", "\xff:A", NULL});
    g_assert_true(project_save(project, "warned.pdncg", false, NULL));
    g_autoptr(Project) loaded = must_load("warned.pdncg");
    const Run *read = project_selected_run(loaded, NULL);
    Warning **warnings = (Warning **)read->warnings->pdata;
    g_assert_true(read->warnings->len == 3 && !warnings[0]->label && !warnings[2]->label);
    g_assert_cmpstr(warnings[1]->assignments, ==, "min=0");
    g_assert_cmpstr(((Warning *)read->problem->warnings->pdata[0])->import_flags[1], ==, "\xff:A");
}

/* False past the last way to do it. */
static bool damage(Run *run, int way)
{
    Iterate *iterate = run->iterates->pdata[0];
    HistoryRow *row = &g_array_index(run->history, HistoryRow, 0);
    switch (way) {
    case 0:
        iterate->dual_count /= 2;
        break;
    case 1:
        run->start->dual_count--;
        break;
    case 2:
        run->used.model = "haar-frame";
        break;
    case 3:
        iterate->row.iteration = 0;
        break;
    case 4:
        iterate->row.iteration = 3;
        break;
    case 5:
        iterate->row.mu = NAN;
        break;
    case 6:
        iterate->g[0] = NAN;
        break;
    case 7:
        row->stage = PDNCG_MAX_STAGES;
        break;
    case 8:
        row->iteration = 2;
        break;
    case 9:
        run->used.c = 0;
        break;
    case 10:
        run->used.model = "itv+auto";
        break;
    case 11:
        run->scale.range = -1;
        break;
    case 12:
        run->status = PDNCG_RUNNING;
        break;
    default:
        return false;
    }
    return true;
}

static void test_damaged_runs(void)
{
    for (int way = 0;; way++) {
        g_autoptr(Project) project = must_load(fixture("project-1.pdncg"));
        if (!damage(project_selected_run(project, NULL), way))
            return;
        g_assert_true(project_save(project, "damaged.pdncg", true, NULL));
        GError *error = NULL;
        g_assert_null(project_load("damaged.pdncg", NULL, &error));
        assert_error(&error, APP_ERROR_INPUT, "runs/1/");
    }
}

static void test_refusals(void)
{
    g_autofree char *deep = g_strnfill(1000000, '[');
    const char *cases[][2] = {
        {"{\"version\": 4}", "newer version"}, {"{\"version\": 1}", "damaged"}, {deep, "damaged"}};
    GError *error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(NpzWriter) writer = npz_writer_new();
        npz_set_manifest(writer, PROJECT_MANIFEST, cases[i][0]);
        g_assert_true(npz_write(writer, "odd.pdncg", NULL));
        g_assert_null(project_load("odd.pdncg", NULL, &error));
        assert_error(&error, APP_ERROR_INPUT, cases[i][1]);
    }
    g_assert_null(project_load(fixture("lab.npz"), NULL, &error));
    assert_error(&error, APP_ERROR_INPUT, "lab.npz: this is not a pdNCG Workbench project");
    assert_refused("odd.pdncg", "", APP_ERROR_INPUT, "replay");
}

/* The child saves without end, so whenever it is killed it is in a save. */
static void test_killed_while_saving(void)
{
    g_autoptr(Project) project = must_load(fixture("project-1.pdncg"));
    g_assert_true(project_save(project, "work.pdncg", true, NULL));
    for (gulong round = 0; round < 20; round++) {
        const pid_t child = fork();
        g_assert_cmpint(child, >=, 0);
        if (child == 0) {
            while (project_save(project, "work.pdncg", true, NULL))
                continue;
            _exit(1);
        }
        g_usleep(2000 + 900 * round);
        int status = 0;
        g_assert_true(kill(child, SIGKILL) == 0 && waitpid(child, &status, 0) == child &&
                      WIFSIGNALED(status));
        g_autoptr(Project) loaded = must_load("work.pdncg");
        assert_is_made_project(loaded);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/project/round-trip", test_round_trip);
    g_test_add_func("/project/measured-source", test_measured_source);
    g_test_add_func("/project/version-1", test_version_1);
    g_test_add_func("/project/version-2", test_version_2);
    g_test_add_func("/project/version-3", test_version_3);
    g_test_add_func("/project/rounded-timeline", test_rounded_timeline);
    g_test_add_func("/project/lowest-version", test_lowest_version);
    g_test_add_func("/project/remedies", test_remedies);
    g_test_add_func("/project/damaged-runs", test_damaged_runs);
    g_test_add_func("/project/refusals", test_refusals);
    g_test_add_func("/project/killed-while-saving", test_killed_while_saving);
    return run_in_scratch_folder();
}
