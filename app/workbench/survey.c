#include "app/workbench/survey.h"

#include <math.h>

Survey *survey_new(Changes *changes)
{
    Survey *survey = g_new0(Survey, 1);
    survey->changes = changes;
    return survey;
}

static void halt(Survey *survey)
{
    survey->running = false;
    g_clear_pointer(&survey->worker, worker_free);
    g_clear_pointer(&survey->job.source, source_unref);
    g_clear_pointer(&survey->job.mask, g_bytes_unref);
}

static void reset(Survey *survey, const Sweep *sweep)
{
    halt(survey);
    for (size_t i = 0; i < survey->points; i++)
        g_clear_pointer(&survey->runs[i], run_unref);
    g_free(survey->runs);
    survey->sweep = sweep ? *sweep : (Sweep){0};
    survey->points = sweep ? sweep_points(sweep) : 0;
    survey->runs = g_new0(Run *, survey->points);
    survey->solved = survey->turn = 0;
}

void survey_free(Survey *survey)
{
    reset(survey, NULL);
    g_free(survey);
}

static void submit_turn(Survey *survey)
{
    Job job = survey->job;
    job.tag = (guint)sweep_point_at_turn(&survey->sweep, survey->turn);
    job.settings = sweep_settings(&survey->sweep, job.tag);
    worker_submit(survey->worker, &job);
}

static void read_bulletin(const Bulletin *bulletin, void *data)
{
    Survey *survey = data;
    if (bulletin->run) {
        survey->runs[bulletin->tag] = run_ref(bulletin->run);
        survey->solved++;
    }
    if (bulletin->run && ++survey->turn < survey->points)
        submit_turn(survey);
    else
        halt(survey);
    changes_emit(survey->changes, CHANGED_SWEEP);
    if (bulletin->error)
        changes_fail(survey->changes, bulletin->error);
}

bool survey_start(Survey *survey, const Sweep *sweep, const Job *job, bool allow_warm,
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
    reset(survey, sweep);
    survey->job = (Job){.source = source_ref(job->source),
                        .mask = keeps_mask ? g_bytes_ref(job->mask) : NULL,
                        .warm = allow_warm && sweep_prefers_warm(sweep)};
    survey->worker = worker_new(read_bulletin, survey);
    survey->running = true;
    submit_turn(survey);
    changes_emit(survey->changes, CHANGED_SWEEP);
    return true;
}

void survey_cancel(Survey *survey)
{
    if (!survey->running)
        return;
    halt(survey);
    changes_emit(survey->changes, CHANGED_SWEEP);
}

void survey_load(Survey *survey, const Sweep *sweep, Run *const *runs)
{
    reset(survey, sweep);
    for (size_t i = 0; i < survey->points; i++) {
        survey->runs[i] = runs[i] ? run_ref(runs[i]) : NULL;
        survey->solved += runs[i] != NULL;
    }
    changes_emit(survey->changes, CHANGED_SWEEP);
}

int survey_best(const Survey *survey)
{
    int best = -1;
    for (size_t i = 0; i < survey->points; i++) {
        const Run *run = survey->runs[i];
        if (run && !isnan(run->metrics.psnr) &&
            (best < 0 || run->metrics.psnr > survey->runs[best]->metrics.psnr))
            best = (int)i;
    }
    return best;
}

char *survey_label(const Survey *survey, size_t point)
{
    GString *label = g_string_new(NULL);
    for (size_t i = 0; i < survey->sweep.axis_count; i++) {
        const SweepAxis *axis = &survey->sweep.axes[i];
        const double value = sweep_axis_value(axis, sweep_position(&survey->sweep, point, i));
        g_string_append_printf(label, "%s%s = %s", i ? ", " : "", axis->setting->label,
                               number_text(value, 3).text);
    }
    return g_string_free(label, FALSE);
}
