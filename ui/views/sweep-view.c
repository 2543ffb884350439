#include "ui/views/sweep-view.h"

#include "ui/controls/axis-row.h"
#include "ui/displays/sweep-tiles.h"
#include "ui/widgets/canvas-input.h"

#include <math.h>

enum {
    TILE_METRIC = -1,
    TILE_L_CURVE = -2,
    BEST_POINT = -1,
    PLOT_PAUSE_MS = 200,
};

struct _UiSweepView {
    GtkBox parent;
    GtkBox *axes, *metric_sheet, *l_curve_sheet;
    GtkCheckButton *warm;
    GtkWidget *start, *cancel, *best, *empty, *body;
    GtkProgressBar *progress;
    GtkGrid *montage;

    Workbench *workbench;
    UiLink *link;
    UiAxisRow *rows[SWEEP_MAX_AXES];
    GtkDropDown *metric;
    UiCanvas *plots[2];
    size_t cells, columns, solved;
};

G_DEFINE_FINAL_TYPE(UiSweepView, ui_sweep_view, GTK_TYPE_BOX)

static Tile *build(void *owner, int index)
{
    const UiSweepView *self = owner;
    const SweepJob *sweep_job = self->workbench->sweep_job;
    if (index == TILE_METRIC)
        return sweep_metric_tile(sweep_job, gtk_drop_down_get_selected(self->metric));
    return index == TILE_L_CURVE ? sweep_l_curve(sweep_job) : sweep_picture(sweep_job, index);
}

static gboolean on_touched(UiSweepView *self, const Touch *touch, UiCanvas *canvas)
{
    const SweepJob *sweep_job = self->workbench->sweep_job;
    int point = ui_canvas_index(canvas);
    if (touch->phase != TOUCH_CLICK || sweep_job->points == 0)
        return FALSE;
    if (point == TILE_METRIC)
        point = (int)sweep_metric_point(sweep_job, touch->at);
    else if (point == TILE_L_CURVE)
        point = touch->near.series ? sweep_l_curve_point(sweep_job, touch->near.data) : -1;
    return point >= 0 && gtk_widget_activate_action(GTK_WIDGET(self), "sweep.open", "i", point);
}

static UiCanvas *canvas_new(UiSweepView *self, int index)
{
    UiCanvas *canvas = interactive_canvas_new(self->link, build, self, index);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(canvas), "pointer");
    g_signal_connect_swapped(canvas, "touched", G_CALLBACK(on_touched), self);
    return canvas;
}

static void lay_out_montage(UiSweepView *self)
{
    const SweepJob *sweep_job = self->workbench->sweep_job;
    const size_t columns = sweep_job->sweep.axis_count == 2
                               ? sweep_job->sweep.axes[1].count
                               : (size_t)ceil(sqrt((double)sweep_job->points));
    if (sweep_job->points == self->cells && columns == self->columns)
        return;
    for (GtkWidget *cell; (cell = gtk_widget_get_first_child(GTK_WIDGET(self->montage)));)
        gtk_grid_remove(self->montage, cell);
    self->cells = sweep_job->points;
    self->columns = columns;
    for (size_t point = 0; point < self->cells; point++) {
        GtkWidget *cell = GTK_WIDGET(canvas_new(self, (int)point));
        gtk_widget_set_size_request(cell, sweep_job->sweep.axis_count == 2 ? 136 : 96,
                                    sweep_job->sweep.axis_count == 2 ? 156 : 112);
        gtk_grid_attach(self->montage, cell, (int)(point % columns), (int)(point / columns), 1, 1);
    }
}

/* Only the cells that differ from what they show are drawn again. */
static void refresh_montage(UiSweepView *self)
{
    const SweepJob *sweep_job = self->workbench->sweep_job;
    const bool goes_on = sweep_job->solved > 0 && sweep_job->solved == self->solved + 1 &&
                         (sweep_job->running || sweep_job->solved == sweep_job->points);
    self->solved = sweep_job->solved;
    for (GtkWidget *cell = gtk_widget_get_first_child(GTK_WIDGET(self->montage)); cell;
         cell = gtk_widget_get_next_sibling(cell)) {
        const int point = ui_canvas_index(UI_CANVAS(cell));
        const Tile *tile = goes_on ? ui_canvas_peek_tile(UI_CANVAS(cell)) : NULL;
        if (!goes_on || (tile && ((sweep_job->runs[point] && !tile->picture && !tile->chart) ||
                                  tile->highlighted != (point == sweep_job->best))))
            ui_canvas_refresh(UI_CANVAS(cell), 0);
    }
}

static void on_changed(UiSweepView *self, guint flags)
{
    const SweepJob *sweep_job = self->workbench->sweep_job;
    const Source *source = setup_source(self->workbench->setup);
    if (flags & CHANGED_SOURCE) {
        ui_link_reset(self->link);
        gtk_drop_down_set_selected(self->metric,
                                   !source->content->truth ? METRIC_RESIDUAL : METRIC_PSNR);
    }
    if (!(flags & CHANGED_SWEEP))
        return;
    g_autofree char *progress =
        g_strdup_printf(_("%zu of %zu"), sweep_job->solved, sweep_job->points);
    for (size_t i = 0; i < SWEEP_MAX_AXES && sweep_job->points > 0 &&
                       (sweep_job->solved == 0 || self->cells == 0);
         i++)
        ui_axis_row_show(self->rows[i],
                         i < sweep_job->sweep.axis_count ? &sweep_job->sweep.axes[i] : NULL);
    gtk_progress_bar_set_text(self->progress, progress);
    gtk_progress_bar_set_fraction(self->progress,
                                  (double)sweep_job->solved / (double)MAX(sweep_job->points, 1));
    gtk_widget_set_visible(GTK_WIDGET(self->progress), sweep_job->running);
    gtk_widget_set_visible(self->cancel, sweep_job->running);
    gtk_widget_set_visible(self->start, !sweep_job->running);
    gtk_widget_set_visible(self->best, !sweep_job->running && sweep_job->best >= 0);
    gtk_widget_set_visible(self->empty, sweep_job->points == 0);
    gtk_widget_set_visible(self->body, sweep_job->points > 0);
    gtk_widget_set_visible(GTK_WIDGET(self->l_curve_sheet), sweep_varies_c(sweep_job));
    lay_out_montage(self);
    refresh_montage(self);
    for (size_t i = 0; i < G_N_ELEMENTS(self->plots); i++)
        ui_canvas_refresh(self->plots[i],
                          sweep_job->running && sweep_job->solved > 0 ? PLOT_PAUSE_MS : 0);
}

static void start(ACTION_ARGUMENTS)
{
    UiSweepView *self = data;
    const Job job = live_solve_job(self->workbench->live);
    Sweep sweep = {job.settings};
    g_autoptr(GError) error = NULL;
    if (!job.source)
        return;
    if (!ui_axis_row_add_to(self->rows[0], &sweep, &error) ||
        !ui_axis_row_add_to(self->rows[1], &sweep, &error) ||
        !sweep_job_start(self->workbench->sweep_job, &sweep, &job,
                         gtk_check_button_get_active(self->warm), &error))
        widget_complain(self, error);
    else if (!sweep_prefers_warm(&sweep))
        gtk_drop_down_set_selected(self->metric, METRIC_PCG);
}

static void cancel(ACTION_ARGUMENTS)
{
    sweep_job_cancel(UI_SWEEP_VIEW(data)->workbench->sweep_job);
}

static void open_point(ACTION_ARGUMENTS)
{
    Workbench *workbench = UI_SWEEP_VIEW(data)->workbench;
    const int asked = g_variant_get_int32(parameter),
              point = asked == BEST_POINT ? workbench->sweep_job->best : asked;
    if (point < 0 || point >= (int)workbench->sweep_job->points ||
        !workbench->sweep_job->runs[point])
        return;
    workbench_open_point(workbench, point);
    gtk_widget_activate_action(data, "win.view", "s", "solve");
}

static void on_metric_chosen(UiSweepView *self)
{
    ui_canvas_refresh(self->plots[0], 0);
}

static void ui_sweep_view_finalize(GObject *object)
{
    g_object_unref(UI_SWEEP_VIEW(object)->link);
    G_OBJECT_CLASS(ui_sweep_view_parent_class)->finalize(object);
}

static void ui_sweep_view_class_init(UiSweepViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_sweep_view_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/sweep-view.ui");
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, axes);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, metric_sheet);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, l_curve_sheet);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, warm);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, start);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, cancel);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, best);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, empty);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, body);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, progress);
    gtk_widget_class_bind_template_child(widget_class, UiSweepView, montage);
}

static void ui_sweep_view_init(UiSweepView *self)
{
    static const GActionEntry ACTIONS[] = {
        {"start", start}, {"cancel", cancel}, {"open", open_point, "i"}};
    gtk_widget_init_template(GTK_WIDGET(self));
    actions_install(self, "sweep", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    self->link = ui_link_new();
    self->plots[0] = canvas_new(self, TILE_METRIC);
    self->plots[1] = canvas_new(self, TILE_L_CURVE);
    self->metric = GTK_DROP_DOWN(drop_down_new(_("Metric")));
    drop_down_fill_marked(self->metric, METRIC_TITLES, METRIC_PSNR);
    g_signal_connect_swapped(self->metric, "notify::selected", G_CALLBACK(on_metric_chosen), self);
    ui_canvas_hide_title(self->plots[0]);
    gtk_box_append(self->metric_sheet, GTK_WIDGET(self->metric));
    gtk_box_append(self->metric_sheet, GTK_WIDGET(self->plots[0]));
    gtk_box_append(self->l_curve_sheet, GTK_WIDGET(self->plots[1]));
}

GtkWidget *ui_sweep_view_new(Workbench *workbench)
{
    UiSweepView *self = g_object_new(UI_TYPE_SWEEP_VIEW, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    for (int i = 0; i < SWEEP_MAX_AXES; i++) {
        self->rows[i] = ui_axis_row_new(workbench, i > 0);
        gtk_box_append(self->axes, GTK_WIDGET(self->rows[i]));
    }
    on_changed(self, CHANGED_SWEEP);
    ui_link_keep_in_projects(self->link, workbench->changes, "sweep-view");
    widget_keep_choice(self->metric, workbench, "sweep-metric");
    return GTK_WIDGET(self);
}
