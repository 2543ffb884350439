#include "app/document/live-solve.h"

#include "app/document/preview.h"
#include "app/simulate/sampling.h"

/* A gesture is over once it has asked for no solve for this long. */
enum {
    GESTURE_REST_MS = 400
};

typedef struct {
    LiveSolve public;
    Changes *changes;
    RunList *runs;
    SpectrumJob *spectrum_job;
    Worker *worker;
    guint tag;       /* of the newest job */
    guint first_tag; /* updates of earlier jobs are stale */
    guint gesture, gestures, gesture_timer;
    bool follows; /* the solve in progress is what is shown */
} Private;

static Private *private_of(LiveSolve *live)
{
    return (Private *)live;
}

static void announce(LiveSolve *live, guint flags)
{
    spectrum_job_set_run(private_of(live)->spectrum_job, live->shown.run,
                         live->state == LIVE_SOLVING && live->pace == 0);
    changes_emit(private_of(live)->changes, flags);
}

static guint follow_search(LiveSolve *live, const JobUpdate *update)
{
    const Run *run = update->run;
    live->choosing = update->choosing;
    if (run->asked.c != 0 || live->setup.settings.c != 0)
        return 0;
    g_clear_pointer(&live->trials, g_array_unref);
    live->trials = run->trials ? g_array_copy(run->trials) : NULL;
    if (update->choosing || !(run->used.c > 0))
        return 0;
    setup_keep_chosen_c(&live->setup, run->used.c);
    return CHANGED_SETTINGS;
}

static void on_update(const JobUpdate *update, void *data)
{
    Private *self = data;
    LiveSolve *live = data;
    const bool is_newest = update->tag == self->tag;
    if (update->tag < self->first_tag || (update->error && !is_newest))
        return;
    guint flags = 0;
    if (is_newest && update->finished) {
        live->state = LIVE_IDLE;
        live->choosing = false;
        flags |= CHANGED_STATE;
    }
    if (update->error) {
        live->failure = g_strdup(update->error->message);
        announce(live, flags | CHANGED_RUN | CHANGED_PROBLEM);
        changes_fail(self->changes, update->error);
        return;
    }
    if (is_newest) {
        flags |= follow_search(live, update);
        setup_note_problem(&live->setup, update->run->problem);
    }
    const bool is_in_tiles = update->run->tiles && !update->finished;
    if (is_newest && (is_in_tiles || live->tiles)) {
        live->tiles = is_in_tiles ? update->run->tiles : 0;
        live->tiles_done = update->run->history->len;
        flags |= CHANGED_STATE;
    }
    if (self->follows && !is_in_tiles)
        flags |= selection_set_run(&live->shown, update->run);
    if (is_newest && update->finished && update->run->history->len > 0)
        run_list_add(self->runs, update->run, self->gesture);
    else
        run_list_make_room(self->runs, update->run);
    announce(live, flags);
}

LiveSolve *live_solve_new(Changes *changes, RunList *runs, SpectrumJob *spectrum_job)
{
    Private *self = g_new(Private, 1);
    *self = (Private){{.setup.settings = settings_defaults()}, changes, runs, spectrum_job};
    self->worker = worker_new(on_update, self);
    return &self->public;
}

static void clear(LiveSolve *live)
{
    selection_set_run(&live->shown, NULL);

    g_clear_pointer(&live->trials, g_array_unref);
    g_clear_pointer(&live->failure, g_free);
}

void live_solve_free(LiveSolve *live)
{
    worker_free(private_of(live)->worker);
    g_clear_handle_id(&private_of(live)->gesture_timer, g_source_remove);
    clear(live);
    setup_clear(&live->setup);
    g_free(live);
}

static void abandon_solve(LiveSolve *live)
{
    Private *self = private_of(live);
    worker_stop(self->worker);
    self->first_tag = ++self->tag;
    live->tiles = 0;
    live->state = LIVE_IDLE;
    live->choosing = false;
}

static void note_region(LiveSolve *live)
{
    if (live->preview.width && live->setup.settings.region.width)
        live->preview = live->setup.settings.region;
}

void live_solve_load(LiveSolve *live, Source *source, const Settings *settings, Problem *painted)
{
    abandon_solve(live);
    setup_load(&live->setup, source, settings, painted);
    live->preview = preview_around(source->content, 0.5, 0.5);
    note_region(live);
    clear(live);
    run_list_clear(private_of(live)->runs);
    announce(live, CHANGED_SOURCE | CHANGED_SETTINGS | CHANGED_STATE | CHANGED_PROBLEM |
                       CHANGED_RUN | CHANGED_MASK);
}

guint live_solve_new_gesture(LiveSolve *live)
{
    return ++private_of(live)->gestures;
}

Job live_solve_job(const LiveSolve *live)
{
    return (Job){
        .source = live->setup.source, .mask = live->setup.mask, .settings = live->setup.settings};
}

static void on_gesture_over(void *data)
{
    Private *self = data;
    self->gesture_timer = 0;
    self->public.is_dragged = false;
    changes_emit(self->changes, CHANGED_STATE);
}

/* While paused, the new solve takes one step, so that the change shows. */
static void submit(LiveSolve *live, bool warm, guint gesture, guint flags)
{
    Private *self = private_of(live);
    if (!live->setup.source)
        return;
    Job job = live_solve_job(live);
    job.tag = ++self->tag;
    job.warm = warm;
    job.keeps_iterates = true;
    job.is_one_of_many = live->is_dragged = gesture != 0;
    self->gesture = gesture;
    live->tiles = 0;
    note_region(live);
    g_clear_handle_id(&self->gesture_timer, g_source_remove);
    if (gesture != 0)
        self->gesture_timer = g_timeout_add_once(GESTURE_REST_MS, on_gesture_over, self);
    self->follows = true;
    if (live->state == LIVE_IDLE) {
        live->state = LIVE_SOLVING;
        worker_allow(self->worker, WORKER_UNLIMITED);
    }
    worker_submit(self->worker, &job);
    if (live->state == LIVE_PAUSED)
        worker_allow(self->worker, 1);
    g_clear_pointer(&live->failure, g_free);
    announce(live, flags | CHANGED_STATE);
}

static guint adopt(LiveSolve *live, const Settings *settings)
{
    return CHANGED_SETTINGS | (setup_set_settings(&live->setup, settings) ? CHANGED_MASK : 0);
}

/* A last stage that is the problem itself goes on being so. */
static void move_last_stage(Settings *edited, const Settings *old)
{
    if (edited->stages.count == 0)
        return;
    PdncgStage *last = &edited->stages.stages[edited->stages.count - 1];
    if (last->c == old->c && edited->c > 0)
        last->c = edited->c;
    if (last->mu == old->mu && edited->mu > 0)
        last->mu = edited->mu;
}

/* Another operator has other units, and a residual is kept to whatever else moves. A c that was
 * chosen suits only the model that it was chosen for, but it stays while κ is dragged. */
static bool outdates_c(const Setup *setup, const Settings *edited)
{
    const Settings *old = &setup->settings;
    const Model now = model_of(edited->model), then = model_of(old->model);
    bool same_model = now.count == then.count && edited->fits_offset == old->fits_offset &&
                      g_str_equal(edited->blur, old->blur) && edited->blur_size == old->blur_size &&
                      edited->blur_angle == old->blur_angle;
    for (size_t i = 0; same_model && i < now.count; i++)
        same_model = g_str_equal(now.penalties[i].name, then.penalties[i].name);
    return !g_str_equal(edited->operator_name, old->operator_name) || edited->residual > 0 ||
           (setup->c_is_chosen && !same_model);
}

void live_solve_edit(LiveSolve *live, const Settings *settings, guint gesture)
{
    const Settings *old = &live->setup.settings;
    Settings edited = *settings;
    if (edited.c == old->c && outdates_c(&live->setup, &edited))
        edited.c = 0;
    if (!pattern_suits(edited.pattern, edited.operator_name))
        edited.pattern = "auto";
    if (g_str_equal(edited.continuation, "custom") && edited.stages.count == 0 && live->shown.run)
        edited.stages = live->shown.run->used.stages;
    if (!g_str_equal(edited.continuation, "custom"))
        edited.stages.count = 0;
    if (!edited.region.width && !old->region.width)
        edited.region = live->preview;
    Settings tighter = *old;
    tighter.tol = edited.tol;
    const bool warm = region_equal(edited.region, old->region) && edited.rho == old->rho &&
                      settings_equal_in(&edited, &tighter, SETTING_METHOD);
    move_last_stage(&edited, old);
    submit(live, warm, gesture, adopt(live, &edited));
}

void live_solve_from_zero(LiveSolve *live, const Settings *settings)
{
    live->state = LIVE_IDLE;
    submit(live, false, 0, adopt(live, settings));
}

void live_solve_set_mask(LiveSolve *live, GBytes *mask, guint gesture)
{
    setup_set_mask(&live->setup, mask);
    submit(live, true, gesture, CHANGED_MASK);
}

void live_solve_set_source(LiveSolve *live, Source *source, guint gesture)
{
    setup_set_source(&live->setup, source);
    submit(live, true, gesture, CHANGED_SLICE);
}

static Source *source_of(const LiveSolve *live, const Run *run)
{
    return run->source ? run->source : live->setup.source;
}

static void set_state(LiveSolve *live, LiveState state)
{
    live->state = state;
    private_of(live)->follows = true;
    announce(live, CHANGED_STATE);
}

void live_solve_run(LiveSolve *live)
{
    if (live->state != LIVE_PAUSED) {
        live_solve_from_zero(live, &live->setup.settings);
        return;
    }
    worker_allow(private_of(live)->worker, WORKER_UNLIMITED);
    set_state(live, LIVE_SOLVING);
}

void live_solve_pause(LiveSolve *live)
{
    if (live->state != LIVE_SOLVING)
        return;
    worker_allow(private_of(live)->worker, 0);
    set_state(live, LIVE_PAUSED);
}

void live_solve_step(LiveSolve *live)
{
    if (live->state == LIVE_IDLE && live->setup.source) {
        live->state = LIVE_PAUSED;
        worker_allow(private_of(live)->worker, 0);
        submit(live, false, 0, 0);
    } else if (live->state != LIVE_IDLE) {
        worker_allow_one_more(private_of(live)->worker);
        set_state(live, LIVE_PAUSED);
    }
}

void live_solve_stop(LiveSolve *live)
{
    worker_stop(private_of(live)->worker);
}

void live_solve_set_pace(LiveSolve *live, double seconds)
{
    live->pace = seconds;
    worker_set_pace(private_of(live)->worker, seconds);
    announce(live, CHANGED_STATE);
}

void live_solve_show(LiveSolve *live, Run *run)
{
    private_of(live)->follows = false;
    announce(live, selection_set_run(&live->shown, run));
}

void live_solve_restore(LiveSolve *live, Run *run)
{
    abandon_solve(live);
    const Settings settings = run_exact_settings(run);
    g_clear_pointer(&live->failure, g_free);
    setup_load(&live->setup, source_of(live, run), &settings,
               run->is_painted ? run->problem : NULL);
    announce(live, selection_set_run(&live->shown, run) | CHANGED_SETTINGS | CHANGED_STATE |
                       CHANGED_MASK | CHANGED_SLICE);
}

void live_solve_seek(LiveSolve *live, guint frame)
{
    selection_seek(&live->shown, frame);
    live->is_dragged = false;
    changes_emit(private_of(live)->changes, CHANGED_RUN);
}

char *live_solve_command(const LiveSolve *live, bool *needs_set)
{
    static const char *const SET[] = {"measurements.npz", NULL};
    Settings settings = run_exact_settings(live->shown.run);
    const Settings defaults = settings_defaults();
    const Source *source = source_of(live, live->shown.run);
    /* Of measurements, the command refuses a sampling flag that has no effect. */
    for (size_t i = 0; source->measured && setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        g_autofree char *usual = settings_get_text(&defaults, setting);
        if (setting->group == SETTING_SAMPLING && !sampling_applies(source, &settings, setting))
            settings_set_text(&settings, setting->name, usual, NULL);
    }
    *needs_set = !source->arguments || live->shown.run->is_painted;
    return settings_command(&settings, *needs_set ? SET : (const char *const *)source->arguments,
                            !*needs_set, "result.npy");
}
