#include "app/workbench/bench.h"

#include "app/problem/mask.h"
#include "app/workbench/timeline.h"

/* A gesture is over once it has asked for no solve for this long. */
enum {
    GESTURE_REST_MS = 400
};

typedef struct {
    Bench public;
    Changes *changes;
    RunList *runs;
    Analyst *analyst;
    Worker *worker;
    guint tag;       /* of the newest job */
    guint first_tag; /* bulletins of earlier jobs are stale */
    guint gesture, gestures, gesture_timer;
    bool follows; /* the solve in progress is what is shown */
} Private;

static Private *private_of(Bench *bench)
{
    return (Private *)bench;
}

static void place_cursor(Bench *bench, guint frame)
{
    const guint length = bench->shown ? timeline_length(bench->shown) : 0;
    bench->frame = MIN(frame, MAX(length, 1) - 1);
    g_clear_pointer(&bench->iterate, iterate_unref);
    bench->iterate = bench->shown ? timeline_frame(bench->shown, bench->frame) : NULL;
}

static guint set_shown(Bench *bench, Run *run)
{
    g_autoptr(Run) former = bench->shown;
    bench->shown = run ? run_ref(run) : NULL;
    place_cursor(bench, G_MAXUINT);
    return CHANGED_RUN | (former && run && former->problem == run->problem ? 0 : CHANGED_PROBLEM);
}

static void announce(Bench *bench, guint flags)
{
    analyst_set_run(private_of(bench)->analyst, bench->shown,
                    bench->state == BENCH_SOLVING && bench->pace == 0);
    changes_emit(private_of(bench)->changes, flags);
}

/* Once found, c stays, so that other sliders do not search again. */
static guint follow_search(Bench *bench, const Bulletin *bulletin)
{
    const Run *run = bulletin->run;
    bench->choosing = bulletin->choosing;
    if (run->asked.c != 0 || bench->settings.c != 0)
        return 0;
    g_clear_pointer(&bench->trials, g_array_unref);
    bench->trials = run->trials ? g_array_copy(run->trials) : NULL;
    if (bulletin->choosing || !(run->used.c > 0))
        return 0;
    bench->settings.c = run->used.c;
    bench->c_is_chosen = true;
    return CHANGED_SETTINGS;
}

static void read_bulletin(const Bulletin *bulletin, void *data)
{
    Private *self = data;
    Bench *bench = data;
    const bool is_newest = bulletin->tag == self->tag;
    if (bulletin->tag < self->first_tag || (bulletin->error && !is_newest))
        return;
    guint flags = 0;
    if (is_newest && bulletin->finished) {
        bench->state = BENCH_IDLE;
        bench->choosing = false;
        flags |= CHANGED_STATE;
    }
    if (bulletin->error) {
        bench->failure = g_strdup(bulletin->error->message);
        announce(bench, flags | CHANGED_RUN | CHANGED_PROBLEM);
        changes_fail(self->changes, bulletin->error);
        return;
    }
    if (is_newest)
        flags |= follow_search(bench, bulletin);
    if (is_newest && bench->mask) {
        g_clear_pointer(&bench->painted, problem_unref);
        bench->painted = problem_ref(bulletin->run->problem);
    }
    if (self->follows)
        flags |= set_shown(bench, bulletin->run);
    if (is_newest && bulletin->finished && bulletin->run->history->len > 0)
        run_list_add(self->runs, bulletin->run, self->gesture);
    announce(bench, flags);
}

Bench *bench_new(Changes *changes, RunList *runs, Analyst *analyst)
{
    Private *self = g_new(Private, 1);
    *self = (Private){{.settings = settings_defaults()}, changes, runs, analyst};
    self->worker = worker_new(read_bulletin, self);
    return &self->public;
}

static void drop_mask(Bench *bench)
{
    g_clear_pointer(&bench->mask, g_bytes_unref);
    g_clear_pointer(&bench->painted, problem_unref);
}

static void clear(Bench *bench)
{
    set_shown(bench, NULL);
    drop_mask(bench);
    g_clear_pointer(&bench->source, source_unref);
    g_clear_pointer(&bench->trials, g_array_unref);
    g_clear_pointer(&bench->failure, g_free);
}

void bench_free(Bench *bench)
{
    worker_free(private_of(bench)->worker);
    g_clear_handle_id(&private_of(bench)->gesture_timer, g_source_remove);
    clear(bench);
    g_free(bench);
}

static void abandon_solve(Bench *bench)
{
    Private *self = private_of(bench);
    worker_stop(self->worker);
    self->first_tag = ++self->tag;
    bench->state = BENCH_IDLE;
    bench->choosing = bench->c_is_chosen = false;
}

static void take_mask_of(Bench *bench, Problem *painted)
{
    uint8_t *mask = painted ? problem_mask(painted) : NULL;
    drop_mask(bench);
    if (mask) {
        bench->mask = g_bytes_new_take(mask, problem_unknowns(painted));
        bench->painted = problem_ref(painted);
    }
}

void bench_load(Bench *bench, Source *source, const Settings *settings, Problem *painted)
{
    source_ref(source);
    abandon_solve(bench);
    clear(bench);
    bench->source = source;
    bench->settings = *settings;
    take_mask_of(bench, painted);
    run_list_clear(private_of(bench)->runs);
    announce(bench, CHANGED_SOURCE | CHANGED_SETTINGS | CHANGED_STATE | CHANGED_PROBLEM |
                        CHANGED_RUN | CHANGED_MASK);
}

guint bench_new_gesture(Bench *bench)
{
    return ++private_of(bench)->gestures;
}

Job bench_job(const Bench *bench)
{
    return (Job){.source = bench->source, .mask = bench->mask, .settings = bench->settings};
}

static void on_gesture_over(void *data)
{
    Private *self = data;
    self->gesture_timer = 0;
    self->public.is_dragged = false;
    changes_emit(self->changes, CHANGED_STATE);
}

/* While paused, the new solve takes one step, so that the change shows. */
static void submit(Bench *bench, bool warm, guint gesture, guint flags)
{
    Private *self = private_of(bench);
    if (!bench->source)
        return;
    Job job = bench_job(bench);
    job.tag = ++self->tag;
    job.warm = warm;
    job.keeps_iterates = true;
    job.is_one_of_many = bench->is_dragged = gesture != 0;
    self->gesture = gesture;
    g_clear_handle_id(&self->gesture_timer, g_source_remove);
    if (gesture != 0)
        self->gesture_timer = g_timeout_add_once(GESTURE_REST_MS, on_gesture_over, self);
    self->follows = true;
    if (bench->state == BENCH_IDLE) {
        bench->state = BENCH_SOLVING;
        worker_allow(self->worker, WORKER_UNLIMITED);
    }
    worker_submit(self->worker, &job);
    if (bench->state == BENCH_PAUSED)
        worker_allow(self->worker, 1);
    g_clear_pointer(&bench->failure, g_free);
    announce(bench, flags | CHANGED_STATE);
}

/* Noise changes the readings, and every other sampling setting which readings there are. */
static guint adopt(Bench *bench, const Settings *settings)
{
    Settings quiet = *settings;
    quiet.noise_psnr = bench->settings.noise_psnr;
    const bool same_readings = settings_equal_in(&quiet, &bench->settings, SETTING_SAMPLING);
    bench->c_is_chosen &= settings->c == bench->settings.c;
    bench->settings = *settings;
    if (same_readings)
        return CHANGED_SETTINGS;
    drop_mask(bench);
    return CHANGED_SETTINGS | CHANGED_MASK;
}

/* A last stage that is the problem itself goes on being so. */
static void move_last_stage(Settings *new, const Settings *old)
{
    if (new->stages.count == 0)
        return;
    PdncgStage *last = &new->stages.stages[new->stages.count - 1];
    if (last->c == old->c && new->c > 0)
        last->c = new->c;
    if (last->mu == old->mu && new->mu > 0)
        last->mu = new->mu;
}

void bench_edit(Bench *bench, const Settings *settings, guint gesture)
{
    const Settings *old = &bench->settings;
    Settings new = *settings;
    /* Another operator has other units, and another model wants a c of its own. */
    if (new.c == old->c && (!g_str_equal(new.operator_name, old->operator_name) ||
                            (bench->c_is_chosen && !g_str_equal(new.model, old->model))))
        new.c = 0;
    if (!pattern_suits(new.pattern, new.operator_name))
        new.pattern = "auto";
    if (g_str_equal(new.continuation, "custom") && new.stages.count == 0 && bench->shown)
        new.stages = bench->shown->used.stages;
    if (!g_str_equal(new.continuation, "custom"))
        new.stages.count = 0;
    Settings tighter = *old;
    tighter.tol = new.tol;
    const bool warm = new.rho == old->rho &&settings_equal_in(&new, &tighter, SETTING_METHOD);
    move_last_stage(&new, old);
    submit(bench, warm, gesture, adopt(bench, &new));
}

void bench_solve(Bench *bench, const Settings *settings)
{
    bench->state = BENCH_IDLE;
    submit(bench, false, 0, adopt(bench, settings));
}

void bench_set_mask(Bench *bench, GBytes *mask, guint gesture)
{
    drop_mask(bench);
    bench->mask = mask ? g_bytes_ref(mask) : NULL;
    submit(bench, true, gesture, CHANGED_MASK);
}

static void set_state(Bench *bench, BenchState state)
{
    bench->state = state;
    private_of(bench)->follows = true;
    announce(bench, CHANGED_STATE);
}

void bench_run(Bench *bench)
{
    if (bench->state != BENCH_PAUSED) {
        bench_solve(bench, &bench->settings);
        return;
    }
    worker_allow(private_of(bench)->worker, WORKER_UNLIMITED);
    set_state(bench, BENCH_SOLVING);
}

void bench_pause(Bench *bench)
{
    if (bench->state != BENCH_SOLVING)
        return;
    worker_allow(private_of(bench)->worker, 0);
    set_state(bench, BENCH_PAUSED);
}

void bench_step(Bench *bench)
{
    if (bench->state == BENCH_IDLE && bench->source) {
        bench->state = BENCH_PAUSED;
        worker_allow(private_of(bench)->worker, 0);
        submit(bench, false, 0, 0);
    } else if (bench->state != BENCH_IDLE) {
        worker_allow_one_more(private_of(bench)->worker);
        set_state(bench, BENCH_PAUSED);
    }
}

void bench_stop(Bench *bench)
{
    worker_stop(private_of(bench)->worker);
}

void bench_set_pace(Bench *bench, double seconds)
{
    bench->pace = seconds;
    worker_set_pace(private_of(bench)->worker, seconds);
    announce(bench, CHANGED_STATE);
}

void bench_show(Bench *bench, Run *run)
{
    private_of(bench)->follows = false;
    announce(bench, set_shown(bench, run));
}

/* Whether the source and the run's own settings give its problem, with no painting. */
static bool is_as_sampled(const Bench *bench, const Run *run)
{
    g_autoptr(Problem) sampled = source_problem(bench->source, &run->asked, NULL);
    if (!sampled || sampled == run->problem)
        return sampled != NULL;
    g_autofree char *expected = problem_checksum(sampled);
    g_autofree char *actual = problem_checksum(run->problem);
    return g_str_equal(expected, actual);
}

void bench_restore(Bench *bench, Run *run)
{
    abandon_solve(bench);
    bench->settings = run_exact_settings(run);
    g_clear_pointer(&bench->failure, g_free);
    take_mask_of(bench, is_as_sampled(bench, run) ? NULL : run->problem);
    announce(bench, set_shown(bench, run) | CHANGED_SETTINGS | CHANGED_STATE | CHANGED_MASK);
}

void bench_seek(Bench *bench, guint frame)
{
    place_cursor(bench, frame);
    bench->is_dragged = false;
    changes_emit(private_of(bench)->changes, CHANGED_RUN);
}

char *bench_command(const Bench *bench, bool *needs_set)
{
    static const char *const SET[] = {"measurements.npz", NULL};
    const Settings settings = run_exact_settings(bench->shown);
    *needs_set = !bench->source->arguments || !is_as_sampled(bench, bench->shown);
    return settings_command(&settings,
                            *needs_set ? SET : (const char *const *)bench->source->arguments,
                            !*needs_set && !bench->source->measured, "result.npy");
}
