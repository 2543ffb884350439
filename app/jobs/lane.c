#include "app/jobs/lane.h"

#include "app/jobs/mailbox.h"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    HUMBLE_NICENESS = 3
};

typedef struct {
    const TaskKind *kind;
    void *task;
} Errand;

struct Lane {
    bool humble;
    GThread *thread;
    Mailbox *mailbox;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    GQueue errands;
    bool closing;
};

static void errand_free(void *data)
{
    Errand *errand = data;
    errand->kind->free(errand->task);
    g_free(errand);
}

static void report(void *letter, void *data G_GNUC_UNUSED)
{
    const Errand *errand = letter;
    if (errand->kind->done)
        errand->kind->done(errand->task);
}

static Errand *next_errand(Lane *lane)
{
    pthread_mutex_lock(&lane->lock);
    while (g_queue_is_empty(&lane->errands) && !lane->closing)
        pthread_cond_wait(&lane->wake, &lane->lock);
    Errand *errand = g_queue_pop_head(&lane->errands);
    pthread_mutex_unlock(&lane->lock);
    return errand;
}

static void *serve(void *data)
{
    Lane *lane = data;
    if (lane->humble)
        setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, 0) + HUMBLE_NICENESS);
    for (Errand *errand; (errand = next_errand(lane));) {
        errand->kind->work(errand->task);
        mailbox_post(lane->mailbox, errand, false, 0);
    }
    return NULL;
}

Lane *lane_new(bool humble)
{
    Lane *lane = g_new0(Lane, 1);
    lane->humble = humble;
    lane->mailbox = mailbox_new(report, errand_free, NULL);
    pthread_mutex_init(&lane->lock, NULL);
    pthread_cond_init(&lane->wake, NULL);
    lane->thread = g_thread_new("lane", serve, lane);
    return lane;
}

void lane_free(Lane *lane)
{
    pthread_mutex_lock(&lane->lock);
    lane->closing = true;
    pthread_cond_signal(&lane->wake);
    pthread_mutex_unlock(&lane->lock);
    g_thread_join(lane->thread);
    mailbox_free(lane->mailbox);
    pthread_cond_destroy(&lane->wake);
    pthread_mutex_destroy(&lane->lock);
    g_free(lane);
}

void lane_push(Lane *lane, const TaskKind *kind, void *task)
{
    Errand *errand = g_new(Errand, 1);
    *errand = (Errand){kind, task};
    pthread_mutex_lock(&lane->lock);
    g_queue_push_tail(&lane->errands, errand);
    pthread_cond_signal(&lane->wake);
    pthread_mutex_unlock(&lane->lock);
}
