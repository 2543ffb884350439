#include "app/lessons/lesson-player.h"

#include "app/lessons/quantities.h"

#include <math.h>

typedef enum {
    PHASE_LOADING,
    PHASE_RIVAL,
    PHASE_MAIN,
    PHASE_READY
} Phase;

struct _LessonPlayer {
    GObject parent;
    Workbench *workbench;
    Document *document;
    Lesson *lesson;
    int position;
    Phase phase;
    Run *rival, *own;
    GHashTable *notes; /* the step's own quantities: a double for each name */
    bool watches_spectra, is_try_due;
};

G_DEFINE_FINAL_TYPE(LessonPlayer, lesson_player, G_TYPE_OBJECT)

static void watch_spectra(LessonPlayer *self, const LessonStep *step)
{
    bool watches = false;
    for (guint i = 0; step && i < step->quantities->len; i++)
        watches |= quantity_needs_spectra(step->quantities->pdata[i]);
    if (watches != self->watches_spectra)
        spectrum_job_watch(self->workbench->spectrum_job, watches ? 1 : -1);
    self->watches_spectra = watches;
}

static void forget_step(LessonPlayer *self)
{
    g_clear_pointer(&self->rival, run_unref);
    g_clear_pointer(&self->own, run_unref);
    g_hash_table_remove_all(self->notes);
    watch_spectra(self, NULL);
    self->is_try_due = false;
}

static bool shows_own_run(const LessonPlayer *self)
{
    const LiveSolve *live = self->workbench->live;
    return self->own && live_solve_shown(live) == self->own && live_solve_state(live) == LIVE_IDLE;
}

static void take_notes(LessonPlayer *self)
{
    const GPtrArray *names = lesson_player_step(self)->quantities;
    for (guint i = 0; i < names->len; i++) {
        double value = NAN;
        if (!g_hash_table_contains(self->notes, names->pdata[i]) &&
            quantity_read(self->workbench, self->rival, names->pdata[i], &value) && !isnan(value))
            g_hash_table_insert(self->notes, names->pdata[i], g_memdup2(&value, sizeof value));
    }
}

/* Sweeps and races start from the settings in the window, so that they follow a change. */
static void start_studies(LessonPlayer *self)
{
    const LessonStep *step = lesson_player_step(self);
    Workbench *workbench = self->workbench;
    const Job job = live_solve_job(workbench->live);
    g_autoptr(GError) error = NULL;
    Sweep sweep = step->sweep;
    sweep.base = job.settings;
    if (sweep.axis_count > 0 && !sweep_job_start(workbench->sweep_job, &sweep, &job, true, &error))
        changes_fail(workbench->changes, error);
    if (!step->race)
        return;
    race_clear(workbench->race);
    for (char **name = step->race; *name; name++)
        race_enter(workbench->race, _(race_preset_find(*name)->title), &job.settings,
                   race_preset_find(*name));
    workbench_start_race(workbench);
}

static void name_by_difference(RunList *runs, Run *run, const Run *other)
{
    g_autofree char *name = settings_describe_change(&run->asked, &other->asked);
    if (!run->name)
        run_list_rename(runs, run, name);
}

/* The text calls the rival A and the step's own run B, so a later run must come third. */
static void pick_compared(LessonPlayer *self)
{
    RunList *runs = self->workbench->runs;
    name_by_difference(runs, self->rival, self->own);
    name_by_difference(runs, self->own, self->rival);
    for (guint i = 0; i < run_list_length(runs); i++) {
        Run *run = run_list_at(runs, i);
        const bool is_wanted = run == self->rival || run == self->own ||
                               run == live_solve_shown(self->workbench->live);
        if (is_wanted != run_list_is_picked(runs, run))
            run_list_pick(runs, run, is_wanted);
    }
}

/* A solve has ended. */
static void advance(LessonPlayer *self)
{
    LiveSolve *live = self->workbench->live;
    if (self->phase == PHASE_RIVAL) {
        self->rival = run_ref(live_solve_shown(live));
        self->phase = PHASE_MAIN;
        setup_start_over(self->workbench->setup, &lesson_player_step(self)->settings);
    } else if (self->phase == PHASE_MAIN) {
        self->own = self->own ? self->own : run_ref(live_solve_shown(live));
        self->phase = PHASE_READY;
        start_studies(self);
    }
    if (self->rival && self->own)
        pick_compared(self);
}

static void on_changed(LessonPlayer *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    if (!self->lesson || self->phase == PHASE_LOADING)
        return;
    if (flags & CHANGED_SOURCE) {
        lesson_player_play(self, NULL);
        return;
    }
    if (flags & CHANGED_STATE && live_solve_state(live) == LIVE_IDLE && live_solve_shown(live) &&
        !live_solve_progress(live).failure)
        advance(self);
    else if (flags & CHANGED_DOCUMENT && document_is_modified(self->document))
        document_mark_clean(self->document);
    if (shows_own_run(self))
        take_notes(self);
    if (self->is_try_due)
        lesson_player_try(self);
}

/* Whether the run shown is the one that the step would solve. */
static bool is_in_place(const LessonPlayer *self, const LessonStep *step)
{
    return shows_own_run(self) && self->own->status == PDNCG_CONVERGED &&
           !setup_mask(self->workbench->setup) && !step->has_rival &&
           g_str_equal(step->example, lesson_player_step(self)->example) &&
           settings_equal(&self->own->asked, &step->settings);
}

void lesson_player_go(LessonPlayer *self, int position)
{
    if (!self->lesson || position < 0 || position >= (int)self->lesson->steps->len)
        return;
    const LessonStep *step = &g_array_index(self->lesson->steps, LessonStep, position);
    const bool is_solved = is_in_place(self, step);
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source =
        is_solved ? NULL : example_source(example_find(step->example, NULL), &error);
    forget_step(self);
    self->position = position;
    self->phase = PHASE_LOADING;
    sweep_job_cancel(self->workbench->sweep_job);
    race_clear(self->workbench->race);
    watch_spectra(self, step);
    if (source)
        workbench_open_source(self->workbench, source, &step->rival);
    self->phase = step->has_rival ? PHASE_RIVAL : PHASE_MAIN;
    if (is_solved)
        advance(self);
    changes_emit(self->workbench->changes, CHANGED_STEP);
    if (error)
        changes_fail(self->workbench->changes, error);
}

void lesson_player_play(LessonPlayer *self, Lesson *lesson)
{
    forget_step(self);
    g_clear_pointer(&self->lesson, lesson_free);
    self->lesson = lesson;
    if (lesson)
        lesson_player_go(self, 0);
    else
        changes_emit(self->workbench->changes, CHANGED_STEP);
}

/* The change is solved from zero, so that its steps compare with the step's own. */
void lesson_player_try(LessonPlayer *self)
{
    const LessonStep *step = lesson_player_step(self);
    const bool has_change = step && step->change;
    self->is_try_due =
        has_change && (!self->own || (shows_own_run(self) && lesson_player_is_working(self)));
    if (!has_change || self->is_try_due)
        return;
    Settings settings = step->settings;
    settings_apply(&settings, step->change, NULL);
    sweep_job_cancel(self->workbench->sweep_job);
    race_clear(self->workbench->race);
    self->phase = PHASE_MAIN;
    setup_start_over(self->workbench->setup, &settings);
}

const Lesson *lesson_player_lesson(const LessonPlayer *self)
{
    return self->lesson;
}

const LessonStep *lesson_player_step(const LessonPlayer *self)
{
    return self->lesson ? &g_array_index(self->lesson->steps, LessonStep, self->position) : NULL;
}

int lesson_player_position(const LessonPlayer *self)
{
    return self->position;
}

bool lesson_player_is_working(const LessonPlayer *self)
{
    const LessonStep *step = lesson_player_step(self);
    const Workbench *workbench = self->workbench;
    bool lacks_spectra = false;
    for (guint i = 0; self->watches_spectra && i < step->quantities->len; i++) {
        const char *name = step->quantities->pdata[i];
        double value = 0;
        lacks_spectra |= quantity_needs_spectra(name) &&
                         quantity_read(workbench, NULL, name, &value) && isnan(value);
    }
    return step && (workbench_is_busy(workbench) ||
                    (lacks_spectra && spectrum_job_is_working(workbench->spectrum_job)));
}

static bool read_own(void *data, const char *name, double *value)
{
    const LessonPlayer *self = data;
    const size_t skipped = g_str_has_prefix(name, QUANTITY_BEFORE) ? strlen(QUANTITY_BEFORE) : 0;
    const double *note = g_hash_table_lookup(self->notes, name + skipped);
    *value = note ? *note : NAN;
    return true;
}

static bool read_live(void *data, const char *name, double *value)
{
    const LessonPlayer *self = data;
    if (g_str_has_prefix(name, QUANTITY_BEFORE))
        return read_own(data, name, value);
    return quantity_read(self->workbench, self->rival, name, value);
}

QuantityReader lesson_player_own_quantities(LessonPlayer *self)
{
    return (QuantityReader){read_own, self};
}

QuantityReader lesson_player_live_quantities(LessonPlayer *self)
{
    return (QuantityReader){read_live, self};
}

/* Whether the run shown has every choice that the change makes, and another value, if not the same,
 * for every number. A step that names no change accepts any. */
static bool has_followed(const LessonPlayer *self, const LessonStep *step)
{
    const Run *shown = live_solve_shown(self->workbench->live);
    Settings invited = step->settings;
    settings_apply(&invited, step->change ? step->change : "", NULL);
    bool has = shown && shown != self->own && (step->change || shown != self->rival);
    const Setting *setting = NULL;
    for (size_t i = 0; has && (setting = setting_at(i)); i++) {
        if (!settings_differ(&invited, &step->settings, setting))
            continue;
        has = setting->type == SETTING_CHOICE
                  ? !settings_differ(&shown->asked, &invited, setting)
                  : settings_differ(&shown->asked, &step->settings, setting);
    }
    return has;
}

bool lesson_player_has_outcome(LessonPlayer *self)
{
    const LessonStep *step = lesson_player_step(self);
    return step && step->outcome && self->phase == PHASE_READY &&
           live_solve_state(self->workbench->live) == LIVE_IDLE && has_followed(self, step) &&
           claim_judge(step->outcome_claim, lesson_player_live_quantities(self), NULL) ==
               VERDICT_TRUE;
}

static void lesson_player_finalize(GObject *object)
{
    LessonPlayer *self = APP_LESSON_PLAYER(object);
    forget_step(self);
    g_clear_pointer(&self->lesson, lesson_free);
    g_hash_table_unref(self->notes);
    g_object_unref(self->document);
    g_object_unref(self->workbench);
    G_OBJECT_CLASS(lesson_player_parent_class)->finalize(object);
}

static void lesson_player_class_init(LessonPlayerClass *class)
{
    G_OBJECT_CLASS(class)->finalize = lesson_player_finalize;
}

static void lesson_player_init(LessonPlayer *self)
{
    self->notes = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
}

LessonPlayer *lesson_player_new(Workbench *workbench, Document *document)
{
    LessonPlayer *self = g_object_new(APP_TYPE_LESSON_PLAYER, NULL);
    self->workbench = g_object_ref(workbench);
    self->document = g_object_ref(document);
    workbench_listen(workbench, G_CALLBACK(on_changed), self);
    return self;
}
