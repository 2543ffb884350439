#include "app/jobs/sweep-job.h"

#include <math.h>

SweepJob *sweep_job_new(Changes *changes)
{
    SweepJob *sweep_job = g_new0(SweepJob, 1);
    sweep_job->changes = changes;
    return sweep_job;
}

static void halt(SweepJob *sweep_job)
{
    sweep_job->running = false;
    g_clear_pointer(&sweep_job->worker, worker_free);
    g_clear_pointer(&sweep_job->job.source, source_unref);
    g_clear_pointer(&sweep_job->job.mask, g_bytes_unref);
}

static void reset(SweepJob *sweep_job, const Sweep *sweep)
{
    halt(sweep_job);
    for (size_t i = 0; i < sweep_job->points; i++)
        g_clear_pointer(&sweep_job->runs[i], run_unref);
    g_free(sweep_job->runs);
    sweep_job->sweep = sweep ? *sweep : (Sweep){0};
    sweep_job->points = sweep ? sweep_points(sweep) : 0;
    sweep_job->runs = g_new0(Run *, sweep_job->points);
    sweep_job->solved = sweep_job->turn = 0;
}

void sweep_job_free(SweepJob *sweep_job)
{
    reset(sweep_job, NULL);
    g_free(sweep_job);
}

static void submit_turn(SweepJob *sweep_job)
{
    Job job = sweep_job->job;
    job.tag = (guint)sweep_point_at_turn(&sweep_job->sweep, sweep_job->turn);
    job.settings = sweep_settings(&sweep_job->sweep, job.tag);
    worker_submit(sweep_job->worker, &job);
}

static void on_update(const JobUpdate *update, void *data)
{
    SweepJob *sweep_job = data;
    if (update->run) {
        sweep_job->runs[update->tag] = run_ref(update->run);
        sweep_job->solved++;
    }
    if (update->run && ++sweep_job->turn < sweep_job->points)
        submit_turn(sweep_job);
    else
        halt(sweep_job);
    changes_emit(sweep_job->changes, CHANGED_SWEEP);
    if (update->error)
        changes_fail(sweep_job->changes, update->error);
}

bool sweep_job_start(SweepJob *sweep_job, const Sweep *sweep, const Job *job, bool allow_warm,
                     GError **error)
{
    const double bytes = (double)sweep_points(sweep) * sizeof(double) *
                         (job->source->measured || sweep->base.size == 0
                              ? (double)job->source->height * (double)job->source->width
                              : pow(sweep->base.size, 2));
    if (!sweep_check(sweep, job->source, error) ||
        !app_check_memory(3 * bytes, "this sweep", error))
        return false;
    bool keeps_mask = job->mask != NULL;
    for (size_t axis = 0; axis < sweep->axis_count; axis++)
        keeps_mask &= !g_str_equal(sweep->axes[axis].setting->name, "ratio");
    reset(sweep_job, sweep);
    sweep_job->job = (Job){.source = source_ref(job->source),
                           .mask = keeps_mask ? g_bytes_ref(job->mask) : NULL,
                           .warm = allow_warm && sweep_prefers_warm(sweep)};
    sweep_job->worker = worker_new(on_update, sweep_job);
    sweep_job->running = true;
    submit_turn(sweep_job);
    changes_emit(sweep_job->changes, CHANGED_SWEEP);
    return true;
}

void sweep_job_cancel(SweepJob *sweep_job)
{
    if (!sweep_job->running)
        return;
    halt(sweep_job);
    changes_emit(sweep_job->changes, CHANGED_SWEEP);
}

void sweep_job_load(SweepJob *sweep_job, const Sweep *sweep, Run *const *runs)
{
    reset(sweep_job, sweep);
    for (size_t i = 0; i < sweep_job->points; i++) {
        sweep_job->runs[i] = runs[i] ? run_ref(runs[i]) : NULL;
        sweep_job->solved += runs[i] != NULL;
    }
    changes_emit(sweep_job->changes, CHANGED_SWEEP);
}

int sweep_job_best(const SweepJob *sweep_job)
{
    int best = -1;
    for (size_t i = 0; i < sweep_job->points; i++) {
        const Run *run = sweep_job->runs[i];
        if (run && !isnan(run->metrics.psnr) &&
            (best < 0 || run->metrics.psnr > sweep_job->runs[best]->metrics.psnr))
            best = (int)i;
    }
    return best;
}

char *sweep_job_label(const SweepJob *sweep_job, size_t point)
{
    GString *label = g_string_new(NULL);
    for (size_t i = 0; i < sweep_job->sweep.axis_count; i++) {
        const SweepAxis *axis = &sweep_job->sweep.axes[i];
        const double value = sweep_axis_value(axis, sweep_position(&sweep_job->sweep, point, i));
        g_string_append_printf(label, "%s%s = %s", i ? ", " : "", axis->setting->label,
                               number_text(value, 3).text);
    }
    return g_string_free(label, FALSE);
}
