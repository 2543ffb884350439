#include "ui/controls/schedule-plot.h"

#include "ui/displays/builders.h"
#include "ui/widgets/canvas-input.h"

enum {
    HEIGHT = 132
};

static double rounded_within(double value, const Axis *axis)
{
    number_parse(number_text(CLAMP(value, 1.2 * axis->low, axis->high / 1.2), 2).text, &value);
    return value;
}

/* The schedule's count if the touch is on none. */
static size_t stage_under(const Schedule *schedule, const Touch *touch)
{
    size_t index = touch->near.series ? 0 : schedule->count;
    while (index < schedule->count && !(schedule->stages[index].mu == touch->near.data.x &&
                                        schedule->stages[index].c == touch->near.data.y))
        index++;
    return index;
}

/* Returns whether there is such a stage. `widget` is told why the last one stays. */
static bool remove_stage(Setup *setup, size_t index, void *widget)
{
    Schedule stages = *setup_stages(setup);
    if (index >= stages.count)
        return false;
    schedule_remove(&stages, index);
    if (index == stages.count)
        widget_tell(widget, _("The last stage is the problem itself, so it stays"));
    else
        setup_edit_stages(setup, &stages, 0);
    return true;
}

static bool is_within(const ChartFrame *frame, Point at)
{
    return at.x >= frame->x.low && at.x <= frame->x.high && at.y >= frame->y.low &&
           at.y <= frame->y.high;
}

bool stage_drag_touch(StageDrag *drag, UiCanvas *canvas, Setup *setup, const Touch *touch)
{
    const ChartFrame *frame = ui_canvas_frame(canvas);
    const double mu = rounded_within(touch->at.x, &frame->x),
                 c = rounded_within(touch->at.y, &frame->y);
    if (touch->phase == TOUCH_REMOVE)
        return remove_stage(setup, stage_under(setup_stages(setup), touch), canvas);
    if (touch->phase == TOUCH_MOVE) {
        drag->stages.stages[drag->index].c = c;
        drag->stages.stages[drag->index].mu = mu;
        if (schedule_first_difference(&drag->stages, setup_stages(setup)) < drag->stages.count)
            setup_edit_stages(setup, &drag->stages, drag->gesture);
        return true;
    }
    *drag = (StageDrag){*setup_stages(setup), stage_under(setup_stages(setup), touch),
                        setup_new_gesture(setup)};
    if (drag->index < drag->stages.count)
        return true;
    if (!is_within(frame, touch->at))
        return false;
    drag->index = schedule_insert(&drag->stages, c, mu);
    if (drag->index < drag->stages.count)
        setup_edit_stages(setup, &drag->stages, drag->gesture);
    return drag->index < drag->stages.count;
}

static Tile *build(void *workbench, int index G_GNUC_UNUSED)
{
    const DisplayInput in = display_input(workbench);
    Tile *tile = in.run ? build_schedule(&in, SCHEDULE_SMALL) : tile_new_message(NULL);
    tile_set_title(tile, _("Stages of the schedule"));
    return tile;
}

static gboolean on_touched(UiCanvas *canvas, const Touch *touch, Workbench *workbench)
{
    return stage_drag_touch(g_object_get_data(G_OBJECT(canvas), "drag"), canvas, workbench->setup,
                            touch);
}

static void on_changed(UiCanvas *canvas, guint flags)
{
    const Workbench *workbench = g_object_get_data(G_OBJECT(canvas), "workbench");
    if (flags & (CHANGED_RUN | CHANGED_SETTINGS))
        ui_canvas_refresh(canvas,
                          live_solve_is_hurried(workbench->live) ? HURRIED_PLOT_PAUSE_MS : 0);
}

GtkWidget *schedule_plot_new(Workbench *workbench)
{
    GtkWidget *sheet = g_object_new(GTK_TYPE_BOX, "vexpand", FALSE, NULL);
    UiCanvas *canvas = interactive_canvas_new(NULL, build, workbench, 0);
    ui_canvas_hide_title(canvas);
    g_object_set(canvas, "height-request", HEIGHT, NULL);
    g_object_set_data_full(G_OBJECT(canvas), "drag", g_new0(StageDrag, 1), g_free);
    widget_follow(canvas, workbench, G_CALLBACK(on_changed));
    g_signal_connect(canvas, "touched", G_CALLBACK(on_touched), workbench);
    g_signal_connect(canvas, "removing", G_CALLBACK(on_touched), workbench);
    gtk_widget_add_css_class(sheet, "sheet");
    gtk_box_append(GTK_BOX(sheet), GTK_WIDGET(canvas));
    return sheet;
}

static void add_first_stage(Setup *setup)
{
    Schedule stages = *setup_stages(setup);
    schedule_add_easier(&stages);
    if (stages.count > setup_stages(setup)->count)
        setup_edit_stages(setup, &stages, 0);
}

static void remove_first_stage(Setup *setup, GtkWidget *button)
{
    remove_stage(setup, 0, button);
}

void schedule_buttons_add(GtkBox *box, Workbench *workbench)
{
    static const struct {
        const char *icon, *name;
        GCallback clicked;
    } BUTTONS[] = {
        {"list-remove-symbolic", N_("Remove the First Stage"), G_CALLBACK(remove_first_stage)},
        {"list-add-symbolic", N_("Add an Easier First Stage"), G_CALLBACK(add_first_stage)}};
    for (size_t i = 0; i < G_N_ELEMENTS(BUTTONS); i++) {
        GtkWidget *button = icon_button_new(BUTTONS[i].icon, _(BUTTONS[i].name), NULL);
        gtk_widget_add_css_class(button, "slight");
        g_signal_connect_swapped(button, "clicked", BUTTONS[i].clicked, workbench->setup);
        gtk_box_append(box, button);
    }
}
