#include "ui/widgets/link.h"

G_DEFINE_FINAL_TYPE(UiLink, ui_link, G_TYPE_OBJECT)

static guint moved_signal;

static void ui_link_class_init(UiLinkClass *class)
{
    moved_signal = g_signal_new("moved", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void ui_link_init(UiLink *self)
{
    self->viewport = viewport_whole();
}

UiLink *ui_link_new(void)
{
    return g_object_new(UI_TYPE_LINK, NULL);
}

void ui_link_moved(UiLink *self, bool only_pointer)
{
    g_signal_emit(self, moved_signal, 0, only_pointer);
}

void ui_link_reset(UiLink *self)
{
    self->viewport = viewport_whole();
    ui_link_moved(self, false);
}
