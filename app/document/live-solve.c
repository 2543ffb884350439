#include "app/document/live-solve.h"

#include "app/jobs/task.h"
#include "app/jobs/timeline.h"

/* A gesture is over once it has asked for no solve for this long. */
enum {
    GESTURE_REST_MS = 400
};

struct _LiveSolve {
    GObject parent;
    Changes *changes;
    Setup *setup;
    RunList *runs;
    SpectrumJob *spectrum_job;
    Worker *worker;

    Run *shown;
    guint frame;
    Iterate *iterate;
    long before; /* the number of the run that was shown before */
    bool is_flipped;
    Problem *painted;

    LiveState state;
    double pace;
    SetupState solving; /* of the newest job */
    long parent_run;    /* the number of the run that it was made from */
    guint tag;          /* of the newest job */
    guint first_tag;    /* updates of earlier jobs are stale */
    guint gesture, gesture_timer;
    long gesture_run; /* the number of the run that this gesture has made so far */
    bool is_choosing, is_dragged, is_unseen;
    long tiles, tiles_done;
    GArray *trials;
    char *failure;
};

G_DEFINE_FINAL_TYPE(LiveSolve, live_solve, G_TYPE_OBJECT)

enum {
    PROP_SHOWN = 1,
    PROP_FRAME,
    PROP_PACE,
    PROP_FLIPPED,
    PROP_CAN_PAUSE,
    PROP_CAN_STOP,
    PROP_COUNT
};

static GParamSpec *properties[PROP_COUNT];

static bool is_at_full_speed(const LiveSolve *self)
{
    return self->state == LIVE_SOLVING && self->pace == 0;
}

static void announce(LiveSolve *self, guint flags)
{
    static const guint CAUSES[PROP_COUNT] = {[PROP_SHOWN] = CHANGED_RUN,
                                             [PROP_FRAME] = CHANGED_RUN,
                                             [PROP_CAN_PAUSE] = CHANGED_STATE,
                                             [PROP_CAN_STOP] = CHANGED_STATE};
    spectrum_job_set_runs(self->spectrum_job, self->shown, live_solve_ghost(self),
                          is_at_full_speed(self));
    for (int id = 1; id < PROP_COUNT; id++)
        if (flags & CAUSES[id])
            g_object_notify_by_pspec(G_OBJECT(self), properties[id]);
    changes_emit(self->changes, flags);
}

static void move_to_frame(LiveSolve *self, guint frame)
{
    const guint length = self->shown ? timeline_length(self->shown) : 0;
    self->frame = MIN(frame, MAX(length, 1) - 1);
    g_clear_pointer(&self->iterate, iterate_unref);
    self->iterate = self->shown ? timeline_frame(self->shown, self->frame) : NULL;
}

/* Goes to the last frame of `run`, which may be NULL. Returns the flags of what changed. */
static guint set_shown(LiveSolve *self, Run *run)
{
    Run *former = self->shown;
    const bool same_problem = former && run && former->problem == run->problem;
    self->shown = run ? run_ref(run) : NULL;
    move_to_frame(self, G_MAXUINT);
    if (run)
        setup_note_stages(self->setup, &run->used.stages);
    if (former)
        task_release(former, (GDestroyNotify)run_unref);
    return CHANGED_RUN | (same_problem ? 0 : CHANGED_PROBLEM);
}

static void set_painted(LiveSolve *self, Problem *problem)
{
    Problem *former = self->painted;
    self->painted = problem && setup_mask(self->setup) ? problem_ref(problem) : NULL;
    g_clear_pointer(&former, problem_unref);
}

static void follow_search(LiveSolve *self, const JobUpdate *update)
{
    const Run *run = update->run;
    self->is_choosing = update->choosing;
    if (self->solving.settings.c != 0)
        return;
    g_clear_pointer(&self->trials, g_array_unref);
    self->trials = g_array_copy(run->trials);
    if (update->choosing || !(run->used.c > 0))
        return;
    self->solving.settings.c = run->used.c;
    self->solving.c_is_chosen = true;
    if (!self->is_unseen)
        setup_keep_chosen_c(self->setup, run->used.c);
}

static guint follow_tiles(LiveSolve *self, const JobUpdate *update)
{
    const long tiles = update->finished ? 0 : update->run->tiles;
    const bool has_changed = tiles || self->tiles;
    self->tiles = tiles;
    self->tiles_done = update->run->history->len;
    return has_changed ? CHANGED_STATE : 0;
}

static void list_run(LiveSolve *self, Run *run)
{
    run_list_add(self->runs, run,
                 (RunOrigin){&self->solving, run_list_numbered(self->runs, self->parent_run),
                             run_list_numbered(self->runs, self->gesture_run)});
    self->gesture_run = self->gesture ? run->number : 0;
}

static void on_update(const JobUpdate *update, void *data)
{
    LiveSolve *self = data;
    const bool is_newest = update->tag == self->tag;
    if (update->tag < self->first_tag || (update->error && !is_newest))
        return;
    guint flags = 0;
    if (is_newest && update->finished) {
        self->state = LIVE_IDLE;
        self->is_choosing = false;
        flags |= CHANGED_STATE;
    }
    if (update->error) {
        self->failure = self->is_unseen ? NULL : g_strdup(update->error->message);
        announce(self, flags | CHANGED_RUN | CHANGED_PROBLEM);
        changes_fail(self->changes, update->error);
        return;
    }
    if (is_newest)
        flags |= follow_tiles(self, update);
    if (is_newest && !self->is_unseen)
        set_painted(self, update->run->problem);
    if (!self->is_unseen && (update->finished || !update->run->tiles))
        flags |= set_shown(self, update->run);
    if (is_newest)
        follow_search(self, update);
    if (is_newest && update->finished && update->run->history->len > 0)
        list_run(self, update->run);
    else
        run_list_make_room(self->runs, update->run);
    announce(self, flags);
}

static void abandon_solve(LiveSolve *self)
{
    worker_stop(self->worker);
    self->first_tag = ++self->tag;
    self->tiles = 0;
    self->state = LIVE_IDLE;
    self->is_choosing = self->is_dragged = false;
}

void live_solve_load(LiveSolve *self, Source *source, const Settings *settings, Problem *painted)
{
    g_auto(SetupState) state = setup_state_new(source, settings, painted);
    abandon_solve(self);
    set_shown(self, NULL);
    g_clear_pointer(&self->trials, g_array_unref);
    g_clear_pointer(&self->failure, g_free);
    setup_state_clear(&self->solving);
    self->before = self->gesture_run = 0;
    setup_note_stages(self->setup, &(Schedule){0});
    setup_adopt(self->setup, &state);
    set_painted(self, painted);
    run_list_clear(self->runs);
    announce(self, CHANGED_SOURCE | CHANGED_SLICE | CHANGED_SETTINGS | CHANGED_STATE |
                       CHANGED_PROBLEM | CHANGED_RUN | CHANGED_MASK);
}

Job live_solve_job(const LiveSolve *self)
{
    const SetupState *state = setup_state(self->setup);
    return (Job){.source = state->source, .mask = state->mask, .settings = state->settings};
}

static void on_gesture_over(void *data)
{
    LiveSolve *self = data;
    self->gesture_timer = 0;
    self->is_dragged = false;
    announce(self, CHANGED_STATE);
}

/* The run shown is about to give way to `next`, which is NULL if it is yet to be solved. */
static void leave_shown(LiveSolve *self, const Run *next)
{
    if (self->shown != next && run_list_find(self->runs, self->shown) >= 0)
        self->before = self->shown->number;
    g_clear_pointer(&self->failure, g_free);
}

static void note_gesture(LiveSolve *self, guint gesture)
{
    if (gesture == 0 || gesture != self->gesture) {
        leave_shown(self, NULL);
        self->gesture_run = 0;
        self->parent_run = self->before;
    }
    self->gesture = gesture;
    self->is_dragged = gesture != 0;
    g_clear_handle_id(&self->gesture_timer, g_source_remove);
    if (gesture != 0)
        self->gesture_timer = g_timeout_add_once(GESTURE_REST_MS, on_gesture_over, self);
}

/* While paused, the new solve takes one step, so that the change shows. */
static void submit(LiveSolve *self, bool warm, guint gesture)
{
    Job job = live_solve_job(self);
    if (!job.source)
        return;
    job.tag = ++self->tag;
    job.warm = warm;
    job.keeps_iterates = true;
    job.is_one_of_many = gesture != 0;
    /* An unseen solve's last words are not for this setup. */
    if (self->is_unseen)
        self->first_tag = job.tag;
    note_gesture(self, gesture);
    setup_state_clear(&self->solving);
    self->solving = setup_state_copy(setup_state(self->setup));
    set_painted(self, NULL);
    self->tiles = 0;
    self->is_unseen = false;
    if (self->state == LIVE_IDLE) {
        self->state = LIVE_SOLVING;
        worker_allow(self->worker, WORKER_UNLIMITED);
    }
    worker_submit(self->worker, &job);
    if (self->state == LIVE_PAUSED)
        worker_allow(self->worker, 1);
    g_clear_pointer(&self->failure, g_free);
    announce(self, CHANGED_STATE);
}

/* The setup is that run's already. */
static void show_solved(LiveSolve *self, Run *run)
{
    leave_shown(self, run);
    self->is_unseen = true;
    self->is_dragged = false;
    if (self->state == LIVE_IDLE)
        self->gesture = 0;
    set_painted(self, run ? run->problem : NULL);
    announce(self, set_shown(self, run) | CHANGED_STATE);
}

/* Counts of iterations compare only between solves from zero. */
static bool changes_work(const Settings *before, const Settings *after)
{
    Settings same_goal = *before;
    same_goal.tol = after->tol;
    /* The last stage follows c and μ. */
    if (before->c != after->c || before->mu != after->mu)
        same_goal.stages = after->stages;
    return before->rho != after->rho || !settings_equal_in(&same_goal, after, SETTING_METHOD);
}

/* `run` is the setup's, or NULL. */
static void show_or_solve(LiveSolve *self, Run *run, const Settings *before, guint gesture)
{
    const Settings *after = setup_settings(self->setup);
    if (run) {
        abandon_solve(self);
        show_solved(self, run);
    } else {
        submit(self, !changes_work(before, after) && region_equal(before->region, after->region),
               gesture);
    }
}

static void on_edited(LiveSolve *self, const SetupEdit *edit)
{
    const SetupState *state = setup_state(self->setup);
    const Settings *before = &edit->before->settings;
    if (edit->is_from_zero) {
        self->state = LIVE_IDLE;
        submit(self, false, 0);
        return;
    }
    /* Someone who drags, steps or slows the solve down wants to watch it. */
    const bool is_watched = edit->gesture != 0 || self->pace > 0 || self->state == LIVE_PAUSED;
    show_or_solve(self,
                  is_watched
                      ? NULL
                      : run_list_solved(self->runs, state, changes_work(before, &state->settings)),
                  before, edit->gesture);
}

void live_solve_return_to(LiveSolve *self, const SetupState *state, long number)
{
    const Settings before = *setup_settings(self->setup);
    const bool is_solving_it =
        self->state != LIVE_IDLE && !self->is_unseen && setup_state_equal(&self->solving, state);
    Run *run = run_list_numbered(self->runs, number);
    if (!run || !setup_state_equal(run_list_setup(self->runs, run), state))
        run = run_list_solved(self->runs, state, false);
    setup_adopt(self->setup, state);
    if (run || !is_solving_it)
        show_or_solve(self, run, &before, 0);
}

void live_solve_show(LiveSolve *self, Run *run)
{
    if (self->state == LIVE_PAUSED)
        abandon_solve(self);
    if (run)
        setup_adopt(self->setup, run_list_setup(self->runs, run));
    show_solved(self, run);
}

static void set_state(LiveSolve *self, LiveState state)
{
    self->state = state;
    announce(self, CHANGED_STATE);
}

void live_solve_run(LiveSolve *self)
{
    if (self->state != LIVE_PAUSED) {
        self->state = LIVE_IDLE;
        submit(self, false, 0);
        return;
    }
    worker_allow(self->worker, WORKER_UNLIMITED);
    set_state(self, LIVE_SOLVING);
}

void live_solve_pause(LiveSolve *self)
{
    if (self->state != LIVE_SOLVING)
        return;
    worker_allow(self->worker, 0);
    set_state(self, LIVE_PAUSED);
}

void live_solve_step(LiveSolve *self)
{
    if (self->state != LIVE_IDLE && !self->is_unseen) {
        worker_allow_one_more(self->worker);
        set_state(self, LIVE_PAUSED);
    } else if (setup_source(self->setup)) {
        self->state = LIVE_PAUSED;
        worker_allow(self->worker, 0);
        submit(self, false, 0);
    }
}

void live_solve_stop(LiveSolve *self)
{
    worker_stop(self->worker);
}

void live_solve_seek(LiveSolve *self, guint frame)
{
    move_to_frame(self, frame);
    self->is_dragged = false;
    g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_FRAME]);
    changes_emit(self->changes, CHANGED_RUN);
}

Run *live_solve_ghost(const LiveSolve *self)
{
    const bool is_in_gesture = self->gesture && !self->is_unseen;
    return self->shown ? run_list_ghost(self->runs, self->shown, self->before,
                                        is_in_gesture ? self->gesture_run : 0)
                       : NULL;
}

bool live_solve_is_flipped(const LiveSolve *self)
{
    return self->is_flipped;
}

Setup *live_solve_setup(const LiveSolve *self)
{
    return self->setup;
}

LiveState live_solve_state(const LiveSolve *self)
{
    return self->state;
}

double live_solve_pace(const LiveSolve *self)
{
    return self->pace;
}

bool live_solve_is_hurried(const LiveSolve *self)
{
    return is_at_full_speed(self) || self->is_dragged;
}

Run *live_solve_shown(const LiveSolve *self)
{
    return self->shown;
}

guint live_solve_frame(const LiveSolve *self)
{
    return self->frame;
}

Iterate *live_solve_iterate(const LiveSolve *self)
{
    return self->iterate;
}

Problem *live_solve_painted(const LiveSolve *self)
{
    return self->painted;
}

LiveProgress live_solve_progress(const LiveSolve *self)
{
    return (LiveProgress){
        self->is_choosing, self->is_dragged, self->is_unseen && self->state != LIVE_IDLE,
        self->tiles,       self->tiles_done, self->trials,
        self->failure};
}

static void live_solve_set_property(GObject *object, guint id, const GValue *value,
                                    GParamSpec *property G_GNUC_UNUSED)
{
    LiveSolve *self = APP_LIVE_SOLVE(object);
    if (id == PROP_FRAME) {
        live_solve_seek(self, g_value_get_uint(value));
    } else if (id == PROP_PACE) {
        self->pace = g_value_get_double(value);
        worker_set_pace(self->worker, self->pace);
        announce(self, CHANGED_STATE);
    } else if (self->is_flipped != g_value_get_boolean(value)) {
        self->is_flipped = !self->is_flipped;
        changes_emit(self->changes, CHANGED_RUN);
    }
}

/* Buttons that blinked with every brief solve of a drag would only distract. */
static void live_solve_get_property(GObject *object, guint id, GValue *value,
                                    GParamSpec *property G_GNUC_UNUSED)
{
    const LiveSolve *self = APP_LIVE_SOLVE(object);
    if (id == PROP_SHOWN)
        g_value_set_pointer(value, self->shown);
    else if (id == PROP_FRAME)
        g_value_set_uint(value, self->frame);
    else if (id == PROP_PACE)
        g_value_set_double(value, self->pace);
    else if (id == PROP_FLIPPED)
        g_value_set_boolean(value, self->is_flipped);
    else if (id == PROP_CAN_PAUSE)
        g_value_set_boolean(value, self->state == LIVE_SOLVING || self->is_dragged);
    else
        g_value_set_boolean(value, self->state != LIVE_IDLE || self->is_dragged);
}

static void live_solve_finalize(GObject *object)
{
    LiveSolve *self = APP_LIVE_SOLVE(object);
    worker_free(self->worker);
    g_clear_handle_id(&self->gesture_timer, g_source_remove);
    set_shown(self, NULL);
    set_painted(self, NULL);
    setup_state_clear(&self->solving);
    g_clear_pointer(&self->trials, g_array_unref);
    g_free(self->failure);
    G_OBJECT_CLASS(live_solve_parent_class)->finalize(object);
}

static void live_solve_class_init(LiveSolveClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->finalize = live_solve_finalize;
    object_class->get_property = live_solve_get_property;
    object_class->set_property = live_solve_set_property;
    properties[PROP_SHOWN] = g_param_spec_pointer("shown", NULL, NULL, G_PARAM_READABLE);
    properties[PROP_FRAME] =
        g_param_spec_uint("frame", NULL, NULL, 0, G_MAXUINT, 0, G_PARAM_READWRITE);
    properties[PROP_PACE] = g_param_spec_double("pace", NULL, NULL, 0, 3600, 0, G_PARAM_READWRITE);
    properties[PROP_FLIPPED] =
        g_param_spec_boolean("flipped", NULL, NULL, FALSE, G_PARAM_READWRITE);
    properties[PROP_CAN_PAUSE] =
        g_param_spec_boolean("can-pause", NULL, NULL, FALSE, G_PARAM_READABLE);
    properties[PROP_CAN_STOP] =
        g_param_spec_boolean("can-stop", NULL, NULL, FALSE, G_PARAM_READABLE);
    g_object_class_install_properties(object_class, PROP_COUNT, properties);
}

static void live_solve_init(LiveSolve *self)
{
    self->worker = worker_new(on_update, self);
}

LiveSolve *live_solve_new(Changes *changes, Setup *setup, RunList *runs, SpectrumJob *spectrum_job)
{
    LiveSolve *self = g_object_new(APP_TYPE_LIVE_SOLVE, NULL);
    self->changes = changes;
    self->setup = setup;
    self->runs = runs;
    self->spectrum_job = spectrum_job;
    /* After whoever notes the run that the edit leaves behind. */
    g_signal_connect_object(setup, "edited", G_CALLBACK(on_edited), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    return self;
}
