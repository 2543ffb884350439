#include "ui/views/solve-view.h"

#include "app/problem/baseline.h"
#include "ui/controls/restore-bar.h"
#include "ui/views/pane.h"
#include "ui/views/picture-bar.h"
#include "ui/views/timeline-bar.h"

enum {
    PANES = 3,
    SPACING = 6
};

/* The shares of the height that the pictures and the timeline take by themselves. */
static const double LEAST_SHARE = 0.42, USUAL_SHARE = 0.59, MOST_SHARE = 0.68;

const char *const ROW_KEYS[ROW_COUNT] = {"pictures", "plots"};

typedef enum {
    KIND_KNOWN,
    KIND_UNKNOWN, /* a picture with no truth */
    KIND_SIGNAL,
    KIND_RESTORED
} Kind;

struct _UiSolveView {
    GtkWidget parent;
    Workbench *workbench;
    UiLink *links[DOMAIN_COUNT];
    GtkPaned *divider;
    GtkWidget *rows[ROW_COUNT], *bars, *timeline;
    GtkToggleButton *removed, *plots; /* for a picture that is being restored */
    UiPane *panes[ROW_COUNT][PANES];
    guint counts[ROW_COUNT];
    UiPane *enlarged;
    UiPictureBar *picture_bar;
    Kind kind;
    const char *scan_row[PANES + 1]; /* its readings' own picture, the baseline and the result */
    int split;
    bool is_allocating, is_arranging;
};

G_DEFINE_FINAL_TYPE(UiSolveView, ui_solve_view, GTK_TYPE_WIDGET)

static const char *const *usual_row(const UiSolveView *self, PaneRow row)
{
    static const char *const PLOTS[] = {"error", "pcg", "spectrum", NULL};
    static const char *const PICTURES[][PANES + 1] = {{"truth", "naive", "iterate"},
                                                      {"naive", "iterate"},
                                                      {"iterate", "signal-spectrum", "spectrogram"},
                                                      {"wipe"}};
    if (row == ROW_PLOTS)
        return PLOTS;
    return self->kind == KIND_UNKNOWN && self->scan_row[0] ? self->scan_row : PICTURES[self->kind];
}

static bool pane_shows(const UiPane *pane, const char *name)
{
    return ui_pane_display(pane) == display_find(name);
}

/* The index of its pane in the row of pictures, or the count of that row. */
static guint find_picture(const UiSolveView *self, const char *name)
{
    guint i = 0;
    while (i < self->counts[ROW_PICTURES] && !pane_shows(self->panes[ROW_PICTURES][i], name))
        i++;
    return i;
}

static bool shows_picture(const UiSolveView *self, const char *name)
{
    return find_picture(self, name) < self->counts[ROW_PICTURES];
}

static void on_display_changed(UiSolveView *self)
{
    ui_picture_bar_set_phase(self->picture_bar, shows_picture(self, "phase"));
    self->is_arranging = true;
    gtk_toggle_button_set_active(self->removed, shows_picture(self, "removed"));
    self->is_arranging = false;
}

static void update_visibility(UiSolveView *self)
{
    const bool shows_plots =
        self->kind != KIND_RESTORED || gtk_toggle_button_get_active(self->plots);
    for (int row = 0; row < ROW_COUNT; row++) {
        const guint count = row == ROW_PLOTS && !shows_plots ? 0 : self->counts[row];
        bool any = false;
        for (guint i = 0; i < PANES; i++) {
            const bool visible = self->enlarged ? self->panes[row][i] == self->enlarged : i < count;
            gtk_widget_set_visible(GTK_WIDGET(self->panes[row][i]), visible);
            any |= visible;
        }
        gtk_widget_set_visible(self->rows[row], any);
    }
    gtk_widget_set_visible(self->timeline, shows_plots);
    gtk_widget_set_visible(gtk_paned_get_start_child(self->divider),
                           gtk_widget_get_visible(self->rows[ROW_PICTURES]));
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    on_display_changed(self);
}

void ui_solve_view_show_plots(UiSolveView *self)
{
    gtk_toggle_button_set_active(self->plots, TRUE);
}

static void on_plots_toggled(UiSolveView *self)
{
    self->enlarged = NULL;
    update_visibility(self);
}

static void on_removed_toggled(UiSolveView *self)
{
    const char *names[PANES + 1] = {0};
    if (self->is_arranging)
        return;
    if (gtk_toggle_button_get_active(self->removed)) {
        ui_solve_view_reveal(self, "removed");
        return;
    }
    for (guint i = 0, kept = 0; i < self->counts[ROW_PICTURES]; i++)
        if (i != find_picture(self, "removed"))
            names[kept++] = ui_pane_display(self->panes[ROW_PICTURES][i])->name;
    ui_solve_view_arrange(self, ROW_PICTURES, names[0] ? names : NULL);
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
    if (row == ROW_PLOTS)
        ui_solve_view_show_plots(self);
    bool is_shown = false;
    for (guint i = 0; i < self->counts[row]; i++)
        is_shown |= ui_pane_display(self->panes[row][i]) == display;
    if (!is_shown)
        ui_pane_set_display(self->panes[row][self->counts[row] < PANES ? self->counts[row]++ : 1],
                            display);
    self->enlarged = NULL;
    update_visibility(self);
}

int ui_solve_view_split(const UiSolveView *self)
{
    return self->split;
}

void ui_solve_view_set_split(UiSolveView *self, int split)
{
    self->split = split;
    gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void on_divider_moved(UiSolveView *self)
{
    if (!self->is_allocating && gtk_widget_get_mapped(GTK_WIDGET(self)))
        self->split = gtk_paned_get_position(self->divider);
}

/* Just enough for the pictures to fill their panes. */
static int fitting_split(const UiSolveView *self, int width, int height)
{
    const Source *source = setup_source(self->workbench->setup);
    const int count = (int)self->counts[ROW_PICTURES];
    if (!source || self->kind == KIND_SIGNAL || count == 0)
        return (int)(USUAL_SHARE * height);
    const Region preview = setup_preview(self->workbench->setup);
    const double shape =
        preview.width ? (double)preview.height / (double)preview.width
                      : (double)source->content->spec.height / (double)source->content->spec.width;
    int timeline = 0;
    double split = LEAST_SHARE * height;
    gtk_widget_measure(self->bars, GTK_ORIENTATION_VERTICAL, -1, &timeline, NULL, NULL, NULL);
    for (int i = 0; i < count; i++) {
        UiPane *pane = self->panes[ROW_PICTURES][i];
        const int fitting = ui_pane_height_for(pane, (width + SPACING) / count - SPACING, shape);
        split = MAX(split, fitting + timeline);
        if (ui_pane_display(pane)->group != DISPLAY_PICTURES)
            split = MAX(split, USUAL_SHARE * height);
    }
    /* Large type leaves the plots less to give. */
    const bool is_presenting =
        gtk_widget_has_css_class(GTK_WIDGET(gtk_widget_get_root(self->timeline)), "presenting");
    return (int)MIN(split, (is_presenting ? USUAL_SHARE : MOST_SHARE) * height);
}

static void ui_solve_view_measure(GtkWidget *widget, GtkOrientation orientation,
                                  int for_size G_GNUC_UNUSED, int *minimum, int *natural,
                                  int *minimum_baseline, int *natural_baseline)
{
    gtk_widget_measure(GTK_WIDGET(UI_SOLVE_VIEW(widget)->divider), orientation, -1, minimum,
                       natural, minimum_baseline, natural_baseline);
}

static void ui_solve_view_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    UiSolveView *self = UI_SOLVE_VIEW(widget);
    self->is_allocating = true;
    gtk_paned_set_position(self->divider,
                           self->split < 0 ? fitting_split(self, width, height) : self->split);
    gtk_widget_allocate(GTK_WIDGET(self->divider), width, height, baseline, NULL);
    self->is_allocating = false;
}

static void on_enlarge(UiSolveView *self, UiPane *pane)
{
    self->enlarged = self->enlarged ? NULL : pane;
    update_visibility(self);
}

static void on_part_chosen(UiSolveView *self, gboolean wants_phase)
{
    const char *wanted = wants_phase ? "phase" : "iterate",
               *other = wants_phase ? "iterate" : "phase";
    for (guint i = 0; i < self->counts[ROW_PICTURES]; i++)
        if (pane_shows(self->panes[ROW_PICTURES][i], other))
            ui_pane_set_display(self->panes[ROW_PICTURES][i], display_find(wanted));
    if (!self->enlarged)
        ui_solve_view_reveal(self, wanted);
}

/* NULL if none applies. */
static const char *first_extra_layer(const Problem *measured)
{
    for (size_t i = 0; measured && extra_layer_at(i); i++)
        if (extra_layer_at(i)->applies(measured))
            return extra_layer_at(i)->name;
    return NULL;
}

static void reset_links(UiSolveView *self, const Source *source)
{
    for (int domain = 0; domain < DOMAIN_COUNT; domain++) {
        ui_link_reset(self->links[domain]);
        /* A scan's values mean something. */
        self->links[domain]->viewport.look.shows_scale =
            source->measured && problem_baseline(source->measured)->applies &&
            !source->measured->is_signal;
        ui_link_moved(self->links[domain], false);
    }
}

static void on_changed(UiSolveView *self, guint flags)
{
    if (!(flags & CHANGED_SLICE))
        return;
    const Source *source = setup_source(self->workbench->setup);
    const Kind kind = source->content->picture            ? KIND_RESTORED
                      : source->content->spec.height == 1 ? KIND_SIGNAL
                      : !source->content->truth           ? KIND_UNKNOWN
                                                          : KIND_KNOWN;
    const char *readings = kind == KIND_UNKNOWN ? first_extra_layer(source->measured) : NULL;
    const bool is_other_kind = kind != self->kind || readings != self->scan_row[0];
    if (!(flags & CHANGED_SOURCE) && !is_other_kind)
        return;
    bool all_suit = true;
    for (guint i = 0; i < self->counts[ROW_PICTURES]; i++)
        all_suit &= display_suits(ui_pane_display(self->panes[ROW_PICTURES][i]), source->measured);
    reset_links(self, source);
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    if (is_other_kind || !all_suit) {
        memcpy(self->scan_row, (const char *[]){readings, "naive", "iterate", NULL},
               sizeof self->scan_row);
        self->kind = kind;
        gtk_toggle_button_set_active(self->plots, FALSE);
        ui_solve_view_arrange(self, ROW_PICTURES, NULL);
    }
}

static void save_view(UiSolveView *self, GHashTable *view)
{
    for (int row = 0; row < ROW_COUNT; row++) {
        g_auto(GStrv) names = ui_solve_view_arrangement(self, row);
        g_hash_table_insert(view, g_strdup(ROW_KEYS[row]),
                            names ? g_strjoinv(" ", names) : g_strdup(""));
    }
}

static void load_view(UiSolveView *self, GHashTable *view)
{
    for (int row = 0; row < ROW_COUNT; row++) {
        const char *text = g_hash_table_lookup(view, ROW_KEYS[row]);
        g_auto(GStrv) names = text ? g_strsplit(text, " ", -1) : NULL;
        if (names)
            ui_solve_view_arrange(
                self, row, *names && display_find(*names) ? (const char *const *)names : NULL);
    }
}

static void ui_solve_view_dispose(GObject *object)
{
    widget_drop_children(object);
    for (int domain = 0; domain < DOMAIN_COUNT; domain++)
        g_clear_object(&UI_SOLVE_VIEW(object)->links[domain]);
    G_OBJECT_CLASS(ui_solve_view_parent_class)->dispose(object);
}

static void ui_solve_view_class_init(UiSolveViewClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ui_solve_view_dispose;
    GTK_WIDGET_CLASS(class)->measure = ui_solve_view_measure;
    GTK_WIDGET_CLASS(class)->size_allocate = ui_solve_view_size_allocate;
}

static void ui_solve_view_init(UiSolveView *self)
{
    for (int domain = 0; domain < DOMAIN_COUNT; domain++)
        self->links[domain] = ui_link_new();
    self->split = -1;
    gtk_widget_add_css_class(GTK_WIDGET(self), "workspace");
}

static void add_bars(UiSolveView *self)
{
    UiRestoreBar *restore_bar = ui_restore_bar_new(self->workbench);
    self->removed = ui_restore_bar_removed(restore_bar);
    self->plots = ui_restore_bar_plots(restore_bar);
    self->picture_bar = ui_picture_bar_new(self->workbench, self->links[DOMAIN_IMAGE]);
    self->timeline = ui_timeline_bar_new(self->workbench);
    self->bars = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(self->bars), GTK_WIDGET(self->picture_bar));
    gtk_box_append(GTK_BOX(self->bars), GTK_WIDGET(restore_bar));
    gtk_box_append(GTK_BOX(self->bars), self->timeline);
    g_signal_connect_swapped(self->picture_bar, "part-chosen", G_CALLBACK(on_part_chosen), self);
    g_signal_connect_swapped(self->removed, "toggled", G_CALLBACK(on_removed_toggled), self);
    g_signal_connect_swapped(self->plots, "toggled", G_CALLBACK(on_plots_toggled), self);
}

static void keep_in_projects(UiSolveView *self)
{
    static const char *const KEYS[DOMAIN_COUNT] = {"image-view", "readings-view",
                                                   "coefficients-view"};
    for (int domain = 0; domain < DOMAIN_COUNT; domain++)
        ui_link_keep_in_projects(self->links[domain], self->workbench->changes, KEYS[domain]);
    widget_keep_choice(self->plots, self->workbench, "shows-plots");
    widget_keep_view(self, self->workbench, G_CALLBACK(save_view), G_CALLBACK(load_view));
}

UiSolveView *ui_solve_view_new(Workbench *workbench)
{
    UiSolveView *self = g_object_new(UI_TYPE_SOLVE_VIEW, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    add_bars(self);
    keep_in_projects(self);
    for (int row = 0; row < ROW_COUNT; row++) {
        self->rows[row] = g_object_new(GTK_TYPE_BOX, "spacing", SPACING, "homogeneous", TRUE,
                                       "vexpand", TRUE, "height-request", 170, NULL);
        for (int i = 0; i < PANES; i++) {
            self->panes[row][i] = ui_pane_new(workbench, self->links);
            gtk_box_append(GTK_BOX(self->rows[row]), GTK_WIDGET(self->panes[row][i]));
            g_signal_connect_swapped(self->panes[row][i], "enlarge", G_CALLBACK(on_enlarge), self);
            g_signal_connect_swapped(self->panes[row][i], "display-changed",
                                     G_CALLBACK(on_display_changed), self);
        }
    }
    GtkWidget *upper = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(upper), self->rows[ROW_PICTURES]);
    gtk_box_append(GTK_BOX(upper), self->bars);
    /* A narrow handle would take the clicks on what lies beside it. */
    self->divider = g_object_new(GTK_TYPE_PANED, "orientation", GTK_ORIENTATION_VERTICAL,
                                 "start-child", upper, "end-child", self->rows[ROW_PLOTS],
                                 "resize-start-child", FALSE, "shrink-start-child", FALSE,
                                 "shrink-end-child", FALSE, "wide-handle", TRUE, NULL);
    widget_describe(self->divider, _("Divider between pictures and plots"), NULL);
    gtk_widget_set_parent(GTK_WIDGET(self->divider), GTK_WIDGET(self));
    g_signal_connect_swapped(self->divider, "notify::position", G_CALLBACK(on_divider_moved), self);
    for (int row = 0; row < ROW_COUNT; row++)
        ui_solve_view_arrange(self, row, NULL);
    return self;
}
