#include "app/jobs/task.h"

#include <stdatomic.h>

typedef struct {
    const TaskKind *kind;
    void *data;
    GCancellable *listener;
    /* Each thread reads it on receiving the call and raises it on passing the call on, because
     * ThreadSanitizer cannot see GLib's own locks. */
    atomic_int handovers;
} Call;

static GQueue in_turn; /* Call; the first is running */
static guint unfinished;

static void work(GTask *task, void *source G_GNUC_UNUSED, void *data,
                 GCancellable *cancellable G_GNUC_UNUSED)
{
    Call *call = data;
    (void)atomic_load(&call->handovers);
    if (call->kind->work)
        call->kind->work(call->data);
    call->handovers++;
    g_task_return_boolean(task, TRUE);
}

static void start(Call *call);

static void finish(GObject *source G_GNUC_UNUSED, GAsyncResult *result G_GNUC_UNUSED, void *data)
{
    Call *call = data;
    (void)atomic_load(&call->handovers);
    if (call == g_queue_peek_head(&in_turn)) {
        g_queue_pop_head(&in_turn);
        if (in_turn.head)
            start(in_turn.head->data);
    }
    if (call->kind->done && !g_cancellable_is_cancelled(call->listener))
        call->kind->done(call->data);
    call->kind->free(call->data);
    g_clear_object(&call->listener);
    g_free(call);
    unfinished--;
}

static void start(Call *call)
{
    g_autoptr(GTask) task = g_task_new(NULL, NULL, finish, call);
    g_task_set_task_data(task, call, NULL);
    call->handovers++;
    g_task_run_in_thread(task, work);
}

static Call *call_new(const TaskKind *kind, void *data, GCancellable *listener)
{
    Call *call = g_new(Call, 1);
    *call = (Call){kind, data, listener ? g_object_ref(listener) : NULL};
    unfinished++;
    return call;
}

void task_run(const TaskKind *kind, void *data, GCancellable *listener)
{
    start(call_new(kind, data, listener));
}

void task_run_in_turn(const TaskKind *kind, void *data, GCancellable *listener)
{
    g_queue_push_tail(&in_turn, call_new(kind, data, listener));
    if (in_turn.length == 1)
        start(in_turn.head->data);
}

typedef struct {
    void *data;
    GDestroyNotify release;
} Release;

static void call_release(void *data)
{
    const Release *due = data;
    due->release(due->data);
}

void task_release(void *data, GDestroyNotify release)
{
    static const TaskKind RELEASE = {call_release, NULL, g_free};
    task_run(&RELEASE, g_memdup2(&(Release){data, release}, sizeof(Release)), NULL);
}

void tasks_finish(void)
{
    while (unfinished > 0)
        g_main_context_iteration(NULL, TRUE);
}

void cancellable_drop(GCancellable **cancellable)
{
    g_cancellable_cancel(*cancellable);
    g_clear_object(cancellable);
}
