#include "app/jobs/worker.h"

#include "app/jobs/mailbox.h"
#include "app/jobs/task.h"
#include "app/jobs/timeline.h"
#include "app/problem/mask.h"
#include "app/problem/zero-filled.h"
#include "app/restore/picture-problem.h"
#include "app/simulate/sampling.h"
#include "app/solving/engine.h"

#include <pthread.h>

/* Microseconds. In a drag a job's first step may finish though the next job waits, so that there
 * are pictures to show. Updates are spaced, so that drawing them takes little from the solve; but
 * the user is waiting for the first that follows a change. */
static const gint64 GRACE = 200000, UPDATE_PAUSE = 80000, ANSWER_PAUSE = 8000;

struct Worker {
    JobListener read;
    void *data;
    GThread *thread;
    Mailbox *mailbox;

    pthread_mutex_t lock;
    pthread_cond_t wake;
    Job *waiting;
    gint64 waiting_since, pace;
    int allowance;
    bool stopping, closing;

    /* The thread's own. */
    Engine *engine;
    Source *source;
    Settings sampling;
    Problem *unpainted;
    gint64 posted_at;
    bool has_stepped, is_in_drag; /* of this job */
};

typedef enum {
    ORDER_STEP,
    ORDER_FINISH,
    ORDER_ABANDON
} Order;

static void job_free(Job *job)
{
    source_unref(job->source);
    g_clear_pointer(&job->mask, g_bytes_unref);
    g_clear_pointer(&job->reference, run_unref);
    g_free(job);
}

static void update_free(void *data)
{
    JobUpdate *update = data;
    g_clear_pointer(&update->run, run_unref);
    g_clear_error(&update->error);
    g_free(update);
}

static void post(Worker *worker, const Job *job, JobUpdate update)
{
    const bool is_urgent = update.finished && !job->is_one_of_many;
    const gint64 pause =
        (job->warm || update.choosing) && !worker->has_stepped ? ANSWER_PAUSE : UPDATE_PAUSE;
    update.tag = job->tag;
    if (update.run) {
        update.run->is_painted = update.run->problem != worker->unpainted;
        update.run->source = source_ref(job->source);
    }
    worker->posted_at = g_get_monotonic_time();
    mailbox_post(worker->mailbox, g_memdup2(&update, sizeof update), !update.finished,
                 is_urgent ? 0 : pause);
}

/* Takes `newest`, which may be NULL. */
static void post_progress(Worker *worker, const Job *job, const GPtrArray *kept, Iterate *newest)
{
    Run *run = run_snapshot(engine_run(worker->engine));
    for (guint i = 0; i < kept->len; i++)
        g_ptr_array_add(run->iterates, iterate_ref(kept->pdata[i]));
    if (newest)
        g_ptr_array_add(run->iterates, newest);
    if (!run->problem->truth && !job->reference && run->history->len > 0)
        timeline_measure(run);
    post(worker, job, (JobUpdate){.run = run, .choosing = engine_is_choosing(worker->engine)});
}

static void post_result(Worker *worker, const Job *job, GPtrArray *kept)
{
    const int steps = (int)engine_run(worker->engine)->history->len;
    const Iterate *last = kept->len > 0 ? kept->pdata[kept->len - 1] : NULL;
    if (job->keeps_iterates && !engine_run(worker->engine)->tiles &&
        steps > (last ? last->row.iteration : 0))
        timeline_keep(kept, engine_iterate(worker->engine, true));
    Run *run = engine_finish(worker->engine);
    if (run->reached)
        engine_time_again(worker->engine, run);
    for (guint i = 0; i < kept->len; i++)
        g_ptr_array_add(run->iterates, iterate_ref(kept->pdata[i]));
    if (!job->reference)
        timeline_measure(run);
    post(worker, job, (JobUpdate){.run = run, .finished = true});
}

static bool step_is_cancelled(void *data)
{
    Worker *worker = data;
    pthread_mutex_lock(&worker->lock);
    const bool is_spared = worker->is_in_drag && !worker->has_stepped &&
                           g_get_monotonic_time() < worker->waiting_since + GRACE;
    const bool cancelled = worker->stopping || worker->closing ||
                           (worker->waiting && !(is_spared && worker->waiting->is_one_of_many));
    pthread_mutex_unlock(&worker->lock);
    return cancelled;
}

/* Waits out a pause, and the pace from `shown_at`. A job's first step is tried even if another job
 * waits. */
static Order await_order(Worker *worker, gint64 shown_at, bool is_first)
{
    const int cost = engine_is_choosing(worker->engine) ? 0 : 1;
    pthread_mutex_lock(&worker->lock);
    while (!worker->closing && !worker->stopping && !worker->waiting) {
        const gint64 due = shown_at + worker->pace;
        if (worker->allowance == 0)
            pthread_cond_wait(&worker->wake, &worker->lock);
        else if (worker->allowance == WORKER_UNLIMITED && g_get_monotonic_time() < due)
            pthread_cond_timedwait(
                &worker->wake, &worker->lock,
                &(struct timespec){due / G_USEC_PER_SEC, due % G_USEC_PER_SEC * 1000});
        else
            break;
    }
    Order order = worker->stopping ? ORDER_FINISH : ORDER_STEP;
    if (worker->closing ||
        (worker->waiting && !(is_first && worker->allowance == WORKER_UNLIMITED)))
        order = ORDER_ABANDON;
    if (order == ORDER_STEP && worker->allowance > 0)
        worker->allowance -= cost;
    pthread_mutex_unlock(&worker->lock);
    return order;
}

static bool is_single_stepping(Worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    const bool limited = worker->allowance != WORKER_UNLIMITED;
    pthread_mutex_unlock(&worker->lock);
    return limited;
}

/* Returns whether the step is one that the pace should dwell on. */
static bool show_step(Worker *worker, const Job *job, GPtrArray *kept, bool was_trial)
{
    /* A picture in tiles is too large to copy for each of them. */
    if (engine_run(worker->engine)->tiles) {
        post_progress(worker, job, kept, NULL);
        return false;
    }
    if (!was_trial &&
        (timeline_wants(engine_run(worker->engine), kept) || is_single_stepping(worker))) {
        timeline_keep(kept, engine_iterate(worker->engine, true));
        post_progress(worker, job, kept, NULL);
        return true;
    }
    if (was_trial || g_get_monotonic_time() > worker->posted_at + UPDATE_PAUSE)
        post_progress(worker, job, kept, engine_iterate(worker->engine, false));
    return false;
}

static void take_steps(Worker *worker, const Job *job)
{
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    gint64 shown_at = 0;
    Order order = await_order(worker, shown_at, true);
    for (; order == ORDER_STEP; order = await_order(worker, shown_at, false)) {
        const bool is_trial = engine_is_choosing(worker->engine);
        const PdncgStatus status = engine_step(worker->engine);
        const GArray *history = engine_run(worker->engine)->history;
        if (status == PDNCG_CANCELLED)
            continue;
        if (status != PDNCG_RUNNING ||
            (job->time_limit > 0 && history->len > 0 &&
             g_array_index(history, HistoryRow, history->len - 1).seconds > job->time_limit))
            break;
        if (job->keeps_iterates && show_step(worker, job, kept, is_trial))
            shown_at = g_get_monotonic_time();
        worker->has_stepped = true;
    }
    if (order != ORDER_ABANDON)
        post_result(worker, job, kept);
}

/* Sets `is_new` unless it is the problem of the job before. */
static Problem *problem_for(Worker *worker, const Job *job, bool *is_new, GError **error)
{
    *is_new = !worker->unpainted || worker->source != job->source ||
              !settings_equal_in(&worker->sampling, &job->settings, SETTING_SAMPLING);
    if (*is_new) {
        g_clear_pointer(&worker->unpainted, problem_unref);
        g_clear_pointer(&worker->source, source_unref);
        worker->source = source_ref(job->source);
        worker->sampling = job->settings;
        worker->unpainted = source_problem(job->source, &job->settings, error);
    }
    if (!worker->unpainted)
        return NULL;
    Problem *content = job->source->content;
    if (!job->mask || g_bytes_get_size(job->mask) !=
                          problem_pixels(content->picture ? content : worker->unpainted))
        return problem_ref(worker->unpainted);
    if (content->picture)
        return picture_problem_for(content, &job->settings, job->mask, error);
    /* A complete scan has the real readings that a pattern left out. */
    const Problem *base = kspace_is_complete(content) ? content : worker->unpainted;
    Problem *painted = problem_with_mask(base, g_bytes_get_data(job->mask, NULL), error);
    if (painted)
        kspace_lend_truth(base, painted);
    return painted;
}

static void do_job(Worker *worker, const Job *job)
{
    GError *error = NULL;
    bool is_new = false;
    worker->has_stepped = false;
    worker->is_in_drag = job->is_one_of_many;
    g_autoptr(Problem) problem = problem_for(worker, job, &is_new, &error);
    engine_set_reference(worker->engine, job->reference ? job->reference->x : NULL,
                         job->stop_error);
    if (!problem || !engine_start(worker->engine, problem, &job->settings, job->warm, &error)) {
        post(worker, job, (JobUpdate){.finished = true, .error = error});
        return;
    }
    if (job->keeps_iterates && (is_new || is_single_stepping(worker)))
        post_progress(worker, job, &(GPtrArray){0}, NULL);
    take_steps(worker, job);
}

static Job *next_job(Worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    while (!worker->waiting && !worker->closing)
        pthread_cond_wait(&worker->wake, &worker->lock);
    Job *job = worker->closing ? NULL : g_steal_pointer(&worker->waiting);
    pthread_mutex_unlock(&worker->lock);
    return job;
}

static void *serve(void *data)
{
    Worker *worker = data;
    worker->engine = engine_new();
    engine_set_cancel(worker->engine, step_is_cancelled, worker);
    for (Job *job; (job = next_job(worker)); job_free(job))
        do_job(worker, job);
    engine_free(worker->engine);
    g_clear_pointer(&worker->unpainted, problem_unref);
    g_clear_pointer(&worker->source, source_unref);
    return NULL;
}

static void deliver(void *letter, void *data)
{
    const Worker *worker = data;
    if (worker->read)
        worker->read(letter, worker->data);
}

Worker *worker_new(JobListener read, void *data)
{
    Worker *worker = g_new(Worker, 1);
    *worker = (Worker){.read = read, .data = data, .allowance = WORKER_UNLIMITED};
    worker->mailbox = mailbox_new(deliver, update_free, worker);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&worker->wake, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&worker->lock, NULL);
    worker->thread = g_thread_new("solver", serve, worker);
    return worker;
}

static void unlock_and_wake(Worker *worker)
{
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
}

static void join_thread(void *data)
{
    g_thread_join(((Worker *)data)->thread);
}

static void free_joined(void *data)
{
    Worker *worker = data;
    g_clear_pointer(&worker->waiting, job_free);
    mailbox_free(worker->mailbox);
    pthread_cond_destroy(&worker->wake);
    pthread_mutex_destroy(&worker->lock);
    g_free(worker);
}

void worker_free(Worker *worker)
{
    static const TaskKind JOIN = {join_thread, NULL, free_joined};
    worker->read = NULL;
    pthread_mutex_lock(&worker->lock);
    worker->closing = true;
    unlock_and_wake(worker);
    task_run(&JOIN, worker, NULL);
}

void worker_submit(Worker *worker, const Job *job)
{
    Job *copy = g_memdup2(job, sizeof *job);
    source_ref(copy->source);
    if (copy->mask)
        g_bytes_ref(copy->mask);
    if (copy->reference)
        run_ref(copy->reference);
    pthread_mutex_lock(&worker->lock);
    if (worker->waiting)
        job_free(worker->waiting);
    else
        worker->waiting_since = g_get_monotonic_time();
    worker->waiting = copy;
    worker->stopping = false;
    unlock_and_wake(worker);
}

void worker_stop(Worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    worker->stopping = true;
    unlock_and_wake(worker);
}

void worker_allow(Worker *worker, int steps)
{
    pthread_mutex_lock(&worker->lock);
    worker->allowance = steps;
    unlock_and_wake(worker);
}

void worker_allow_one_more(Worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    worker->allowance = MAX(worker->allowance, 0) + 1;
    unlock_and_wake(worker);
}

void worker_set_pace(Worker *worker, double seconds)
{
    pthread_mutex_lock(&worker->lock);
    worker->pace = (gint64)(seconds * G_USEC_PER_SEC);
    unlock_and_wake(worker);
}
