#include "ui/controls/restore-bar.h"

struct _UiRestoreBar {
    GtkBox parent;
    GtkAdjustment *brush_size;
    GtkToggleButton *removed, *plots;
    Workbench *workbench;
};

G_DEFINE_FINAL_TYPE(UiRestoreBar, ui_restore_bar, GTK_TYPE_BOX)

static void on_brush_resized(UiRestoreBar *self)
{
    painter_brush(self->workbench->painter)->diameter = gtk_adjustment_get_value(self->brush_size);
}

static gboolean is_picture(GBinding *binding G_GNUC_UNUSED, const GValue *from, GValue *to,
                           void *data G_GNUC_UNUSED)
{
    const Source *source = g_value_get_pointer(from);
    g_value_set_boolean(to, source && source->content->picture);
    return TRUE;
}

static void ui_restore_bar_class_init(UiRestoreBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/restore-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRestoreBar, brush_size);
    gtk_widget_class_bind_template_child(widget_class, UiRestoreBar, removed);
    gtk_widget_class_bind_template_child(widget_class, UiRestoreBar, plots);
}

static void ui_restore_bar_init(UiRestoreBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_object(self->brush_size, "value-changed", G_CALLBACK(on_brush_resized), self,
                            G_CONNECT_SWAPPED);
}

UiRestoreBar *ui_restore_bar_new(Workbench *workbench)
{
    UiRestoreBar *self = g_object_new(UI_TYPE_RESTORE_BAR, NULL);
    self->workbench = widget_follow(self, workbench, NULL);
    g_object_bind_property_full(workbench->setup, "source", self, "visible", G_BINDING_SYNC_CREATE,
                                is_picture, NULL, NULL, NULL);
    on_brush_resized(self);
    return self;
}

GtkToggleButton *ui_restore_bar_removed(const UiRestoreBar *self)
{
    return self->removed;
}

GtkToggleButton *ui_restore_bar_plots(const UiRestoreBar *self)
{
    return self->plots;
}
