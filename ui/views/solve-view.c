#include "ui/views/solve-view.h"

#include "ui/views/pane.h"
#include "ui/views/timeline-bar.h"

enum {
    PANES = 3,
    SPACING = 8
};

typedef enum {
    KIND_KNOWN,
    KIND_UNKNOWN, /* a picture with no truth */
    KIND_SIGNAL
} Kind;

struct _UiSolveView {
    AdwBin parent;
    Workbench *workbench;
    UiLink *link;
    GtkPaned *divider;
    GtkWidget *rows[ROW_COUNT];
    UiPane *panes[ROW_COUNT][PANES];
    guint counts[ROW_COUNT];
    UiPane *enlarged;
    Kind kind;
};

G_DEFINE_FINAL_TYPE(UiSolveView, ui_solve_view, ADW_TYPE_BIN)

static const char *const *usual_row(const UiSolveView *self, PaneRow row)
{
    static const char *const PLOTS[] = {"error", "pcg", "spectrum", NULL};
    static const char *const PICTURES[][PANES + 1] = {
        {"truth", "naive", "iterate"},
        {"naive", "iterate"},
        {"iterate", "signal-spectrum", "spectrogram"}};
    return row == ROW_PLOTS ? PLOTS : PICTURES[self->kind];
}

static void update_visibility(UiSolveView *self)
{
    for (int row = 0; row < ROW_COUNT; row++) {
        bool any = false;
        for (guint i = 0; i < PANES; i++) {
            const bool visible =
                self->enlarged ? self->panes[row][i] == self->enlarged : i < self->counts[row];
            gtk_widget_set_visible(GTK_WIDGET(self->panes[row][i]), visible);
            any |= visible;
        }
        gtk_widget_set_visible(self->rows[row], any);
    }
    gtk_widget_set_visible(gtk_paned_get_start_child(self->divider),
                           gtk_widget_get_visible(self->rows[ROW_PICTURES]));
}

void ui_solve_view_arrange(UiSolveView *self, PaneRow row, const char *const *names)
{
    self->counts[row] = 0;
    for (names = names ? names : usual_row(self, row); *names && self->counts[row] < PANES; names++)
        if (display_find(*names))
            ui_pane_set_display(self->panes[row][self->counts[row]++], display_find(*names));
    self->enlarged = NULL;
    update_visibility(self);
}

GStrv ui_solve_view_arrangement(const UiSolveView *self, PaneRow row)
{
    const char *names[PANES + 1] = {0};
    for (guint i = 0; i < self->counts[row]; i++)
        names[i] = ui_pane_display(self->panes[row][i])->name;
    return g_strv_equal(names, usual_row(self, row)) ? NULL : g_strdupv((char **)names);
}

void ui_solve_view_reveal(UiSolveView *self, const char *name)
{
    const Display *display = display_find(name);
    if (!display)
        return;
    const PaneRow row = display->group == DISPLAY_PLOTS ? ROW_PLOTS : ROW_PICTURES;
    bool is_shown = false;
    for (guint i = 0; i < self->counts[row]; i++)
        is_shown |= ui_pane_display(self->panes[row][i]) == display;
    if (!is_shown)
        ui_pane_set_display(self->panes[row][self->counts[row] < PANES ? self->counts[row]++ : 1],
                            display);
    self->enlarged = NULL;
    update_visibility(self);
}

GtkPaned *ui_solve_view_divider(const UiSolveView *self)
{
    return self->divider;
}

static void on_enlarge(UiSolveView *self, UiPane *pane)
{
    self->enlarged = self->enlarged ? NULL : pane;
    update_visibility(self);
}

static void on_changed(UiSolveView *self, guint flags)
{
    if (!(flags & CHANGED_SOURCE))
        return;
    const Source *source = self->workbench->bench->source;
    const Kind kind = source->height == 1                            ? KIND_SIGNAL
                      : source->measured && !source->measured->truth ? KIND_UNKNOWN
                                                                     : KIND_KNOWN;
    ui_link_reset(self->link);
    if (kind != self->kind) {
        self->kind = kind;
        ui_solve_view_arrange(self, ROW_PICTURES, NULL);
    }
}

static void ui_solve_view_finalize(GObject *object)
{
    g_object_unref(UI_SOLVE_VIEW(object)->link);
    G_OBJECT_CLASS(ui_solve_view_parent_class)->finalize(object);
}

static void ui_solve_view_class_init(UiSolveViewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ui_solve_view_finalize;
}

static void ui_solve_view_init(UiSolveView *self)
{
    self->link = ui_link_new();
    gtk_widget_add_css_class(GTK_WIDGET(self), "workspace");
}

UiSolveView *ui_solve_view_new(Workbench *workbench)
{
    UiSolveView *self = g_object_new(UI_TYPE_SOLVE_VIEW, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    for (int row = 0; row < ROW_COUNT; row++) {
        self->rows[row] = g_object_new(GTK_TYPE_BOX, "spacing", SPACING, "homogeneous", TRUE,
                                       "vexpand", TRUE, "height-request", 170, NULL);
        for (int i = 0; i < PANES; i++) {
            self->panes[row][i] = ui_pane_new(workbench, self->link);
            gtk_box_append(GTK_BOX(self->rows[row]), GTK_WIDGET(self->panes[row][i]));
            g_signal_connect_swapped(self->panes[row][i], "enlarge", G_CALLBACK(on_enlarge), self);
        }
    }
    GtkWidget *upper = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_box_append(GTK_BOX(upper), self->rows[ROW_PICTURES]);
    gtk_box_append(GTK_BOX(upper), ui_timeline_bar_new(workbench));
    /* With no position set, the divider shares the height in the ratio of these requests. */
    gtk_widget_set_size_request(upper, -1, 250);
    self->divider = g_object_new(GTK_TYPE_PANED, "orientation", GTK_ORIENTATION_VERTICAL,
                                 "start-child", upper, "end-child", self->rows[ROW_PLOTS],
                                 "shrink-start-child", FALSE, "shrink-end-child", FALSE, NULL);
    widget_describe(self->divider, "Divider between pictures and plots", NULL);
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->divider));
    for (int row = 0; row < ROW_COUNT; row++)
        ui_solve_view_arrange(self, row, NULL);
    return self;
}
