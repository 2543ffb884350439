/* Carries letters from any thread to the main loop. Neither side waits for the other. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Mailbox Mailbox;

/* `deliver` borrows the letter, and may free the mailbox. */
Mailbox *mailbox_new(void (*deliver)(void *letter, void *data), GDestroyNotify free_letter,
                     void *data);
/* Undelivered letters are dropped. No thread may still be posting. */
void mailbox_free(Mailbox *mailbox);
/* A `passing` letter is dropped if another is posted before it is delivered. Delivery waits until
 * `pause` microseconds have passed since the last. */
void mailbox_post(Mailbox *mailbox, void *letter, bool passing, gint64 pause);
