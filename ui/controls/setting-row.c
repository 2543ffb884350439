#include "ui/controls/setting-row.h"

#include "app/document/control-rules.h"
#include "app/document/model-choice.h"
#include "ui/widgets/number-entry.h"

#include <math.h>

/* Key presses this close together count as one drag. */
static const gint64 GESTURE_GAP = 700000;

struct _UiSettingRow {
    GtkBox parent;
    Workbench *workbench;
    const Setting *setting;
    GtkWidget *entry, *slider, *choice, *toggle; /* those that suit the setting */
    GPtrArray *choice_names;
    bool updating, is_held;
    guint gesture;
    gint64 moved_at;
};

G_DEFINE_FINAL_TYPE(UiSettingRow, ui_setting_row, GTK_TYPE_BOX)

/* A slider runs from 0 to 1. Where a setting can be "none", that lies at its far end. */
static bool ends_in_none(const Setting *setting)
{
    return g_strcmp0(setting->zero_word, "none") == 0;
}

static void update_slider(UiSettingRow *self, double value)
{
    double least = 0, most = 0;
    control_range(self->workbench->live, self->setting, &least, &most);
    const double place = value <= 0 && least > 0      ? (ends_in_none(self->setting) ? 1 : 0.5)
                         : self->setting->logarithmic ? log(value / least) / log(most / least)
                                                      : (value - least) / (most - least);
    if (!self->is_held)
        gtk_range_set_value(GTK_RANGE(self->slider), place);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                   number_text(value, 3).text, -1);
}

static void update_number(UiSettingRow *self)
{
    const LiveSolve *live = self->workbench->live;
    const Setting *setting = self->setting;
    const double asked = control_number(live, setting);
    const double used = control_value(live, setting);
    const NumberText hint = number_text(used, setting->type == SETTING_INTEGER ? 0 : 2);
    g_autofree char *text = g_strjoin(" ", number_text(asked, 0).text, setting->unit, NULL);
    number_entry_show(self->entry, setting->zero_word && asked == setting->unset ? "" : text,
                      used > 0 && isfinite(used) ? hint.text
                      : setting->zero_word       ? _(setting->zero_word)
                                                 : NULL);
    if (self->slider)
        update_slider(self, used);
}

static void update_choice(UiSettingRow *self)
{
    const LiveSolve *live = self->workbench->live;
    g_autofree char *current = control_choice(live, self->setting);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    guint selected = 0;
    Choice choice;
    g_ptr_array_set_size(self->choice_names, 0);
    for (size_t i = 0; self->setting->choice_at(i, &choice); i++) {
        if (g_str_equal(choice.name, current))
            selected = titles->len;
        else if (!control_has_choice(live, self->setting, choice.name))
            continue;
        g_ptr_array_add(titles, _(choice.title));
        g_ptr_array_add(self->choice_names, (char *)choice.name);
    }
    drop_down_fill(GTK_DROP_DOWN(self->choice), (const char *const *)titles->pdata, selected);
}

static void on_changed(UiSettingRow *self, guint flags)
{
    const LiveSolve *live = self->workbench->live;
    if (!(flags & (CHANGED_SETTINGS | (self->entry ? CHANGED_RUN : 0))))
        return;
    self->updating = true;
    gtk_widget_set_visible(GTK_WIDGET(self), control_is_shown(live, self->setting));
    if (self->entry)
        update_number(self);
    else if (self->choice)
        update_choice(self);
    else
        gtk_switch_set_active(GTK_SWITCH(self->toggle),
                              settings_get_number(&live->setup.settings, self->setting) != 0);
    self->updating = false;
}

static bool set_text(UiSettingRow *self, const char *text, guint gesture)
{
    LiveSolve *live = self->workbench->live;
    Settings settings = live->setup.settings;
    g_autoptr(GError) error = NULL;
    if (self->updating)
        return true;
    if (!control_set_text(&settings, self->setting, *text ? text : self->setting->default_text,
                          &error)) {
        widget_complain(self, error);
        return false;
    }
    if (!settings_equal_in(&settings, &live->setup.settings, self->setting->group))
        live_solve_edit(live, &settings, gesture);
    return true;
}

static bool on_typed(void *owner, GtkWidget *entry G_GNUC_UNUSED, const char *text)
{
    const char *unit = UI_SETTING_ROW(owner)->setting->unit;
    const char *end = unit ? strcasestr(text, unit) : NULL;
    g_autofree char *number = end ? g_strndup(text, end - text) : g_strdup(text);
    return set_text(owner, g_strchomp(number), 0);
}

static void on_slid(UiSettingRow *self)
{
    if (self->updating)
        return;
    const double place = gtk_range_get_value(GTK_RANGE(self->slider));
    double least = 0, most = 0;
    control_range(self->workbench->live, self->setting, &least, &most);
    const double value = self->setting->logarithmic ? least * pow(most / least, place)
                                                    : least + place * (most - least);
    if (!self->is_held && g_get_monotonic_time() > self->moved_at + GESTURE_GAP)
        self->gesture = live_solve_new_gesture(self->workbench->live);
    self->moved_at = g_get_monotonic_time();
    const NumberText text = number_text(value, self->setting->logarithmic ? 3 : 2);
    set_text(self, place == 1 && ends_in_none(self->setting) ? "none" : text.text, self->gesture);
}

/* The scale claims its own gestures, so only the raw events tell when it is held. */
static gboolean on_slider_event(UiSettingRow *self, GdkEvent *event)
{
    const GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) {
        self->is_held = true;
        self->gesture = live_solve_new_gesture(self->workbench->live);
    } else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
               type == GDK_GRAB_BROKEN) {
        self->is_held = false;
    }
    return FALSE;
}

static void on_chosen(UiSettingRow *self)
{
    const guint index = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->choice));
    if (self->updating || index >= self->choice_names->len)
        return;
    if (self->setting->is_sum)
        model_choose(self->workbench, self->choice_names->pdata[index]);
    else
        set_text(self, self->choice_names->pdata[index], 0);
}

static void on_toggled(UiSettingRow *self)
{
    set_text(self, gtk_switch_get_active(GTK_SWITCH(self->toggle)) ? "true" : "false", 0);
}

static void add_slider(UiSettingRow *self)
{
    self->slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, 1, 0.01);
    gtk_range_set_round_digits(GTK_RANGE(self->slider), -1);
    gtk_widget_set_hexpand(self->slider, TRUE);
    widget_describe(self->slider, _(self->setting->label), NULL);
    GtkEventController *events = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(events, "event", G_CALLBACK(on_slider_event), self);
    gtk_widget_add_controller(self->slider, events);
    g_signal_connect_swapped(self->slider, "value-changed", G_CALLBACK(on_slid), self);
    gtk_box_append(GTK_BOX(self), self->slider);
}

static GtkWidget *make_control(UiSettingRow *self)
{
    const Setting *setting = self->setting;
    if (setting->type == SETTING_CHOICE) {
        self->choice = drop_down_new(_(setting->label));
        gtk_widget_set_hexpand(self->choice, TRUE);
        g_signal_connect_swapped(self->choice, "notify::selected", G_CALLBACK(on_chosen), self);
        return self->choice;
    }
    if (setting->type == SETTING_SWITCH) {
        self->toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
        widget_describe(self->toggle, _(setting->label), NULL);
        g_signal_connect_swapped(self->toggle, "notify::active", G_CALLBACK(on_toggled), self);
        return self->toggle;
    }
    double least = 0, most = 0;
    if (control_range(self->workbench->live, setting, &least, &most))
        add_slider(self);
    self->entry = number_entry_new(_(setting->label), 8, on_typed, self);
    return self->entry;
}

static void ui_setting_row_finalize(GObject *object)
{
    g_ptr_array_unref(UI_SETTING_ROW(object)->choice_names);
    G_OBJECT_CLASS(ui_setting_row_parent_class)->finalize(object);
}

static void ui_setting_row_class_init(UiSettingRowClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ui_setting_row_finalize;
}

static void ui_setting_row_init(UiSettingRow *self)
{
    self->choice_names = g_ptr_array_new();
}

GtkWidget *ui_setting_row_new(Workbench *workbench, const Setting *setting, GtkSizeGroup *labels)
{
    UiSettingRow *self = g_object_new(UI_TYPE_SETTING_ROW, "spacing", 4, "name", setting->name,
                                      "tooltip-text", _(setting->help), NULL);
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", _(setting->label), "xalign", 0.0, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    self->setting = setting;
    gtk_box_append(GTK_BOX(self), label);
    gtk_box_append(GTK_BOX(self), make_control(self));
    if (!self->slider && !self->choice)
        gtk_widget_set_hexpand(label, TRUE);
    else if (labels)
        gtk_size_group_add_widget(labels, label);
    on_changed(self, CHANGED_SETTINGS);
    return GTK_WIDGET(self);
}
