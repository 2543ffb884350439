#include "ui/controls/axis-row.h"

#include "app/document/control-rules.h"

static const char *const NAMES[] = {"c", "mu", "rho", "ratio", "noise-psnr"};
static const char *const PICTURE_NAMES[G_N_ELEMENTS(NAMES)] = {"c", "mu", "rho", "blur-size",
                                                               "blur-angle"};
static const char *const SCAN_NAMES[G_N_ELEMENTS(NAMES)] = {"c", "mu", "rho", "axis-shift",
                                                            "ratio"};

enum {
    NOTHING = G_N_ELEMENTS(NAMES),
    MOST_VALUES = 25
};

struct _UiAxisRow {
    GtkBox parent;
    Workbench *workbench;
    GtkDropDown *setting;
    GtkWidget *range, *ends[2], *count;
    const char *const *names;
    bool is_second, is_edited;
};

G_DEFINE_FINAL_TYPE(UiAxisRow, ui_axis_row, GTK_TYPE_BOX)

static const Setting *chosen(const UiAxisRow *self)
{
    const guint index = gtk_drop_down_get_selected(self->setting);
    return index < NOTHING ? setting_find(self->names[index]) : NULL;
}

static void show_ends(UiAxisRow *self, double first, double last, int digits)
{
    gtk_editable_set_text(GTK_EDITABLE(self->ends[0]), number_text(first, digits).text);
    gtk_editable_set_text(GTK_EDITABLE(self->ends[1]), number_text(last, digits).text);
}

/* A decade to each side of the present value, or else the middle of the slider. */
static void suggest_range(UiAxisRow *self)
{
    const Setting *setting = chosen(self);
    gtk_widget_set_child_visible(self->range, setting != NULL);
    if (!setting)
        return;
    const double value = control_value(self->workbench->live, setting);
    double least = 0, most = 0;
    control_range(self->workbench->live, setting, &least, &most);
    if (g_str_equal(setting->name, "mu"))
        show_ends(self, 1e-5 * most, 0.1 * most, 1);
    else if (setting->is_for_scans)
        show_ends(self, value - 2, value + 2, 3);
    else if (setting->is_for_pictures)
        show_ends(self, setting->logarithmic ? value / 1.5 : value - 20,
                  setting->logarithmic ? value * 1.5 : value + 20, 3);
    else if (setting->logarithmic && value > 0)
        show_ends(self, value / 10, value * 10, 3);
    else
        show_ends(self, setting->logarithmic ? least : least + (most - least) / 10,
                  least + 0.6 * (most - least), setting->logarithmic || most <= 1 ? 1 : 2);
    self->is_edited = false;
}

static void on_typed(UiAxisRow *self)
{
    self->is_edited = true;
}

static void on_mapped(UiAxisRow *self)
{
    if (!self->is_edited)
        suggest_range(self);
}

static void offer(UiAxisRow *self, const char *const *names)
{
    const char *titles[NOTHING + 2] = {[NOTHING] = self->is_second ? _("nothing") : NULL};
    for (int i = 0; i < NOTHING; i++)
        titles[i] = _(setting_find(names[i])->label);
    self->names = names;
    drop_down_fill(self->setting, titles, self->is_second ? NOTHING : 0);
}

static void on_changed(UiAxisRow *self, guint flags)
{
    if (!(flags & CHANGED_SLICE))
        return;
    const LiveSolve *live = self->workbench->live;
    const char *const *names = setup_source(live_solve_setup(live))->content->picture
                                   ? PICTURE_NAMES
                               : control_applies(live, setting_find("axis-shift")) ? SCAN_NAMES
                                                                                   : NAMES;
    if (names != self->names)
        offer(self, names);
    self->is_edited &= !(flags & CHANGED_SOURCE);
}

bool ui_axis_row_add_to(UiAxisRow *self, Sweep *sweep, GError **error)
{
    double ends[2];
    if (!chosen(self))
        return true;
    if (sweep->axis_count > 0 && sweep->axes[0].setting == chosen(self))
        return app_fail(error, APP_ERROR_USAGE,
                        _("The sweep varies %s twice. Choose another second setting, or nothing."),
                        _(chosen(self)->label));
    for (int i = 0; i < 2; i++) {
        g_autofree char *text =
            g_strdelimit(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->ends[i]))), ",", '.');
        if (!number_parse(text, &ends[i]))
            return app_fail(error, APP_ERROR_USAGE,
                            _("The sweep needs two numbers for %s, such as 1e-3 and 0.1."),
                            _(chosen(self)->label));
    }
    if (ends[0] == ends[1])
        return app_fail(error, APP_ERROR_USAGE, _("The sweep needs two different values of %s."),
                        _(chosen(self)->label));
    gtk_spin_button_update(GTK_SPIN_BUTTON(self->count));
    g_autofree char *axis = g_strdup_printf(
        "%s=%s:%s:%d", chosen(self)->name, number_text(MIN(ends[0], ends[1]), 0).text,
        number_text(MAX(ends[0], ends[1]), 0).text,
        gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->count)));
    return sweep_add_axis(sweep, axis, error);
}

void ui_axis_row_show(UiAxisRow *self, const SweepAxis *axis)
{
    guint index = 0;
    while (index < NOTHING && !(axis && g_str_equal(self->names[index], axis->setting->name)))
        index++;
    gtk_drop_down_set_selected(self->setting, index);
    if (axis) {
        show_ends(self, axis->first, axis->last, 0);
        gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->count), (double)axis->count);
    }
}

static void ui_axis_row_class_init(UiAxisRowClass *class G_GNUC_UNUSED)
{
}

static void ui_axis_row_init(UiAxisRow *self)
{
    static const char *const WORDS[] = {N_("from"), N_("to")}, *const LABELS[] = {N_("First value"),
                                                                                  N_("Last value")};
    self->range = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    for (int i = 0; i < 2; i++) {
        self->ends[i] = g_object_new(GTK_TYPE_ENTRY, "width-chars", 8, "max-width-chars", 8,
                                     "xalign", 1.0, NULL);
        widget_describe(self->ends[i], _(LABELS[i]), NULL);
        g_signal_connect_swapped(self->ends[i], "changed", G_CALLBACK(on_typed), self);
        gtk_box_append(GTK_BOX(self->range), gtk_label_new(_(WORDS[i])));
        gtk_box_append(GTK_BOX(self->range), self->ends[i]);
    }
    self->count = gtk_spin_button_new_with_range(2, MOST_VALUES, 1);
    widget_describe(self->count, _("Number of values"), _("Number of values"));
    gtk_box_append(GTK_BOX(self->range), gtk_label_new("×"));
    gtk_box_append(GTK_BOX(self->range), self->count);
    g_signal_connect(self, "map", G_CALLBACK(on_mapped), NULL);
}

UiAxisRow *ui_axis_row_new(Workbench *workbench, bool is_second)
{
    UiAxisRow *self = g_object_new(UI_TYPE_AXIS_ROW, "spacing", 6, NULL);
    self->is_second = is_second;
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    self->setting = GTK_DROP_DOWN(
        drop_down_new(is_second ? _("Second setting to vary") : _("Setting to vary")));
    gtk_widget_set_size_request(GTK_WIDGET(self->setting), 96, -1);
    offer(self, NAMES);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->count), is_second ? 3 : 9);
    gtk_box_append(GTK_BOX(self),
                   g_object_new(GTK_TYPE_LABEL, "label", is_second ? _("and") : _("Vary"),
                                "width-chars", 4, "xalign", 1.0, NULL));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->setting));
    gtk_box_append(GTK_BOX(self), self->range);
    g_signal_connect_swapped(self->setting, "notify::selected", G_CALLBACK(suggest_range), self);
    return self;
}
