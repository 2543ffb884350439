#include "app/workbench/tutor.h"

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
    Run *rival, *before;
};

G_DEFINE_FINAL_TYPE(Tutor, tutor, G_TYPE_OBJECT)

static void forget_runs(Tutor *self)
{
    g_clear_pointer(&self->rival, run_unref);
    g_clear_pointer(&self->before, run_unref);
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

static void advance(Tutor *self)
{
    Bench *bench = self->workbench->bench;
    if (self->phase == PHASE_RIVAL) {
        self->rival = run_ref(bench->shown);
        self->phase = PHASE_MAIN;
        bench_solve(bench, &tutor_step(self)->settings);
    } else if (self->phase == PHASE_MAIN) {
        self->before = self->before ? self->before : run_ref(bench->shown);
        self->phase = PHASE_READY;
        start_studies(self);
        changes_emit(self->workbench->changes, CHANGED_LESSON);
    }
}

static void on_changed(Tutor *self, guint flags)
{
    const Bench *bench = self->workbench->bench;
    if (!self->lesson || self->phase == PHASE_LOADING)
        return;
    if (flags & CHANGED_SOURCE)
        tutor_play(self, NULL);
    else if (flags & CHANGED_STATE && bench->state == BENCH_IDLE && bench->shown)
        advance(self);
    else if (flags & CHANGED_DOCUMENT && document_is_modified(self->document))
        document_mark_clean(self->document);
}

/* Whether the run shown is the one that the step would solve. */
static bool is_in_place(const Tutor *self, const LessonStep *step)
{
    const Bench *bench = self->workbench->bench;
    bool is_same = self->before && bench->shown == self->before && bench->state == BENCH_IDLE &&
                   !step->has_rival && g_str_equal(step->example, tutor_step(self)->example);
    for (SettingGroup group = SETTING_SAMPLING; is_same && group <= SETTING_METHOD; group++)
        is_same = settings_equal_in(&self->before->asked, &step->settings, group);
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
    forget_runs(self);
    self->position = position;
    self->phase = PHASE_LOADING;
    if (source)
        workbench_open_source(self->workbench, source, &step->rival);
    self->phase = step->has_rival ? PHASE_RIVAL : PHASE_MAIN;
    if (is_solved)
        advance(self);
    changes_emit(self->workbench->changes, CHANGED_LESSON | CHANGED_STEP);
    if (error)
        changes_fail(self->workbench->changes, error);
}

void tutor_play(Tutor *self, Lesson *lesson)
{
    forget_runs(self);
    g_clear_pointer(&self->lesson, lesson_free);
    self->lesson = lesson;
    if (lesson)
        tutor_go(self, 0);
    else
        changes_emit(self->workbench->changes, CHANGED_LESSON | CHANGED_STEP);
}

/* The change is solved from zero, so that its steps compare with the step's own. */
void tutor_try(Tutor *self)
{
    const LessonStep *step = tutor_step(self);
    if (!step || !step->change || self->phase != PHASE_READY)
        return;
    Settings settings = step->settings;
    settings_apply(&settings, step->change, NULL);
    survey_cancel(self->workbench->survey);
    race_clear(self->workbench->race);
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

FigureScope tutor_scope(const Tutor *self)
{
    return (FigureScope){self->workbench, self->rival, self->before};
}

bool tutor_is_ready(const Tutor *self)
{
    return self->lesson && self->phase == PHASE_READY;
}

bool tutor_has_outcome(const Tutor *self)
{
    const FigureScope scope = tutor_scope(self);
    const LessonStep *step = tutor_step(self);
    return tutor_is_ready(self) && step->outcome && self->workbench->bench->shown != self->before &&
           self->workbench->bench->shown != self->rival &&
           (!step->outcome_claim || figures_hold(&scope, step->outcome_claim));
}

static void tutor_finalize(GObject *object)
{
    Tutor *self = APP_TUTOR(object);
    forget_runs(self);
    g_clear_pointer(&self->lesson, lesson_free);
    g_object_unref(self->document);
    g_object_unref(self->workbench);
    G_OBJECT_CLASS(tutor_parent_class)->finalize(object);
}

static void tutor_class_init(TutorClass *class)
{
    G_OBJECT_CLASS(class)->finalize = tutor_finalize;
}

static void tutor_init(Tutor *self G_GNUC_UNUSED)
{
}

Tutor *tutor_new(Workbench *workbench, Document *document)
{
    Tutor *self = g_object_new(APP_TYPE_TUTOR, NULL);
    self->workbench = g_object_ref(workbench);
    self->document = g_object_ref(document);
    workbench_listen(workbench, G_CALLBACK(on_changed), self);
    return self;
}
