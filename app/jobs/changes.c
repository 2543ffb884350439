#include "app/jobs/changes.h"

struct _Changes {
    GObject parent;
};

G_DEFINE_FINAL_TYPE(Changes, changes, G_TYPE_OBJECT)

static guint changed_signal, message_signal, point_signal, save_signal, load_signal;

static void changes_class_init(ChangesClass *class)
{
    changed_signal = g_signal_new("changed", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
    message_signal = g_signal_new("message", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_BOOLEAN);
    point_signal = g_signal_new("point-finished", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0,
                                NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
    save_signal = g_signal_new("save-view", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                               NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
    load_signal = g_signal_new("load-view", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                               NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void changes_init(Changes *changes G_GNUC_UNUSED)
{
}

void changes_emit(Changes *changes, guint flags)
{
    g_signal_emit(changes, changed_signal, 0, flags);
}

void changes_tell(Changes *changes, const char *sentence)
{
    g_signal_emit(changes, message_signal, 0, sentence, FALSE);
}

void changes_fail(Changes *changes, const GError *error)
{
    g_signal_emit(changes, message_signal, 0, error->message, TRUE);
}

void changes_finish_point(Changes *changes, guint turn)
{
    g_signal_emit(changes, point_signal, 0, turn);
}

void changes_save_view(Changes *changes, GHashTable *view)
{
    g_signal_emit(changes, save_signal, 0, view);
}

void changes_load_view(Changes *changes, GHashTable *view)
{
    g_signal_emit(changes, load_signal, 0, view);
}
