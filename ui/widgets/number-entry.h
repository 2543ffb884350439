/* A short entry whose text takes effect on Enter, or when the focus leaves. */
#pragma once

#include "ui/widgets/support.h"

/* Returns false to mark the text as wrong. A decimal comma arrives as a point. */
typedef bool (*EntryTaker)(void *owner, GtkWidget *entry, const char *text);

/* `owner` is an ancestor. */
GtkWidget *number_entry_new(const char *name, int width_chars, EntryTaker take, void *owner);
/* What the user is typing stays, unless `text` differs from the last that was shown. The `hint`
 * shows dimly in place of no text. */
void number_entry_show(GtkWidget *entry, const char *text, const char *hint);
