#include "app/jobs/sweep-job.h"

#include "app/jobs/task.h"

#include <math.h>

typedef struct {
    SweepJob public;
    Changes *changes;
    Worker *worker;
    Job job;
    Run **finished; /* by point; `runs` borrows from it */
    size_t turn;    /* how many have finished */
    bool is_solving;
    GError *error; /* ends the sweep once the points before it are shown */
    GCancellable *listener;
} Private;

typedef struct {
    Private *self;
    size_t point;
} Reveal;

static Private *private_of(const SweepJob *sweep_job)
{
    return (Private *)sweep_job;
}

SweepJob *sweep_job_new(Changes *changes)
{
    Private *self = g_new(Private, 1);
    *self = (Private){{.best = -1}, changes};
    return &self->public;
}

static void halt(Private *self)
{
    g_clear_pointer(&self->worker, worker_free);
    g_clear_pointer(&self->job.source, source_unref);
    g_clear_pointer(&self->job.mask, g_bytes_unref);
    cancellable_drop(&self->listener);
    g_clear_error(&self->error);
    self->public.running = false;
}

static void reset(Private *self, const Sweep *sweep)
{
    const size_t points = sweep ? sweep_points(sweep) : 0;
    halt(self);
    for (size_t i = 0; i < self->public.points; i++)
        g_clear_pointer(&self->finished[i], run_unref);
    g_free(self->finished);
    g_free(self->public.runs);
    self->public =
        (SweepJob){sweep ? *sweep : (Sweep){0}, points, .runs = g_new0(Run *, points), .best = -1};
    self->finished = g_new0(Run *, points);
    self->turn = 0;
}

void sweep_job_free(SweepJob *sweep_job)
{
    reset(private_of(sweep_job), NULL);
    g_free(sweep_job);
}

static void count_as_solved(Private *self, size_t point)
{
    SweepJob *public = &self->public;
    public->runs[point] = self->finished[point];
    public->solved++;
    public->best = sweep_best_point(&public->sweep, public->runs);
}

static void submit_turn(Private *self)
{
    Job job = self->job;
    job.tag = (guint)sweep_point_at_turn(&self->public.sweep, self->turn);
    job.settings = sweep_settings(&self->public.sweep, job.tag);
    self->is_solving = true;
    worker_submit(self->worker, &job);
}

/* The solver works at most one point ahead of the disk. */
static void go_on(Private *self, guint flags)
{
    const size_t waiting = self->turn - self->public.solved;
    const bool is_over = self->error || self->turn == self->public.points;
    g_autoptr(GError) error = waiting == 0 ? g_steal_pointer(&self->error) : NULL;
    if (is_over && waiting == 0)
        halt(self);
    else if (!is_over && !self->is_solving && waiting <= 1)
        submit_turn(self);
    if (flags || error)
        changes_emit(self->changes, CHANGED_SWEEP);
    if (error)
        changes_fail(self->changes, error);
}

static void reveal(void *data)
{
    const Reveal *due = data;
    count_as_solved(due->self, due->point);
    go_on(due->self, CHANGED_SWEEP);
}

static void on_update(const JobUpdate *update, void *data)
{
    static const TaskKind REVEAL = {NULL, reveal, g_free};
    Private *self = data;
    self->is_solving = false;
    if (update->error) {
        self->error = g_error_copy(update->error);
        go_on(self, 0);
        return;
    }
    self->finished[update->tag] = run_ref(update->run);
    self->turn++;
    go_on(self, 0);
    changes_finish_point(self->changes, (guint)self->turn - 1);
    task_run_in_turn(&REVEAL, g_memdup2(&(Reveal){self, update->tag}, sizeof(Reveal)),
                     self->listener);
}

bool sweep_job_start(SweepJob *sweep_job, const Sweep *sweep, const Job *job, bool allow_warm,
                     GError **error)
{
    const double bytes =
        (double)sweep_points(sweep) * sizeof(double) *
        (double)problem_planes(job->source->content) *
        (sweep->base.region.width ? (double)region_pixels(sweep->base.region)
         : job->source->measured || sweep->base.size == 0
             ? (double)job->source->content->spec.height * (double)job->source->content->spec.width
             : pow(sweep->base.size, 2));
    if (!sweep_check(sweep, job->source, error) ||
        !app_check_memory(3 * bytes, _("this sweep"), error))
        return false;
    bool keeps_mask = job->mask != NULL;
    for (size_t axis = 0; axis < sweep->axis_count; axis++)
        keeps_mask &= !g_str_equal(sweep->axes[axis].setting->name, "ratio");
    Private *self = private_of(sweep_job);
    reset(self, sweep);
    self->job = (Job){.source = source_ref(job->source),
                      .mask = keeps_mask ? g_bytes_ref(job->mask) : NULL,
                      .warm = allow_warm && sweep_prefers_warm(sweep)};
    self->worker = worker_new(on_update, self);
    self->listener = g_cancellable_new();
    sweep_job->running = true;
    submit_turn(self);
    changes_emit(self->changes, CHANGED_SWEEP);
    return true;
}

void sweep_job_cancel(SweepJob *sweep_job)
{
    Private *self = private_of(sweep_job);
    if (!sweep_job->running)
        return;
    halt(self);
    while (self->turn > sweep_job->solved) {
        Run **unseen = &self->finished[sweep_point_at_turn(&sweep_job->sweep, --self->turn)];
        g_clear_pointer(unseen, run_unref);
    }
    changes_emit(self->changes, CHANGED_SWEEP);
}

void sweep_job_load(SweepJob *sweep_job, const Sweep *sweep, Run *const *runs)
{
    Private *self = private_of(sweep_job);
    reset(self, sweep);
    for (size_t i = 0; i < sweep_job->points; i++) {
        if (!runs[i])
            continue;
        self->finished[i] = run_ref(runs[i]);
        self->turn++;
        count_as_solved(self, i);
    }
    changes_emit(self->changes, CHANGED_SWEEP);
}

Run *const *sweep_job_finished_runs(const SweepJob *sweep_job)
{
    return private_of(sweep_job)->turn > 0 ? private_of(sweep_job)->finished : NULL;
}

char *sweep_job_label(const SweepJob *sweep_job, size_t point)
{
    GString *label = g_string_new(NULL);
    for (size_t i = 0; i < sweep_job->sweep.axis_count; i++) {
        const SweepAxis *axis = &sweep_job->sweep.axes[i];
        const double value = sweep_axis_value(axis, sweep_position(&sweep_job->sweep, point, i));
        g_string_append_printf(label, "%s%s = %s", i ? ", " : "", _(axis->setting->label),
                               number_text(value, 3).text);
    }
    return g_string_free(label, FALSE);
}
