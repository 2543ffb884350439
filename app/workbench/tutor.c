#include "app/workbench/tutor.h"

#include "app/workbench/figures.h"

#include <math.h>

typedef enum {
    PHASE_LOADING,
    PHASE_RIVAL,
    PHASE_MAIN,
    PHASE_READY
} Phase;

struct _Tutor {
    GObject parent;
    Workbench *workbench;
    Document *document;
    Lesson *lesson;
    int position;
    Phase phase;
    Run *rival, *own;
    GHashTable *notes; /* the step's own figures: a double for each name */
    bool watches_spectra, is_try_due;
};

G_DEFINE_FINAL_TYPE(Tutor, tutor, G_TYPE_OBJECT)

static void watch_spectra(Tutor *self, const LessonStep *step)
{
    bool watches = false;
    for (guint i = 0; step && i < step->figures->len; i++)
        watches |= figure_needs_spectra(step->figures->pdata[i]);
    if (watches != self->watches_spectra)
        analyst_watch(self->workbench->analyst, watches ? 1 : -1);
    self->watches_spectra = watches;
}

static void forget_step(Tutor *self)
{
    g_clear_pointer(&self->rival, run_unref);
    g_clear_pointer(&self->own, run_unref);
    g_hash_table_remove_all(self->notes);
    watch_spectra(self, NULL);
    self->is_try_due = false;
}

static bool shows_own_run(const Tutor *self)
{
    const Bench *bench = self->workbench->bench;
    return self->own && bench->shown == self->own && bench->state == BENCH_IDLE;
}

static void take_notes(Tutor *self)
{
    const GPtrArray *names = tutor_step(self)->figures;
    for (guint i = 0; i < names->len; i++) {
        double value = NAN;
        if (!g_hash_table_contains(self->notes, names->pdata[i]) &&
            figure_read(self->workbench, self->rival, names->pdata[i], &value) && !isnan(value))
            g_hash_table_insert(self->notes, names->pdata[i], g_memdup2(&value, sizeof value));
    }
}

/* Sweeps and races start from the settings on the bench, so that they follow a change. */
static void start_studies(Tutor *self)
{
    const LessonStep *step = tutor_step(self);
    Workbench *workbench = self->workbench;
    const Job job = bench_job(workbench->bench);
    g_autoptr(GError) error = NULL;
    Sweep sweep = step->sweep;
    sweep.base = job.settings;
    if (sweep.axis_count > 0 && !survey_start(workbench->survey, &sweep, &job, true, &error))
        changes_fail(workbench->changes, error);
    if (!step->race)
        return;
    race_clear(workbench->race);
    for (char **name = step->race; *name; name++)
        race_enter(workbench->race, race_preset_find(*name)->title, &job.settings,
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
static void pick_compared(Tutor *self)
{
    RunList *runs = self->workbench->runs;
    name_by_difference(runs, self->rival, self->own);
    name_by_difference(runs, self->own, self->rival);
    for (guint i = 0; i < run_list_length(runs); i++) {
        Run *run = run_list_at(runs, i);
        const bool is_wanted =
            run == self->rival || run == self->own || run == self->workbench->bench->shown;
        if (is_wanted != run_list_is_picked(runs, run))
            run_list_pick(runs, run, is_wanted);
    }
}

/* A solve has ended. */
static void advance(Tutor *self)
{
    Bench *bench = self->workbench->bench;
    if (self->phase == PHASE_RIVAL) {
        self->rival = run_ref(bench->shown);
        self->phase = PHASE_MAIN;
        bench_solve(bench, &tutor_step(self)->settings);
    } else if (self->phase == PHASE_MAIN) {
        self->own = self->own ? self->own : run_ref(bench->shown);
        self->phase = PHASE_READY;
        start_studies(self);
    }
    if (self->rival && self->own)
        pick_compared(self);
}

static void on_changed(Tutor *self, guint flags)
{
    const Bench *bench = self->workbench->bench;
    if (!self->lesson || self->phase == PHASE_LOADING)
        return;
    if (flags & CHANGED_SOURCE) {
        tutor_play(self, NULL);
        return;
    }
    if (flags & CHANGED_STATE && bench->state == BENCH_IDLE && bench->shown && !bench->failure)
        advance(self);
    else if (flags & CHANGED_DOCUMENT && document_is_modified(self->document))
        document_mark_clean(self->document);
    if (shows_own_run(self))
        take_notes(self);
    if (self->is_try_due)
        tutor_try(self);
}

/* Whether the run shown is the one that the step would solve. */
static bool is_in_place(const Tutor *self, const LessonStep *step)
{
    const Bench *bench = self->workbench->bench;
    bool is_same = shows_own_run(self) && self->own->status == PDNCG_CONVERGED && !bench->mask &&
                   !step->has_rival && g_str_equal(step->example, tutor_step(self)->example);
    for (SettingGroup group = SETTING_SAMPLING; is_same && group <= SETTING_METHOD; group++)
        is_same = settings_equal_in(&self->own->asked, &step->settings, group);
    return is_same;
}

void tutor_go(Tutor *self, int position)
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
    survey_cancel(self->workbench->survey);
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

void tutor_play(Tutor *self, Lesson *lesson)
{
    forget_step(self);
    g_clear_pointer(&self->lesson, lesson_free);
    self->lesson = lesson;
    if (lesson)
        tutor_go(self, 0);
    else
        changes_emit(self->workbench->changes, CHANGED_STEP);
}

/* The change is solved from zero, so that its steps compare with the step's own. */
void tutor_try(Tutor *self)
{
    const LessonStep *step = tutor_step(self);
    const bool has_change = step && step->change;
    self->is_try_due =
        has_change && (!self->own || (shows_own_run(self) && tutor_is_working(self)));
    if (!has_change || self->is_try_due)
        return;
    Settings settings = step->settings;
    settings_apply(&settings, step->change, NULL);
    survey_cancel(self->workbench->survey);
    race_clear(self->workbench->race);
    painter_reset(self->workbench->painter);
    self->phase = PHASE_MAIN;
    bench_solve(self->workbench->bench, &settings);
}

const Lesson *tutor_lesson(const Tutor *self)
{
    return self->lesson;
}

const LessonStep *tutor_step(const Tutor *self)
{
    return self->lesson ? &g_array_index(self->lesson->steps, LessonStep, self->position) : NULL;
}

int tutor_position(const Tutor *self)
{
    return self->position;
}

bool tutor_is_working(const Tutor *self)
{
    const LessonStep *step = tutor_step(self);
    const Workbench *workbench = self->workbench;
    bool lacks_spectra = false;
    for (guint i = 0; self->watches_spectra && i < step->figures->len; i++) {
        const char *name = step->figures->pdata[i];
        double value = 0;
        lacks_spectra |= figure_needs_spectra(name) && figure_read(workbench, NULL, name, &value) &&
                         isnan(value);
    }
    return step && (workbench_is_busy(workbench) ||
                    (lacks_spectra && analyst_is_working(workbench->analyst)));
}

static bool read_own(void *data, const char *name, double *value)
{
    const Tutor *self = data;
    const size_t skipped = g_str_has_prefix(name, FIGURE_BEFORE) ? strlen(FIGURE_BEFORE) : 0;
    const double *note = g_hash_table_lookup(self->notes, name + skipped);
    *value = note ? *note : NAN;
    return true;
}

static bool read_live(void *data, const char *name, double *value)
{
    const Tutor *self = data;
    if (g_str_has_prefix(name, FIGURE_BEFORE))
        return read_own(data, name, value);
    return figure_read(self->workbench, self->rival, name, value);
}

FigureReader tutor_own_figures(Tutor *self)
{
    return (FigureReader){read_own, self};
}

FigureReader tutor_live_figures(Tutor *self)
{
    return (FigureReader){read_live, self};
}

/* Whether the run shown has every choice that the change makes, and another value, if not the same,
 * for every number. A step that names no change accepts any. */
static bool has_followed(const Tutor *self, const LessonStep *step)
{
    const Run *shown = self->workbench->bench->shown;
    Settings invited = step->settings;
    settings_apply(&invited, step->change ? step->change : "", NULL);
    bool has = shown && shown != self->own && shown != self->rival;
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

bool tutor_has_outcome(Tutor *self)
{
    const LessonStep *step = tutor_step(self);
    return step && step->outcome && self->phase == PHASE_READY &&
           self->workbench->bench->state == BENCH_IDLE && has_followed(self, step) &&
           prose_judge(step->outcome_claim, tutor_live_figures(self), NULL) == VERDICT_TRUE;
}

static void tutor_finalize(GObject *object)
{
    Tutor *self = APP_TUTOR(object);
    forget_step(self);
    g_clear_pointer(&self->lesson, lesson_free);
    g_hash_table_unref(self->notes);
    g_object_unref(self->document);
    g_object_unref(self->workbench);
    G_OBJECT_CLASS(tutor_parent_class)->finalize(object);
}

static void tutor_class_init(TutorClass *class)
{
    G_OBJECT_CLASS(class)->finalize = tutor_finalize;
}

static void tutor_init(Tutor *self)
{
    self->notes = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
}

Tutor *tutor_new(Workbench *workbench, Document *document)
{
    Tutor *self = g_object_new(APP_TYPE_TUTOR, NULL);
    self->workbench = g_object_ref(workbench);
    self->document = g_object_ref(document);
    workbench_listen(workbench, G_CALLBACK(on_changed), self);
    return self;
}
