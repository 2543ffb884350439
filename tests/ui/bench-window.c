/* Times the real window, and prints rows of a Markdown table: | work | measured | target |.
 * Usage: [MRI_SCAN=FILE] bench-window [PHOTO] [PART…] */
#include "app/import/import.h"
#include "app/jobs/timeline.h"
#include "app/simulate/coil-scene.h"
#include "app/simulate/scenes.h"
#include "app/solving/engine.h"
#include "tests/ui/harness.h"

#include <dlfcn.h>
#include <math.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    REPEATS = 9,
    RESOLVES = 200
};

static const double MOUSE_PERIOD = 1.0 / 60, DRAG_SECONDS = 2;
/* A picture counts if it is this near the minimiser for its c. */
static const double NEAR_ENOUGH = 1e-2;

static const char *photo; /* or NULL */

/* What the main loop and the frame clock have been seen to do. */
static struct {
    double awake_since, longest_stall;
    Iterate *drawn;
    GPtrArray *pictures; /* Iterate: those drawn, while they are being counted; otherwise NULL */
    _Atomic double solve_began_at, solver_seconds;
} seen;

static double now(void)
{
    return 1e-6 * (double)g_get_monotonic_time();
}

/* Stands in front of the library's function, to see when the solver takes up a new setting. */
bool pdncg_solver_start(PdncgSolver *solver, const PdncgSettings *settings, bool warm,
                        PdncgError *error)
{
    bool (*start)(PdncgSolver *, const PdncgSettings *, bool, PdncgError *) =
        dlsym(RTLD_NEXT, __func__);
    const bool began = start(solver, settings, warm, error);
    seen.solve_began_at = now();
    return began;
}

static double seconds_of(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Stands in front of the library's too, to add up the processor time of a solver on one thread. */
PdncgStatus pdncg_solver_step(PdncgSolver *solver)
{
    PdncgStatus (*step)(PdncgSolver *) = dlsym(RTLD_NEXT, __func__);
    const double start = seconds_of(CLOCK_THREAD_CPUTIME_ID);
    const PdncgStatus status = step(solver);
    seen.solver_seconds = seen.solver_seconds + seconds_of(CLOCK_THREAD_CPUTIME_ID) - start;
    return status;
}

static int timed_poll(GPollFD *sources, guint count, int timeout)
{
    seen.longest_stall = MAX(seen.longest_stall, now() - seen.awake_since);
    const int ready = g_poll(sources, count, timeout);
    seen.awake_since = now();
    return ready;
}

static void on_painted(const LiveSolve *live)
{
    if (!live_solve_iterate(live) || live_solve_iterate(live) == seen.drawn)
        return;
    g_clear_pointer(&seen.drawn, iterate_unref);
    seen.drawn = iterate_ref(live_solve_iterate(live));
    if (seen.pictures)
        g_ptr_array_add(seen.pictures, iterate_ref(seen.drawn));
}

static void let_pass(double seconds)
{
    const double end = now() + seconds;
    HARNESS_AWAIT(now() >= end);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double values[REPEATS])
{
    qsort(values, REPEATS, sizeof *values, ascending);
    return values[REPEATS / 2];
}

static void await_idle(const Harness *harness)
{
    HARNESS_AWAIT(live_solve_state(harness->live) == LIVE_IDLE);
}

/* The two take turns, and both keep their work space from one solve to the next. */
static void time_solve(Harness *harness)
{
    g_autoptr(Engine) engine = engine_new();
    double bare[REPEATS], shown[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
        spectrum_job_watch(harness->workbench->spectrum_job, -1);
        let_pass(0.2);
        double start = now();
        run_unref(engine_solve(engine, live_solve_shown(harness->live)->problem,
                               setup_settings(harness->setup), false, NULL));
        bare[i] = now() - start;
        spectrum_job_watch(harness->workbench->spectrum_job, 1);
        let_pass(0.05);
        start = now();
        harness_do(harness->window, "bench.run");
        await_idle(harness);
        shown[i] = now() - start;
    }
    g_print("| the window's solve of the 256² phantom, all plots live, against the same solve with "
            "no window | %.2f (%.0f ms, %.0f ms) | ≤ 1.25 |\n",
            median(shown) / median(bare), 1e3 * median(shown), 1e3 * median(bare));
}

/* Swings c by a factor of about two each way, as a hand would. */
static void drag_c(const Harness *harness)
{
    GtkRange *slider = harness_get(harness->window, GTK_TYPE_SCALE, "c");
    const double middle = gtk_range_get_value(slider), start = now();
    while (now() < start + DRAG_SECONDS) {
        gtk_range_set_value(slider, middle + 0.06 * sin(2 * G_PI * (now() - start) / DRAG_SECONDS));
        let_pass(0.7 * MOUSE_PERIOD);
    }
}

static double resident_mebibytes(void)
{
    g_autofree char *pages = NULL;
    g_assert_true(g_file_get_contents("/proc/self/statm", &pages, NULL, NULL));
    return g_ascii_strtod(strchr(pages, ' '), NULL) * (double)sysconf(_SC_PAGESIZE) / (1 << 20);
}

/* Some of the solves resample, so that runs have problems of their own. */
static void measure_memory(Harness *harness)
{
    Settings settings = *setup_settings(harness->setup);
    const double c = settings.c;
    let_pass(1);
    const double first = resident_mebibytes();
    double most = first;
    for (int i = 1; i <= RESOLVES; i++) {
        settings.c = c * (1 + 0.05 * (i % 2) + 1e-4 * i);
        settings.seed += i % 5 == 0;
        setup_edit(harness->setup, &settings, 0);
        await_idle(harness);
        most = MAX(most, resident_mebibytes());
    }
    g_print("| most resident memory over 200 re-solves at 256², beyond that after the first solve "
            "| %.0f MiB (%.0f MiB in all) | ≤ %zu MiB |\n",
            most - first, most, RUN_MEMORY_BUDGET >> 20);
}

/* Processor time, with the sweep in view and its points kept for recovery. */
static double sweep_overhead(Harness *harness, int points)
{
    const Job job = live_solve_job(harness->live);
    Sweep sweep = {job.settings};
    g_autofree char *axis = g_strdup_printf("c=0.01:0.1:%d", points);
    sweep.base.threads = 1;
    g_assert_true(sweep_add_axis(&sweep, axis, NULL));
    const double start = seconds_of(CLOCK_PROCESS_CPUTIME_ID) - seen.solver_seconds;
    g_assert_true(sweep_job_start(harness->workbench->sweep_job, &sweep, &job, true, NULL));
    HARNESS_AWAIT(!harness->workbench->sweep_job->running);
    harness_draw(harness->window);
    return seconds_of(CLOCK_PROCESS_CPUTIME_ID) - seen.solver_seconds - start;
}

static void time_sweeps(Harness *harness)
{
    g_assert_true(workbench_open_example(harness->workbench, "phantom", NULL));
    harness_do(harness->window, "win.view('sweep')");
    harness_settle(harness);
    sweep_overhead(harness, 2);
    /* One short sweep is too brief to time. */
    double few = 0;
    for (int i = 0; i < REPEATS; i++)
        few += sweep_overhead(harness, 20) / REPEATS;
    const double many = sweep_overhead(harness, 200);
    g_print("| processor time outside the solver for a sweep of 200 points at 256², against one of "
            "20 | %.1f (%.2f s, %.2f s) | ≤ 11 |\n",
            many / few, many, few);
}

static void print_delays(const char *work, double seconds[REPEATS], const char *target)
{
    const double middle = median(seconds);
    g_print("| %s at 512² | %.0f ms (worst of %d: %.0f ms) | %s |\n", work, 1e3 * middle, REPEATS,
            1e3 * seconds[REPEATS - 1], target);
}

/* A quarter of its scrambled DCT, at 40 dB, with c to be chosen. */
static void open_photo(Harness *harness, int side)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source =
        photo ? source_open(photo, NULL, NULL, &error)
              : source_from_original("Harbour", scene_harbour(side), side, side, false);
    g_assert_no_error(error);
    Settings settings = settings_defaults();
    g_assert_true(settings_apply(&settings, "operator=dct scramble=true noise-psnr=40", NULL));
    settings.size = side;
    workbench_open_source(harness->workbench, source, &settings);
}

/* `engine` goes on from its last minimiser. */
static double distance_to_minimiser(Engine *engine, const Run *run, const Iterate *picture)
{
    Settings settings = run_exact_settings(run);
    settings.c = picture->row.c;
    g_autoptr(Run) exact = engine_solve(engine, run->problem, &settings, true, NULL);
    g_assert_cmpint(exact->status, ==, PDNCG_CONVERGED);
    return relative_distance(problem_unknowns(run->problem), picture->x, exact->x) +
           2 * settings.tol;
}

static void time_drag(Harness *harness, const char *what, const char *target)
{
    g_autoptr(GPtrArray) pictures = seen.pictures =
        g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    drag_c(harness);
    seen.pictures = NULL;
    harness_settle(harness);
    const Run *run = live_solve_shown(harness->live);
    g_autoptr(Engine) engine = engine_new();
    int near = 0;
    for (guint i = 0; i < pictures->len; i++)
        near += distance_to_minimiser(engine, run, pictures->pdata[i]) <= NEAR_ENOUGH;
    g_print("| pictures a second within 1e-2 of their minimiser while dragging c on %s | **%.0f** "
            "(of %.0f drawn) | %s |\n",
            what, near / DRAG_SECONDS, pictures->len / DRAG_SECONDS, target);
}

static void time_first_pictures(Harness *harness)
{
    const LiveSolve *live = harness->live;
    GtkRange *slider = harness_get(harness->window, GTK_TYPE_SCALE, "c");
    const double place = gtk_range_get_value(slider);
    double delays[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
        let_pass(0.1 * i);
        const double start = now();
        gtk_range_set_value(slider, place + (i % 2 ? 0.01 : -0.01));
        HARNESS_AWAIT(seen.drawn->row.c == setup_settings(live_solve_setup(live))->c);
        delays[i] = now() - start;
    }
    print_delays("from a slider move to its first picture on the screen", delays, "≤ 100 ms");
    harness_settle(harness);
}

static bool shows_picture(const Harness *harness)
{
    UiCanvas *canvas = harness_find(harness->window, UI_TYPE_CANVAS, "Reconstruction");
    const Tile *tile = canvas ? ui_canvas_peek_tile(canvas) : NULL;
    return tile && tile->picture;
}

static void time_drags(Harness *harness)
{
    const LiveSolve *live = harness->live;
    harness_do(harness->window, "win.view('solve')");
    open_photo(harness, 256);
    harness_settle(harness);
    time_drag(harness, "a photo at 256²", "at least 30");

    const double start = now();
    open_photo(harness, 512);
    HARNESS_AWAIT(shows_picture(harness));
    const double baseline = now() - start;
    HARNESS_AWAIT(live_solve_iterate(live) && seen.drawn == live_solve_iterate(live));
    const double rough = now() - start;
    await_idle(harness);
    g_print("| from opening a photo at 512² with automatic c to a first picture, a first "
            "reconstruction, and the result | %.0f ms, %.0f ms, %.0f ms | |\n",
            1e3 * baseline, 1e3 * rough, 1e3 * (now() - start));
    harness_settle(harness);
    time_drag(harness, "a photo at 512²", "at least 12");
    time_first_pictures(harness);
}

static void time_scan_drag(Harness *harness)
{
    const char *path = g_getenv("MRI_SCAN");
    Settings settings = settings_defaults();
    g_autoptr(Source) source = path ? source_open(path, NULL, NULL, NULL) : NULL;
    if (!path) {
        g_autoptr(Problem) scan = scene_coils(208, 8, 0.01, NULL);
        source = source_from_problem("8 coils at 208²", scan);
        source->kind = g_intern_static_string("kspace");
        g_assert_true(settings_apply(&settings, "pattern=variable ratio=0.125", NULL));
    }
    harness_do(harness->window, "win.view('solve')");
    workbench_open_source(harness->workbench, source, &settings);
    harness_settle(harness);
    time_drag(harness, source->title, "at least 8");
}

/* As a photo opens: reduced to 256², and a quarter of its plain DCT. */
static void time_race(Harness *harness)
{
    Workbench *workbench = harness->workbench;
    g_autoptr(Source) source =
        photo ? source_open(photo, NULL, NULL, NULL)
              : source_from_original("Harbour", scene_harbour(256), 256, 256, false);
    double ratios[REPEATS];
    int steps[2] = {0};
    workbench_open_source(workbench, source, NULL);
    harness_do(harness->window, "win.view('race')");
    harness_settle(harness);
    for (int i = 0; i < REPEATS; i++) {
        race_clear(workbench->race);
        race_enter(workbench->race, "pdNCG", setup_settings(harness->setup),
                   race_preset_find("pdncg"));
        race_enter(workbench->race, "PDHG", setup_settings(harness->setup),
                   race_preset_find("pdhg"));
        workbench_start_race(workbench);
        HARNESS_AWAIT(!workbench->race->running);
        const Run *warmed = workbench->race->runners[0].run,
                  *rival = workbench->race->runners[1].run;
        steps[0] = run_count_steps(warmed).warm_up_steps;
        steps[1] = run_count_steps(rival).own_steps;
        ratios[i] =
            g_array_index(warmed->history, HistoryRow, run_warm_up_rows(warmed) - 1).seconds /
            steps[0] / (rival->seconds / steps[1]);
    }
    const double middle = median(ratios);
    g_print("| in the race on a photo, the time of a warm-up step against one of PDHG | %.2f (%.2f "
            "to %.2f in %d races; %d and %d steps) | 0.85 to 1.15 |\n",
            middle, ratios[0], ratios[REPEATS - 1], REPEATS, steps[0], steps[1]);
    race_clear(workbench->race);
    harness_do(harness->window, "win.view('solve')");
}

static void open_large_phantom(Harness *harness, size_t factor)
{
    g_autoptr(Source) small = example_source(example_find("phantom", NULL), NULL);
    const size_t side = factor * small->content->spec.width;
    double *pixels = g_new(double, side *side);
    for (size_t i = 0; i < side * side; i++)
        pixels[i] = small->content
                        ->truth[i / side / factor * small->content->spec.width + i % side / factor];
    g_autoptr(Source) large = source_from_original("Phantom", pixels, side, side, false);
    const Settings settings = example_settings(example_find("phantom", NULL));
    workbench_open_source(harness->workbench, large, &settings);
}

/* Each interrupts a solve, at another moment of it each time. */
static void time_responses(Harness *harness)
{
    const LiveSolve *live = harness->live;
    GtkRange *slider = harness_get(harness->window, GTK_TYPE_SCALE, "c");
    const double place = gtk_range_get_value(slider), seconds = live_solve_shown(live)->seconds;
    double stops[REPEATS], moves[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
        const double delay = seconds * (0.1 + 0.5 * i / REPEATS);
        harness_do(harness->window, "bench.run");
        let_pass(delay);
        double start = now();
        harness_do(harness->window, "bench.stop");
        await_idle(harness);
        stops[i] = now() - start;

        harness_do(harness->window, "bench.run");
        let_pass(delay);
        start = now();
        gtk_range_set_value(slider, place + (i % 2 ? 0.01 : -0.01));
        HARNESS_AWAIT(live_solve_shown(live)->used.c == setup_settings(live_solve_setup(live))->c &&
                      seen.drawn == live_solve_iterate(live));
        moves[i] = seen.solve_began_at - start;
    }
    print_delays("from Stop to the stopped run", stops, "≤ 100 ms");
    print_delays("from a slider move to the start of its solve", moves, "≤ 100 ms");
}

static void time_large_problem(Harness *harness)
{
    open_large_phantom(harness, 2);
    await_idle(harness);
    time_responses(harness);
    await_idle(harness);
}

/* Waits until the work is done and drawn. */
static void note_stall(Harness *harness, const char *work, GString *worst, double *longest)
{
    HARNESS_AWAIT(!workbench_is_busy(harness->workbench) && !document_is_saving(harness->document));
    let_pass(0.3);
    g_debug("%s: %.0f ms", work, 1e3 * seen.longest_stall);
    if (seen.longest_stall > *longest)
        g_string_assign(worst, work);
    *longest = MAX(*longest, seen.longest_stall);
    seen.longest_stall = 0;
}

static void time_stalls(Harness *harness)
{
    static const char *const ACTIONS[] = {"win.view('compare')",     "win.view('solve')",
                                          "bench.restore",           "bench.seek(-1)",
                                          "export.copy-command",     "win.reveal('coefficients')",
                                          "win.reveal('difference')"};
    g_autoptr(GString) worst = g_string_new(NULL);
    double longest = 0;
    open_large_phantom(harness, 4);
    let_pass(0.01);
    seen.longest_stall = 0;
    note_stall(harness, "solving", worst, &longest);
    drag_c(harness);
    note_stall(harness, "dragging c", worst, &longest);
    harness_do(harness->window, "bench.family('l1')");
    HARNESS_AWAIT(!harness->workbench->model_choice);
    let_pass(1);
    harness_do(harness->window, "bench.stop");
    note_stall(harness, "changing the model and stopping", worst, &longest);
    for (size_t i = 0; i < G_N_ELEMENTS(ACTIONS); i++) {
        harness_do(harness->window, "%s", ACTIONS[i]);
        note_stall(harness, ACTIONS[i], worst, &longest);
    }
    harness_do_file(harness->window, "file.save-as", harness_path("large.pdncg"));
    note_stall(harness, "saving", worst, &longest);
    g_print("| longest main-loop stall at 1024², over solving, dragging, changing the model, "
            "comparing, restoring and saving | %.0f ms (%s) | ≤ 50 ms |\n",
            1e3 * longest, worst->str);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        HarnessTest measure;
    } PARTS[] = {{"memory", measure_memory},    {"solve", time_solve},    {"sweep", time_sweeps},
                 {"drag", time_drags},          {"scan", time_scan_drag}, {"race", time_race},
                 {"large", time_large_problem}, {"stalls", time_stalls}};
    Harness harness = {0};
    if (!harness_start()) {
        g_printerr("%s needs a display: run it under xvfb-run\n", argv[0]);
        harness_finish();
        return EXIT_FAILURE;
    }
    g_main_context_set_poll_func(NULL, timed_poll);
    harness_open(&harness, NULL);
    harness_settle(&harness);
    g_signal_connect_swapped(gtk_widget_get_frame_clock(harness.window), "after-paint",
                             G_CALLBACK(on_painted), harness.live);
    if (argc > 1 && g_file_test(argv[1], G_FILE_TEST_IS_REGULAR))
        photo = argv[1];
    const char *const *wanted = (const char *const *)argv + (photo ? 2 : 1);
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++)
        if (!*wanted || g_strv_contains(wanted, PARTS[i].name))
            PARTS[i].measure(&harness);
    g_signal_handlers_disconnect_by_data(gtk_widget_get_frame_clock(harness.window), harness.live);
    g_clear_pointer(&seen.drawn, iterate_unref);
    harness_close(&harness);
    harness_finish();
    return EXIT_SUCCESS;
}
