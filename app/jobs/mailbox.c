#include "app/jobs/mailbox.h"

#include <pthread.h>

/* POSIX locks here and in the threads that post, because ThreadSanitizer cannot see GLib's. */
struct Mailbox {
    GSource source;
    void (*deliver)(void *letter, void *data);
    GDestroyNotify free_letter;
    void *data;
    pthread_mutex_t lock;
    GQueue letters;
    bool last_is_passing;
    gint64 delivered_at;
};

static gboolean dispatch(GSource *source, GSourceFunc callback G_GNUC_UNUSED,
                         void *data G_GNUC_UNUSED)
{
    Mailbox *mailbox = (Mailbox *)source;
    pthread_mutex_lock(&mailbox->lock);
    GQueue letters = mailbox->letters;
    g_queue_init(&mailbox->letters);
    mailbox->delivered_at = g_get_monotonic_time();
    g_source_set_ready_time(source, -1);
    pthread_mutex_unlock(&mailbox->lock);

    for (GList *link = letters.head; link && !g_source_is_destroyed(source); link = link->next)
        mailbox->deliver(link->data, mailbox->data);
    g_queue_clear_full(&letters, mailbox->free_letter);
    return G_SOURCE_CONTINUE;
}

static void finalize(GSource *source)
{
    Mailbox *mailbox = (Mailbox *)source;
    g_queue_clear_full(&mailbox->letters, mailbox->free_letter);
    pthread_mutex_destroy(&mailbox->lock);
}

Mailbox *mailbox_new(void (*deliver)(void *letter, void *data), GDestroyNotify free_letter,
                     void *data)
{
    static GSourceFuncs functions = {.dispatch = dispatch, .finalize = finalize};
    Mailbox *mailbox = (Mailbox *)g_source_new(&functions, sizeof *mailbox);
    mailbox->deliver = deliver;
    mailbox->free_letter = free_letter;
    mailbox->data = data;
    pthread_mutex_init(&mailbox->lock, NULL);
    g_source_attach(&mailbox->source, NULL);
    return mailbox;
}

void mailbox_free(Mailbox *mailbox)
{
    g_source_destroy(&mailbox->source);
    g_source_unref(&mailbox->source);
}

void mailbox_post(Mailbox *mailbox, void *letter, bool passing, gint64 pause)
{
    pthread_mutex_lock(&mailbox->lock);
    void *dropped = mailbox->last_is_passing ? g_queue_pop_tail(&mailbox->letters) : NULL;
    g_queue_push_tail(&mailbox->letters, letter);
    mailbox->last_is_passing = passing;
    const gint64 due = g_source_get_ready_time(&mailbox->source);
    if (due < 0 || mailbox->delivered_at + pause < due)
        g_source_set_ready_time(&mailbox->source, mailbox->delivered_at + pause);
    pthread_mutex_unlock(&mailbox->lock);
    if (dropped)
        mailbox->free_letter(dropped);
}
